"""The bound as a solve sees it: a value that rises as slices of work are spent on it."""

from collections.abc import Iterator

from glowshop_solver.bounds.lagrangian.ascent import SLICE_WORK, Ascent
from glowshop_solver.bounds.relaxed import RelaxedShop
from glowshop_solver.bounds.unavoidable import least_flow_cost, least_makespan_cost, least_own_cost
from glowshop_solver.presolve.compile import CompiledInstance

_WORK_PER_SECOND = 700_000_000
# With less work than this for each mode, the grid would be too coarse to prove anything.
_LEAST_WORK_PER_MODE = 8_000


class LagrangianBound:
    """A cost below which no schedule exists. It starts at the unavoidable costs, and only rises.

    Work is counted, never timed, so the same calls give the same values. One thread at a time may advance it.
    """

    def __init__(self, compiled: CompiledInstance, seconds: float) -> None:
        """`seconds` is about the most processor time that all slices together will take."""
        self._relaxed = relaxed = RelaxedShop(compiled)
        self._budget = int(seconds * _WORK_PER_SECOND)
        # The ascent raises only the jobs' own costs.
        self._other_costs = least_makespan_cost(relaxed) + least_flow_cost(relaxed)
        self._own_cost = least_own_cost(relaxed)
        self._search: tuple[Ascent, Iterator[None]] | None = None
        is_affordable = self._budget >= _LEAST_WORK_PER_MODE * len(compiled.problem.modes)
        self.is_done = not (is_affordable and len(relaxed.end_costs))

    @property
    def value(self) -> float:
        return self._other_costs + self._own_cost

    def advance(self, objective: float) -> None:
        """Work for a few milliseconds, given the objective of the best schedule so far."""
        if self.is_done or objective <= self.value:
            self.is_done, self._search = True, None
            return
        if self._search is None:
            ascent = Ascent(self._relaxed, self._own_cost, self._budget)
            self._search = ascent, ascent.run()
        ascent, pieces = self._search
        ascent.ceiling, until = objective - self._other_costs, ascent.work + SLICE_WORK
        for _ in pieces:
            if ascent.work >= until:
                break
        else:
            self.is_done, self._search = True, None
        self._own_cost = ascent.value
