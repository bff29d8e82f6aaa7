"""Breeds the best plans of all cycles, in a small shop that only counts tardiness.

There, annealing ends in the same wide valley again and again, while better plans lie in narrow ones where
other jobs are late. So a child shares out a little less tardiness than the best plan has, and a tabu search
looks for a schedule that keeps those deadlines.
"""

import math
import time
from collections.abc import Callable

import numpy as np

from glowshop_solver.engine.costs import due_owners
from glowshop_solver.engine.graph.annealing.annealer import Annealer, fresh_snapshot
from glowshop_solver.engine.graph.tabu.breeding import mate
from glowshop_solver.engine.graph.tabu.deadlines import Deliveries, far_deadline
from glowshop_solver.engine.graph.tabu.search import TabuSearch, fits_graph
from glowshop_solver.engine.regimes import MEDIUM_SHOP, TINY_SHOP
from glowshop_solver.engine.space import SearchSpace, Solution, Stage
from glowshop_solver.model.arrays import Floats, Placement
from glowshop_solver.search.context import Context, per_thread
from glowshop_solver.search.cooling.cycles import Cycle
from glowshop_solver.search.cooling.parameters import BREEDING
from glowshop_solver.search.swarm.survival import Survival


def breeding_suits(space: SearchSpace) -> bool:
    problem = space.problem
    is_plain = fits_graph(space) and not (problem.has_downtimes or len(space.pinned) or problem.makespan_cost)
    is_plain = is_plain and not problem.has_setups
    has_dues_on_jobs = np.isin(due_owners(problem) + 1, problem.job_begin).all()
    dues = problem.dues[~problem.dues["is_limit"]]
    only_tardiness = dues["tardiness_cost"].any() and not dues["earliness_cost"].any()
    return bool(is_plain and has_dues_on_jobs and only_tardiness and TINY_SHOP < space.size <= MEDIUM_SHOP)


class Elite:
    """Only where `breeding_suits`."""

    def __init__(self, context: Context, annealer: Callable[[], Annealer]) -> None:
        self._context = context
        self._space = space = context.space
        self._annealer = annealer
        self._search = per_thread(lambda: TabuSearch(space.problem))
        self._survival = Survival(context, BREEDING.first_spacing)
        self._members: list[Solution] = []
        costs_something = (space.problem.dues["tardiness_cost"] > 0) & ~space.problem.dues["is_limit"]
        self._dues, self._owners = (
            space.problem.dues[costs_something],
            due_owners(space.problem)[costs_something],
        )

    def admit(self, solutions: list[Solution]) -> None:
        pool = solutions + self._members
        self._members = (
            [pool[index] for index in self._survival.choose(pool, BREEDING.size)]
            if len(pool) > BREEDING.size
            else pool
        )

    def breed(self, cycle: Cycle) -> None:
        context, deadline = self._context, time.monotonic() + BREEDING.length * cycle.seconds
        last_iteration = context.iteration + cycle.stages if context.is_repeatable else math.inf
        while (
            len(self._members) == BREEDING.size
            and context.iteration < last_iteration
            and context.keep_going()
        ):
            self.admit(context.map(self._child, range(BREEDING.size)))
            context.end_iteration(context.figures, is_settled=False)
            if time.monotonic() > deadline:
                return

    def _child(self, index: int, generator: np.random.Generator) -> Solution:
        context, space, own = self._context, self._space, self._members[index]
        if not context.keep_going():
            return own
        other = self._members[(index + generator.integers(1, BREEDING.size)) % BREEDING.size].placement
        offspring = mate(space, own.placement, other, generator.uniform(0, 0.7), generator)
        deliveries = self._deliveries(self._tardiness_to_aim_at(own.placement, other, generator), other)
        order, effort = space.order_by(offspring.priority), BREEDING.effort * space.size
        placement = self._search().improve(
            order, offspring.mode, effort, generator, context.keep_going, 0, deliveries
        )
        return context.offer(self._polish(placement, generator))

    def _tardiness_to_aim_at(
        self, own: Placement, other: Placement, generator: np.random.Generator
    ) -> Floats:
        """By due date: between the parents', perhaps none for one late job, more for another, less in all."""
        space, rates, share = self._space, self._dues["tardiness_cost"], generator.random()
        first, second = (np.maximum(each.end[self._owners] - self._dues["time"], 0) for each in (own, other))
        tardiness = share * first + (1 - share) * second
        if generator.random() < BREEDING.chance_of_rescue and tardiness.any():
            tardiness[generator.choice(len(rates), p=tardiness / tardiness.sum())] = 0
        spared = generator.integers(len(rates))
        extra = generator.exponential(space.typical_duration)
        tardiness[spared] += extra * min(space.typical_rate / rates[spared], BREEDING.most_open)
        open_part = np.minimum(tardiness, BREEDING.most_open * space.typical_duration)
        tardiness += BREEDING.scatter * open_part * generator.normal(size=len(rates))
        excess = (rates * tardiness).sum() - min(member.cost for member in self._members)
        cut = np.clip(BREEDING.ambition + excess / (rates * open_part).sum(), 0, 1)
        return np.asarray(np.maximum(tardiness - cut * open_part, 0))

    def _deliveries(self, tardiness: Floats, parent: Placement) -> Deliveries:
        last = far_deadline(self._space.problem, parent)
        times = np.clip(last - self._space.limits, 0, last).astype(np.int32)
        np.maximum.at(
            times, self._owners, np.clip(last - self._dues["time"] - tardiness, 0, last).astype(np.int32)
        )
        # Capacity then counts as much as with one typical duration to spare.
        return Deliveries(times, int(last - self._search().prices.load_bound - self._space.typical_duration))

    def _polish(self, placement: Placement, generator: np.random.Generator) -> Solution:
        """The tabu search makes all jobs equally late for their deadlines. This weighs them again."""
        space, annealer, keep_going = self._space, self._annealer(), self._context.keep_going
        snapshot = fresh_snapshot(space, space.order_by(placement.start), placement.mode)
        best = space.solution(placement)
        for temperature in BREEDING.temperatures:
            heat = temperature * space.typical_duration * space.typical_rate
            stage = Stage(heat, BREEDING.stage_work * space.size, math.inf, is_exact=False)
            snapshot, better = annealer.run(
                snapshot, range(space.size), stage, best.cost, generator, keep_going
            )
            if better is not None:
                best = annealer.solution(better, False, keep_going)
        return best
