"""A swarm of annealers that cool together. Between stages, dim glowworms fly to bright ones."""

import functools
import itertools
import math
import time
from typing import NamedTuple

import numpy as np

from glowshop_solver.search.annealing.annealer import TINY_SHOP, Annealer, Stage
from glowshop_solver.search.annealing.cycles import Cycle, cycles
from glowshop_solver.search.annealing.guidance import guided, needs_guidance
from glowshop_solver.search.annealing.origins import known_origins, relaxed_origins
from glowshop_solver.search.annealing.sharing import LEAST_OPERATIONS_PER_PART, join, split
from glowshop_solver.search.annealing.state import Snapshot
from glowshop_solver.search.context import Context, per_thread
from glowshop_solver.search.space import Solution
from glowshop_solver.search.swarm.luciferin import Swarm, distances_by_start

# Beyond this, noting each new best plan would cost more than the moves; the end of a stage stands for it.
_MOST_OPERATIONS_TO_TRACK = 1000
_DIM_SHARE = 0.6
# In costs of a typical delay.
_EXACT_CYCLE_MARGIN = 4
# At 100 operations; exact timing gets dearer with the square of their number.
_TIMING_ERROR_IN_TEMPERATURES = 20
# Beyond this, timing one move exactly could outlast a slice.
_MOST_OPERATIONS_TO_TIME_EXACTLY = 1000


class Glowworm(NamedTuple):
    snapshot: Snapshot
    solution: Solution


class CoolingSwarm:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._space = space = context.space
        self._annealer = per_thread(lambda: Annealer(space))
        self._is_guided = needs_guidance(space)

    def run(self, starts: list[Solution]) -> None:
        """Cool again and again until the search ends. `starts` is sorted, best first."""
        context = self._context
        for cycle in cycles(context):
            if not context.keep_going():
                return
            best = context.best or starts[0]
            if self._is_guided:
                self._annealer = per_thread(functools.partial(Annealer, guided(self._space, best)))
            began, seconds = time.monotonic(), cycle.relaxation_seconds(context.options.threads)
            if origins := relaxed_origins(context, cycle.size, seconds):
                ends = self._cool(origins, cycle.after_relaxing(time.monotonic() - began))
            else:
                ends = self._cool(known_origins(best, starts, cycle.size), cycle)
            if context.best is None:
                starts = sorted(starts + ends, key=lambda start: start.cost)[: len(starts)]

    def _glowworm(self, solution: Solution) -> Glowworm:
        order = self._space.order_by(solution.placement.start)
        release = self._space.problem.operations["release"]
        return Glowworm(Snapshot(order, solution.placement.mode, release.copy()), solution)

    def _cool(self, origins: list[Solution], cycle: Cycle) -> list[Solution]:
        context, began = self._context, time.monotonic()
        glowworms = [self._glowworm(origin) for origin in origins]
        swarm = Swarm(cycle.size, context.options.swarm, context.generator)
        waves = math.ceil(cycle.size / context.options.threads)
        is_exact = cycle.is_exact
        margin = _EXACT_CYCLE_MARGIN * self._space.typical_duration * self._space.typical_rate * is_exact
        for number in range(cycle.stages):
            temperature = cycle.temperature(number)
            is_exact = is_exact or self._needs_exact_timing(glowworms[0], temperature)
            costs = _costs(glowworms)
            glowworms, has_flown = self._fly(swarm, glowworms)
            seconds = (began + cycle.seconds * (number + 1) / cycle.stages - time.monotonic()) / waves
            glowworms = self._anneal(
                glowworms, Stage(temperature, cycle.stage_work, seconds, is_exact, margin, cycle.speed_bias)
            )
            swarm.learn(np.where(has_flown, costs - _costs(glowworms), np.nan))
            context.end_iteration(swarm.figures(_costs(glowworms)), is_settled=number + 1 == cycle.stages)
            if not context.keep_going():
                break
        return [glowworm.solution for glowworm in glowworms]

    def _needs_exact_timing(self, glowworm: Glowworm, temperature: float) -> bool:
        """It is slow, so it pays only once quick timing errs by much more than the heat does."""
        space, keep_going = self._space, self._context.keep_going
        if space.problem.has_downtimes or not space.problem.dues["earliness_cost"].any():
            return False
        if space.size <= TINY_SHOP:
            return True
        threshold = _TIMING_ERROR_IN_TEMPERATURES * temperature * (space.size / 100) ** 2
        if threshold > glowworm.solution.parts.earliness or space.size > _MOST_OPERATIONS_TO_TIME_EXACTLY:
            return False
        quick = self._annealer().solution(glowworm.snapshot, False, keep_going)
        exact = self._annealer().solution(glowworm.snapshot, True, keep_going)
        return quick.cost - exact.cost > threshold

    def _fly(self, swarm: Swarm, glowworms: list[Glowworm]) -> tuple[list[Glowworm], np.ndarray]:
        """Only those that most of the swarm outshines move; the others keep it diverse."""
        distances = distances_by_start([glowworm.solution for glowworm in glowworms])
        guidance = swarm.guide(_costs(glowworms), distances)
        is_dim = guidance.neighbors.sum(axis=1) >= _DIM_SHARE * len(glowworms)
        moved = list(glowworms)
        for index in np.flatnonzero(is_dim).tolist():
            leader = guidance.leader[index]
            share = guidance.step[index] / max(distances[index, leader], 1e-9)
            moved[index] = self._cross(glowworms[index], glowworms[leader], share)
        return moved, is_dim

    def _cross(self, own: Glowworm, leader: Glowworm, share: float) -> Glowworm:
        """POX on start times: this share of the jobs take their places and machines from the leader."""
        if share >= 1:
            return leader
        space = self._space
        is_taken = (self._context.generator.random(space.job_count) < share)[space.job]
        start = np.where(is_taken, leader.solution.placement.start, own.solution.placement.start)
        mode = np.where(is_taken, leader.snapshot.mode, own.snapshot.mode)
        return own._replace(snapshot=own.snapshot._replace(order=space.order_by(start), mode=mode))

    def _anneal(self, glowworms: list[Glowworm], stage: Stage) -> list[Glowworm]:
        context, size = self._context, self._space.size
        parts = min(context.options.threads // len(glowworms), size // LEAST_OPERATIONS_PER_PART)
        if parts > 1:
            return self._anneal_in_parts(glowworms, stage, parts)
        return context.map(functools.partial(self._anneal_whole, stage, self._record()), glowworms)

    def _anneal_in_parts(self, glowworms: list[Glowworm], stage: Stage, parts: int) -> list[Glowworm]:
        context = self._context
        ranges = split(self._space.size, parts, context.generator)
        tasks = list(itertools.product((glowworm.snapshot for glowworm in glowworms), ranges))
        ends = context.map(functools.partial(self._anneal_part, stage), tasks)
        joined = [join(ends[first : first + parts], ranges) for first in range(0, len(ends), parts)]
        return [Glowworm(snapshot, self._offer(snapshot, stage)) for snapshot in joined]

    def _record(self) -> float:
        """The cost below which an annealer should note a plan that it passes."""
        best = self._context.best
        if self._space.size > _MOST_OPERATIONS_TO_TRACK:
            return -math.inf
        return math.inf if best is None or self._is_guided else best.cost

    def _anneal_whole(
        self, stage: Stage, record: float, start: Glowworm, generator: np.random.Generator
    ) -> Glowworm:
        everything, keep_going = range(self._space.size), self._context.keep_going
        if not keep_going():
            return start
        end, best = self._annealer().run(start.snapshot, everything, stage, record, generator, keep_going)
        if best is not None:
            self._offer(best, stage)
        return Glowworm(end, self._offer(end, stage))

    def _anneal_part(
        self, stage: Stage, task: tuple[Snapshot, range], generator: np.random.Generator
    ) -> Snapshot:
        return self._annealer().run(*task, stage, -math.inf, generator, self._context.keep_going)[0]

    def _offer(self, snapshot: Snapshot, stage: Stage) -> Solution:
        solution = self._annealer().solution(snapshot, stage.is_exact, self._context.keep_going)
        return self._context.offer(self._space.solution(solution.placement) if self._is_guided else solution)


def _costs(glowworms: list[Glowworm]) -> np.ndarray:
    return np.array([glowworm.solution.cost for glowworm in glowworms])
