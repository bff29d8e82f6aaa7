"""Anneals a list of operations, which is inserted forwards and backwards in turn. That packs it tighter."""

import math
from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.randomness import RandomState, below, uniform
from glowshop_solver.jit.kernels import inlined, kernel
from glowshop_solver.model.arrays import Ints, Records, record
from glowshop_solver.model.columns import Column, point_to
from glowshop_solver.search.timetable.makespan.bit_profiles import DIGIT, first_fit, occupy

LISTED = record(operation=np.uint32, end=np.int32)
STEP = record(
    duration=np.int32,
    digits_begin=np.uint32,
    digits_end=np.uint32,
    links_begin=np.uint32,
    links_end=np.uint32,
)
LINK = record(before=np.uint32, lag=np.int32)


class ActivityList(NamedTuple):
    """A schedule turned round in time is one of the plant with reversed arcs, which is direction 1."""

    steps: Records  # by direction and operation
    links: Records
    digits: Records
    capacities: Column  # by plane
    free: Column  # by word and plane
    listed: Records  # by falling end, which is by rising start in the other direction
    trial: Records
    spare: Records
    ends: Ints  # by operation
    is_moved: Ints
    horizon: int
    best_starts: Ints
    best_makespan: Ints
    random: RandomState


def activity_list(
    order: Ints,
    durations: Column,
    arcs: Records,
    uses: list[dict[int, int]],
    capacities: list[int],
    random: RandomState,
) -> ActivityList:
    """`uses` gives each operation's amounts by resource, none of them above its capacity."""
    count, horizon = len(order), int(durations.sum() + arcs["lag"].sum())
    planes: dict[int, range] = {}
    bits: list[int] = []
    for resource in sorted({resource for own in uses for resource in own}):
        planes[resource] = range(len(bits), len(bits) + capacities[resource].bit_length())
        bits += [-(capacities[resource] >> digit & 1) for digit in range(len(planes[resource]))]
    digits = [
        [
            (plane, -(amount >> digit & 1), -(plane == planes[resource][-1]))
            for resource, amount in own.items()
            for digit, plane in enumerate(planes[resource])
        ]
        for own in uses
    ]
    steps, links = np.zeros(2 * count, STEP), np.zeros(2 * len(arcs), LINK)
    steps["duration"] = np.tile(durations, 2)
    for own in np.split(steps, 2):
        point_to(own, "digits", np.array([len(each) for each in digits]))
    waiting = np.append(arcs["after"], arcs["before"] + count)
    point_to(steps, "links", np.bincount(waiting, minlength=2 * count))
    links["before"], links["lag"] = np.append(arcs["before"], arcs["after"]), np.tile(arcs["lag"], 2)
    listed, spare = np.zeros(count, LISTED), np.zeros((3, count), np.int32)
    listed["operation"] = order
    return ActivityList(
        steps=steps.reshape(2, count),
        links=links[np.argsort(waiting, kind="stable")],
        digits=np.array([digit for own in digits for digit in own], DIGIT),
        capacities=np.array(bits, np.int64),
        free=np.zeros(((horizon >> 6) + 2, len(bits)), np.int64),
        listed=listed,
        trial=listed.copy(),
        spare=listed.copy(),
        ends=spare[0],
        is_moved=spare[1],
        horizon=horizon,
        best_starts=spare[2],
        best_makespan=np.array([horizon + 1], np.int32),
        random=random,
    )


@inlined
def _insert(state: ActivityList, direction: int, limit: int) -> int:
    """Give each operation of the trial its first fit. Returns the makespan, or stops past the limit."""
    makespan, steps = 0, state.steps[direction]
    for word in range((limit >> 6) + 2):
        for plane in range(len(state.capacities)):
            state.free[word, plane] = state.capacities[plane]
    for listed in state.trial:
        step, ready = steps[listed.operation], 0
        for row in range(step.links_begin, step.links_end):
            ready = max(ready, state.ends[state.links[row].before] + state.links[row].lag)
        digits = state.digits[step.digits_begin : step.digits_end]
        start = first_fit(state.free, digits, ready, step.duration, limit)
        end: int = start + step.duration
        if end > limit:
            return limit + 1
        occupy(state.free, digits, start, end)
        listed.end = state.ends[listed.operation] = end
        makespan = max(makespan, end)
    return makespan


@inlined
def _turn_round(trial: Records, target: Records) -> None:
    """List the trial by falling end, which its reverse nearly is. Of equal ends, the later comes first."""
    for position in range(len(trial)):
        step, place = trial[len(trial) - 1 - position], position
        while place and target[place - 1].end < step.end:
            target[place] = target[place - 1]
            place -= 1
        target[place] = step


@inlined
def _disturb(state: ActivityList, direction: int, reach: int) -> None:
    """In a stretch of the list, the last goes first with all that it waits for, or the other way round."""
    listed, is_moved = state.listed, state.is_moved
    last = below(state.random, len(listed))
    first, is_held = max(last - 1 - below(state.random, reach), 0), below(state.random, 2)
    source, target, way = (first, last, 1) if is_held else (last, first, -1)
    is_moved[:] = 0
    is_moved[listed[source].operation] = 1
    for position in range(source, target + way, way):
        if is_moved[listed[position].operation]:
            step = state.steps[direction ^ is_held, listed[position].operation]
            for row in range(step.links_begin, step.links_end):
                is_moved[state.links[row].before] = 1
    place = first
    for wanted in (1 - is_held, is_held):
        for position in range(first, last + 1):
            if is_moved[listed[position].operation] == wanted:
                state.trial[place], place = listed[position], place + 1


@inlined
def _copy(source: Records, target: Records) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@kernel
def anneal_list(
    state: ActivityList, direction: int, temperature: float, moves: int, reach: int, slack: int
) -> int:
    """Go on from the list, which is in this direction, and return the direction that it has afterwards.

    A trial that fails by at most `slack` is inserted once more, in the other direction.
    """
    makespan = horizon = state.horizon
    for move in range(moves):
        limit = min(makespan + int(-temperature * math.log(uniform(state.random))), horizon)
        _copy(state.listed, state.trial)
        if move:
            _disturb(state, direction, reach)
        lenient = min(limit + slack, horizon)
        trial, is_turned = _insert(state, direction, lenient), False
        if limit < trial <= lenient:
            _turn_round(state.trial, state.spare)
            _copy(state.spare, state.trial)
            trial, is_turned = _insert(state, direction ^ 1, limit), True
        if trial > limit:
            continue
        makespan, direction = trial, direction ^ is_turned
        if trial < state.best_makespan[0]:
            state.best_makespan[0] = trial
            for step in state.trial:
                start = step.end - state.steps[0, step.operation].duration
                state.best_starts[step.operation] = trial - step.end if direction else start
        _turn_round(state.trial, state.listed)
        direction ^= 1
    return direction
