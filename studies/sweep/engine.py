"""Running a sweep: check its values, reuse the stored cases, solve the rest, write the results."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pathlib import Path

from insulation.errors import StudyError
from materials import MaterialError
from studies.files import write_atomically
from studies.study import Study, build_study
from studies.sweep.axes import Axis, Value, case_document, count_cases, label
from studies.sweep.cases import CaseResult, Job, case_key, solver_digest
from studies.sweep.plots import write_plots
from studies.sweep.processes import core_count
from studies.sweep.store import CaseStore
from studies.sweep.table import SweepTable, csv_table, latex_table, markdown_table
from studies.sweep.workers import Tag, open_solver

_METHODS = ("auto", "blackbox", "plain")


@dataclass(frozen=True)
class Options:
    """How a sweep runs and what it writes: the command's options."""

    out: Path | None = None
    jobs: int | None = None
    method: str = "auto"
    scheduler: str | None = None
    markdown: bool = False
    latex: bool = False
    force: bool = False

    def __post_init__(self) -> None:
        if self.method not in _METHODS:
            raise StudyError(f"Unknown method {self.method!r}. Choose one of {', '.join(_METHODS)}.")
        if self.jobs is not None and self.jobs < 1:
            raise StudyError(f"jobs is {self.jobs}. Give 1 or more, or leave it out to use every core.")
        if self.jobs is not None and self.scheduler is not None:
            raise StudyError("A Dask cluster sets its own number of workers. Give --jobs or --scheduler, not both.")
        if (self.markdown or self.latex) and self.out is None:
            raise StudyError("Markdown and LaTeX tables are files. Give `out`, the directory for them.")


def sweep_study(
    study: Study, axes: Sequence[Axis], options: Options, on_progress: Callable[[int, int], None] | None = None
) -> SweepTable:
    """Optimize every combination. `on_progress` gets the number of finished cases and the total."""
    total = count_cases(axes)
    out, method = options.out, options.method
    _check_values(study, axes)
    results: dict[int, CaseResult] = {}
    reused = 0

    def finish(index: int, result: CaseResult) -> None:
        results[index] = result
        if on_progress:
            on_progress(len(results), total)

    def unsolved(store: CaseStore | None) -> Iterator[tuple[Tag, Job]]:
        nonlocal reused
        for index, values in enumerate(itertools.product(*(axis.values for axis in axes))):
            try:
                case = _build_case(study, axes, values)
            except (StudyError, MaterialError) as error:
                finish(index, CaseResult(reason=str(error)))
                continue
            key = case_key(case, method)
            if store and (stored := store.load(key)):
                reused += 1
                finish(index, stored)
            else:
                yield (index, key), Job(case.system, method, solver_digest(), case.warnings)

    try:
        with open_solver(min(options.jobs or core_count(), total), options.scheduler) as solve:
            store = None if out is None else CaseStore(out, study, force=options.force)
            if on_progress:
                on_progress(0, total)
            for (index, key), result in solve(unsolved(store)):
                if store:
                    store.save(key, result)
                finish(index, result)
    except BrokenExecutor as error:
        raise StudyError(
            "A worker process died. If memory ran out, use fewer jobs; saved cases are kept. "
            'In a script, call run_sweep under `if __name__ == "__main__":`.'
        ) from error

    table = SweepTable(tuple(axes), tuple(results[index] for index in range(total)), reused)
    if out is not None:
        write_atomically(out / "sweep.csv", csv_table(table))
        if options.markdown:
            write_atomically(out / "sweep.md", markdown_table(table))
        if options.latex:
            write_atomically(out / "sweep.tex", latex_table(table))
        write_plots(table, out)
    return table


def _check_values(study: Study, axes: Sequence[Axis]) -> None:
    """Refuse a value that is valid in no combination: that is a typing error, where a clash of two is only a row."""
    valid: set[tuple[int, int]] = set()
    errors: dict[tuple[int, int], str] = {}
    for choices in itertools.product(*(range(len(axis.values)) for axis in axes)):
        if valid.issuperset(enumerate(choices)):
            continue
        values = [axis.values[choice] for axis, choice in zip(axes, choices, strict=True)]
        try:
            _build_case(study, axes, values)
        except (StudyError, MaterialError) as error:
            case = ", ".join(f"{axis.key}={label(value)}" for axis, value in zip(axes, values, strict=True))
            for position in enumerate(choices):
                errors.setdefault(position, f"With {case}: {error}")
        else:
            valid.update(enumerate(choices))
    for position, message in errors.items():
        if position not in valid:
            raise StudyError(message)


def _build_case(study: Study, axes: Sequence[Axis], values: Sequence[Value]) -> Study:
    return build_study(case_document(study.document, axes, values), study.directory, study.name)
