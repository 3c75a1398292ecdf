import math
import tomllib
from importlib.resources import files

import numpy as np
import pytest

from materials import Curve, Material, MaterialError, benchmark_names, design_names, get_material


def fit_value(entry, temperature):
    """NIST's formulas, written apart from the product's."""
    c, x = entry["coefficients"], math.log10(temperature)
    if entry["form"] == "log-polynomial":
        return 10 ** sum(each * x**power for power, each in enumerate(c))
    if entry["form"] == "erf-blend":
        warm = (1 + math.erf(2 * (x - c[2]))) / 2
        return 10 ** ((c[0] + c[1] * x) * (1 - warm) + (c[3] + c[4] * math.exp(-x / c[5])) * warm)
    branch = c[sum(temperature >= edge for edge in entry.get("breaks_K", ()))]
    return entry["to_si"] * sum(each * temperature**power for power, each in enumerate(branch))


@pytest.mark.parametrize(
    ("name", "integral"),
    [("ss-304", 3031), ("g10-normal", 111.7), ("g10-warp", 162.6), ("nylon", 88.06), ("ptfe", 71.43)],
)
def test_conductivity_integrals_from_4_to_300_kelvin(name, integral):
    assert get_material(name).conductivity.integral(4, 300) == pytest.approx(integral, rel=5e-4)


@pytest.mark.parametrize("name", design_names())
def test_splines_stay_within_a_thousandth_of_the_fits(name):
    document = tomllib.loads((files("materials") / "data" / "design" / f"{name}.toml").read_text(encoding="utf-8"))
    for key, entry in document["property"].items():
        if "coefficients" in entry:
            grid = np.geomspace(*entry["range_K"], 1000)
            for edge in entry.get("breaks_K", ()):  # the fit jumps here, and the curve crosses over within 0.01 K
                grid = grid[(grid <= edge - 0.01) | (grid >= edge)]
            exact = np.array([fit_value(entry, each) for each in grid.tolist()])
            # Contraction passes through zero at 293 K, so its error counts against its largest value.
            scale = abs(exact).max() if key == "contraction" else exact
            assert (abs(getattr(get_material(name), key)(grid) - exact) / scale).max() < 1e-3, key


@pytest.mark.parametrize("name", design_names() + benchmark_names())
def test_every_material_is_sourced_and_physical(name):
    material = get_material(name)
    assert 1000 < material.density < 9000
    assert material.density_source
    assert material.notes
    for curve in (material.conductivity, material.tensile_strength, material.compressive_strength, material.modulus):
        if curve:
            assert curve.source
            assert not curve.extended
            assert curve.least(max(curve.low, 1), curve.high) > 0
    if material.contraction:
        assert 3e-4 < material.contraction(4.2) - material.contraction(300) < 0.03


def test_which_design_materials_fall_short_of_helium_to_room_temperature():
    short = set()
    for material in map(get_material, design_names()):
        curves = [each for each in vars(material).values() if isinstance(each, Curve)]
        if not all(curve.covers(4.2, 300) for curve in curves):
            short.add(material.name)
    assert short == {"al-6063-t5", "kevlar-49-composite", "ti-6al-4v"}


def test_benchmark_tables_in_si():
    steel = get_material("benchmark-stainless-steel")
    assert steel.conductivity(240 / 1.8) == pytest.approx(5.24 / 57.7882 * 100)
    assert steel.strength("tension")(300) == pytest.approx(173 * 6.89476e6)
    assert get_material("benchmark-teflon").density == pytest.approx(1495, abs=0.5)
    epoxy = get_material("benchmark-epoxy-normal").strength("compression")
    assert epoxy.covers(0, 300)
    assert epoxy(20) == pytest.approx(117 * 6.89476e6)


def test_strength_matches_the_loading():
    assert get_material("g10-normal").strength("tension") is None
    kevlar = get_material("kevlar-49-composite")
    assert (kevlar.strength("tension")(77), kevlar.strength("compression")(77)) == (1240e6, 230e6)
    with pytest.raises(MaterialError, match="unknown loading"):
        kevlar.strength("shear")


@pytest.mark.parametrize(("name", "hint"), [("nylno", "'nylon'"), ("G10", "'g10-normal'"), ("../x", "ss-304")])
def test_an_unknown_name_gets_a_suggestion(name, hint):
    with pytest.raises(MaterialError, match=hint):
        get_material(name)


def test_the_titanium_fit_is_never_used_below_its_range():
    titanium = get_material("ti-6al-4v")
    with pytest.raises(MaterialError, match="20 to 300 K"):
        titanium.conductivity(10)
    extended = titanium.extended_to(4.2, 300)
    assert extended.conductivity(10) == pytest.approx(0.8426, rel=1e-3)
    assert extended.conductivity.integral(20, 300) == pytest.approx(titanium.conductivity.integral(20, 300))
    assert extended.conductivity.extended
    assert "Held constant from 20 K down to 4.2 K" in extended.conductivity.note
    assert extended.contraction is titanium.contraction


def test_extension_errs_on_the_safe_side():
    rising, falling = Curve.from_table([100, 200], [1, 2]), Curve.from_table([100, 200], [2, 1])
    ends = np.array([75.0, 225.0])
    for curve, higher, lower in ((rising, [1, 2.25], [0.75, 2]), (falling, [2.25, 1], [2, 0.75])):
        material = Material(name="m", conductivity=curve, tensile_strength=curve).extended_to(4, 400)
        assert material.conductivity(ends) == pytest.approx(higher)
        assert material.tensile_strength(ends) == pytest.approx(lower)
    assert material.tensile_strength.high == pytest.approx(250)  # where the strength has halved
