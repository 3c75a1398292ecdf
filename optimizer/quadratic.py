"""A search step, a poll order and a mesh rule that follow quadratic models of the stored points."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from optimizer.domain import Array
from optimizer.models import fit
from optimizer.parts import Success
from optimizer.problem import Point, Trial
from optimizer.state import State
from optimizer.trust_region import best_step

# Model steps shorter than this many mesh sizes are left until the poll has refined the mesh.
_SHORTEST = 1e-3


@dataclass
class _Trust:
    """How far the models of one category are trusted, and how far each constraint's model last erred."""

    radius: float
    margins: Array


@dataclass(frozen=True)
class QuadraticSearch:
    """Try the minimizer of quadratic models within a trust region, refitting up to `attempts` times an iteration.

    The points are not rounded to the mesh, which would spoil fast convergence and active constraints. To keep the
    mesh shrinking, a point is offered only if it improves on the centre by a multiple of the squared mesh size.
    """

    attempts: int = 3

    def __call__(self, state: State) -> Iterator[Point]:
        centre = state.centre
        if not centre.point.x:
            return
        fresh = _Trust(2 * state.mesh_size, np.zeros(len(centre.constraints)))
        trust = state.memory.setdefault((QuadraticSearch, centre.point.categories), fresh)
        if not (state.last_success and state.last_success.step == "search"):
            trust.radius = max(trust.radius, state.mesh_size)
        for _ in range(self.attempts):
            trial = _try_model_step(state, centre, trust)
            if trial is None:
                return
            if _improves_enough(trial, centre, state.mesh_size / state.options.initial_mesh):
                yield trial.point


def _improves_enough(trial: Trial, centre: Trial, relative_mesh: float) -> bool:
    forcing = 1e-9 * min(relative_mesh, 1.0) ** 2
    if centre.h > 0:
        return trial.h < centre.h * (1 - forcing)
    return trial.h == 0 and trial.f < centre.f - forcing * abs(centre.f)


def _try_model_step(state: State, centre: Trial, trust: _Trust) -> Trial | None:
    """Evaluate the models' best point, if it is new and promising, and adjust the trust to the outcome."""
    models = fit(state, centre)
    if models is None:
        return None
    categories, x = centre.point.categories, np.array(centre.point.x)
    domain = state.domain(categories)
    step = best_step(models, trust.radius, domain.faces[0], domain.distances(x), trust.margins)
    trust.margins = trust.margins / 4
    inside = domain.project(x + domain.scale * step)
    if inside is None:
        return None
    step = (inside - x) / domain.scale
    length, predicted = float(np.sqrt(step @ step)), models(step)
    if length < _SHORTEST * state.mesh_size or (centre.h == 0 and predicted[0] >= centre.f):
        return None
    trial = state.gate.evaluate(categories, inside)
    if trial is None or trial.failure:
        trust.radius = length / 2
        return trial
    trust.margins = np.clip(np.array(trial.constraints) - predicted[1:], 0.0, np.maximum(trial.constraints, 0.0)) / 2
    if centre.h > 0:
        gain, promise = centre.h - trial.h, centre.h - np.sum(np.maximum(predicted[1:], 0.0) ** 2)
    else:
        gain, promise = centre.f - trial.f, centre.f - predicted[0]
    if gain <= 0.1 * max(promise, 0.0):
        trust.radius = max(length / 2, trust.radius / 8)
    elif centre.h == 0 and trial.h > 0:
        trust.radius = 0.8 * length
    elif gain >= 0.7 * promise:
        trust.radius = min(max(2 * length, trust.radius / 2), 1e30 * state.mesh_size)
    else:
        trust.radius = max(length, trust.radius / 2)
    return trial


def quadratic_order(state: State, centre: Trial, directions: Array) -> Array:
    """A poll selector: first the directions where the models foresee the least violation, then the least objective."""
    models = fit(state, centre)
    if models is None:
        return directions
    steps = state.mesh_size * directions
    predicted = models.values[:, None] + models.gradients @ steps.T + 0.5 * ((steps @ models.hessians) * steps).sum(2)
    return directions[np.lexsort((predicted[0], np.maximum(predicted[1:], 0.0).sum(axis=0)))]


def follow_steps(state: State, success: Success | None) -> float:
    """A mesh rule: double after a successful poll; after a failure, halve up to four times toward the last step."""
    mesh = state.mesh_size
    if success:
        return 2 * mesh if success.step == "poll" and success.trial is state.centre else mesh
    length = mesh
    if state.successes:
        last = state.successes[-1]
        if last.trial.point.categories == last.centre.point.categories:
            step = np.subtract(last.trial.point.x, last.centre.point.x)
            length = float(np.linalg.norm(step / state.domain(last.trial.point.categories).scale))
    divisor = 4
    while divisor < 16 and mesh / divisor > length:
        divisor *= 2
    return mesh / divisor
