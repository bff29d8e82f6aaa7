"""How the swarm searches for a short makespan: its starts, its flights and who survives."""

import math

import numpy as np

from glowshop_solver.problem.arrays import Floats
from glowshop_solver.search.context import Context, per_thread
from glowshop_solver.search.settings import DEFAULT_SECONDS
from glowshop_solver.search.space import Solution
from glowshop_solver.search.starts.rule_swarm import RuleSwarm
from glowshop_solver.search.swarm.luciferin import distances_by_start
from glowshop_solver.search.tabu.breeding import Offspring, blend, cross_jobs, random_draft
from glowshop_solver.search.tabu.search import TabuSearch

# Beyond this many operations there is no time to untangle a random start, so rules build one.
_MOST_OPERATIONS_FROM_RANDOM = 800
# Glowworms keep this share of their first distance apart at the start, and close in as time runs out.
_FIRST_SPACING = 0.6
_LEAST_SPACING = 0.02
# A rough speed, to plan by: tabu iterations per second on one core, times the number of operations.
_SPEED = 8e7
# A swarm that suits one budget, from which others are scaled. Budget and effort are iterations per operation.
_REFERENCE_BUDGET = 2000
_REFERENCE_SIZE = 6
_REFERENCE_EFFORT = 7
_LARGEST_SCALE = 5
# Results are reported between searches, so none should take long.
_MOST_SECONDS_PER_SEARCH = 0.25
# With fewer iterations per operation, a search cannot mend what a crossover breaks.
_LEAST_EFFORT_TO_BREED = 1


class MakespanStrategy:
    """The swarm's moves where `applies_to` holds. Every move ends with a tabu search."""

    def __init__(self, context: Context) -> None:
        space = context.space
        self._context = context
        self._seconds = context.seconds_left()
        self._search = per_thread(lambda: TabuSearch(space.problem))
        self._dispatched = _dispatched(context) if space.size > _MOST_OPERATIONS_FROM_RANDOM else []
        self._first_distance = 0.0
        self.size, self._effort = _size_and_effort(context, self._seconds)

    def hatch(self, index: int, generator: np.random.Generator) -> Solution:
        """A new glowworm that owes nothing to the others."""
        context, space = self._context, self._context.space
        if context.best and not context.keep_going():
            return context.best
        if self._dispatched:
            return self.polish(self._dispatched[index % len(self._dispatched)], generator)
        return self._improve(random_draft(space, self._search().prices.of_mode, generator), generator)

    def polish(self, solution: Solution, generator: np.random.Generator) -> Solution:
        """Search on from a schedule as it is."""
        placement = solution.placement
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
        if self._effort < _LEAST_EFFORT_TO_BREED * self._context.space.size:
            return self.polish(leader or own, generator)
        target = leader or others[generator.integers(len(others))]
        combine = cross_jobs if generator.random() < 0.5 else blend
        offspring = combine(self._context.space, own.placement, target.placement, 0.25 + step / 2, generator)
        return self._improve(offspring, generator)

    def distances(self, solutions: list[Solution]) -> Floats:
        """How far apart each two schedules start their operations, from 0 to 1."""
        return distances_by_start(solutions)

    def survivors(self, parents: list[Solution], children: list[Solution]) -> list[Solution]:
        """The best of both that keep their distance, each in its own glowworm's place where that is free."""
        size, pool = len(parents), children + parents
        distances = self.distances(pool)
        self._first_distance = self._first_distance or distances[size:, size:].sum() / (size * (size - 1))
        spacing = self._first_distance * max(_LEAST_SPACING, _FIRST_SPACING * self._share_left())
        chosen = _best_apart(np.array([solution.cost for solution in pool]), distances, spacing, size)
        # Luciferin and radius belong to a place, so it goes to its own line first.
        heirs = {index % size: index for index in reversed(chosen)}
        homeless = [index for index in chosen if heirs[index % size] != index]
        return [pool[heirs[place] if place in heirs else homeless.pop()] for place in range(size)]

    def _improve(self, offspring: Offspring, generator: np.random.Generator) -> Solution:
        context, space = self._context, self._context.space
        order = space.order_by(offspring.priority)
        rate = space.problem.makespan_cost
        good_enough = context.good_enough / rate if rate else math.inf
        placement = self._search().improve(
            order, offspring.mode, self._effort, generator, context.keep_going, good_enough
        )
        return context.offer(space.solution(placement))

    def _share_left(self) -> float:
        context = self._context
        if context.is_repeatable:
            return 1 - context.iteration / context.options.iteration_limit
        return context.seconds_left() / max(self._seconds, 1e-9)


def _dispatched(context: Context) -> list[Solution]:
    """The schedules of dispatching rules tuned to the shop, best first."""
    rules = RuleSwarm(context)
    return sorted(rules.tune(context.best or rules.first_solution()), key=lambda solution: solution.cost)


def _size_and_effort(context: Context, seconds: float) -> tuple[int, int]:
    """Spend a larger budget equally on more glowworms, longer searches and more generations."""
    operations, threads = context.space.size, context.options.threads
    iterations_per_second = _SPEED / operations
    budget = max(seconds, 0) * threads * iterations_per_second / operations
    if context.is_repeatable:
        budget = min(_REFERENCE_BUDGET, DEFAULT_SECONDS * iterations_per_second / operations)
    scale = min((budget / _REFERENCE_BUDGET) ** (1 / 3), _LARGEST_SCALE)
    size = max(2, min(_REFERENCE_SIZE * scale, operations / 3))
    effort = min(_REFERENCE_EFFORT * scale * operations, _MOST_SECONDS_PER_SEARCH * iterations_per_second)
    return math.ceil(round(size) / threads) * threads, math.ceil(effort)


def _best_apart(costs: Floats, distances: Floats, spacing: float, count: int) -> list[int]:
    """Pick the cheapest that is far enough from those picked before, or failing that the farthest."""
    chosen, nearest = [], np.full(len(costs), np.inf)
    for _ in range(count):
        is_apart = nearest >= spacing
        index = int(np.where(is_apart, costs, np.inf).argmin() if is_apart.any() else nearest.argmax())
        chosen.append(index)
        nearest = np.minimum(nearest, distances[index])
        nearest[index] = -1
    return chosen
