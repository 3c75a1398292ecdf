"""The search step of the `blackbox` method. It learns of power and limits only by counted calls of the model."""

from insulation.blackbox.descent import DescentSearch

__all__ = ["DescentSearch"]
