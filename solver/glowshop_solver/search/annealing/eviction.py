"""Makes room for missed pins where machines are so full that no single move does."""

import numpy as np

from glowshop_solver.problem.arrays import Ints
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.timing.timer import Timer


class Evictor:
    """Each thread needs its own."""

    def __init__(self, space: SearchSpace) -> None:
        self._space, self._timer = space, Timer(space.problem)
        before, after = space.problem.arcs["before"], space.problem.arcs["after"]
        self._leads_to_pin = leads = space.problem.operations["pinned"].copy()
        while len(found := before[leads[after] & ~leads[before]]):
            leads[found] = True

    def evict(self, order: Ints, mode: Ints) -> Ints:
        """The list with, for each missed pin, the nearest cause that leads to no pin sent to its end."""
        space, timer = self._space, self._timer
        timer.load(order, mode)
        keys, causes = timer.plan.slots["position"][: space.size].copy(), self._causes()
        suspects = space.pinned
        while len(suspects):
            suspects = np.unique(causes[suspects])
            suspects = suspects[suspects < space.size]
            keys[suspects[~self._leads_to_pin[suspects]]] = space.size
            suspects = suspects[self._leads_to_pin[suspects]]
        return space.order_by(keys)

    def _causes(self) -> Ints:
        """What each operation waits for last; a number beyond the operations if for none of them."""
        problem, times, size = self._space.problem, self._timer.times, self._space.size
        arcs, release, slots = problem.arcs, problem.operations["release"], self._timer.plan.slots[:size]
        causes: Ints = slots["machine_previous"].astype(np.int32)
        arrivals = times.early_end[arcs["before"]] + arcs["lag"]
        last = np.maximum(release, times.early_end[causes] + slots["setup"])
        np.maximum.at(last, arcs["after"], arrivals)
        binding = arcs[arrivals == last[arcs["after"]]]
        causes[binding["after"]] = binding["before"]
        causes[times.early_start[:size] <= release] = size
        return causes
