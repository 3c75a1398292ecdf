"""Pattern search for costly functions of continuous and categorical variables."""

from optimizer.checkpoint import CheckpointError
from optimizer.directions import conforming_directions
from optimizer.domain import Domain
from optimizer.loop import fmgps
from optimizer.options import Options
from optimizer.parts import DirectionSet, MeshRule, PollSelector, SearchStep, Success
from optimizer.problem import Point, Problem, Trial
from optimizer.quadratic import QuadraticSearch, follow_steps, quadratic_order
from optimizer.result import Iterate, Result, Stop
from optimizer.scipy_method import pattern_search
from optimizer.searches import FilterPoll, LatinHypercube, SurrogateOrder, SurrogateSearch
from optimizer.state import State

__all__ = [
    "CheckpointError",
    "DirectionSet",
    "Domain",
    "FilterPoll",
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
    "State",
    "Stop",
    "Success",
    "SurrogateOrder",
    "SurrogateSearch",
    "Trial",
    "conforming_directions",
    "fmgps",
    "follow_steps",
    "pattern_search",
    "quadratic_order",
]
