import pickle

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.interpolate import CubicSpline

from materials import Curve, MaterialError


def random_table(seed):
    rng = np.random.default_rng(seed)
    return np.concatenate([[2], np.sort(rng.uniform(5, 295, 9)), [300]]), rng.uniform(1, 2, 11)


def test_constant_and_linear_conductivity_by_hand():
    assert Curve.constant(0.5).integral(4, 300) == 148
    assert Curve.constant(0.5).least(4, 300) == 0.5
    linear = Curve.from_table([0, 100, 300], [0, 1, 3])
    assert linear.integral(50, 250) == pytest.approx((250**2 - 50**2) / 200)
    assert linear.scaled(2)(150) == pytest.approx(3)


@pytest.mark.parametrize("seed", range(4))
def test_values_and_integrals_match_scipy_and_quadrature(seed):
    nodes, values = random_table(seed)
    curve, spline = Curve.from_table(nodes, values), CubicSpline(nodes, values, bc_type="natural")
    grid = np.linspace(2, 300, 50)
    assert curve(grid) == pytest.approx(spline(grid))
    assert [curve(each) for each in grid.tolist()] == pytest.approx(spline(grid))
    assert curve.integral(3.0, 299.0) == pytest.approx(quad(spline, 3, 299, points=nodes[1:-1])[0], rel=1e-11)
    assert curve.integral(2.0, grid) == pytest.approx(spline.antiderivative()(grid))


def test_cumulative_table_is_composite_simpson():
    nodes, values = random_table(0)
    curve = Curve.from_table(nodes, values)
    panels = np.diff(nodes) / 6 * (values[:-1] + 4 * curve((nodes[:-1] + nodes[1:]) / 2) + values[1:])
    assert curve.cumulative(nodes[1:]) == pytest.approx(np.cumsum(panels), rel=1e-12)


def test_product_integrates_exactly():
    first, second = Curve.from_table(*random_table(1)), Curve.from_table([20, 77, 195, 297], [3, 1, 4, 1])
    product = first.times(second)
    assert (product.low, product.high) == (20, 297)
    expected = quad(lambda t: first(t) * second(t), 20, 297, points=product.nodes[1:-1])[0]
    assert product.integral(20, 297) == pytest.approx(expected, rel=1e-11)
    assert Curve.constant(2).times(second)(100.0) == pytest.approx(2 * second(100.0))
    assert Curve.constant(2).times(Curve.constant(3)).integral(1, 11) == 60


@pytest.mark.parametrize("kind", ["natural", "monotone"])
@pytest.mark.parametrize("seed", range(3))
def test_least_matches_dense_sampling(seed, kind):
    nodes, values = random_table(seed)
    curve = Curve.from_table(nodes, values, kind)
    ends = np.linspace(2, 300, 7)
    for shape in (curve, curve.times(curve)):
        table = shape.least(ends[:, None], ends[None, :])
        for i, j in zip(*np.triu_indices(len(ends)), strict=True):
            sampled = shape(np.append(np.linspace(ends[i], ends[j], 20_000), nodes.clip(ends[i], ends[j]))).min()
            assert sampled - 1e-4 <= table[i, j] <= sampled + 1e-12
            assert shape.least(float(ends[i]), float(ends[j])) == pytest.approx(table[i, j])


def test_least_finds_a_flat_valley():
    assert Curve.from_table([1, 2, 3, 4], [5, 1, 1, 5], "monotone").least(1.0, 4.0) == 1


@pytest.mark.parametrize("temperature", [3.99, 300.01, float("nan"), np.array([10, 301.0]), np.array([np.nan])])
def test_nothing_is_extrapolated(temperature):
    curve = Curve.from_table([4, 300], [1, 2], source="k.csv")
    for call in (curve, curve.cumulative, lambda t: curve.least(t, t)):
        with pytest.raises(MaterialError, match=r"4 to 300 K \(k.csv\)"):
            call(temperature)


def test_rounding_at_the_ends_is_forgiven():
    curve = Curve.from_table([4, 100, 300], [1, 5, 2])
    assert (curve(4 - 1e-12), curve(300 + 1e-12)) == pytest.approx((1, 2))


@pytest.mark.parametrize("table", [([4], [1]), ([4, 4], [1, 2]), ([9, 4], [1, 2]), ([4, 9], [1, np.nan])])
def test_bad_tables_are_refused(table):
    with pytest.raises(MaterialError):
        Curve.from_table(*table)


def test_curves_without_common_range_have_no_product():
    with pytest.raises(MaterialError, match="share no temperatures"):
        Curve.from_table([4, 20], [1, 2]).times(Curve.from_table([30, 50], [1, 2]))


def test_a_curve_survives_pickling():
    curve = Curve.from_table(*random_table(0))
    expected = curve.least(10.0, 200.0)
    assert pickle.loads(pickle.dumps(curve)).least(10.0, 200.0) == expected
