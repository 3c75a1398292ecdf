"""From a file's bytes to rows of text, whatever its encoding, separator or format."""

from __future__ import annotations

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from materials.errors import MaterialError

MAX_BYTES = 5_000_000
MAX_ROWS = 10_000
_MAX_UNPACKED_BYTES = 50_000_000
_MAX_WORKBOOK_COLUMNS = 256
_LAST_WORKBOOK_ROW = 2**20

# Commas come last but for spaces, because files with the other separators may hold decimal commas.
_SEPARATORS = ("\t", ";", "|", ",")
_BYTE_ORDER_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
# Drops invisible characters and narrows full-width ones. NFKC would also turn 10³ into 103.
_PLAIN = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {0xFEE0 + code: code for code in range(33, 127)}


class TableError(MaterialError):
    """A fault in a table, before the file's name is added. `row` counts from 1, as editors and spreadsheets do."""

    def __init__(self, message: str, row: int | None = None) -> None:
        super().__init__(message)
        self.row = row


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty: of one worksheet, or of a text file split at one separator."""

    rows: tuple[Row, ...]
    separator: str | None = None  # None for a worksheet
    title: str = ""


def read_sheets(path: Path) -> list[Sheet]:
    """Every worksheet of a workbook, or every way to split a text file, the likeliest first."""
    try:
        if not path.is_file():
            raise TableError("there is no such file; check its name and folder")
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise TableError(f"the file cannot be read ({error.strerror}); check its name and permissions") from None
    if len(data) > MAX_BYTES:
        raise TableError(f"the file is larger than {MAX_BYTES // 10**6} MB; keep only the table, with fewer rows")
    if data.startswith(b"PK\x03\x04"):
        return _worksheets(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise TableError("this is an old (.xls) or encrypted workbook; save it as xlsx or CSV")
    text = _decode(data)
    if "\0" in text:
        raise TableError("this is not a text file; save the table as CSV, TSV or xlsx")
    lines = io.StringIO(text, newline=None).readlines()
    sheets = [_split(lines, separator) for separator in _SEPARATORS if separator in text]
    aligned = (re.split(r"\s{2,}|(?<=[\d\])]) (?=[^\s(\[][^\])]*(?:[(\[]|$))", line.strip()) for line in lines)
    return [*sheets, Sheet(_filled(enumerate(aligned, 1)), " ")]


def _decode(data: bytes) -> str:
    for marks, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(marks):
            return data.decode(encoding, errors="replace")
    if data.count(0) > len(data) / 4:  # UTF-16 without a mark: every other byte of Latin text is zero
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be", errors="replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        # Code pages agree on digits. A wrong one can only garble a unit's sign, which is then refused as unknown.
        return data.decode("cp1252", errors="replace")


def _split(lines: list[str], separator: str) -> Sheet:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    numbered = []
    start = 1
    try:
        for cells in reader:
            # A quote that is never closed swallows the rows below it, which would shorten the table unnoticed.
            if any(re.search(rf"\n[-+\d.,]+{re.escape(separator)} *[-+.]?\d", cell) for cell in cells):
                raise TableError("a quotation mark is not closed; close or remove it", start)
            numbered.append((start, cells))
            start = reader.line_num + 1
    except csv.Error as error:
        raise TableError(f"the text is not a table ({error}); save it as CSV, TSV or xlsx", start) from None
    return Sheet(_filled(numbered), separator)


def _filled(numbered: Iterable[tuple[int, Iterable[str]]]) -> tuple[Row, ...]:
    rows = []
    for number, raw in numbered:
        cells = tuple(" ".join(cell.translate(_PLAIN).split()) for cell in raw)
        if any(cell.strip("-=_:") for cell in cells):  # a ruled line counts as empty
            rows.append(Row(number, cells))
        if len(rows) > MAX_ROWS:
            raise TableError(f"the table has more than {MAX_ROWS:,} rows; thin it out")
    return tuple(rows)


def _worksheets(data: bytes) -> list[Sheet]:
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise TableError(f"the workbook unpacks to over {_MAX_UNPACKED_BYTES // 10**6} MB; keep only the table")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not affect values
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [_worksheet(sheet) for sheet in workbook.worksheets]
    except TableError:
        raise
    except Exception:  # a damaged workbook raises whatever its zip or XML parser does
        raise TableError("this is not a readable xlsx workbook; save it again as xlsx or CSV") from None


def _worksheet(sheet: Any) -> Sheet:
    sheet.reset_dimensions()  # some programs record a wrong size, which would cut the table short
    numbered = enumerate(islice(sheet.iter_rows(), _LAST_WORKBOOK_ROW), 1)
    rows = ((number, map(_cell_text, cells[:_MAX_WORKBOOK_COLUMNS])) for number, cells in numbered)
    return Sheet(_filled(rows), title=sheet.title)


def _cell_text(cell: Any) -> str:
    if type(cell.value) not in (int, float):
        return "" if cell.value is None else str(cell.value)
    # A cell that shows 0.3% holds 0.003. A quoted or escaped percent sign is only a label.
    if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
        return f"{cell.value * 100:.14e}%"
    # With an exponent, 1.234 cannot be taken for a number with a thousands separator.
    return f"{cell.value:.16e}"
