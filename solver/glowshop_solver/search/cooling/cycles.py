"""How a search's budget is divided into cycles of cooling, and how hot each stage of one is."""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from glowshop_solver.engine.costs import stated_dues
from glowshop_solver.engine.graph.annealing.annealer import WORK_PER_SECOND
from glowshop_solver.engine.graph.annealing.sharing import most_parts
from glowshop_solver.engine.regimes import LARGE_SHOP, MEDIUM_SHOP, TINY_SHOP
from glowshop_solver.engine.space import SearchSpace, Stage
from glowshop_solver.search.context import Context
from glowshop_solver.search.cooling.parameters import CYCLES, HEAT, Pace


class Stint(NamedTuple):
    stages: range  # run as one, at the temperature of the last
    deadline: float


@dataclass(frozen=True)
class Cycle:
    """One cooling of the swarm, from hot to frozen."""

    size: int
    stages: int
    hottest: float
    stage_work: float = math.inf
    seconds: float = math.inf
    speed_bias: float = HEAT.middling_speed_bias
    is_exact: bool = False  # from the first stage on
    cooling: float = HEAT.cooling
    quench: float = HEAT.quench
    ruggedness: float = 1.0
    relaxation_share: float = CYCLES.pace.relaxation_share
    is_starved: bool = False
    is_last: bool = True

    def temperature(self, stage: int) -> float:
        progress = (stage + 1) / self.stages
        quenched = max(0.0, progress - (1 - HEAT.quench_share)) / HEAT.quench_share
        return float(self.hottest * self.cooling**-progress * self.quench**-quenched)

    def stage(self, stages: range) -> Stage:
        """These stages as one, without a limit on its seconds."""
        return Stage(
            temperature=self.temperature(stages[-1]),
            work=self.stage_work,
            seconds=math.inf,
            is_exact=self.is_exact,
            speed_bias=self.speed_bias,
            progress=stages.stop / self.stages,
            share=len(stages) / self.stages,
        )

    def stints(self, clock: Callable[[], float] = time.monotonic) -> Iterator[Stint]:
        """The stages, as the caller gets to them.

        On a busy machine, starting a stage can take all of its time. Then several are run as one.
        """
        began, done, overrun = clock(), 0, 0.0
        while done < self.stages:
            elapsed = clock() - began
            soonest_end = elapsed + CYCLES.stage_per_overrun * overrun
            share = soonest_end / self.seconds if soonest_end < self.seconds else 1
            beyond = max(done + 1, math.ceil(share * self.stages))
            ends = self.seconds * beyond / self.stages
            yield Stint(range(done, beyond), began + ends)
            done, overrun = beyond, max(clock() - began - max(ends, elapsed), 0)

    def task_seconds(self, threads: int) -> float:
        """How long each glowworm has."""
        by_work = self.stages * self.stage_work / WORK_PER_SECOND
        return min(self.seconds / math.ceil(self.size / threads), by_work)

    def relaxation_seconds(self, threads: int) -> float:
        """How long each glowworm may spend on relaxing its start."""
        return self.relaxation_share * self.task_seconds(threads)

    def after_relaxing(self, seconds: float) -> Self:
        """What is left of the cycle. It is cooler, so as not to melt what was agreed."""
        heat = HEAT.relaxed_exact if self.is_exact else HEAT.relaxed
        return replace(
            self,
            seconds=self.seconds - seconds,
            hottest=heat * self.hottest * self.ruggedness,
            cooling=HEAT.relaxed_cooling * self.ruggedness,
        )

    def without_relaxing(self) -> Self:
        """The whole cycle, for going on with what an earlier relaxation agreed."""
        cool = self.after_relaxing(0)
        hottest, cooling = HEAT.unrelaxed * cool.hottest, HEAT.unrelaxed * cool.cooling
        return replace(cool, hottest=hottest, cooling=cooling, speed_bias=max(HEAT.speed_biases))

    def divided(self, share: float) -> tuple[Self, Self]:
        """The cycle without this share of its time or stages, and that share."""
        if math.isinf(self.seconds):
            stages = int(share * self.stages)
            return replace(self, stages=self.stages - stages), replace(self, stages=stages)
        return replace(self, seconds=(1 - share) * self.seconds), replace(self, seconds=share * self.seconds)


def cycles(context: Context) -> Iterator[Cycle]:
    planned = _cycles_by_work(context) if context.is_repeatable else _cycles_by_clock(context)
    for cycle, is_exact in zip(planned, itertools.cycle([False, _needs_exact_cycles(context.space)])):
        cycle = replace(cycle, ruggedness=_ruggedness(context.space))
        if is_exact:
            size = context.options.swarm.size or context.options.threads
            yield replace(cycle, size=size, hottest=HEAT.exact * cycle.hottest, is_exact=True)
        else:
            yield cycle


def _pace(space: SearchSpace) -> Pace:
    return CYCLES.pace_with_pins if len(space.pinned) and space.size > LARGE_SHOP else CYCLES.pace


def _ruggedness(space: SearchSpace) -> float:
    by_durations: float = (space.duration_spread / HEAT.even_spread) ** HEAT.ruggedness_power
    return min(max(by_durations, _pace(space).least_ruggedness), HEAT.most_ruggedness)


def _needs_exact_cycles(space: SearchSpace) -> bool:
    """Whether it can often pay to make one operation late for others' sake.

    Quick timing then steers a search away from the best plans, and into ones on which it errs little, so
    its error gives no warning. Every other cycle does without it.
    """
    dues = space.problem.dues[stated_dues(space.problem)]
    early, late = dues["earliness_cost"], dues["tardiness_cost"]
    has_dues_on_steps = np.count_nonzero(early) > 1.5 * space.job_count
    is_earliness_dear = np.count_nonzero(early > 0.6 * late) > len(dues) / 2
    is_affordable = TINY_SHOP < space.size <= MEDIUM_SHOP
    return bool(
        (has_dues_on_steps or is_earliness_dear) and is_affordable and not space.problem.has_downtimes
    )


def _cycles_by_work(context: Context) -> Iterator[Cycle]:
    """Cycles that fill the iteration limit, each stage being an iteration."""
    space, options = context.space, context.options
    least, most = CYCLES.repeatable_stage_work
    ample = HEAT.thorough_work * space.size**2
    work = min(max(ample / CYCLES.repeatable_stages, least), most)
    size = options.swarm.size or (CYCLES.repeatable_size if work < most else 1)
    ample_stages = max(CYCLES.repeatable_stages, int(ample / work))
    while True:
        left = options.iteration_limit - context.iteration
        stages = left // max(1, left // ample_stages)
        yield Cycle(size, stages, _hottest(space, work * stages), stage_work=work)


def _cycles_by_clock(context: Context) -> Iterator[Cycle]:
    """One long cycle is best, but shows nothing until it ends, so much shorter ones come first."""
    space, threads, began = context.space, context.options.threads, time.monotonic()
    ample_seconds = CYCLES.ample_work * space.size**2 / WORK_PER_SECOND
    longest = max(CYCLES.small_shop_seconds, ample_seconds * CYCLES.largest_swarm / threads)
    if _needs_exact_cycles(space):
        longest = min(longest, max(CYCLES.first_seconds, context.seconds_left() / 2.5))
    first_seconds = max(CYCLES.first_seconds, CYCLES.first_seconds_per_operation * space.size)
    pace = _pace(space)
    for speed_bias in itertools.cycle(HEAT.speed_biases):
        seconds = max(context.seconds_left(), 1e-3)
        while seconds > pace.growth * max(time.monotonic() - began, first_seconds):
            seconds *= pace.early_share
        seconds /= max(1, round(seconds / longest))
        longest *= 1.1

        least = math.ceil(threads / most_parts(space))
        size = min(max(round(seconds * threads / ample_seconds), least), max(CYCLES.largest_swarm, threads))
        size = context.options.swarm.size or _without_idle_threads(size, threads)
        task_seconds = seconds / math.ceil(size / threads)
        stages = min(max(int(task_seconds / CYCLES.stage_seconds), CYCLES.fewest_stages), CYCLES.most_stages)
        if size == 1:
            stage_seconds = CYCLES.stage_seconds + CYCLES.shared_stage_seconds_per_operation * space.size
            stages = max(CYCLES.fewest_stages, int(seconds / stage_seconds))
        work = _work_each(context, size, seconds)
        cycle = Cycle(size, stages, _hottest(space, work), seconds=seconds, is_starved=_starves(space, work))
        cycle = replace(cycle, relaxation_share=pace.relaxation_share)
        if seconds > CYCLES.last_share * context.seconds_left():
            yield cycle
        else:
            yield _early_cycle(context, replace(cycle, speed_bias=speed_bias, is_last=False))


def _work_each(context: Context, size: int, seconds: float) -> float:
    """What each of so many glowworms gets done in this time."""
    return seconds * context.options.threads / size * WORK_PER_SECOND


def _starves(space: SearchSpace, work: float) -> bool:
    return work < CYCLES.starving_work * space.size


def _early_cycle(context: Context, cycle: Cycle) -> Cycle:
    """If the last cycle is next and cannot afford a relaxation, this one is mostly a relaxation for both."""
    seconds_left = context.seconds_left()
    # The last but one takes this share of the time left, and earlier ones its square or less.
    precedes_last = cycle.seconds > _pace(context.space).early_share ** 1.5 * seconds_left
    last_work = _work_each(context, cycle.size, seconds_left - cycle.seconds)
    if precedes_last and _starves(context.space, last_work):
        return replace(cycle, is_starved=False, relaxation_share=CYCLES.last_relaxation_share)
    return cycle


def _without_idle_threads(size: int, threads: int) -> int:
    return size // threads * threads if size > threads else threads // (threads // size)


def _hottest(space: SearchSpace, work: float) -> float:
    """Warm enough to accept a typical delay now and then; less so when there is no time to recover."""
    dues = np.count_nonzero(stated_dues(space.problem))
    # With a due date on every step, a delay costs several times over.
    typical_cost = space.typical_delay_cost * max(1.0, dues / space.job_count) ** 0.7
    if dues > 0 and not space.problem.dues["earliness_cost"].any() and space.size <= MEDIUM_SHOP:
        typical_cost *= HEAT.for_tardiness
    thorough_work = HEAT.thorough_work * space.size * min(space.size, HEAT.most_coupled)
    return float(HEAT.hottest * typical_cost * min(1.0, work / thorough_work) ** 0.1)
