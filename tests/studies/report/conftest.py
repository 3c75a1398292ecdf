import pytest

from studies.study import build_study


@pytest.fixture
def make_study(tmp_path):
    """A two-layer study of one invented material, with k = 2 W/(m K) unless `material` says otherwise."""

    def make(name="rod", material_name="plain", material=None, system=None, **tables):
        document = {
            "format": 1,
            "system": {
                "hot_temperature": "300 K",
                "cold_temperature": "20 K",
                "length": "1 m",
                "load": "10 kN",
                "max_intercepts": 1,
                "materials": [material_name],
                **(system or {}),
            },
            "cooling": {"model": "carnot"},
            "design": {
                "materials": [material_name] * 2,
                "thicknesses": ["60 cm", "40 cm"],
                "temperatures": ["100 K"],
            },
            "material": {
                material_name: {
                    "density": "2 g/cm^3",
                    "conductivity": "2 W/(m K)",
                    "strength": "100 MPa",
                    **(material or {}),
                }
            },
            **tables,
        }
        return build_study(document, tmp_path, name)

    return make
