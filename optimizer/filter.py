"""The filter of the thesis's definitions 4.10 to 4.12."""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from optimizer.problem import Trial

_violation = attrgetter("h")


class Filter:
    """Undominated infeasible points, by rising h and so falling f, and apart from them the best feasible point."""

    def __init__(self, h_max: float) -> None:
        self.h_max = h_max
        self.best: Trial | None = None
        self.infeasible: tuple[Trial, ...] = ()

    @property
    def least_infeasible(self) -> Trial | None:
        return self.infeasible[0] if self.infeasible else None

    @property
    def centre(self) -> Trial:
        """The poll centre: the best feasible point, or the least infeasible until there is one."""
        return self.best or self.infeasible[0]

    def accepts(self, trial: Trial) -> bool:
        """Whether the point is unfiltered."""
        if trial.h == 0:
            return self.best is None or trial.f < self.best.f
        if trial.h >= self.h_max:
            return False
        no_more_violated = bisect_right(self.infeasible, trial.h, key=_violation)
        return no_more_violated == 0 or trial.f < self.infeasible[no_more_violated - 1].f

    def add(self, trial: Trial) -> bool:
        """Take the point in if it is unfiltered, drop those that it dominates, and say whether it was."""
        if not self.accepts(trial):
            return False
        if trial.h == 0:
            self.best = trial
            return True
        first = last = bisect_left(self.infeasible, trial.h, key=_violation)
        while last < len(self.infeasible) and self.infeasible[last].f >= trial.f:
            last += 1
        self.infeasible = (*self.infeasible[:first], trial, *self.infeasible[last:])
        return True
