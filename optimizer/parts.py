"""The swappable parts of the one loop. Any function or object with the right call will do.

A part holds only settings, so that one Options serves many runs. What it must remember during a run goes in
`state.memory`, under a key of its own. Randomness comes from `state.random`, which makes runs repeatable.

Directions are the rows of an array, in scaled variables: d leads to x + mesh size * domain.scale * d.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple, Protocol

from optimizer.domain import Array
from optimizer.problem import Point, Trial
from optimizer.result import StepName

if TYPE_CHECKING:
    from optimizer.state import State


class Success(NamedTuple):
    """An unfiltered point, with the centre and mesh size of its iteration. Only a poll has a direction."""

    step: StepName
    trial: Trial
    centre: Trial
    mesh_size: float
    direction: Array | None = None


class SearchStep(Protocol):
    def __call__(self, state: State, /) -> Iterable[Point]:
        """Finitely many points to try before the poll. The loop draws them until one is unfiltered."""


class DirectionSet(Protocol):
    def __call__(self, state: State, centre: Trial, /) -> Array:
        """Directions that positively span the feasible moves from the centre."""


class PollSelector(Protocol):
    def __call__(self, state: State, centre: Trial, directions: Array, /) -> Array:
        """The directions to poll, in order: reordered, pruned or replaced. The argument is shared; keep it intact."""


class MeshRule(Protocol):
    def __call__(self, state: State, success: Success | None, /) -> float:
        """The next mesh size. A success is already the last of `state.successes`."""
