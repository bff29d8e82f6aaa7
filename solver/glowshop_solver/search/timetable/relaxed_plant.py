"""A plant without what only a timetable can express, for the much faster search on machine orders."""

from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.costs import with_dues
from glowshop_solver.engine.timetable.space import TimetableSpace
from glowshop_solver.model.arrays import DUE, FOREVER, Ints, Placement, Problem, Records
from glowshop_solver.model.columns import Column, offsets

# An operation chooses among at most this many of a machine's places.
_MOST_PLACES_TO_CHOOSE = 4


class RelaxedPlant(NamedTuple):
    problem: Problem
    modes: Ints  # the row of the true problem that each mode stands for


def time_windows(space: TimetableSpace, anchor: Placement | None) -> tuple[Column, Column]:
    """Releases and deadlines that stand for deliveries and maximum lags, near a plan that may break those.

    The two steps of a maximum lag share its slack: the one may go so much earlier, the other later.
    Where it is exceeded, the earlier step must wait.
    """
    operations, arcs = space.problem.operations, space.problem.arcs
    deadlines = operations["deadline"].astype(np.int64)
    if anchor is None:
        return operations["release"], deadlines
    releases, arcs = _after_deliveries(space, anchor.start), arcs[arcs["max_lag"] < FOREVER]
    before, after = arcs["before"], arcs["after"]
    spare = anchor.end[before] + arcs["max_lag"].astype(np.int64) - anchor.start[after]
    delay = np.maximum(spare // 2, 0)
    np.minimum.at(deadlines, after, anchor.end[after] + delay)
    np.maximum.at(releases, before, anchor.start[before] + delay - spare)
    return np.where(operations["pinned"], operations["release"], releases), deadlines


def relaxed_plant(space: TimetableSpace) -> RelaxedPlant:
    """Shared machines, ovens and prices are imitated; the other rules are left out."""
    plain, true = space.compiled.problem, space.problem
    owners = np.repeat(np.arange(space.size), plain.operations["modes_end"] - plain.operations["modes_begin"])
    rows = _best_mode_of_each_machine(space, owners)

    # Each place of a shared machine or of an oven becomes a machine.
    places = _places(space, owners[rows], plain.modes["machine"][rows])
    choices = np.minimum(places, _MOST_PLACES_TO_CHOOSE)[plain.modes["machine"][rows]]
    choices[plain.operations["pinned"][owners[rows]]] = 1
    rows = np.repeat(rows, choices)
    modes, machines = plain.modes[rows], plain.modes["machine"][rows]
    turns = np.argsort(np.argsort(machines, kind="stable"))
    modes["machine"] = offsets(places)[machines] + turns % places[machines]
    modes["move_cost"] += true.modes["cost"][rows]

    operations, bounds = plain.operations.copy(), offsets(np.bincount(owners[rows]))
    operations["modes_begin"], operations["modes_end"] = bounds[:-1], bounds[1:]
    is_crowded = (places > 1) | (true.machines["batch_capacity"] > 0)
    # These pins may hold only thanks to the rules left out.
    operations["pinned"] &= ~is_crowded[machines[bounds[:-1]]] & (true.operations["batches_in"] == 1)
    problem = plain._replace(operations=operations, modes=modes, machines=np.repeat(plain.machines, places))
    lead_time = space.typical_duration * space.size / len(true.job_begin)
    return RelaxedPlant(with_late_rates(problem, true.operations, 4 * lead_time + 1), rows.astype(np.int32))


def _best_mode_of_each_machine(space: TimetableSpace, owners: Column) -> Column:
    modes, operations = space.problem.modes, space.problem.operations
    scores = modes["duration"] + modes["cost"] / operations["urgency"][owners]
    order = np.lexsort((scores, modes["machine"], owners))
    is_first = (np.diff(owners[order], prepend=-1) != 0) | (np.diff(modes["machine"][order], prepend=-1) != 0)
    rows: Column = order[is_first]
    return rows


def _places(space: TimetableSpace, owners: Column, machines: Ints) -> Column:
    count = len(space.problem.machines)
    users = np.maximum(np.bincount(machines, minlength=count), 1)
    sizes = np.bincount(machines, space.problem.operations["size"][owners], count) / users
    # Loads are seldom full, since their members must be ready together.
    loads = np.sqrt(space.problem.machines["batch_capacity"] / np.maximum(sizes, 1)).round().astype(np.int64)
    places: Column = np.minimum(np.maximum(space.compiled.shop.rules.machine_capacities, loads), users)
    return places


def _after_deliveries(space: TimetableSpace, starts: Ints) -> Column:
    """Each operation's release, if deliveries go to the consumers in the order of these starts."""
    consumes, floor = space.compiled.shop.rules.consumes, space.compiled.floor
    operations, taken = space.problem.operations, [0.0] * len(floor.supplies)
    releases: Column = operations["release"].astype(np.int64)
    for operation in sorted(consumes.keys() - floor.started.keys(), key=lambda number: starts[number]):
        for material, quantity in consumes[operation].items():
            taken[material] += quantity
            if not operations["pinned"][operation]:
                releases[operation] = max(
                    releases[operation], floor.supplies[material].time_of(taken[material])
                )
    return releases


def with_late_rates(problem: Problem, operations: Records, lead_time: float) -> Problem:
    """Each late cost of a timetable's operations as a tardiness rate, which adds up to it in this time."""
    priced = operations["late_cost"].nonzero()[0].astype(np.int32)
    dues = np.zeros(len(priced), DUE)
    dues["time"], dues["tardiness_cost"] = (
        operations["late_after"][priced],
        operations["late_cost"][priced] / lead_time,
    )
    return with_dues(problem, priced, dues)
