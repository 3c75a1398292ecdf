import math

import numpy as np

import optimizer as op

ORIGIN = op.Point(None, (0.0, 0.0))
# Section 5.2 of Lewis and Torczon. The minimum is at (1, 0).
COUNTEREXAMPLE = op.Problem(lambda p: -(p.x[0] + 2 * p.x[1]), lambda _: op.Domain([0, -math.inf], [1, 0]))
SLOPE = op.Problem(lambda p: p.x[0] + 2 * p.x[1], lambda _: op.Domain([-99, -99], 99))


def path(**settings):
    result = op.fmgps(SLOPE, ORIGIN, op.Options(max_iterations=3, **settings))
    return [iterate.best.point.x for iterate in result.history[1:]]


def test_factorial_design_stalls_on_the_counterexample():
    corners = np.array([[1.0, 1], [1, -1], [-1, 1], [-1, -1]])
    options = op.Options(initial_mesh=0.25, directions=lambda state, centre: corners)
    assert op.fmgps(COUNTEREXAMPLE, ORIGIN, options).best.point == ORIGIN


def test_composite_design_solves_the_counterexample():
    options = op.Options(initial_mesh=0.25, directions=op.composite_design)
    assert op.fmgps(COUNTEREXAMPLE, ORIGIN, options).best.point.x == (1, 0)


def test_coordinate_search_moves_every_variable_in_one_iteration():
    assert path(search=op.coordinate_search) == [(-1, -1), (-2, -2), (-3, -3)]


def test_hooke_jeeves_gathers_speed():
    assert path(search=op.hooke_jeeves) == [(-1, -1), (-3, -3), (-6, -6)]


def test_multidirectional_search_reflects_and_expands():
    # The simplex (0, −2), (−2, 0), (0, 0) of the first expansion is reflected through (0, −2), and so on.
    steps = path(search=op.multidirectional_search, mesh_rule=op.multidirectional_mesh)
    assert steps == [(0, -2), (0, -6), (0, -14)]
