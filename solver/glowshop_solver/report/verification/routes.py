"""The rules along a job's route: releases, the order of steps, transfer batches and time limits."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.verification.faults import Fault, planned


class LongWait(NamedTuple):
    """A start that is later than the maximum lag of an earlier operation allows."""

    before: int
    after: int
    excess: int


def release_faults(table: Timetable) -> Iterator[Fault]:
    shop, starts, now = table.shop, table.starts, table.compiled.floor.now
    # Pegs are a plan's own choice, and the stock shows whether it has its materials.
    releases = shop.unpegged().operation_releases
    for operation in planned(table, starts < releases):
        yield operation, f"starts at {starts[operation]}, before its release at {releases[operation]}"
    for operation in planned(table, (releases <= starts) & (starts < now) & ~shop.is_join):
        yield operation, f"starts at {starts[operation]}, in the past: the time is now {now}"


def precedence_faults(table: Timetable) -> Iterator[Fault]:
    shop, work, starts = table.shop, table.work, table.starts
    arcs = shop.stated_arcs[~table.started[shop.stated_arcs["after"]]]
    before, after, lags = arcs["before"], arcs["after"], shop.lags_between(arcs, table.machines)
    handovers = last_handovers = table.ends[before] + lags
    last_starts = starts[after]
    if shop.features.transfer_batches:
        first_done = work.after_working(-(-work.worked // shop.rules.transfer_batches))
        for operation, time in table.compiled.floor.handovers.items():
            first_done[operation] = time - shop.lags[operation]
        handovers = np.where(arcs["batches"] > 1, first_done[before] + lags, handovers)
        for batches in np.unique(arcs["batches"][arcs["batches"] > 1]).tolist():
            last_batch = -(-work.worked // batches)
            own = np.where(last_batch > 0, work.after_working(work.worked - last_batch + 1) - 1, starts)
            last_starts = np.where(arcs["batches"] == batches, own[after], last_starts)
    for arc in np.flatnonzero((starts[after] < handovers) | (last_starts < last_handovers)).tolist():
        operation, feeder = int(after[arc]), shop.name(before[arc])
        trip = f", after a trip of {travel}" if (travel := lags[arc] - arcs["lag"][arc]) else ""
        if starts[operation] < handovers[arc]:
            handover = f"{feeder} lets it at {handovers[arc]}"
            yield operation, f"starts at {starts[operation]}, before {handover}{trip}"
        else:
            handover = f"{feeder} hands it over at {last_handovers[arc]}"
            yield operation, f"starts its last transfer batch at {last_starts[arc]}, before {handover}{trip}"


def time_limit_faults(table: Timetable) -> Iterator[Fault]:
    """A replan may break deadlines, and waits that have begun; it then lists them."""
    shop = table.shop
    for before, after, excess in long_waits(table):
        if not table.started[before] and not table.started[after]:
            limit = table.starts[after] - table.ends[before] - excess
            yield after, f"waits {limit + excess} after {shop.name(before)}, whose maximum lag is {limit}"
    if not shop.instance.HasField("replan"):
        for operation, excess in missed_deadlines(table):
            end = table.ends[operation]
            yield operation, f"ends at {end}, after its job's deadline at {end - excess}"


def long_waits(table: Timetable) -> list[LongWait]:
    before, after = table.shop.precedences
    excess = table.starts[after] - table.ends[before] - table.shop.arcs["max_lag"]
    return [LongWait(*row) for row in np.column_stack((before, after, excess))[excess > 0].tolist()]


def missed_deadlines(table: Timetable) -> list[tuple[int, int]]:
    """The work that ends last in each job that misses its deadline, and by how much."""
    shop, ends, missed = table.shop, table.ends, []
    excess = ends[shop.last_operations] - shop.rules.deadlines
    for job in np.flatnonzero(excess > 0).tolist():
        last = int(shop.last_operations[job])
        if shop.is_join[last]:
            last = max(shop.predecessors[last], key=ends.__getitem__)
        missed.append((last, int(excess[job])))
    return missed
