"""Errors in material data and units. Each message names the cause and a remedy."""


class MaterialError(ValueError):
    """An unknown material, an unusable table, or a temperature outside a property's range."""


class UnitError(MaterialError):
    """A quantity whose number or unit is missing, unknown or of the wrong kind."""
