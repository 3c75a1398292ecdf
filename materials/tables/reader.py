"""From a user's table to a checked curve."""

from __future__ import annotations

import math
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from materials.curve import Curve
from materials.errors import MaterialError
from materials.tables.header import Column, Header, Property, example_header, find_header, starts_with_number
from materials.tables.numerals import read_numbers
from materials.tables.sheets import Row, Sheet, TableError, read_sheets
from materials.units import convert


class _Point(NamedTuple):
    row: int
    temperature: float
    value: float


def read_curve(path: str | Path, kind: Property) -> Curve:
    """One property from a CSV, TSV or xlsx file whose header gives the units, as a cubic that cannot overshoot."""
    temperatures, values = zip(*read_points(path, kind), strict=True)
    grows = kind == "contraction" and values[0] < values[-1]
    note = (
        "By this table the material grows as it cools, so its sign may be wrong: contraction is positive when shrunk."
    )
    return Curve.from_table(temperatures, values, "monotone", source=Path(path).name, note=note if grows else "")


def read_points(path: str | Path, kind: Property) -> list[tuple[float, float]]:
    """A table's (temperature, value) in SI, cold end first. A MaterialError names the file, the row and the cause."""
    path = Path(path)
    place = str(path)
    try:
        sheet, header = _locate(read_sheets(path), kind)
        place += f", sheet {sheet.title!r}" if sheet.title else ""
        points = _points(sheet, header)
        for point in points:
            _check(point, kind)
        points = _rising(points)
    except TableError as fault:
        row = f", row {fault.row}" if fault.row else ""
        raise MaterialError(f"{place}{row}: {fault}") from None
    return [(point.temperature, point.value) for point in points]


def _locate(sheets: list[Sheet], kind: Property) -> tuple[Sheet, Header]:
    found, faults = [], []
    for sheet in sheets:
        try:
            header = find_header(sheet, kind)
        except TableError as fault:
            faults.append(TableError(f"in sheet {sheet.title!r}, {fault}", fault.row) if sheet.title else fault)
            continue
        if header and sheet.separator:
            return sheet, header
        if header:
            found.append((sheet, header))
    if len(found) > 1:
        titles = " and ".join(repr(sheet.title) for sheet, _ in found)
        raise TableError(f"the sheets {titles} each hold a table of {kind}; keep one")
    if found:
        return found[0]
    if faults:
        raise faults[0]
    first = next((sheet.rows[0].number for sheet in sheets if sheet.rows), None)
    cause = "no header names a temperature column and another" if first else "the file is empty"
    raise TableError(f"{cause}; start the table with {example_header(kind)!r}", first)


def _points(sheet: Sheet, header: Header) -> list[_Point]:
    columns = (header.temperature, header.value)
    rows = [row for row in header.body if not _is_comment(row) and any(row.cell(each.index) for each in columns)]
    while rows and not any(starts_with_number(rows[-1].cell(each.index)) for each in columns):
        rows.pop()  # remarks under the table
    for row in rows:
        _check_width(row, header.row, sheet.separator)
    cells = [(row.number, _numeral(row, column, header.row)) for row in rows for column in columns]
    numbers = read_numbers(cells, sheet.separator)
    return [
        _Point(
            row.number,
            convert(temperature, header.temperature.unit, "temperature"),
            convert(value, header.value.unit, header.value.kind),
        )
        for row, temperature, value in zip(rows, numbers[::2], numbers[1::2], strict=True)
    ]


def _is_comment(row: Row) -> bool:
    # A spreadsheet's own errors, such as #N/A and #####, start with the same sign and must not pass for comments.
    first = row.cell(0)
    return first.startswith("#") and not (first.isupper() and " " not in first) and not first.startswith("###")


def _check_width(row: Row, header: Row, separator: str | None) -> None:
    """Refuse numbers beyond the last heading, where a separator may have cut a number in two."""
    if separator not in (",", " "):
        return
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    if any(map(starts_with_number, row.cells[width:])):
        raise TableError(
            "there are more numbers than headings; head every column, and use decimal commas only between semicolons",
            row.number,
        )


def _numeral(row: Row, column: Column, header: Row) -> str:
    """A cell's text, without the header's unit if it repeats it."""
    if text := row.cell(column.index):
        return text.removesuffix(column.unit).strip() or text
    raise TableError(f"the cell under {header.cell(column.index)!r} is empty; fill it or delete the row", row.number)


def _check(point: _Point, kind: Property) -> None:
    row, temperature, value = point
    if temperature < 0:
        raise TableError(f"{temperature:g} K is below absolute zero; check the temperature's unit", row)
    if not math.isfinite(value):
        raise TableError(f"the {kind} is too large to compute with; check the value and its unit", row)
    if kind == "contraction":
        if abs(value) >= 1:
            raise TableError(f"a contraction of {value:.0%} is impossible; check the column's unit", row)
    elif kind == "cost":
        if value < 0:
            raise TableError("a cost cannot be negative; correct it or delete the row", row)
    elif value <= 0 and not (kind == "conductivity" and value == temperature == 0):
        raise TableError(f"the {kind} must be above zero; correct it or delete the row", row)


def _rising(points: list[_Point]) -> list[_Point]:
    """Cold end first, without repeated rows. Rows out of order are refused, as they often hide a slip of the hand."""
    distinct = points[:1]
    for before, point in pairwise(points):
        if point.temperature != before.temperature:
            distinct.append(point)
        elif point.value != before.value:
            raise TableError(f"{point.temperature:g} K has another value in row {before.row}; keep one", point.row)
    if len(distinct) < 2:
        raise TableError("a table needs at least two temperatures; add rows, or give the property as a constant")
    rises = distinct[0].temperature < distinct[1].temperature
    for before, point in pairwise(distinct):
        if (before.temperature < point.temperature) != rises:
            raise TableError(
                f"{point.temperature:g} K is out of order after {before.temperature:g} K; sort the rows by temperature",
                point.row,
            )
    return distinct if rises else distinct[::-1]
