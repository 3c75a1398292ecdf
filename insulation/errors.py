"""The error that bad input raises."""

from __future__ import annotations


class StudyError(ValueError):
    """A study that cannot be solved as given. `key` is the dotted study-file key at fault, where there is one."""

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key
