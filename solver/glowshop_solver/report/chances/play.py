"""Plays a plan on a floor that works down its lists, and starts what it can at once."""

import math
from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.calendars import search_windows
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Ints, Records, record

STEP = record(
    not_before=np.int32,
    planned_start=np.int32,
    duration=np.int32,  # of working time, and for running work what is left of it
    pausable=np.bool_,
    joins_load=np.bool_,  # it goes into the oven with the step before it in this list
    setup=np.int32,
    spread=np.float64,  # of the logarithm of the duration
    windows_begin=np.int32,
    windows_end=np.int32,
    arcs_begin=np.int32,
    arcs_end=np.int32,
    uses_begin=np.int32,
    uses_end=np.int32,
    result=np.int32,  # the column in which to note its end, or NONE
)
# The step waits for the one in this row, and then for the lag.
ARC = record(before=np.int32, lag=np.int32)
# The step takes so many of a range of places: those of a machine, a crew or a tool.
USE = record(places_begin=np.int32, places_end=np.int32, count=np.int32, is_machine=np.bool_)


class Plan(NamedTuple):
    steps: Records  # in the order of their starts
    arcs: Records
    uses: Records
    windows: Records
    patience: int  # how long a list waits for late work, before a replan lets other work go first
    next_replan: int  # until then, it waits for as long as it must


@inlined
def _window_after(windows: Records, step: Records, time: int) -> int:
    return search_windows(windows, step.windows_begin, step.windows_end, time)


@inlined
def _after_working(windows: Records, step: Records, time: int, work: int) -> int:
    window = _window_after(windows, step, time)
    while work > 0:
        time = max(time, windows[window].start)
        if window + 1 == step.windows_end or time + work <= windows[window].end:
            break
        work -= windows[window].end - time
        window += 1
    return time + work


@inlined
def _opening(windows: Records, step: Records, time: int) -> int:
    """Work that may not pause starts only if it is planned to end within the shift."""
    window, unbroken = _window_after(windows, step, time), 1 if step.pausable else step.duration
    while window + 1 < step.windows_end and max(time, windows[window].start) + unbroken > windows[window].end:
        window += 1
    opens: int = max(time, windows[window].start)
    return opens


@inlined
def _sort_places(free: Ints, use: Records) -> None:
    for place in range(use.places_begin + 1, use.places_end):
        while place > use.places_begin and free[place - 1] > free[place]:
            free[place - 1], free[place] = free[place], free[place - 1]
            place -= 1


@inlined
def _run(plan: Plan, step: Records, ready: int, work: int) -> tuple[int, int]:
    """An overrun of work that may not pause is finished in overtime."""
    start = _opening(plan.windows, step, ready)
    end = _after_working(plan.windows, step, start, work) if step.pausable else start + work
    return start, min(end, FOREVER)


@kernel
def play(plan: Plan, deviations: Floats, free: Ints, ends: Ints, results: Ints) -> None:
    """Once for each row of `deviations`, which holds a standard normal one for each step.

    Each play has a row of `free`, which says when each place is free at first, and one of `results`.
    """
    for number in range(len(deviations)):
        _play_once(plan, deviations[number], free[number], ends, results[number])


@subroutine
def _play_once(plan: Plan, deviations: Floats, free: Ints, ends: Ints, results: Ints) -> None:
    start = 0
    for row in range(len(plan.steps)):
        step = plan.steps[row]
        ready = max(step.not_before, start if step.joins_load else 0)
        for arc in plan.arcs[step.arcs_begin : step.arcs_end]:
            ready = max(ready, min(ends[arc.before] + arc.lag, FOREVER))
        room = step.not_before
        for use in plan.uses[step.uses_begin : step.uses_end]:
            since = free[use.places_begin + use.count - 1]
            if not step.joins_load:
                room = max(room, _after_working(plan.windows, step, since, step.setup * use.is_machine))
        start = end = max(ready, room)
        work = int(step.duration * math.exp(step.spread * (deviations[row] - step.spread / 2)) + 0.5)
        released = end
        if step.duration:
            start, end = _run(plan, step, start, work)
            released = end
            passed = max(max(room, step.planned_start) + plan.patience, plan.next_replan)
            if ready > passed:
                _, released = _run(plan, step, passed, work)
        for use in plan.uses[step.uses_begin : step.uses_end]:
            for place in range(use.places_begin, use.places_begin + use.count):
                free[place] = max(free[place], released)
            _sort_places(free, use)
        ends[row] = end
        if step.result != NONE:
            results[step.result] = end
