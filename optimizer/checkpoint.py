"""Checkpoints. A run is deterministic, so its evaluations are its whole state: replaying them restores every part."""

import json
import math
import os
import time
from pathlib import Path

from optimizer.problem import Point

FORMAT = 1

# The objective, the constraint values, and the cause if the evaluation failed.
Reading = tuple[float, tuple[float, ...], str | None]


class CheckpointError(ValueError):
    """A checkpoint file cannot be used for this run."""


class Checkpoint:
    """The evaluations of one run, in order, kept in a JSON file."""

    def __init__(self, path: Path, interval: float) -> None:
        self._path = path
        self._interval = interval
        self._entries = self._read() if path.exists() else []
        self._saved = len(self._entries)
        self._due = 0.0

    def __len__(self) -> int:
        return len(self._entries)

    def replay(self, index: int, point: Point) -> Reading:
        """The stored outcome of the run's evaluation number `index`."""
        categories, x, reading = self._entries[index]
        if categories != repr(point.categories) or x != point.x:
            raise self._error(f"its evaluation {index + 1} is at another point, so the start or the options differ")
        return reading

    def confirm_start(self, point: Point, fresh: Reading) -> None:
        """Refuse values that were saved from another function."""
        stored = self.replay(0, point)
        old, new = (stored[0], *stored[1]), (fresh[0], *fresh[1])
        if len(old) != len(new) or not all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(old, new, strict=True)):
            raise self._error(f"the function gave {old} at the start, and now gives {new}")

    def record(self, point: Point, reading: Reading) -> None:
        # A failed start is not worth resuming, and would block the run once the function is mended.
        if self._entries or reading[2] is None:
            self._entries.append((repr(point.categories), point.x, reading))
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        if len(self._entries) == self._saved:
            return
        evaluations = [
            {"categories": categories, "x": x, "f": None if failure else f, "constraints": values, "failure": failure}
            for categories, x, (f, values, failure) in self._entries
        ]
        partial = self._path.with_name(f".{self._path.name}.{os.getpid()}.tmp")
        try:
            with partial.open("w", encoding="utf-8") as file:
                file.write(json.dumps({"format": FORMAT, "evaluations": evaluations}))
                file.flush()
                os.fsync(file.fileno())
            partial.replace(self._path)
        except OSError as error:
            raise self._error(f"it cannot be written ({error.strerror})") from error
        finally:
            partial.unlink(missing_ok=True)
        self._saved = len(self._entries)
        self._due = time.monotonic() + self._interval

    def _read(self) -> list[tuple[str, tuple[float, ...], Reading]]:
        try:
            document = json.loads(self._path.read_text(encoding="utf-8"))
            if document["format"] != FORMAT:
                raise ValueError(f"format {document['format']!r}, where this version reads {FORMAT}")
            return [
                (
                    entry["categories"],
                    tuple(map(float, entry["x"])),
                    (
                        math.inf if entry["failure"] else float(entry["f"]),
                        tuple(map(float, entry["constraints"])),
                        entry["failure"],
                    ),
                )
                for entry in document["evaluations"]
            ]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise self._error(f"it cannot be read ({type(error).__name__}: {error})") from error

    def _error(self, cause: str) -> CheckpointError:
        return CheckpointError(f"Cannot use the checkpoint {self._path}: {cause}. Remove it, or name another file.")
