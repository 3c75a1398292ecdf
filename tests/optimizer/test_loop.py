import math

import numpy as np
import pytest

import optimizer as op
from optimizer import Domain, Options, Point, Problem, Stop, fmgps

START = Point(None, (0.0, 0.0))
PARTS = {
    "plain": {},
    "complete": {"complete_poll": True},
    "coarsening": {"coarsening": 2},
    "filter poll": {"search": op.FilterPoll(2)},
    "latin hypercube": {"search": op.LatinHypercube(10, 2)},
    "quadratic": {"search": op.QuadraticSearch(), "selector": op.quadratic_order, "mesh_rule": op.follow_steps},
    "coordinate": {"search": op.coordinate_search},
    "hooke-jeeves": {"search": op.hooke_jeeves},
    "composite": {"directions": op.composite_design, "complete_poll": True},
    "multidirectional": {"search": op.multidirectional_search, "mesh_rule": op.multidirectional_mesh},
}


def bowl(point):
    return (point.x[0] - 1.3) ** 2 + 2 * (point.x[1] + 0.7) ** 2


def boxed(function, seen=None, **more):
    def evaluate(point):
        if seen is not None:
            seen.append(point)
        return function(point)

    return Problem(evaluate, lambda _: Domain([-2, -2], [2, 2]), **more)


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("seed", range(3))
def test_every_part_finds_the_minimum_inside_the_bounds(part, seed):
    target, seen = np.random.default_rng(seed).uniform(-4, 4, 2), []

    def distance(point):
        return float(np.sum((point.x - target) ** 2))

    result = fmgps(boxed(distance, seen), START, Options(**PARTS[part], max_evaluations=2000))
    assert result.success
    assert result.best.point.x == pytest.approx(np.clip(target, -2, 2), abs=1e-5)
    assert result.best.f == min(map(distance, seen))
    assert len(set(seen)) == len(seen) == result.evaluations
    assert np.abs([point.x for point in seen]).max() <= 2


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("budget", [7, 60])
def test_result_is_the_best_feasible_point_seen(part, budget):
    seen = []
    problem = boxed(lambda p: (bowl(p), [p.x[0] - p.x[1] - 1.1]), seen)
    result = fmgps(problem, START, Options(**PARTS[part], max_evaluations=budget))
    assert result.best.f == min(bowl(p) for p in seen if p.x[0] - p.x[1] - 1.1 <= 0)


@pytest.mark.parametrize(
    ("settings", "stop", "count", "value"),
    [
        ({"min_mesh": 0.25}, Stop.MESH, "mesh_size", 0.125),
        ({"max_iterations": 3}, Stop.ITERATIONS, "iterations", 3),
        ({"max_evaluations": 5}, Stop.EVALUATIONS, "evaluations", 5),
        ({"max_seconds": 0}, Stop.TIME, "evaluations", 1),
        ({"callback": lambda iterate: iterate.iteration == 2}, Stop.CALLBACK, "iterations", 2),
    ],
)
def test_stop_reasons(settings, stop, count, value):
    result = fmgps(boxed(bowl), START, Options(**settings))
    assert (result.stop, getattr(result, count), result.success) == (stop, value, stop is Stop.MESH)


def test_interrupt_returns_the_best_so_far():
    seen = []

    def interrupted(point):
        if len(seen) > 6:
            raise KeyboardInterrupt
        return bowl(point)

    result = fmgps(boxed(interrupted, seen), START)
    assert (result.stop, result.best.f) == (Stop.INTERRUPTED, min(map(bowl, seen[:6])))


def test_unbounded_problem_is_no_success():
    problem = Problem(lambda p: p.x[0], lambda _: Domain([-math.inf], [math.inf]))
    assert fmgps(problem, Point(None, (0,)), Options(coarsening=4)).stop is Stop.UNBOUNDED


@pytest.mark.parametrize(("rule", "sizes"), [("halve", [8, 4, 2, 1]), ("kokkolaras", [8, 4, 1, 0.125])])
def test_refinement_rules(rule, sizes):
    result = fmgps(boxed(lambda p: 1.0), START, Options(initial_mesh=8, refinement=rule, max_iterations=3))
    assert [iterate.mesh_size for iterate in result.history] == sizes


@pytest.mark.parametrize(("complete", "x"), [(False, (1, 0)), (True, (0, -1))])
def test_complete_poll_takes_the_best_and_opportunistic_the_first(complete, x):
    options = Options(complete_poll=complete, max_iterations=1)
    assert fmgps(boxed(lambda p: 2 * p.x[1] - p.x[0]), START, options).best.point.x == x


@pytest.mark.parametrize(("trigger", "category"), [(0.01, "a"), (0.05, "b")])
def test_extended_poll_follows_the_objective_trigger(trigger, category):
    def evaluate(point):
        # From the optimum of a, b is 3 % worse, and needs two steps to become better.
        x, y = point.x
        return 100 + x * x + y * y if point.categories == "a" else 103 - 2 * x + y * y

    problem = boxed(evaluate, neighbours=lambda p, _: [Point("b", p.x)])
    result = fmgps(problem, Point("a", (0, 0)), Options(objective_trigger=trigger))
    assert result.best.point.categories == category
    assert (result.history[1].step == "extended poll") == (category == "b")


@pytest.mark.parametrize(("trigger", "feasible"), [(0.01, False), (0.05, True)])
def test_extended_poll_follows_the_violation_trigger(trigger, feasible):
    problem = boxed(
        lambda p: (0.0, [1.0 if p.categories == "a" else 1.02 - p.x[0]]), neighbours=lambda p, _: [Point("b", p.x)]
    )
    result = fmgps(problem, Point("a", (0, 0)), Options(violation_trigger=trigger))
    assert result.success is feasible
    assert ("No feasible point" in result.message) is not feasible


def test_dimension_follows_the_categories():
    def neighbours(point, _):
        return [Point(point.categories + 1, (*point.x, 1.0))]

    problem = Problem(
        lambda p: (p.categories - 3) ** 2 + sum((x - 1.25) ** 2 for x in p.x), lambda n: Domain([0] * n, 2), neighbours
    )
    assert fmgps(problem, Point(0, ())).best.point == Point(3, (1.25,) * 3)


@pytest.mark.parametrize("failure", [lambda: math.nan, lambda: -math.inf, lambda: 1 / 0, lambda: (0.0, [math.nan])])
def test_failed_points_are_counted_and_never_chosen(failure):
    seen = []
    result = fmgps(boxed(lambda p: failure() if p.x[0] > 1 else bowl(p), seen), START)
    assert result.best.point.x == pytest.approx((1, -0.7), abs=1e-5)
    assert result.failures == sum(point.x[0] > 1 for point in seen) > 0


def test_failed_start_is_explained():
    result = fmgps(boxed(lambda p: 1 / 0), START)
    assert (result.stop, result.success) == (Stop.FAILED_START, False)
    assert "ZeroDivisionError" in result.message


def test_start_must_lie_below_h_max():
    with pytest.raises(ValueError, match="h_max"):
        fmgps(boxed(lambda p: (0.0, [2.0])), START, Options(h_max=4))


def test_empty_domain_is_refused():
    with pytest.raises(ValueError, match="no point meets"):
        fmgps(Problem(bowl, lambda _: Domain([0, 0], 1, [[1, 1]], 3)), START)


@pytest.mark.parametrize(
    "setting", [{"initial_mesh": math.nan}, {"min_mesh": 2}, {"max_evaluations": 0}, {"refinement": "third"}]
)
def test_bad_option_is_named(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        Options(**setting)


@pytest.mark.parametrize("part", [{"search": op.SurrogateSearch(bowl)}, {"selector": op.SurrogateOrder(bowl)}])
def test_surrogate_saves_evaluations(part):
    problem, corner = boxed(lambda p: 3 * bowl(p) + 1), Point(None, (2, 2))
    guided, plain = (fmgps(problem, corner, Options(initial_mesh=0.1, min_mesh=0.1, **s)) for s in (part, {}))
    assert guided.best.f == pytest.approx(1)
    assert guided.evaluations < plain.evaluations


def test_latin_hypercube_samples_every_stratum():
    seen = []
    fmgps(boxed(bowl, seen), START, Options(initial_mesh=1e-6, search=op.LatinHypercube(8), max_iterations=1))
    for values in np.transpose([point.x for point in seen[1:9]]):
        assert sorted(np.floor(2 * (values + 2))) == list(range(8))


def test_filter_poll_steps_from_the_least_infeasible_point():
    seen = []
    problem = boxed(lambda p: (-p.x[0], [p.x[0] - 0.5]), seen)
    fmgps(problem, START, Options(search=op.FilterPoll(), max_iterations=2))
    assert [point.x for point in seen] == [(0, 0), (1, 0), (2, 0)]
