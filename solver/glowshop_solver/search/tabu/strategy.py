"""How the swarm searches for a short makespan: its starts, its flights and who survives."""

import math

import numpy as np

from glowshop_solver.engine.costs import CostParts
from glowshop_solver.engine.graph.tabu.breeding import Offspring, mate, random_draft
from glowshop_solver.engine.graph.tabu.deadlines import Deadlines, downtimes_before
from glowshop_solver.engine.graph.tabu.parameters import SEARCH
from glowshop_solver.engine.graph.tabu.search import TabuSearch, fits_graph
from glowshop_solver.engine.graph.timing.timer import Timer
from glowshop_solver.engine.regimes import LARGE_SHOP, TINY_SHOP
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.engine.travel import has_travel
from glowshop_solver.model.arrays import Ints, Placement, Records
from glowshop_solver.search.context import Context, per_thread
from glowshop_solver.search.starts.origins import relaxations, relaxed_origins
from glowshop_solver.search.starts.rule_swarm import RuleSwarm
from glowshop_solver.search.swarm.survival import Survival
from glowshop_solver.search.tabu.budget import budget_of


def applies_to(space: SearchSpace, first: Solution) -> bool:
    """Whether the makespan is all that counts, and longest paths through jobs and machines tell it."""
    problem = space.problem
    if len(problem.dues) > len(space.limited) or first.excess or not fits_graph(space):
        return False
    if space.size <= TINY_SHOP:
        return not (problem.has_downtimes or len(space.limited) or problem.has_setups or has_travel(problem))
    downtimes = downtimes_before(problem, _horizon(first))
    if problem.has_setups:
        # As an operation, a downtime would come between two families. A tour needs block moves.
        return len(downtimes) == 0 and not space.is_tour
    pausable = problem.operations["pausable"]
    most = SEARCH.most_downtimes_if_pausable if pausable.any() else SEARCH.most_downtimes
    return len(downtimes) <= most * space.size and not _pin_pauses(space, downtimes)


def _horizon(first: Solution) -> int:
    """No schedule of interest ends later."""
    return int(first.placement.end.max())


def _pin_pauses(space: SearchSpace, downtimes: Records) -> bool:
    pins = space.problem.operations[space.pinned]
    modes = space.problem.modes[pins["modes_begin"]]
    return any(
        (
            (modes["machine"] == machine)
            & (pins["release"] < end)
            & (pins["release"] + modes["duration"] > start)
        ).any()
        for machine, start, end in downtimes.tolist()
    )


class MakespanStrategy:
    """The swarm's moves where `applies_to` holds. Every move ends with a tabu search.

    Its glowworms include the downtimes, and may miss deadlines; see `deadlines`.
    """

    def __init__(self, context: Context, first: Solution) -> None:
        self._context = context
        self._horizon = _horizon(first)
        self._deadlines = Deadlines(
            context.space, downtimes_before(context.space.problem, self._horizon), self._horizon
        )
        self._space = space = SearchSpace(self._deadlines.problem) if self._deadlines else context.space
        self._search = per_thread(lambda: TabuSearch(space.problem))
        self._timer = per_thread(lambda: Timer(context.space.problem))
        self._target = self._next_target()
        self._budget = budget_of(context)
        self._starts = self._relaxed_starts(first) if space.size > LARGE_SHOP else []
        self._survival = Survival(context, SEARCH.first_spacing)
        self._budget = budget_of(context)
        self.size = self._budget.size

    def _relaxed_starts(self, first: Solution) -> list[Solution]:
        """Glowworms from relaxations, best first. Without time for any, rules must do.

        Each relaxation aims at what the searches before it achieved.
        """
        context, threads = self._context, self._context.options.threads
        found: list[Solution] = []
        for seconds in self._budget.relaxation_seconds:
            known = context.best or first
            if parts := relaxations(context, known, threads, seconds):
                starts = [origin.solution for origin in relaxed_origins(context, known, threads, parts)]
            elif found:
                continue
            else:
                starts = sorted(RuleSwarm(context).tune(first), key=lambda solution: solution.cost)
            found += context.map(self.adopt, starts[: self._budget.size])
            self._target = self._next_target()
        return sorted(self._priced_anew(found), key=lambda glowworm: glowworm.cost)

    def hatch(self, index: int, generator: np.random.Generator) -> Solution:
        """A new glowworm: at random, or in a large shop from one of its starts."""
        context = self._context
        if context.best and not context.keep_going():
            return self._as_glowworm(context.best)
        if self._starts:
            return self._polish(self._starts[index % len(self._starts)].placement, generator)
        return self._improve(random_draft(self._space, self._search().prices.of_mode, generator), generator)

    def adopt(self, solution: Solution, generator: np.random.Generator) -> Solution:
        """Search on from a real schedule."""
        return self._polish(self._as_glowworm(solution).placement, generator)

    def _as_glowworm(self, solution: Solution) -> Solution:
        return (
            self._glowworm(self._deadlines.with_downtimes(solution.placement))
            if self._deadlines
            else solution
        )

    def _polish(self, placement: Placement, generator: np.random.Generator) -> Solution:
        return self._improve(Offspring(placement.start.astype(np.float64), placement.mode), generator)

    def fly(
        self,
        own: Solution,
        leader: Solution | None,
        others: list[Solution],
        step: float,
        generator: np.random.Generator,
    ) -> Solution:
        """Move towards the leader, or any other glowworm if there is none, and search from there."""
        if not self._context.keep_going():
            return own
        if not self._budget.can_breed:
            return self._polish((leader or own).placement, generator)
        target = leader or others[generator.integers(len(others))]
        return self._improve(mate(self._space, own.placement, target.placement, step, generator), generator)

    def survivors(self, parents: list[Solution], children: list[Solution]) -> list[Solution]:
        """The best of both that keep their distance, each in its own glowworm's place where that is free."""
        self._target = self._next_target()
        size, pool = len(parents), self._priced_anew(children + parents)
        chosen = self._survival.choose(pool, size)
        # Luciferin and radius belong to a place, so it goes to its own line first.
        heirs = {index % size: index for index in reversed(chosen)}
        homeless = [index for index in chosen if heirs[index % size] != index]
        return [pool[heirs[place] if place in heirs else homeless.pop()] for place in range(size)]

    def _improve(self, offspring: Offspring, generator: np.random.Generator) -> Solution:
        context, order = self._context, self._space.order_by(offspring.priority)
        if self._deadlines:
            return self._glowworm(self._lower_target(order, offspring.mode, generator))
        rate = self._space.problem.makespan_cost
        good_enough = context.good_enough / rate if rate else math.inf
        placement = self._search().improve(
            order, offspring.mode, self._budget.effort, generator, context.keep_going, good_enough
        )
        return context.offer(self._space.solution(placement))

    def _lower_target(self, order: Ints, mode: Ints, generator: np.random.Generator) -> Placement:
        """Search for a schedule that meets every deadline. After each success, aim lower by a longer step."""
        context, target, step = self._context, self._target, 1
        while True:
            deliveries = self._deadlines.deliveries(target)
            placement = self._search().improve(
                order,
                mode,
                self._budget.effort,
                generator,
                context.keep_going,
                target + deliveries.offset,
                deliveries,
            )
            self._offer(self._deadlines.without_downtimes(placement))
            length = self._deadlines.length(placement, target)
            if length > target or not context.keep_going():
                return placement
            order, mode = self._space.order_by(placement.start), placement.mode
            target, step = length - step, 2 * step

    def _offer(self, placement: Placement) -> None:
        """Timed with the real downtimes, even one that has pushed them a little is a schedule."""
        space, timer = self._context.space, self._timer()
        timer.load(space.order_by(placement.start), placement.mode)
        self._context.offer(space.solution(timer.earliest_placement()))

    def _glowworm(self, placement: Placement) -> Solution:
        cost = self._space.problem.makespan_cost * self._deadlines.length(placement, self._target)
        return Solution(cost, CostParts(cost, 0, 0, 0), placement)

    def _priced_anew(self, glowworms: list[Solution]) -> list[Solution]:
        """With deadlines, their costs depend on the target."""
        return [self._glowworm(each.placement) for each in glowworms] if self._deadlines else glowworms

    def _next_target(self) -> int:
        best = self._context.best
        return min(self._horizon, int(best.placement.end.max()) - 1) if best else self._horizon
