"""A study as files that stand alone: its TOML, with a design, and copies of the user's tables."""

from __future__ import annotations

import copy
import hashlib
import json
import re
from typing import TYPE_CHECKING, Any

import tomli_w

if TYPE_CHECKING:
    from insulation.system import Design
    from studies.study import Study

DESIGN_FILE = "design.toml"
TABLES_FOLDER = "tables"
_HEADING = "# The study with its design, cold end first. `insulation evaluate design.toml` assesses it.\n"


def standalone(study: Study) -> tuple[dict[str, Any], dict[str, bytes]]:
    """The study's document with its table files renamed into one folder, and those files by their new names."""
    document = copy.deepcopy(study.document)
    tables = {}
    for section in (*document.get("material", {}).values(), document.get("cooling", {})):
        for key, value in section.items():
            path = study.directory / str(value)
            if key == "source" or path not in study.table_files:
                continue
            content = path.read_bytes()
            # The digest keeps files of one name from different folders apart, and tells a reviewer which data it was.
            digest = hashlib.sha256(content).hexdigest()[:12]
            stem = re.sub(r"[^\w-]", "_", path.stem.removesuffix(f"-{digest}"))[:50]
            section[key] = f"{TABLES_FOLDER}/{stem}-{digest}{path.suffix}"
            tables[section[key]] = content
    return document, tables


def fingerprint(study: Study) -> str:
    """The same for two studies only if their keys, values and tables are; comments and location do not count."""
    document, _ = standalone(study)
    return hashlib.sha256(json.dumps(document, sort_keys=True, default=str).encode()).hexdigest()


def design_files(study: Study, design: Design) -> dict[str, bytes]:
    """The files from which `evaluate` reads the design back, by their names within the output directory."""
    document, tables = standalone(study)
    if design != study.design:  # the study's own design keeps the units and sections that its author chose
        document["design"] = _design_table(design)
    return {**tables, DESIGN_FILE: (_HEADING + tomli_w.dumps(document)).encode()}


def _design_table(design: Design) -> dict[str, list[str]]:
    """SI units and every digit: an optimum sits on its limits, and rounding would push it over them."""
    table = {
        "materials": list(design.materials),
        "thicknesses": [f"{float(thickness)!r} m" for thickness in design.thicknesses],
        "temperatures": [f"{float(temperature)!r} K" for temperature in design.temperatures],
    }
    if design.areas is not None:
        table["areas"] = [f"{float(area)!r} m^2" for area in design.areas]
    return table
