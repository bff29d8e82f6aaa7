"""How a search's budget is divided into cycles of cooling, and how hot each stage of one is."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from glowshop_solver.search.annealing.annealer import WORK_PER_SECOND
from glowshop_solver.search.context import Context
from glowshop_solver.search.shop import Shop

K = dict(hot=.7, cool=8, need=3000, stage=.02, most=8, follow=.6, stages=32, ladder=12, exact=20)
_FIRST_CYCLE_SECONDS = 0.04
_REPEATABLE_STAGES, _REPEATABLE_SIZE = 20, 4
_LEAST_STAGE_WORK, _MOST_REPEATABLE_STAGE_WORK = 40_000, 2_000_000


@dataclass(frozen=True)
class Cycle:
    """One cooling of the swarm, from hot to frozen."""

    size: int
    stages: int
    hottest: float
    stage_work: float = math.inf
    seconds: float = math.inf

    def temperature(self, stage: int) -> float:
        progress = (stage + 1) / self.stages
        quench = max(0.0, progress - 0.9) * 10
        return float(self.hottest * K["cool"] ** -progress * 5**-quench)


def cycles(context: Context) -> Iterator[Cycle]:
    return _cycles_by_work(context) if context.is_repeatable else _cycles_by_clock(context)


def _cycles_by_work(context: Context) -> Iterator[Cycle]:
    shop = context.shop
    work = float(np.clip(_ample_work(shop) / _REPEATABLE_STAGES, _LEAST_STAGE_WORK, _MOST_REPEATABLE_STAGE_WORK))
    size = _REPEATABLE_SIZE if work < _MOST_REPEATABLE_STAGE_WORK else 1
    while True:
        left = context.options.iteration_limit - context.iteration
        stages = left // max(1, int(left * work / max(_ample_work(shop), work * _REPEATABLE_STAGES)))
        yield Cycle(context.options.swarm.size or size, stages, _hottest(shop, work * stages), stage_work=work)


def _cycles_by_clock(context: Context) -> Iterator[Cycle]:
    """One long cycle is best, but shows nothing until it ends, so much shorter ones come first."""
    shop, threads, began = context.shop, context.options.threads, time.monotonic()
    ample_seconds = _ample_work(shop) / WORK_PER_SECOND
    longest = max(_FIRST_CYCLE_SECONDS, ample_seconds * K["most"] / threads)
    while True:
        seconds = max(context.seconds_left(), 1e-3)
        while seconds > 2 * K["ladder"] * max(time.monotonic() - began, _FIRST_CYCLE_SECONDS / 2):
            seconds /= K["ladder"]
        seconds = seconds / max(1, round(seconds / longest))
        longest *= 1.1

        size = int(np.clip(round(seconds * threads / ample_seconds), 1, max(K["most"], threads)))
        size = context.options.swarm.size or (size // threads * threads if size > threads else size)
        stages = max(4, int(seconds / (K["stage"] + 4e-6 * shop.size))) if size == 1 else K["stages"]
        yield Cycle(size, stages, _hottest(shop, seconds * threads / size * WORK_PER_SECOND), seconds=seconds)


def _ample_work(shop: Shop) -> float:
    """The work beyond which a second glowworm helps more than a slower cooling."""
    return float(K["need"] * shop.size**2)


def _hottest(shop: Shop, work: float) -> float:
    """Warm enough to accept a typical delay now and then; less so when there is no time to recover."""
    dues_per_job = max(1.0, (np.count_nonzero(~shop.problem.dues["is_move"]) - len(shop.pinned)) / shop.job_count)
    unit = shop.typical_duration * shop.typical_rate * dues_per_job**0.7
    return float(K["hot"] * unit * min(1.0, work / _ample_work(shop)) ** 0.1)
