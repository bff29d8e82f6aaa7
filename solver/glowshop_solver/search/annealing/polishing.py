"""The end of a cycle among closed hours or pins, where a single move rarely fits.

Ejection chains do most of the work. A little annealing between them shifts what they hold fixed.
"""

import functools
import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from glowshop_solver.search.annealing.annealer import WORK_PER_SECOND, Annealer, Stage, fresh_snapshot
from glowshop_solver.search.annealing.cycles import Cycle
from glowshop_solver.search.context import Context, per_thread
from glowshop_solver.search.ejection.ejector import Ejector
from glowshop_solver.search.regimes import TINY_SHOP
from glowshop_solver.search.space import SearchSpace, Solution
from glowshop_solver.search.swarm.luciferin import Swarm
from glowshop_solver.search.tabu.pins import can_mend_pins, mend_pins

# In costs of a typical delay.
_HOTTEST, _COLDEST = 0.3, 0.015
# For this share of the stages, each glowworm keeps its own plan. Then all fly to the best after each.
_APART_SHARE = 0.5
# Of a stage's time, and of its temperature.
_ANNEALING_SHARE, _ANNEALING_HEAT = 0.2, 0.45
_SPEED_BIAS = 2.0
# Pins' penalties start so many times higher than in a cooling, and adapt as in this share of one.
_STERNNESS, _ADAPTING_SHARE = 300, 0.02
# Of the time left, for each way of mending pins.
_MENDING_SHARE = 0.4
# An ejection's visit to an operation takes as long as this much of the annealer's work.
_WORK_PER_VISIT = 2.5
_LEAST_SLICE_VISITS, _SLICE_VISITS = 5000, 200_000


def polishing_suits(space: SearchSpace) -> bool:
    """Ejection chains do not see a makespan."""
    has_walls = space.problem.has_downtimes or len(space.pinned) > 0
    return has_walls and space.size > TINY_SHOP and not space.problem.makespan_cost


class Polisher:
    def __init__(self, context: Context) -> None:
        self._context, self._space = context, context.space
        self._ejector = per_thread(lambda: Ejector(context.space))
        self._annealer = per_thread(lambda: Annealer(context.space))

    def polish(self, ends: list[Solution], cycle: Cycle) -> list[Solution]:
        """Go on from the best of these plans, one on each thread."""
        context, threads, began = self._context, self._context.options.threads, time.monotonic()
        plans = (sorted(ends, key=_cost) * threads)[:threads]
        if not all(map(self._keeps_pins, plans)):
            plans = self._mended(plans, cycle)
        swarm, are_apart = Swarm(threads, context.options.swarm, context.generator), True
        for stages, deadline in replace(cycle, seconds=began + cycle.seconds - time.monotonic()).stints():
            if not context.keep_going():
                break
            number = stages[-1]
            if number >= _APART_SHARE * cycle.stages:
                leader = context.best if are_apart and context.best else min(plans, key=_cost)
                plans, are_apart = [leader] * threads, False
            heat = _HOTTEST * (_COLDEST / _HOTTEST) ** ((number + 0.5) / cycle.stages)
            temperature, seconds = heat * self._space.typical_delay_cost, deadline - time.monotonic()
            stage = Stage(temperature, cycle.stage_work, seconds, False, speed_bias=_SPEED_BIAS)
            plans = context.map(functools.partial(self._polished, stage), plans)
            figures = swarm.figures(np.array([plan.cost for plan in plans]))
            context.end_iteration(figures, is_settled=number + 1 == cycle.stages)
        return plans

    def _keeps_pins(self, plan: Solution) -> bool:
        return self._space.keeps_pins(plan.placement)

    def _mended(self, plans: list[Solution], cycle: Cycle) -> list[Solution]:
        """A tabu search mends tighter shops than ejection chains do, but without regard to cost."""
        context = self._context
        work, seconds = _MENDING_SHARE * cycle.stages * cycle.stage_work, _MENDING_SHARE * cycle.seconds
        plans = context.map(functools.partial(self._mend, work, time.monotonic() + seconds), plans)
        if context.best is None and can_mend_pins(self._space):
            plans = context.map(
                functools.partial(mend_pins, context, min(seconds, work / WORK_PER_SECOND)), plans
            )
        return [plan if self._keeps_pins(plan) else context.best or plan for plan in plans]

    def _mend(self, work: float, deadline: float, plan: Solution, generator: np.random.Generator) -> Solution:
        """The plan as it was, if that takes too long."""
        if self._keeps_pins(plan):
            return plan
        ejector = self._ejector()
        ejector.load_to_mend(plan.placement)
        self._in_slices(lambda visits: ejector.mend(visits, generator), work, deadline)
        return self._context.offer(ejector.solution()) if ejector.is_whole else plan

    def _polished(self, stage: Stage, start: Solution, generator: np.random.Generator) -> Solution:
        deadline, can_eject = time.monotonic() + stage.seconds, polishing_suits(self._space)
        plan = self._annealed(stage, _ANNEALING_SHARE if can_eject else 0.5, start, generator)
        work = (1 - _ANNEALING_SHARE) * stage.work
        plan = self._mend(work / 2, (time.monotonic() + deadline) / 2, plan, generator)
        if not self._keeps_pins(plan) and self._keeps_pins(start):
            plan = start
        if not (can_eject and self._keeps_pins(plan)):
            return self._context.offer(plan)
        ejector = self._ejector()
        ejector.load(plan.placement)
        self._in_slices(lambda visits: ejector.improve(stage.temperature, visits, generator), work, deadline)
        return self._context.offer(ejector.solution())

    def _annealed(
        self, stage: Stage, share: float, plan: Solution, generator: np.random.Generator
    ) -> Solution:
        space, annealer, keep_going = self._space, self._annealer(), self._context.keep_going
        start = fresh_snapshot(space, space.order_by(plan.placement.start), plan.placement.mode)
        start = start._replace(pin_penalty=_STERNNESS * start.pin_penalty)
        short = stage._replace(
            temperature=_ANNEALING_HEAT * stage.temperature,
            work=share * stage.work,
            seconds=share * stage.seconds,
            share=_ADAPTING_SHARE,
        )
        end, _ = annealer.run(start, range(space.size), short, -math.inf, generator, keep_going)
        return annealer.solution(end, False, keep_going)

    def _in_slices(self, run: Callable[[int], int], work: float, deadline: float) -> None:
        """`run` takes a number of visits, and returns its evaluations: none once it has nothing to do."""
        while (left := min(work, (deadline - time.monotonic()) * WORK_PER_SECOND)) > 0:
            visits = int(min(_LEAST_SLICE_VISITS + left / _WORK_PER_VISIT, _SLICE_VISITS))
            evaluations = run(visits)
            work -= visits * _WORK_PER_VISIT
            if not (self._context.keep_going(evaluations) and evaluations):
                break


def _cost(plan: Solution) -> float:
    return plan.cost
