"""Users' property tables, from CSV, TSV or xlsx files. What is ambiguous is refused, never guessed."""

from materials.tables.reader import read_curve, read_points

__all__ = ["read_curve", "read_points"]
