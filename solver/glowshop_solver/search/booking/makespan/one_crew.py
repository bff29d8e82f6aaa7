"""A job shop with one crew: lists are booked forwards and backwards in turn, which packs them tighter."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.kernels import inlined, kernel
from glowshop_solver.problem.arrays import Ints, Records, record
from glowshop_solver.search.randomness import RandomState, below, uniform

# Unsigned, which spares Numba's check for negative indices.
LISTED = record(
    operation=np.int32, job=np.uint32, machine=np.uint32, duration=np.uint32, amount=np.int16, end=np.uint32
)


class CrewList(NamedTuple):
    """A schedule turned round in time is one of the shop with reversed routes, so one booking serves both."""

    listed: Records  # by falling end, which is by rising start in the other direction
    trial: Records
    spare: Records
    job_free: NDArray[np.uint32]
    is_busy: NDArray[np.bool_]  # [machine, time]
    in_use: NDArray[np.int16]  # by time
    capacity: int
    counts: Ints  # by time
    best_starts: Ints
    best_makespan: Ints
    random: RandomState


def crew_list(listed: Records, capacity: int, random: RandomState) -> CrewList:
    horizon = int(listed["duration"].sum())
    return CrewList(
        listed=listed,
        trial=listed.copy(),
        spare=listed.copy(),
        job_free=np.zeros(listed["job"].max() + 1, np.uint32),
        is_busy=np.zeros((listed["machine"].max() + 1, horizon), np.bool_),
        in_use=np.zeros(horizon, np.int16),
        capacity=capacity,
        counts=np.zeros(horizon + 1, np.int32),
        best_starts=np.zeros(len(listed), np.int32),
        best_makespan=np.array([horizon + 1], np.int32),
        random=random,
    )


@inlined
def _book(state: CrewList, limit: int) -> int:
    """Give each operation of the trial its first fit. Returns the makespan, or stops past the limit."""
    one, in_use, makespan = np.uint64(1), state.in_use, 0
    state.job_free[:], state.in_use[:limit] = 0, 0
    for machine in range(len(state.is_busy)):
        state.is_busy[machine][:limit] = False
    for step in state.trial:
        is_busy, most = state.is_busy[step.machine], state.capacity - step.amount
        start = clear = np.uint64(state.job_free[step.job])
        end = start + step.duration
        # Looking back from the end finds the last obstacle first, and no time is looked at twice.
        while clear < end <= limit:
            time = end
            while time > clear and not (is_busy[time - one] | (in_use[time - one] > most)):
                time -= one
            if time > clear:
                start = time
            clear, end = end, start + step.duration
        if end > limit:
            return limit + 1
        for time in range(start, end):
            is_busy[time] = True
            in_use[time] += step.amount
        step.end = state.job_free[step.job] = end
        makespan = max(makespan, int(step.end))
    return makespan


@inlined
def _turn_round(state: CrewList, makespan: int, target: Records) -> None:
    """List the trial by falling end, by a counting sort. Of equal ends, the later comes first."""
    counts = state.counts[: makespan + 1]
    counts[:] = 0
    for step in state.trial:
        counts[step.end] += 1
    for time in range(makespan - 1, -1, -1):
        counts[time] += counts[time + 1]
    for step in state.trial:
        counts[step.end] -= 1
        target[counts[step.end]] = step


@inlined
def _disturb(state: CrewList, reach: int) -> None:
    """Within a stretch of the list, one job's steps go before all others, or after them."""
    listed, trial = state.listed, state.trial
    last = below(state.random, len(listed))
    first, is_held = max(last - 1 - below(state.random, reach), 0), below(state.random, 2) == 0
    place, job = first, listed[first if is_held else last].job
    for wanted in (not is_held, is_held):
        for position in range(first, last + 1):
            if (listed[position].job == job) == wanted:
                trial[place], place = listed[position], place + 1


@inlined
def _copy(source: Records, target: Records) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@kernel
def anneal_list(
    state: CrewList, direction: int, temperature: float, moves: int, reach: int, slack: int
) -> int:
    """Go on from the list, which is in this direction, and return the direction that it has afterwards.

    A trial that fails by at most `slack` is booked once more, in the other direction.
    """
    makespan = horizon = len(state.in_use)
    for move in range(moves):
        limit = min(makespan + int(-temperature * math.log(uniform(state.random))), horizon)
        _copy(state.listed, state.trial)
        if move:
            _disturb(state, reach)
        lenient = min(limit + slack, horizon)
        trial, is_turned = _book(state, lenient), False
        if limit < trial <= lenient:
            _turn_round(state, trial, state.spare)
            _copy(state.spare, state.trial)
            trial, is_turned = _book(state, limit), True
        if trial > limit:
            continue
        makespan, direction = trial, direction ^ is_turned
        if trial < state.best_makespan[0]:
            state.best_makespan[0] = trial
            for step in state.trial:
                state.best_starts[step.operation] = (
                    trial - step.end if direction else step.end - step.duration
                )
        _turn_round(state, trial, state.listed)
        direction ^= 1
    return direction
