"""A run as plain rows and sentences, shared by the terminal, the files and the notebook. Keys carry their units."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from insulation.results import Assessment, Outcome
    from studies.run import Run

Row = dict[str, Any]

# The SI units of limits that read better in another: the unit shown, and the factor that leads to it.
_SHOWN_UNITS = {"1": ("%", 100.0), "Pa": ("MPa", 1e-6)}
_NONE_FOUND = "No feasible design was found."
_LEAST_SHOWN_GAP_PERCENT = 0.001  # a smaller gap does not show in five digits of power


def scaled(value: float | None, factor: float) -> float | None:
    """Convert the unit of a figure that may be missing."""
    return None if value is None else value * factor


def rod_diameter(area: float) -> float:
    """The diameter of one solid rod with this area."""
    return math.sqrt(4 * area / math.pi)


def evaluation_count(count: int) -> str:
    return "1 evaluation" if count == 1 else f"{count:,} evaluations"


def gap_percent(run: Run) -> float | None:
    """How far the design's power lies above the lower bound, as a share of the bound."""
    bound = run.outcome.lower_bound if run.outcome else None
    if run.assessment is None or bound is None or bound <= 0:
        return None
    return max(0.0, 100 * (run.assessment.power / bound - 1))


def layer_rows(run: Run) -> list[Row]:
    """A row per layer, cold end first. The stress margin is what remains after the safety factor."""
    found, system = run.assessment, run.study.system
    if found is None:
        return []
    ends = (system.cold_temperature, *found.design.temperatures, system.hot_temperature)
    return [
        {
            "layer": i + 1,
            "material": material,
            "cold_end_K": ends[i],
            "warm_end_K": ends[i + 1],
            "thickness_mm": found.design.thicknesses[i] * 1e3,
            "area_mm2": found.areas[i] * 1e6,
            "rod_diameter_mm": rod_diameter(found.areas[i]) * 1e3,
            "heat_flow_W": found.heat_flows[i],
            "stress_MPa": scaled(found.stresses[i], 1e-6),
            "strength_MPa": scaled(found.strengths[i], 1e-6),
            "stress_margin_percent": _margin_percent(found.stresses[i], found.strengths[i], system.safety_factor),
        }
        for i, material in enumerate(found.design.materials)
    ]


def intercept_rows(run: Run) -> list[Row]:
    """A row for the cold wall, then one per intercept. Positions count from the cold wall."""
    found = run.assessment
    if found is None:
        return []
    temperatures = (run.study.system.cold_temperature, *found.design.temperatures)
    return [
        {
            "intercept": str(i) if i else "cold wall",
            "temperature_K": temperature,
            "position_mm": math.fsum(found.design.thicknesses[:i]) * 1e3,
            "heat_load_W": found.heat_loads[i],
            "power_W": found.powers[i],
        }
        for i, temperature in enumerate(temperatures)
    ]


def limit_rows(run: Run) -> list[Row]:
    """A row per limit of the study, with the room left in it."""
    rows = []
    for limit in run.assessment.limits if run.assessment else ():
        unit, factor = _SHOWN_UNITS.get(limit.unit, (limit.unit, 1.0))
        rows.append(
            {
                "limit": limit.name,
                "used": limit.used * factor,
                "allowed": limit.allowed * factor,
                "unit": unit,
                "room_percent": _tidy(100 * (1 - limit.used / limit.allowed)) if limit.allowed > 0 else None,
            }
        )
    return rows


def summary_lines(run: Run) -> list[str]:
    """The result in sentences: verdict, totals, safety factor, bound and search."""
    lines = _total_lines(run.assessment) if run.assessment else []
    lines.append(_safety_line(run))
    if run.assessment:
        lines += [f"Infeasible: {violation}" for violation in run.assessment.violations]
    if run.outcome:
        lines += _outcome_lines(run, run.outcome)
    lines += [f"Left out {name}: {reason}" for name, reason in run.left_out.items()]
    return [line.removesuffix(".") + "." for line in lines]


def note_lines(run: Run) -> list[str]:
    """The notes on the design's materials, each once, after the names that it holds for."""
    names_by_note: dict[str, list[str]] = {}
    for name, notes in run.material_notes.items():
        for note in notes:
            names_by_note.setdefault(note, []).append(name)
    return [f"Note on {', '.join(names)}: {note}" for note, names in names_by_note.items()]


def _margin_percent(stress: float | None, strength: float | None, safety_factor: float) -> float | None:
    if not stress or strength is None:
        return None
    return _tidy(100 * (strength / (stress * safety_factor) - 1))


def _tidy(percent: float) -> float:
    """Keep rounding error from showing a limit that just binds as broken."""
    return round(percent, 4) + 0.0


def _total_lines(found: Assessment) -> list[str]:
    lines = [f"Power {found.power:.5g} W, normalized {found.normalized_power / 100:.5g} W/cm."]
    if found.mass is not None:
        lines.append(f"Mass {found.mass:.4g} kg.")
    if found.contraction is not None:
        lines.append(f"Contraction {100 * found.contraction:.4g} % of the length.")
    return [" ".join(lines)]


def _safety_line(run: Run) -> str:
    system = run.study.system
    if system.load is None and not any(stage.load for stage in system.stages):
        return "No load is given, so no stress is checked and no safety factor applies."
    where = "weakest point" if system.strength_at == "weakest" else "warm end"
    rule = "areas tapered to follow the strength" if system.tapered else f"strength at each layer's {where}"
    restraint = ", less the thermal stress" if system.restrained else ""
    return f"Safety factor {system.safety_factor:g} in {system.loading}; {rule}{restraint}."


def _outcome_lines(run: Run, outcome: Outcome) -> list[str]:
    lines = []
    if outcome.best is None:
        cause = (outcome.blocked_by or "").removeprefix(_NONE_FOUND).strip()
        lines.append(f"{_NONE_FOUND} {cause[:1].upper()}{cause[1:]}".rstrip())
    elif outcome.lower_bound is not None:
        sentence = f"No design needs less than {_rounded(outcome.lower_bound, 5, math.floor):.5g} W"
        if (gap := gap_percent(run)) is not None:
            sentence += f"; this one is within {_rounded(max(gap, _LEAST_SHOWN_GAP_PERCENT), 2, math.ceil):g} %"
        lines.append(f"{sentence}.")
    elif outcome.no_bound_reason:
        lines.append(f"No lower bound: {outcome.no_bound_reason}")
    if outcome.best is not None and outcome.endless_power is not None:
        lines.append(f"The limit of endless intercepts is {outcome.endless_power:.5g} W.")
    if outcome.interrupted:
        lines.append("Interrupted: the search did not finish.")
    lines.append(f"Method {outcome.method}, {evaluation_count(outcome.evaluations)}: {outcome.stop_reason}")
    return lines


def _rounded(value: float, digits: int, direction: Callable[[float], int]) -> float:
    """Round one way to significant digits, so that a printed claim stays true."""
    if value <= 0 or not math.isfinite(value):
        return value
    unit = 10.0 ** (math.floor(math.log10(value)) - digits + 1)
    return direction(value / unit) * unit
