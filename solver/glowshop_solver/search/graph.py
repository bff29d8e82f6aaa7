"""The search on machine orders: dispatching starts, then a swarm of tabu searches or of annealers."""

import math
import time
from collections.abc import Callable

import numpy as np

from glowshop_solver.engine.graph.ejection.ejector import Effort, Ejector
from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.model.arrays import FOREVER, NONE, Placement
from glowshop_solver.presolve.compile import CompiledInstance, needs_booking
from glowshop_solver.search import tabu
from glowshop_solver.search.context import Context
from glowshop_solver.search.cooling.mending import Mender
from glowshop_solver.search.cooling.restarts import Restarts
from glowshop_solver.search.failure import Nearest
from glowshop_solver.search.paper import GraphDecoder
from glowshop_solver.search.starts.origins import relaxations
from glowshop_solver.search.starts.packing import packed
from glowshop_solver.search.starts.rule_swarm import RuleSwarm
from glowshop_solver.search.swarm.luciferin import Guidance, Swarm, distances_by_start

# The share of the time in which to tune the dispatching rule, if a relaxation will follow.
_BRIEF_TUNING = 0.025
# One will if it can settle in this share of the time, which is about what a middle cycle gives it.
_RELAXATION_SHARE = 1 / 12
# The most that mending a known plan may take: of the time, and in work for each operation.
_MENDING_SHARE, _MENDING_WORK = 0.15, 5000


def fits_machine_orders(compiled: CompiledInstance) -> bool:
    """Whether an order for each machine settles the schedule. Then a pin must settle its mode."""
    pins = compiled.problem.operations[compiled.problem.operations["pinned"]]
    has_one_mode = (pins["modes_end"] == pins["modes_begin"] + 1).all()
    features = compiled.shop.features._replace(deadlines=False, transports=False)
    return bool(has_one_mode and not needs_booking(features))


def space_with_deadlines(compiled: CompiledInstance) -> SearchSpace:
    """In a replan, one that cannot be met even in an empty plant is as good as met by the earliest end."""
    deadlines, is_replan = compiled.shop.operation_deadlines, compiled.floor.is_replan
    if is_replan and compiled.shop.features.deadlines:
        deadlines = np.maximum(deadlines, compiled.earliest_ends)
    return SearchSpace(compiled.problem, deadlines, are_hard=not is_replan)


class GraphSearch:
    """The representation for plants that `fits_machine_orders` accepts."""

    def __init__(self, context: Context) -> None:
        self.context, self._space = context, context.space
        self._timer = Timer(context.space.problem)
        self._seeds: list[Solution] = []

    def start(self, previous: Placement | None, checkpoint: Placement | None) -> list[Placement]:
        context, space, seeds = self.context, self._space, self._seeds
        for plan in filter(None, (previous, checkpoint)):
            if (plan.mode != NONE).all():
                seeds.append(self._shifted_right(plan))
                if plan is previous:
                    context.stay_below(seeds[-1])
            seeds.append(packed(space, self._timer, space.order_by(plan.start), plan.mode, context.generator))
            if seeds[-1].excess:
                # Otherwise any fresh plan that keeps the deadlines would win, however dear.
                is_free = ~np.isin(space.job, space.job[space.with_deadline])
                order = space.order_by(plan.start + is_free * float(FOREVER))
                seeds.append(packed(space, self._timer, order, plan.mode, context.generator))
        seeds.sort(key=lambda seed: seed.cost)
        return [context.offer(seed).placement for seed in seeds]

    def resume(self, plan: Placement) -> None:
        self._timer.load(self._space.order_by(plan.start), plan.mode)
        self.context.offer(self._space.solution(self._timer.placement()))

    def _shifted_right(self, plan: Placement) -> Solution:
        """The plan on the same machines in the same order, each operation no earlier than it was."""
        space, operations = self._space, self._space.problem.operations
        starts = np.where(operations["pinned"], operations["release"], plan.start)
        self._timer.load(space.order_by(starts), plan.mode, np.maximum(starts, operations["release"]))
        return space.solution(self._timer.earliest_placement())

    def improve(self) -> None:
        context, seeds, rules = self.context, self._seeds, RuleSwarm(self.context)
        first = rules.first_solution()
        context.check_goals()
        if not context.keep_going(1):
            return
        if tabu.applies_to(context.space, first):
            _evolve(context, tabu.MakespanStrategy(context, first), seeds)
            return
        # A relaxation needs only a rough idea of the plan, and gains more from the time than rules do.
        seconds = _RELAXATION_SHARE * context.seconds_left()
        will_relax = not context.is_repeatable and relaxations(context, first, 1, seconds)
        tuned = rules.tune(first, _BRIEF_TUNING) if will_relax else rules.tune(first)
        if seeds and seeds[0].excess:
            seeds = [self._mended(seeds[0]), *seeds]
        starts = sorted(seeds + tuned, key=lambda start: start.cost)
        Restarts(context, is_warm=any(seed is starts[0] for seed in seeds)).run(starts)

    def _mended(self, seed: Solution) -> Solution:
        """A known plan that misses deadlines would lose to any fresh one that keeps them, however dear."""
        context, work = self.context, _MENDING_WORK * self._space.size
        seconds = math.inf if context.is_repeatable else _MENDING_SHARE * context.seconds_left()
        effort = Effort(work, time.monotonic() + seconds, context.keep_going)
        return Mender(context, lambda: Ejector(self._space)).mend(effort, seed, context.generator)

    def decoder(self) -> GraphDecoder:
        return GraphDecoder(self.context)

    def retimed(self, best: Solution, is_late: bool, keep_going: Callable[[], bool]) -> Solution:
        # Deadlines that stay missed are moved, as their rate would drown all others in the exact timing.
        space, placement, problem = self._space, best.placement, self._space.problem
        dues, rows = problem.dues.copy(), problem.dues["is_limit"]
        dues["time"][rows] = np.maximum(space.limits, placement.end)[space.limited]
        timer = Timer(problem._replace(dues=dues))
        timer.adopt(space.order_by(placement.start), placement)
        timer.optimize(keep_going)
        return space.solution(timer.placement(late=is_late))

    def nearest(self) -> Nearest:
        assert self.context.nearest is not None
        placement = self.context.nearest.placement
        return Nearest(placement, self._space.misses(placement))


def _evolve(context: Context, strategy: tabu.MakespanStrategy, seeds: list[Solution]) -> None:
    """Each iteration, every glowworm flies towards a brighter one and is polished where it lands."""
    size = context.options.swarm.size or strategy.size
    glowworms = context.map(strategy.adopt, seeds[:size]) + context.map(
        strategy.hatch, range(len(seeds), size)
    )
    swarm = Swarm(size, context.options.swarm, context.generator)

    def fly(orders: tuple[int, Guidance], generator: np.random.Generator) -> Solution:
        index, guidance = orders
        leader = None if guidance.leader[index] == NONE else glowworms[guidance.leader[index]]
        others = glowworms[:index] + glowworms[index + 1 :]
        return strategy.fly(glowworms[index], leader, others, guidance.step[index], generator)

    while context.keep_going():
        costs = np.array([glowworm.cost for glowworm in glowworms])
        guidance = swarm.guide(costs, distances_by_start(glowworms))
        children = context.map(fly, [(index, guidance) for index in range(size)])
        swarm.learn(costs - [child.cost for child in children])
        glowworms = strategy.survivors(glowworms, children)
        context.end_iteration(swarm.figures(costs))
