"""A problem, with what every part of the search derives from it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.costs import (
    CostParts,
    cost_parts,
    due_owners,
    latest_ends,
    prohibitive_rate,
    stated_dues,
    with_dues,
    with_limits_as_dues,
)
from glowshop_solver.engine.tallies import Tallies
from glowshop_solver.jit.kernels import kernel
from glowshop_solver.model.arcs import closed_up
from glowshop_solver.model.arrays import FOREVER, Floats, Ints, Placement, Problem, Records
from glowshop_solver.model.columns import Column
from glowshop_solver.model.paths import earliest_times, precedence_order

# In medians: what a value counts as at most, towards the typical one.
_LONGEST_TYPICAL, _DEAREST_TYPICAL = 4, 3


class Solution(NamedTuple):
    """A schedule and what the search minimises: its objective, its moves and any missed limits."""

    cost: float
    parts: CostParts
    placement: Placement
    excess: int = 0  # time units past limits other than pins; if they are soft, it counts before any cost
    origin: Any = None  # where selections of steps differ, the search whose problem it belongs to


class Stage(NamedTuple):
    """A stretch of annealing. It ends after the work or the seconds, whichever comes first."""

    temperature: float
    work: float
    seconds: float
    is_exact: bool = False
    margin: float = 0.0  # a move that quick timing finds this much too dear is still timed exactly
    speed_bias: float = 0.0  # a mode slower by a typical duration counts as worse by this many temperatures
    progress: float = 1.0  # the share of the cycle that is over after this stage
    share: float = 1.0  # of the cycle, that this stage takes


class SearchSpace:
    """Pins and deadlines are both limits on an end. `deadlines` is by operation, FOREVER for none."""

    def __init__(self, problem: Problem, deadlines: Column | None = None, *, are_hard: bool = False) -> None:
        self.limits = latest_ends(problem, deadlines)
        self.limited = np.flatnonzero(self.limits < FOREVER).astype(np.int32)
        self.with_deadline = self.limited[~problem.operations["pinned"][self.limited]]
        self.has_hard_deadlines = are_hard
        self._costed = with_limits_as_dues(problem, self.limits)
        self._joining = problem.arcs[problem.operations["is_join"][problem.arcs["after"]]]
        self.has_joins = len(self._joining) > 0
        self.problem = _with_earliness_on_leads(self._costed, self._joining)
        self.prohibitive_rate = prohibitive_rate(problem)
        self.tallies = Tallies()
        self.size = len(problem.operations)
        self.job_count = len(problem.job_begin) - 1
        # Most jobs have one step, so the plan is mainly a tour through each machine's table of setups.
        self.is_tour = problem.has_setups and 2 * len(problem.arcs) < self.size
        self.job: Ints = problem.operations["job"].copy()
        self.pinned = np.flatnonzero(problem.operations["pinned"]).astype(np.int32)
        self.routing_order = np.array(precedence_order(problem), np.int32)
        self.least_duration: Ints = np.minimum.reduceat(
            problem.modes["duration"], problem.operations["modes_begin"]
        )
        self.typical_duration = max(_typical(self.least_duration, _LONGEST_TYPICAL), 1.0)
        self.duration_spread = _spread(self.least_duration)
        self.take_scale_from(problem)

    def take_scale_from(self, problem: Problem) -> None:
        """For a problem whose due dates are those of this one, cut into pieces."""
        self.typical_rate = _typical_rate(problem)
        # Where a changeover is dearer than a delay, a search must be as hot as that to get past one.
        changeover = problem.changeover_cost and problem.changeover_cost * _typical(
            problem.setups, _LONGEST_TYPICAL
        )
        self.typical_delay_cost = max(self.typical_duration * self.typical_rate, changeover)

    def solution(self, placement: Placement) -> Solution:
        if self.has_joins:
            joins, start = self._joining["after"], placement.start.copy()
            end = closed_up(placement.end, self._joining)
            start[joins] = end[joins]
            placement = placement._replace(start=start, end=end)
        parts, misses = cost_parts(self._costed, placement), self.misses(placement)
        cost = parts.total + self.prohibitive_rate * float(misses.sum())
        return Solution(cost, parts, placement, int(misses[self.with_deadline].sum()))

    def keeps_pins(self, placement: Placement) -> bool:
        return bool((placement.start[self.pinned] == self.problem.operations["release"][self.pinned]).all())

    def misses(self, placement: Placement) -> Column:
        """By operation, how long after its limit it ends."""
        return np.maximum(placement.end - self.limits.astype(np.int64), 0)

    def order_by(self, keys: NDArray[Any]) -> Ints:
        """All operations by rising key, except that none comes before a predecessor."""
        raised = keys.astype(np.float64)
        _raise_to_predecessors(self.problem, self.routing_order, raised)
        return self.routing_order[np.argsort(raised[self.routing_order], kind="stable")]


def _with_earliness_on_leads(problem: Problem, joining: Records) -> Problem:
    """A join could wait for free, so its earliness is charged to the member that is likely to end last.

    That is never less than the true cost, and the same if the member does end last.
    """
    owners, operations = due_owners(problem), problem.operations
    rows = np.flatnonzero(stated_dues(problem) & (problem.dues["earliness_cost"] > 0))
    if not len(rows := rows[np.isin(owners[rows], joining["after"])]):
        return problem
    members = joining["before"]
    joining = joining[np.lexsort((earliest_times(problem)[1][members], ~operations["pinned"][members]))]
    leads = np.zeros(len(operations), np.int32)
    leads[joining["after"]] = joining["before"]
    kept, moved = problem.dues.copy(), problem.dues[rows]
    kept["earliness_cost"][rows], moved["tardiness_cost"] = 0, 0
    return with_dues(problem._replace(dues=kept), leads[owners[rows]], moved)


def _typical_rate(problem: Problem) -> float:
    """What one time unit of an ordinary delay costs."""
    dues = problem.dues[stated_dues(problem)]
    rates = np.append(np.maximum(dues["tardiness_cost"], dues["earliness_cost"]), problem.makespan_cost)
    if not rates.any():
        rates = np.append(problem.dues["tardiness_cost"][problem.dues["is_flow"]], problem.changeover_cost)
    # The floor keeps logarithms and quotients of the rate finite.
    return max(_typical(rates, _DEAREST_TYPICAL), 1e-100) if rates.any() else 1.0


def _spread(values: NDArray[Any]) -> float:
    """The factor by which the values usually differ from their median; 1 if all are alike."""
    positive = values[values > 0]
    return float(np.sqrt(np.divide(*np.quantile(positive, [0.84, 0.16])))) if len(positive) else 1.0


def _typical(values: NDArray[Any], most_medians: float) -> float:
    """A mean that a few huge values cannot carry off."""
    positive = values[values > 0]
    return float(np.minimum(positive, most_medians * np.median(positive)).mean()) if len(positive) else 0.0


@kernel
def _raise_to_predecessors(problem: Problem, routing_order: Ints, keys: Floats) -> None:
    for index in routing_order:
        operation = problem.operations[index]
        for arc in problem.arcs[operation.incoming_begin : operation.incoming_end]:
            keys[index] = max(keys[index], keys[arc.before])
