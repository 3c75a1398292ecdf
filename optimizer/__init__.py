"""Pattern search for costly functions of continuous and categorical variables."""

from optimizer.checkpoint import CheckpointError
from optimizer.classical import (
    composite_design,
    coordinate_search,
    hooke_jeeves,
    multidirectional_mesh,
    multidirectional_search,
)
from optimizer.conjugate import conjugate_grid
from optimizer.directions import conforming_directions
from optimizer.domain import Domain
from optimizer.gradient import GradientDirection, minimal_directions, prune_by_gradient
from optimizer.loop import fmgps
from optimizer.options import Options
from optimizer.parts import DirectionSet, MeshRule, PollSelector, SearchStep, Success
from optimizer.problem import Point, Problem, Trial
from optimizer.quadratic import QuadraticSearch, follow_steps, quadratic_order
from optimizer.result import Iterate, Result, Stop
from optimizer.scipy_method import pattern_search
from optimizer.searches import FilterPoll, LatinHypercube, SurrogateOrder, SurrogateSearch
from optimizer.simplex import ExpandOnDecrease, SimplexOrder, dynamic_order, expand_on_repeat
from optimizer.simplex_derivatives import SimplexDerivatives
from optimizer.state import State

__all__ = [
    "CheckpointError",
    "DirectionSet",
    "Domain",
    "ExpandOnDecrease",
    "FilterPoll",
    "GradientDirection",
    "Iterate",
    "LatinHypercube",
    "MeshRule",
    "Options",
    "Point",
    "PollSelector",
    "Problem",
    "QuadraticSearch",
    "Result",
    "SearchStep",
    "SimplexDerivatives",
    "SimplexOrder",
    "State",
    "Stop",
    "Success",
    "SurrogateOrder",
    "SurrogateSearch",
    "Trial",
    "composite_design",
    "conforming_directions",
    "conjugate_grid",
    "coordinate_search",
    "dynamic_order",
    "expand_on_repeat",
    "fmgps",
    "follow_steps",
    "hooke_jeeves",
    "minimal_directions",
    "multidirectional_mesh",
    "multidirectional_search",
    "pattern_search",
    "prune_by_gradient",
    "quadratic_order",
]
