"""Where attempts set out: from operations that end late or early, and from any at all."""

from collections.abc import Iterator

import numpy as np

from glowshop_solver.engine.costs import due_owners
from glowshop_solver.engine.graph.ejection.attempts import Targets
from glowshop_solver.engine.graph.ejection.parameters import DRAWS
from glowshop_solver.engine.graph.timing.quick import Times
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.model.arrays import Floats, Ints


class TargetDraw:
    def __init__(self, space: SearchSpace, ideal_ends: Ints, soonest_ends: Ints) -> None:
        counts = ~space.problem.dues["is_flow"]
        dues, owners = space.problem.dues[counts], due_owners(space.problem)[counts]
        rates = np.where(dues["is_limit"], 0, dues["tardiness_cost"])
        self._late_rates = np.bincount(owners, rates, space.size)
        self._early_rates = np.bincount(owners, dues["earliness_cost"], space.size)
        self._late_rates[space.pinned] = self._early_rates[space.pinned] = 0
        self._ideal_ends, self._soonest_ends = ideal_ends, soonest_ends
        self._limits, self._overdue_rate = space.limits, DRAWS.overdue_rates * space.typical_rate
        self._is_dated = self._late_rates + self._early_rates > 0
        self._is_dated[space.with_deadline] = True

    def batches(self, operations: Ints, times: Times, generator: np.random.Generator) -> Iterator[Targets]:
        """Without end, by the times as they then stand. Each keeps to a stretch of these operations."""
        dated = operations[self._is_dated[operations]]
        count = max(1, len(operations) // DRAWS.operations_per_stretch)
        while True:
            lateness = np.maximum(times.early_end[dated] - self._soonest_ends[dated], 0)
            earliness = np.maximum(self._ideal_ends[dated] - times.end[dated], 0)
            is_overdue = times.early_end[dated] > self._limits[dated]
            weights = (
                self._late_rates[dated] + self._overdue_rate * is_overdue
            ) * lateness**DRAWS.lateness_power
            late = _by_weight(dated, weights, count * DRAWS.rescues, generator)
            weights = self._early_rates[dated] * earliness
            early = _by_weight(dated, weights, count * DRAWS.shakes_of_early_work, generator)
            anywhere = _by_weight(operations, np.ones(len(operations)), count * DRAWS.shakes, generator)
            stretches = zip(*(np.split(each, count) for each in (late, early, anywhere)), strict=True)
            batches = [Targets(own, self._soonest_ends, np.concatenate(shaken)) for own, *shaken in stretches]
            yield from (batches[index] for index in generator.permutation(count))


def _by_weight(items: Ints, weights: Floats, count: int, generator: np.random.Generator) -> Ints:
    """So many draws in the order of the items, or none if nothing has weight."""
    if not weights.any():
        return items[:0]
    sums = np.cumsum(weights)
    drawn: Ints = items[np.searchsorted(sums, np.sort(generator.random(count)) * sums[-1])]
    return drawn
