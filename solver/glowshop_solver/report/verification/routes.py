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
    releases, starts, now = table.shop.operation_releases, table.starts, table.compiled.floor.now
    for operation in planned(table, starts < releases):
        yield operation, f"starts at {starts[operation]}, before its release at {releases[operation]}"
    for operation in planned(table, (releases <= starts) & (starts < now)):
        yield operation, f"starts at {starts[operation]}, in the past: the time is now {now}"


def precedence_faults(table: Timetable) -> Iterator[Fault]:
    shop, work, starts = table.shop, table.work, table.starts
    before, after = (side[~table.started[shop.precedences[1]]] for side in shop.precedences)
    handovers = last_handovers = table.ends[before] + shop.lags[before]
    last_starts = starts[after]
    if shop.features.transfer_batches:
        batches = shop.rules.transfer_batches
        first_done = work.after_working(-(-work.worked // batches)) + shop.lags
        floor = table.compiled.floor
        first_done[list(floor.handovers)] = list(floor.handovers.values())
        handovers = np.where(batches[before] > 1, first_done[before], handovers)
        last_batch = -(-work.worked // np.roll(batches, 1))
        last_starts = np.where(last_batch > 0, work.after_working(work.worked - last_batch + 1) - 1, starts)[
            after
        ]
    for arc in np.flatnonzero((starts[after] < handovers) | (last_starts < last_handovers)).tolist():
        operation, feeder = int(after[arc]), shop.name(before[arc])
        if starts[operation] < handovers[arc]:
            yield operation, f"starts at {starts[operation]}, before {feeder} lets it at {handovers[arc]}"
        else:
            handover = f"{feeder} hands it over at {last_handovers[arc]}"
            yield operation, f"starts its last transfer batch at {last_starts[arc]}, before {handover}"


def time_limit_faults(table: Timetable) -> Iterator[Fault]:
    """A replan may break deadlines, and waits that have begun; it then lists them."""
    shop = table.shop
    for before, after, excess in long_waits(table):
        if not table.started[before] and not table.started[after]:
            limit = shop.rules.max_lags[before]
            yield after, f"waits {limit + excess} after {shop.name(before)}, whose maximum lag is {limit}"
    if not shop.instance.HasField("replan"):
        for operation, excess in missed_deadlines(table):
            end = table.ends[operation]
            yield operation, f"ends at {end}, after its job's deadline at {end - excess}"


def long_waits(table: Timetable) -> list[LongWait]:
    before, after = table.shop.precedences
    excess = table.starts[after] - table.ends[before] - table.shop.rules.max_lags[before]
    return [LongWait(*row) for row in np.column_stack((before, after, excess))[excess > 0].tolist()]


def missed_deadlines(table: Timetable) -> list[tuple[int, int]]:
    """The last operation of each job that ends after its deadline, and by how much."""
    last = table.shop.last_operations
    excess = table.ends[last] - table.shop.rules.deadlines
    return list(zip(last[excess > 0].tolist(), excess[excess > 0].tolist(), strict=True))
