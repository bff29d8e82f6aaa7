"""The last resort for a plan that misses pins, in any shop: annealing in which pins outweigh all else.

The plan is heated, and loses work to the end of its list, until it keeps every pin. Then it is cooled.
"""

import math
import time
from collections.abc import Iterator

import numpy as np

from glowshop_solver.search.annealing.annealer import WORK_PER_SECOND, Annealer, Stage, fresh_snapshot
from glowshop_solver.search.annealing.eviction import Evictor
from glowshop_solver.search.annealing.state import Snapshot
from glowshop_solver.search.context import Context
from glowshop_solver.search.space import Solution

_BURST_WORK_PER_OPERATION, _LEAST_BURST_WORK = 100, 20_000
# Temperatures are in costs of a typical delay.
_FIRST_HEAT, _WARMER, _MOST_HEAT = 0.5, 1.25, 6.0
_COOLING_FROM, _COOLING_TO = 0.5, 0.03
# Times the usual first penalties. They adapt in a burst as in this share of a cycle.
_STERNNESS, _BURST_SHARE = 1e4, 0.025
_BURSTS_PER_EVICTION = 3


def mend_by_annealing(
    context: Context, seconds: float, start: Solution, generator: np.random.Generator
) -> Solution:
    """The best schedule found in about this long. Those that keep every pin are offered to the context."""
    space, annealer, evictor = context.space, Annealer(context.space), Evictor(context.space)
    work = max(_BURST_WORK_PER_OPERATION * space.size, _LEAST_BURST_WORK)
    snapshot = fresh_snapshot(space, space.order_by(start.placement.start), start.placement.mode)
    penalties, best = _STERNNESS * snapshot.pin_penalty, start

    def burst(plan: Snapshot, heat: float) -> Snapshot:
        nonlocal best
        temperature = heat * space.typical_duration * space.typical_rate
        stage = Stage(temperature, work, context.seconds_left(), is_exact=False, share=_BURST_SHARE)
        plan = plan._replace(pin_penalty=np.maximum(plan.pin_penalty, penalties))
        end, passed = annealer.run(plan, range(space.size), stage, math.inf, generator, context.keep_going)
        if passed is not None:
            solution = context.offer(annealer.solution(passed, False, context.keep_going))
            best = min(best, solution, key=lambda each: each.cost)
        return end

    bursts, heat = _shares_left(context, seconds, work), _FIRST_HEAT
    for number, _ in enumerate(bursts, 1):
        if number % _BURSTS_PER_EVICTION == 0:
            snapshot = snapshot._replace(order=evictor.evict(snapshot.order, snapshot.mode))
        snapshot, heat = burst(snapshot, heat), min(heat * _WARMER, _MOST_HEAT)
        if space.keeps_pins(best.placement):
            break
    for left in bursts:
        snapshot = burst(snapshot, _COOLING_TO * (_COOLING_FROM / _COOLING_TO) ** left)
    return best


def _shares_left(context: Context, seconds: float, work: float) -> Iterator[float]:
    """Before each burst of this much work, the share of the time that is left."""
    began, left = time.monotonic(), 1.0
    while left > 0 and context.keep_going():
        yield left
        if context.is_repeatable:
            left -= work / WORK_PER_SECOND / seconds
        else:
            left = 1 - (time.monotonic() - began) / seconds
