"""Property curves, the catalog of materials, units (`materials.units`) and users' tables (`materials.tables`)."""

from materials.catalog import benchmark_names, design_names, get_material
from materials.curve import Curve
from materials.errors import MaterialError, UnitError
from materials.material import Material

__all__ = ["Curve", "Material", "MaterialError", "UnitError", "benchmark_names", "design_names", "get_material"]
