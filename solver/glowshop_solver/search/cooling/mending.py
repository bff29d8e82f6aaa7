"""Makes plans keep their pins and deadlines, at whatever cost."""

import functools
import time
from collections.abc import Callable

import numpy as np

from glowshop_solver.engine.graph.annealing.annealer import WORK_PER_SECOND
from glowshop_solver.engine.graph.ejection.ejector import Effort, Ejector
from glowshop_solver.engine.graph.tabu.deadlines import DOWNTIME, Deadlines, far_deadline
from glowshop_solver.engine.graph.tabu.search import TabuSearch, fits_graph
from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.search.context import Context
from glowshop_solver.search.cooling.cycles import Cycle
from glowshop_solver.search.cooling.parameters import POLISHING
from glowshop_solver.search.tabu.budget import iterations_in


class Mender:
    def __init__(self, context: Context, ejector: Callable[[], Ejector]) -> None:
        self._context, self._space = context, context.space
        self._ejector = ejector

    def is_sound(self, plan: Solution) -> bool:
        """Whether it keeps its pins, and misses deadlines no more than the best plan does."""
        best = self._context.best
        return self._space.keeps_pins(plan.placement) and plan.excess <= (best.excess if best else 0)

    def mend_all(self, plans: list[Solution], cycle: Cycle) -> list[Solution]:
        """A plan that cannot be mended gives way to the best so far, if there is one."""
        context = self._context
        if all(map(self.is_sound, plans)):
            return plans
        work, seconds = (
            POLISHING.mending_share * cycle.stages * cycle.stage_work,
            POLISHING.mending_share * cycle.seconds,
        )
        effort = Effort(work, time.monotonic() + seconds, context.keep_going)
        plans = context.map(functools.partial(self.mend, effort), plans)
        # A tabu search mends tighter shops than ejection chains do, but without regard to cost.
        if context.best is None and can_mend_limits(self._space):
            seconds = min(seconds, work / WORK_PER_SECOND)
            plans = context.map(functools.partial(mend_limits, context, seconds), plans)
        return [plan if self.is_sound(plan) else context.best or plan for plan in plans]

    def mend(self, effort: Effort, plan: Solution, generator: np.random.Generator) -> Solution:
        """The plan as it was, if the effort is not enough."""
        if self.is_sound(plan):
            return plan
        ejector, space, best = self._ejector(), self._space, self._context.best
        # Soft deadlines are known to be within reach only as far as some plan has met them.
        known = best or (None if space.has_hard_deadlines else plan)
        deadlines = np.maximum(space.limits, known.placement.end) if known else space.limits
        is_whole = ejector.mend(plan.placement, deadlines, effort, generator)
        return self._context.offer(ejector.solution()) if is_whole else plan


def can_mend_limits(space: SearchSpace) -> bool:
    return len(space.limited) > 0 and fits_graph(space) and not space.problem.has_downtimes


def mend_limits(
    context: Context, seconds: float, start: Solution, generator: np.random.Generator
) -> Solution:
    """The last resort: a tabu search that cares for nothing else. Its result is offered to the context."""
    space, placement = context.space, start.placement
    target = far_deadline(space.problem, placement)
    deliveries = Deadlines(space, np.zeros(0, DOWNTIME), target).deliveries(target)
    placement = TabuSearch(space.problem).improve(
        space.order_by(placement.start),
        placement.mode,
        iterations_in(seconds, space),
        generator,
        context.keep_going,
        target + deliveries.offset,
        deliveries,
    )
    timer = Timer(space.problem)
    timer.load(space.order_by(placement.start), placement.mode)
    return context.offer(space.solution(timer.placement()))
