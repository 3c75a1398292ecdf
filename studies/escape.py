"""Keep users' text as text in the formats that would otherwise interpret it."""

from __future__ import annotations

import re

_FORMULA_STARTS = ("=", "+", "-", "@")
_LATEX = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a table's row break, a bare bracket or star would be read as the break's argument.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "≤": r"$\leq$",
        "≥": r"$\geq$",
    }
)
_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]<>|&~$#]")


def spreadsheet_text(text: str) -> str:
    """A CSV cell that a spreadsheet shows rather than computes: a would-be formula gets a leading apostrophe."""
    if text.startswith(("\t", "\r")) or text.lstrip().startswith(_FORMULA_STARTS):
        return "'" + text
    return text


def latex_text(text: str) -> str:
    """One line of LaTeX that prints `text`."""
    return " ".join(text.split()).translate(_LATEX)


def markdown_text(text: str) -> str:
    """One line of Markdown that shows `text`, also in a table cell."""
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", " ".join(text.split()))
