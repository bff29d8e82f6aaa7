"""A shop with its times rounded to ticks. A slot is a tick in which a machine works."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.costs import due_owners
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.jit.kernels import inlined
from glowshop_solver.jit.vectors import Singles, table
from glowshop_solver.model.arrays import FOREVER, Floats, Ints, Placement, Problem, Records, record

DEMAND = record(
    machine=np.int32,
    calendar=np.int32,  # its machine's, or a part of that
    slots=np.int32,
    setup_slots=np.int32,  # the first of those, for which its job need not be ready
    work_slots=np.int32,  # the others
    fill=np.float32,  # the share that it uses of each
    most_ticks=np.int32,  # for the work after the setup, with the closed ticks between
    cost=np.float32,
    claims_begin=np.int32,
    claims_end=np.int32,
    work_fill=np.float32,  # the share of each work slot for which it needs its crew
    setter_ticks=np.int32,  # for so long from its first slot it needs the crew of its setup
    setter_fill=np.float32,
)
# A need. It takes one of some rows in the open ticks of a calendar.
CLAIM = record(
    candidates_begin=np.int32,
    candidates_end=np.int32,
    amount=np.float32,
    calendar=np.int32,
    is_setup=np.bool_,
)
USE = record(deliveries_begin=np.int32, deliveries_end=np.int32, quantity=np.float64)
# What a material lacks just before a delivery.
STOCK = record(tick=np.int64, shortage=np.float64, price=np.float64)
# Costs are per tick, in units of the shop's typical rate.
TARGET = record(tick=np.float32, earliness_cost=np.float32, tardiness_cost=np.float32, late_cost=np.float32)

# Beyond this, a pin's cost would drown all prices in 32-bit sums.
_DEAREST_RATE = 1e3
# Routes are too rough to be held to a deadline at any price.
_DEADLINE_RATE = 30
# Not quite a half, because times often lie halfway between ticks, and all those must round alike.
_ROUNDING = 0.499
# Durations round up more readily. Where many round down, jobs seem to flow faster than they can.
# With pins and downtimes they always do: work that only seems to fit a shift misses its pin by a night.
_ROUNDING_UP, _CAUTIOUS_ROUNDING_UP = 0.2, 0.5


class Grid(NamedTuple):
    """A row is what has prices: a machine or, after those, a pool of people or tools."""

    ticks: int
    fineness: float  # ticks per typical duration
    machines: int
    calendars: Ints  # by row; those with the same hours share one, which then stays in the cache
    is_open: Singles  # [calendar, tick]
    slots_before: Ints  # [calendar, tick]
    tick_of: Ints  # [calendar, slot]
    shift_left: Ints  # [calendar, slot]: how many slots follow without a break, this one included
    releases: Ints  # by operation
    waits: Ints  # by operation: how long its successor may wait beyond the lag
    lags: Ints  # by arc
    demands: Records  # by mode
    targets: Records  # by due date
    reserved: Singles  # [row, slot]: the load without any route. A row is full at 1
    scales: Singles  # by row: the load of one unit
    claims: Records
    candidates: Ints
    uses_begin: Ints  # each operation's first row of `uses`, then their number
    uses: Records
    stock: Records


@inlined
def count_slots(grid: Grid, row: int, tick: int) -> int:
    """How many the row has before this tick."""
    return int(grid.slots_before[grid.calendars[row], tick])


def grid_of(
    space: SearchSpace,
    boundaries: Floats,
    known: Placement,
    is_routed: NDArray[np.bool_],
    sets_up_early: bool,
) -> Grid:
    """The grid whose ticks lie between these evenly spaced times. Work that is not routed stays as known."""
    problem, ticks = space.problem, len(boundaries) - 1
    origin, width = boundaries[0], boundaries[1] - boundaries[0]

    def in_ticks(times: Floats | Ints) -> Ints:
        return np.asarray(np.clip(np.floor(times / width + _ROUNDING), 0, ticks), np.int32)

    examples, calendars = _calendars(problem)
    worked = np.array([in_ticks(_worked(problem, machine, boundaries)) for machine in examples])
    # Kernels rely on one slot for each open tick, however the rounding falls.
    is_open = np.diff(worked) > 0

    modes = problem.modes
    is_cautious = problem.has_downtimes and len(space.pinned) > 0
    padding = width * (_CAUTIOUS_ROUNDING_UP if is_cautious else _ROUNDING_UP)
    time_taken = modes["duration"] + _expected_setups(problem)
    demands = np.zeros(len(modes), DEMAND)
    demands["machine"], demands["calendar"] = modes["machine"], calendars[modes["machine"]]
    demands["slots"] = np.maximum(in_ticks(time_taken + padding), 1)
    demands["fill"] = time_taken / width / demands["slots"]
    with_job = modes["duration"] if sets_up_early else time_taken
    work = np.maximum(in_ticks(with_job + padding), 1)
    demands["setup_slots"], demands["work_slots"] = demands["slots"] - work, work
    demands["most_ticks"] = np.where(
        _must_run_whole(problem, _usual_shifts(is_open)[calendars], work), work, FOREVER
    )
    if space.has_joins:
        # A join takes no time, and needs no open machine.
        demands[modes_of_joins := problem.operations["modes_begin"][problem.operations["is_join"]]] = 0
        demands["calendar"][modes_of_joins], is_open = (
            len(is_open),
            np.vstack((is_open, np.ones(ticks, np.bool_))),
        )

    targets = np.zeros(len(problem.dues), TARGET)
    targets["tick"] = np.clip((problem.dues["time"] - origin) / width, 0, ticks)
    for cost in ("earliness_cost", "tardiness_cost"):
        targets[cost] = np.minimum(problem.dues[cost] / space.typical_rate, _DEAREST_RATE)
    # A pin is rounded like the work before it, which could otherwise be late by a part of a tick at best.
    is_pin = problem.dues["is_limit"] & problem.operations["pinned"][due_owners(problem)]
    targets["tardiness_cost"][problem.dues["is_limit"] & ~is_pin] = _DEADLINE_RATE
    targets["tick"][is_pin] = np.floor(targets["tick"][is_pin] + 0.5)

    grid = Grid(
        ticks,
        float(space.typical_duration / width),
        len(calendars),
        calendars,
        *calendar_tables(is_open),
        releases=in_ticks(problem.operations["release"] - origin),
        waits=np.full(space.size, FOREVER, np.int32),
        lags=in_ticks(problem.arcs["lag"] + _trips(problem, known)),
        demands=demands,
        targets=targets,
        reserved=np.zeros((len(calendars), ticks + 1), np.float32),
        scales=np.ones(len(calendars), np.float32),
        claims=np.zeros(0, CLAIM),
        candidates=np.zeros(0, np.int32),
        uses_begin=np.zeros(space.size + 1, np.int32),
        uses=np.zeros(0, USE),
        stock=np.zeros(0, STOCK),
    )
    # Pins pay no price: two that overlap by rounding would drive one up without end.
    is_fixed = ~is_routed | problem.operations["pinned"]
    inside = np.flatnonzero(is_fixed & (known.end > origin) & (known.start < boundaries[-1]))
    starts = np.where(problem.operations["pinned"], problem.operations["release"], known.start)
    _reserve(grid, known.mode[inside], in_ticks(starts[inside] - origin))
    demands["fill"][problem.operations["modes_begin"][space.pinned]] = 0
    return grid


def _calendars(problem: Problem) -> tuple[Records, Ints]:
    """One machine for each set of working hours, and the number of every machine's set."""
    numbers: dict[tuple[int, bytes], int] = {}
    calendars = np.zeros(len(problem.machines), np.int32)
    for index, machine in enumerate(problem.machines):
        windows = problem.windows[machine["windows_begin"] : machine["windows_end"]]
        calendars[index] = numbers.setdefault((machine["ready"], windows.tobytes()), len(numbers))
    return problem.machines[np.unique(calendars, return_index=True)[1]], calendars


def calendar_tables(is_open: NDArray[np.bool_]) -> tuple[Singles, Ints, Ints, Ints]:
    """A grid's `is_open`, `slots_before`, `tick_of` and `shift_left`."""
    ticks, shares = np.arange(is_open.shape[1], dtype=np.int32), table(*is_open.shape)
    shares[:, : len(ticks)] = is_open
    slots_before = np.pad(is_open, ((0, 0), (1, 0))).cumsum(axis=1, dtype=np.int32)
    tick_of = np.argsort(~is_open, axis=1, kind="stable").astype(np.int32)
    closings = np.minimum.accumulate(np.where(is_open, len(ticks), ticks)[:, ::-1], axis=1)[:, ::-1]
    shift_left = np.ascontiguousarray(np.take_along_axis(closings - ticks, tick_of, axis=1), np.int32)
    return shares, slots_before, tick_of, shift_left


def _trips(problem: Problem, known: Placement) -> Ints:
    """By arc. Routes choose machines without regard to travel, so they expect that of the known plan."""
    machines, arcs = problem.machines[problem.modes["machine"][known.mode]], problem.arcs
    cells = machines["travel_row"][arcs["before"]] + machines["travel_column"][arcs["after"]]
    trips: Ints = problem.travel[cells * arcs["is_trip"]]
    return trips


def _usual_shifts(is_open: NDArray[np.bool_]) -> Floats:
    """By calendar, in ticks."""
    edges = np.diff(is_open, prepend=False, append=False)
    shifts = [np.diff(np.flatnonzero(own))[::2] for own in edges]
    return np.array([np.median(own) if len(own) else 0.0 for own in shifts])


def _must_run_whole(problem: Problem, usual_shifts: Floats, slots: Ints) -> NDArray[np.bool_]:
    """By mode, whether it may not pause. One that barely fits a shift may, as rounding could shut it out."""
    operations = problem.operations
    is_pausable = np.repeat(operations["pausable"], operations["modes_end"] - operations["modes_begin"])
    return np.asarray(~is_pausable & (slots < usual_shifts[problem.modes["machine"]]))


def _reserve(grid: Grid, modes: Ints, starts: Ints) -> None:
    demands = grid.demands[modes]
    machines = demands["machine"]
    first = np.maximum(grid.slots_before[demands["calendar"], starts] - demands["setup_slots"], 0)
    changes = np.zeros(grid.reserved.shape)
    np.add.at(changes, (machines, first), demands["fill"])
    np.add.at(changes, (machines, np.minimum(first + demands["slots"], grid.ticks)), -demands["fill"])
    grid.reserved[:] = np.clip(changes.cumsum(axis=1), 0, 1)


def _worked(problem: Problem, machine: Records, times: Floats) -> Floats:
    """The machine's working time from the first of these times to each."""
    windows = problem.windows[machine["windows_begin"] : machine["windows_end"]]
    times = np.maximum(times, machine["ready"])
    latest = windows[np.maximum(np.searchsorted(windows["start"], times, side="right") - 1, 0)]
    worked = latest["worked_before"] + np.clip(times, latest["start"], latest["end"]) - latest["start"]
    return np.asarray(worked - worked[0])


def _expected_setups(problem: Problem) -> Floats:
    """By mode, the mean setup from all the work that its machine can do."""
    modes, means = problem.modes, np.zeros(len(problem.modes))
    by_machine = np.argsort(modes["machine"], kind="stable")
    groups = np.split(by_machine, np.cumsum(np.bincount(modes["machine"]))[:-1]) if problem.has_setups else []
    for own in filter(len, groups):
        rows, counts = np.unique(modes["setup_row"][own], return_counts=True)
        columns, places = np.unique(modes["setup_column"][own], return_inverse=True)
        means[own] = np.average(problem.setups[rows[:, None] + columns], axis=0, weights=counts)[places]
    return np.where(modes["duration"] > 0, means, 0)
