import math

from hypothesis import given, settings
from hypothesis import strategies as st

from optimizer import Point, Trial
from optimizer.filter import Filter


def trial(h, f):
    return Trial(Point(None, ()), f, h)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), max_size=25))
def test_filter_follows_definition_4_12(pairs):
    kept, earlier = Filter(h_max=5), []
    for h, f in pairs:
        rivals = [(other_h, other_f) for other_h, other_f in earlier if (other_h == 0) == (h == 0)]
        filtered = h >= 5 or any(other_h <= h and other_f <= f for other_h, other_f in rivals)
        assert kept.add(trial(h, f)) is not filtered
        earlier.append((h, f))
    infeasible = {(h, f) for h, f in pairs if 0 < h < 5}
    front = [p for p in infeasible if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in infeasible)]
    assert [(point.h, point.f) for point in kept.infeasible] == sorted(front)


def test_centre_is_least_infeasible_until_a_point_is_feasible():
    kept = Filter(math.inf)
    kept.add(trial(2, 0))
    kept.add(trial(1, 5))
    assert kept.centre.h == 1
    kept.add(trial(0, 9))
    assert kept.centre.f == 9


def test_failed_point_is_filtered():
    assert not Filter(math.inf).add(trial(math.inf, math.inf))
