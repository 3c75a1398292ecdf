"""The bundled materials: one data file each, read when first asked for. docs/materials.md describes the files."""

from __future__ import annotations

import difflib
import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from materials import fits
from materials.curve import Curve
from materials.errors import MaterialError
from materials.extension import continue_spline, err_low, extend, hold
from materials.material import Material
from materials.units import to_si

_DATA = Path(__file__).parent / "data"
_FORMAT = 1


def design_names() -> tuple[str, ...]:
    """The materials for real hardware, which are the default set."""
    return _names("design")


def benchmark_names() -> tuple[str, ...]:
    """The materials of the published benchmark. They reproduce its figures, and are unfit for hardware."""
    return _names("benchmark")


@cache
def get_material(name: str) -> Material:
    """A bundled material by its exact name."""
    if name not in design_names() + benchmark_names():
        raise MaterialError(f"unknown material {name!r}; {_suggestion(name)}")
    path = _DATA / ("design" if name in design_names() else "benchmark") / f"{name}.toml"
    document = tomllib.loads(path.read_text(encoding="utf-8"))
    if document["format"] != _FORMAT:
        raise MaterialError(f"{path} has format {document['format']}, not {_FORMAT}; install the package again")
    curves = {key: _curve(entry) for key, entry in document["property"].items()}
    return Material(
        name=name,
        density=document["density"]["value"] * document["density"].get("to_si", 1.0),
        density_source=document["density"]["source"],
        conductivity=curves["conductivity"],
        tensile_strength=curves.get("tensile_strength", curves.get("strength")),
        compressive_strength=curves.get("compressive_strength", curves.get("strength")),
        contraction=curves.get("contraction"),
        modulus=curves.get("modulus"),
        notes=tuple(document["notes"]),
    )


@cache
def _names(folder: str) -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (_DATA / folder).glob("*.toml")))


def _suggestion(name: str) -> str:
    names = design_names() + benchmark_names()
    wanted = name.strip().lower()
    containing = [known for known in names if wanted and wanted in known]
    nearest = difflib.get_close_matches(wanted, names, n=2, cutoff=0.7) or containing[:2]
    if nearest:
        return f"did you mean {' or '.join(map(repr, nearest))}?"
    return f"the design materials are {', '.join(design_names())}"


def _curve(entry: dict[str, Any]) -> Curve:
    curve = replace(
        _shape(entry).scaled(entry.get("to_si", 1.0)),
        source=entry["source"],
        error_percent=entry.get("error_percent"),
        note=entry.get("note", ""),
    )
    if "widened_to_K" in entry:
        return extend(curve, *entry["widened_to_K"], colder=hold, warmer=err_low, positive=False)
    return curve


def _shape(entry: dict[str, Any]) -> Curve:
    """The curve in the data file's own unit."""
    low, high = entry["range_K"]
    match entry["form"]:
        case "constant":
            return Curve(np.array([low, high], dtype=float), np.array([[entry["value"]]], dtype=float))
        case "points":
            return Curve.from_table(entry["temperatures_K"], entry["values"], "monotone")
        case "natural-spline":
            unit = entry["temperature_unit"]
            temperatures = [to_si(f"{each} {unit}", "temperature") for each in entry["temperatures"]]
            return continue_spline(Curve.from_table(temperatures, entry["values"], "natural"), low, high)
        case "polynomials":
            edges = [low, *entry.get("breaks_K", ()), high]
            return Curve.from_table(*fits.polynomials(entry["coefficients"], edges), "monotone")
        case "log-polynomial":
            return Curve.from_table(*fits.log_polynomial(entry["coefficients"], low, high), "not-a-knot")
        case "erf-blend":
            return Curve.from_table(*fits.erf_blend(entry["coefficients"], low, high), "not-a-knot")
    raise MaterialError(f"a bundled material has the unknown form {entry['form']!r}; install the package again")
