"""Deadlines and maximum lags that cannot be kept. In a replan, those that the floor can break are let be."""

from collections.abc import Iterator

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.columns import Mask
from glowshop_solver.model.violations import proven, quoted
from glowshop_solver.presolve.proofs.earliest import EarliestTimes
from glowshop_solver.presolve.proofs.shifts import Outlook
from glowshop_solver.presolve.shared import SharedView
from glowshop_solver.replan.floor import Floor


def hard_deadlines(floor: Floor) -> dict[int, int]:
    """By the last operation of their job."""
    shop = floor.ways.shop
    jobs = [] if floor.is_replan else np.flatnonzero(shop.rules.deadlines < FOREVER).tolist()
    return {int(shop.last_operations[job]): int(shop.rules.deadlines[job]) for job in jobs}


def contradictory_lags(floor: Floor) -> Iterator[Violation]:
    shop, named = floor.ways.shop, set()
    arcs = shop.open_arcs(floor.has_started)
    # With transfer batches the lag counts from the first batch, and the maximum lag from the last.
    arcs = arcs[(arcs["lag"] > arcs["max_lag"]) & (arcs["batches"] == 1) & ~floor.has_started[arcs["before"]]]
    for before, after, lag, max_lag, *_ in arcs.tolist():
        if (field := f"{shop.path(before)}.max_lag") not in named:
            named.add(field)
            limit, own = f"the maximum lag of {shop.name(before)} is {max_lag} time units", shop.lags[before]
            if own > max_lag:
                yield proven(field, f"{limit}, but its lag is {own - max_lag} time units longer")
            else:
                trip = f"the shortest trip to {shop.name(after)} takes {lag - own}"
                yield proven(field, f"{limit}, but {trip}" + f", on top of its lag of {own}" * bool(own))


def endless_waits(view: SharedView, earliest: EarliestTimes, usable: Mask) -> Iterator[Violation]:
    """Push steps as late as their maximum lags want, and see whether two never meet."""
    shop, near = view.floor.ways.shop, view.floor.ways.hours
    stray = earliest.close_waits(near.horizon)
    if stray != NONE and near.calendars.weeks:
        outlook = Outlook(shop, near, near.horizon)
        earliest = EarliestTimes(view.floor, outlook.far, usable, earliest.operations, view.most_parts)
        # The proof needs a full cycle of regular weeks in which every step is ready.
        is_in_sight = (
            max(outlook.regular_from, *earliest.ends.values()) + outlook.cycle <= outlook.far.horizon
        )
        stray = earliest.close_waits(outlook.far.horizon) if is_in_sight else NONE
    if stray != NONE:
        limit, after = shop.rules.max_lags[stray], shop.name(earliest.pushed[stray][1])
        yield proven(
            f"{shop.path(stray)}.max_lag",
            f"the working hours never let {after} start within the maximum lag of {limit} time units "
            f"after {shop.name(stray)}, while the other steps keep theirs",
        )


def missed_limits(floor: Floor, earliest: EarliestTimes) -> Iterator[Violation]:
    shop = floor.ways.shop
    for before, after in floor.ties:
        if before in floor.pins:
            limit, end, start = (
                shop.rules.max_lags[before],
                earliest.latest_pinned_end(before),
                earliest.starts[after],
            )
            if start > end + limit:
                yield proven(
                    f"{shop.path(before)}.max_lag",
                    f"the pinned {shop.name(before)} ends at time {end} and {shop.name(after)} cannot start "
                    f"before time {start}, which exceeds the maximum lag by {start - end - limit} time units",
                )
    for last, deadline in hard_deadlines(floor).items():
        if (end := earliest.ends[last]) > deadline:
            job = shop.job_of[last]
            yield proven(
                f"jobs[{job}].deadline",
                f"job {quoted(shop.job_ids[job])} cannot end before time {end} even in an empty plant, so it "
                f"misses its deadline at time {deadline} by at least {end - deadline} time units",
            )
