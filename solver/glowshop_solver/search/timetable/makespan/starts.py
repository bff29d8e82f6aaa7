"""Runs the decoders on the best schedule's modes and crews, for as long as the timetable bears them out."""

import math
import time
from collections import Counter
from collections.abc import Callable

import numpy as np

from glowshop_solver.engine.randomness import random_state
from glowshop_solver.engine.timetable.space import TimetableSpace
from glowshop_solver.engine.timetable.state import TimetableSnapshot
from glowshop_solver.model.arrays import NONE, Floats, Ints, Placement, Records
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.makespan.justification import activity_list, anneal_list
from glowshop_solver.search.timetable.makespan.rigid_jobs import anneal_jobs, job_order, rigid_jobs

_MOST_OPERATIONS = 3000
# Profiles have a bit for each time unit, so that is made coarser until a mean duration has at most so many.
_LONGEST_MEAN_DURATION = 300
# In mean durations.
_RIGID_TEMPERATURES, _LIST_TEMPERATURES, _SLACK = (2.0, 0.6), (0.03, 0.01), 1.0
# In time units. Makespans are whole numbers, so a colder list could never take a longer one.
_COLDEST_LIST = 0.5, 0.22
# In places of the list.
_REACH = 100
_PLACEMENTS_PER_SLICE, _INSERTIONS_PER_SLICE = 400_000, 100_000
# A rough speed, to plan by.
_SLICE_SECONDS = 0.005
# A decoder that promises less than this share of what its schedule costs lacks a rule that matters.
_LEAST_TRUTH = 0.98


def decodable_share(space: TimetableSpace) -> float:
    """That of the work which leaves no choice of modes or people, since the decoders make none."""
    problem, operations = space.problem, space.problem.operations
    if not problem.makespan_cost or len(problem.dues) or space.size > _MOST_OPERATIONS:
        return 0.0
    needs, modes = problem.needs, problem.modes[operations["modes_begin"]]
    choices = np.append(0, np.cumsum(needs["candidates_end"] - needs["candidates_begin"] - 1))
    is_staffed = choices[modes["needs_begin"]] == choices[modes["needs_begin"] + modes["need_count"]]
    return float(np.mean(is_staffed & (operations["modes_end"] == operations["modes_begin"] + 1)))


def _arcs(space: TimetableSpace, modes: Ints) -> Records:
    """With the trips between these modes in their lags."""
    arcs = space.problem.arcs.copy()
    machines = space.problem.modes["machine"][modes]
    arcs["lag"] += arcs["is_trip"] * space.compiled.shop.travel.between(
        machines[arcs["before"]], machines[arcs["after"]]
    )
    return arcs


def order_rigid_jobs(incumbent: Incumbent, seconds: float, generator: np.random.Generator) -> bool:
    """As if no step could wait for the one before it."""
    space, job, known = incumbent.space, incumbent.space.plain.job, incumbent.best.bookings["mode"]
    modes, arcs, job_begin = space.problem.modes[known], _arcs(space, known), space.problem.job_begin
    durations, arcs = modes["duration"].astype(np.int64), arcs[job[arcs["before"]] == job[arcs["after"]]]
    spans = durations.copy()
    spans[arcs["before"]] += arcs["lag"]
    offsets = np.cumsum(spans) - spans
    offsets -= offsets[job_begin[job]]
    jobs = rigid_jobs(job_begin, modes["machine"], offsets, durations)
    state = job_order(len(jobs.lengths), generator, random_state(generator))
    moves = max(2, _PLACEMENTS_PER_SLICE // len(jobs.lengths) ** 2)

    def anneal(direction: int, temperature: float) -> tuple[int, int]:
        direction = anneal_jobs(jobs, state, direction, temperature, moves)
        return direction, int(state.best_makespan[0])

    def insert() -> TimetableSnapshot:
        starts = state.best_starts[job] + offsets
        return incumbent.inserter().follow(Placement(known, starts, starts))

    return _cool(
        incumbent, seconds, np.multiply(_RIGID_TEMPERATURES, max(durations.mean(), 1)), moves, anneal, insert
    )


def justify(incumbent: Incumbent, starts: Ints, seconds: float, generator: np.random.Generator) -> bool:
    """Anneal from the order of these starts, which may clash, gently enough to keep what is good in it."""
    space, best = incumbent.space, incumbent.best
    known = space.solution(best).placement
    arcs, durations = _arcs(space, known.mode), space.problem.modes["duration"][known.mode].astype(np.int64)
    unit = max(math.ceil((durations.mean() + arcs["lag"].sum() / space.size) / _LONGEST_MEAN_DURATION), 1)
    durations, arcs["lag"] = -(-durations // unit), -(-arcs["lag"] // unit)
    order = space.plain.order_by(starts)
    state = activity_list(order, durations, arcs, *_uses(space, best), random_state(generator))
    moves, slack = _INSERTIONS_PER_SLICE // space.size, int(_SLACK * durations.mean())

    def anneal(direction: int, temperature: float) -> tuple[int, int]:
        direction = anneal_list(state, direction, temperature, moves, _REACH, slack)
        return direction, int(state.best_makespan[0]) * unit

    def insert() -> TimetableSnapshot:
        inserter, listed = incumbent.inserter(), space.plain.order_by(state.best_starts)
        inserter.clear()
        inserter.ask_for(listed, known.mode[listed], known.crews and known.crews.resources[listed])
        return inserter.insert(space.pins_first(listed))

    temperatures = np.maximum(np.multiply(_LIST_TEMPERATURES, durations.mean()), _COLDEST_LIST)
    return _cool(incumbent, seconds, temperatures, moves, anneal, insert)


def _uses(space: TimetableSpace, plan: TimetableSnapshot) -> tuple[list[dict[int, int]], list[int]]:
    """What each operation takes of all that could run short, and the greatest capacities."""
    problem, levels, ranges = space.problem, space.blank.levels, space.blank.level_ranges.tolist()
    capacities = [int(levels["capacity"][begin:end].max()) for begin, end in ranges]
    candidates, uses, totals = problem.candidates[["resource", "amount"]].tolist(), [], Counter[int]()
    crews = plan.crews.reshape(space.size + 2, problem.crew_width)[: space.size].tolist()
    for mode, crew in zip(problem.modes[plan.bookings["mode"]], crews, strict=True):
        # A machine's places come last among the resources.
        own = Counter({len(ranges) - len(problem.machines) + int(mode["machine"]): 1})
        for member in crew[: mode["need_count"] - problem.machines["is_shared"][mode["machine"]]]:
            own.update({} if member == NONE else dict([candidates[member]]))
        uses.append(own)
        totals.update(own)
    return [
        {
            each: min(amount, capacities[each])
            for each, amount in own.items()
            if totals[each] > capacities[each]
        }
        for own in uses
    ], capacities


def _cool(
    incumbent: Incumbent,
    seconds: float,
    temperatures: Floats,
    moves: int,
    anneal: Callable[[int, float], tuple[int, int]],
    insert: Callable[[], TimetableSnapshot],
) -> bool:
    """Anneal slice by slice, and insert each better schedule. False as soon as one does not hold."""
    context, began, (hot, cold) = incumbent.context, time.monotonic(), temperatures.tolist()
    direction, progress, least = 0, 0.0, math.inf
    while progress < 1 and context.keep_going(moves):
        direction, makespan = anneal(direction, hot * (cold / hot) ** progress)
        if makespan < least:
            least, inserted = makespan, insert()
            incumbent.offer(inserted)
            if inserted.totals[0]["violation"] or makespan < _LEAST_TRUTH * inserted.totals[0]["makespan"]:
                return False
        by_clock = (time.monotonic() - began) / seconds
        progress = progress + _SLICE_SECONDS / seconds if context.is_repeatable else by_clock
    return True
