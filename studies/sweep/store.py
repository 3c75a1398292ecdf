"""A sweep's directory: whose it is, and a file for each finished case."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from insulation.errors import StudyError
from studies.files import write_atomically
from studies.study import Study
from studies.sweep.cases import CaseResult, digest

FORMAT = 1
_OUTPUTS = (
    "sweep.csv",
    "sweep.md",
    "sweep.tex",
    "power-vs-intercepts.png",
    "power-vs-mass.png",
    "power-vs-contraction.png",
)


class CaseStore:
    """Opening it claims the directory for a study, and clears the tables and plots that are about to be replaced."""

    def __init__(self, directory: Path, study: Study, *, force: bool) -> None:
        self._cases = directory / "cases"
        manifest = directory / "sweep.json"
        owner = {
            "format": FORMAT,
            "study": study.name,
            "location": digest(str(study.directory.resolve())),
            "content": digest(study.document),
        }
        outputs = [directory / name for name in _OUTPUTS]
        try:
            if not force and any(path.exists() for path in (manifest, *outputs)):
                _check_owner(directory, _read(manifest), owner)
            self._cases.mkdir(parents=True, exist_ok=True)
            # Left in place, an old table or plot would pass for this sweep's.
            for path in outputs:
                path.unlink(missing_ok=True)
            write_atomically(manifest, json.dumps(owner, indent=2) + "\n")
        except OSError as error:
            raise StudyError(f"{directory}: {error.strerror}. Choose a directory that can be written.") from error

    def load(self, key: str) -> CaseResult | None:
        """The stored result; None where it is missing, damaged or of another format, so that it is computed anew."""
        stored = _read(self._cases / f"{key}.json")
        if stored.get("format") != FORMAT:
            return None
        try:
            return CaseResult(**{**stored["result"], "warnings": tuple(stored["result"]["warnings"])})
        except (KeyError, TypeError):
            return None

    def save(self, key: str, result: CaseResult) -> None:
        write_atomically(self._cases / f"{key}.json", json.dumps({"format": FORMAT, "result": asdict(result)}) + "\n")


def _check_owner(directory: Path, stored: dict[str, Any], owner: dict[str, Any]) -> None:
    """A study stays the same study when it is edited in place, or moved unchanged."""
    if stored.get("format") != FORMAT:
        found = "results that this version of insulation did not write"
    elif stored.get("study") != owner["study"] or all(stored.get(k) != owner[k] for k in ("location", "content")):
        found = f"the sweep of another study, {stored.get('study')!r}"
    else:
        return
    raise StudyError(f"{directory} holds {found}. Choose another directory, or replace them with --force.")


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return content if isinstance(content, dict) else {}
