import pytest

STUDY = """
format = 1

[system]
hot_temperature = "300 K"
cold_temperature = "100 K"
length = "1 m"
area = "1 cm^2"
max_intercepts = 0
materials = ["mine"]

[cooling]
model = "carnot"

[material.mine]
density = "1000 kg/m^3"
conductivity = "k.csv"
"""


@pytest.fixture
def write_conductivity(tmp_path):
    def write(value):
        rows = "".join(f"{temperature},{value}\n" for temperature in (50, 150, 250, 400))
        (tmp_path / "k.csv").write_text("temperature [K],conductivity [W/(m K)]\n" + rows)

    return write


@pytest.fixture
def rod(tmp_path, write_conductivity):
    """A bare rod of 0.1 kg. At k = 1 W/(m K) it passes 0.02 W, which costs 2 W/W: 0.04 W for a length of 1 m."""
    write_conductivity(1)
    path = tmp_path / "rod.toml"
    path.write_text(STUDY)
    return path
