"""Where attempts set out: from operations that end late or early, and from any at all."""

import numpy as np

from glowshop_solver.problem.arrays import Floats, Ints
from glowshop_solver.search.ejection.attempts import Targets
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.timing.costs import due_owners
from glowshop_solver.timing.quick import Times

_RESCUES, _SHAKES, _SHAKES_OF_EARLY_WORK = 256, 1024, 100
# An order that is far too late is not that much easier to help than one that is a little late.
_LATENESS_POWER = 0.7


class TargetDraw:
    def __init__(self, space: SearchSpace, ideal_ends: Ints, soonest_ends: Ints) -> None:
        dues, owners = space.problem.dues, due_owners(space.problem)
        self._late_rates = np.bincount(owners, dues["tardiness_cost"], space.size)
        self._early_rates = np.bincount(owners, dues["earliness_cost"], space.size)
        self._late_rates[space.pinned] = self._early_rates[space.pinned] = 0
        self._ideal_ends, self._soonest_ends = ideal_ends, soonest_ends
        self._operations = self._dated = np.zeros(0, np.int32)

    def keep_to(self, operations: Ints) -> None:
        """Draw only these from now on."""
        self._operations = operations
        self._dated = operations[(self._late_rates + self._early_rates)[operations] > 0]

    def draw(self, times: Times, generator: np.random.Generator) -> Targets:
        dated = self._dated
        lateness = np.maximum(times.early_end[dated] - self._soonest_ends[dated], 0)
        earliness = np.maximum(self._ideal_ends[dated] - times.end[dated], 0)
        late = _by_weight(dated, self._late_rates[dated] * lateness**_LATENESS_POWER, _RESCUES, generator)
        early = _by_weight(dated, self._early_rates[dated] * earliness, _SHAKES_OF_EARLY_WORK, generator)
        shaken = generator.choice(self._operations, _SHAKES)
        shaken[: len(early)] = early
        return Targets(late, self._soonest_ends, shaken)


def _by_weight(items: Ints, weights: Floats, count: int, generator: np.random.Generator) -> Ints:
    """So many draws, or none if nothing has weight."""
    if not weights.any():
        return items[:0]
    sums = np.cumsum(weights)
    drawn: Ints = items[np.searchsorted(sums, generator.random(count) * sums[-1])]
    return drawn
