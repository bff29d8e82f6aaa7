"""The timing kernels behind a Python face."""

from collections.abc import Callable
from functools import cached_property

from glowshop_solver.engine.costs import due_owners
from glowshop_solver.engine.graph.timing.exact import Network, empty_network, load_network, settle
from glowshop_solver.engine.graph.timing.plan import Plan, empty_plan, load
from glowshop_solver.engine.graph.timing.policy import pull_early, push_late
from glowshop_solver.engine.graph.timing.quick import Times, empty_times, slide, time_early
from glowshop_solver.jit.kernels import kernel
from glowshop_solver.model.arrays import Ints, Placement, Problem

_SETTLING_SLICE = 200_000


class Timer:
    """Holds one plan and its times. Each thread needs its own."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.plan = empty_plan(problem)
        self.times = empty_times(problem)
        self._count = len(problem.operations)

    @cached_property
    def network(self) -> Network:
        """For exact timing, which few timers need."""
        return empty_network(self.problem)

    def load(self, order: Ints, mode: Ints, not_before: Ints | None = None) -> None:
        """Take up a plan and time it quickly. `not_before` holds operations back past their release."""
        release = self.problem.operations["release"]
        self.plan.slots["not_before"][: self._count] = release if not_before is None else not_before
        _time_quickly(self.problem, self.plan, self.times, order, mode)

    def adopt(self, order: Ints, placement: Placement) -> None:
        """Take up a plan with the times that it already has."""
        self.load(order, placement.mode)
        self.times.start[: self._count] = placement.start
        self.times.end[: self._count] = placement.end

    def keeps_limits(self) -> bool:
        dues = self.problem.dues
        return not (dues["is_limit"] & (self.times.early_end[due_owners(self.problem)] > dues["time"])).any()

    def optimize(self, keep_going: Callable[[], bool]) -> None:
        """Make the times optimal for the plan. With downtimes, where that is NP-hard, they stay."""
        if self.problem.has_downtimes or not self.keeps_limits():
            return
        arrays = self.problem, self.plan, self.times, self.network
        work = _settle(*arrays, True)
        while work > _SETTLING_SLICE and keep_going():
            work = _settle(*arrays, False)
        end = self.network.nodes["end"][: self._count]
        self.times.end[: self._count] = end
        self.times.start[: self._count] = end - self.plan.slots["duration"][: self._count]

    def placement(self, *, late: bool = False) -> Placement:
        """The schedule, with work as early, or as late, as its cost allows."""
        pull_early(self.problem, self.plan, self.times)
        if late:
            push_late(self.problem, self.plan, self.times)
        return self._copy(self.times.start, self.times.end)

    def earliest_placement(self) -> Placement:
        """The schedule without any idle time inserted."""
        return self._copy(self.times.early_start, self.times.early_end)

    def _copy(self, start: Ints, end: Ints) -> Placement:
        count = self._count
        return Placement(self.plan.slots["mode"][:count].copy(), start[:count].copy(), end[:count].copy())


@kernel
def _time_quickly(problem: Problem, plan: Plan, times: Times, order: Ints, mode: Ints) -> None:
    load(problem, plan, order, mode)
    time_early(problem, plan, times, plan.order)
    slide(problem, plan, times)


@kernel
def _settle(problem: Problem, plan: Plan, times: Times, network: Network, afresh: bool) -> int:
    if afresh:
        load_network(problem, plan, times, times.end, network)
    return settle(problem, plan, network, _SETTLING_SLICE)
