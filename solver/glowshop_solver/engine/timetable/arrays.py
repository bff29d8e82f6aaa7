"""The problem with its resources and rules, and the timetable into which work is inserted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.sorting import Entries
from glowshop_solver.model.arrays import ARC, MACHINE, MODE, OPERATION, Floats, Ints, Records, record


def _extended(base: np.dtype[np.void], **fields: type) -> np.dtype[np.void]:
    return record(**{name: base[name].type for name in base.names or ()}, **fields)


TIMETABLE_OPERATION = _extended(
    OPERATION,
    deadline=np.int32,  # the latest end
    is_deadline_breakable=np.bool_,
    family=np.int32,
    size=np.int32,
    batches_in=np.int32,  # the transfer batches in which its lot arrives
    batches_out=np.int32,
    consumptions_begin=np.int32,
    consumptions_end=np.int32,
    lots_begin=np.int32,  # entries of `own_lots`
    lots_end=np.int32,
    lag=np.int32,
    # The operations of all options for its step, of its routing, and of all its order's routings.
    step_begin=np.int32,
    step_end=np.int32,
    routing_begin=np.int32,
    routing_end=np.int32,
    order_begin=np.int32,
    order_end=np.int32,
    parts=np.int32,
    previous_begin=np.int32,  # entries of `previous_resources`
    previous_end=np.int32,
    first_cheapest_end=np.int32,  # the ends between these two cost it least, work in progress aside
    last_cheapest_end=np.int32,
    first_free_end=np.int32,  # the first end that costs it least in all
    tail=np.int32,  # the least time from its end to its job's
    late_after=np.int32,
    late_cost=np.float64,
    urgency=np.float64,  # roughly what a time unit of its delay costs; positive
)
TIMETABLE_MODE = _extended(MODE, needs_begin=np.int32, need_count=np.int32, cost=np.float64)
TIMETABLE_ARC = _extended(
    ARC,
    max_lag=np.int32,
    head_start=np.int32,  # how long before its end running work hands over its first batch
    is_breakable=np.bool_,
    has_batches=np.bool_,
)
TIMETABLE_MACHINE = _extended(
    MACHINE,
    needs_begin=np.int32,  # of its setups
    need_count=np.int32,
    batch_capacity=np.int32,
    is_shared=np.bool_,  # then it has no queue, and its places are one more need of its modes
)
NEED = record(candidates_begin=np.int32, candidates_end=np.int32)
# One way to serve a need. Its windows are the times at which the resource has at least that amount.
CANDIDATE = record(
    resource=np.int32, amount=np.int32, is_held=np.bool_, windows_begin=np.int32, windows_end=np.int32
)
# Quantities are scaled to whole numbers, so that inserting and removing leave no rounding behind.
CONSUMPTION = record(periods_begin=np.int32, periods_end=np.int32, quantity=np.int64)
# What an operation makes (above 0) or takes of a made material. A supply has a time in place of an operation.
# The lots of one material stand together, and those that are taken come last.
LOT = record(
    operation=np.int32, time=np.int32, material_begin=np.int32, material_end=np.int32, quantity=np.float64
)


class TimetableProblem(NamedTuple):
    """A `Problem` with the same rows, and all that it leaves out."""

    job_begin: Ints
    operations: Records
    modes: Records
    dues: Records
    arcs: Records
    outgoing: Ints
    machines: Records
    windows: Records
    buckets: Records
    setups: Ints
    setup_costs: Floats  # beside `setups`
    needs: Records
    candidates: Records
    consumptions: Records
    lots: Records  # none where pegs tie the steps
    own_lots: Ints  # rows of `lots`, by operation
    travel: Ints
    previous_resources: Ints  # in the plan being revised
    resource_change_cost: float
    makespan_cost: float
    prices_flow: bool
    horizon: int
    setup_crew_column: int  # the columns of a crew before this one serve the operation, the rest its setup
    crew_width: int


BOOKING = record(
    is_inserted=np.bool_,
    is_absent=np.bool_,  # of an option that is not taken: it counts as inserted, but holds and binds nothing
    is_unplaced=np.bool_,  # it found no place at all: it has times, but holds nothing
    mode=np.int32,
    start=np.int32,
    end=np.int32,
    work=np.int32,  # its duration, or its load's
    handover=np.int32,  # when its first transfer batch is done
    last_batch_start=np.int32,  # when it begins the last of the batches that it receives
    setup_start=np.int32,  # NONE unless its setup holds resources
    setup_end=np.int32,
    setup_work=np.int32,
    setup_shortfall=np.int32,
    setup_cost=np.float64,
    cost=np.float64,
    move_cost=np.float64,  # the part of the cost that is outside the objective
    flow_cost=np.float64,  # the part for work in progress, which means nothing without the order's others
    violation=np.int64,  # time units by which it breaks hard rules
    excess=np.int64,  # the same for the limits that a replan may break
)
# A machine's operations by start, between two entries without one. `worked` is the machine's working time.
QUEUE_ENTRY = record(
    operation=np.int32,
    start=np.int32,
    end=np.int32,
    worked_at_start=np.int32,
    worked_at_end=np.int32,
    setup_row=np.int32,
    setup_column=np.int32,
)
# A resource's state from this time to the next level's. The last level is at FOREVER.
LEVEL = record(time=np.int32, capacity=np.int32, used=np.int32)
# A material's stock at the end of the period that a delivery opens.
PERIOD = record(start=np.int32, left=np.int64)
RANGE = record(begin=np.int32, end=np.int32)

# What the search asks of an operation's next booking.
HINT = record(
    mode=np.int32,  # NONE leaves the choice open
    is_mode_loose=np.bool_,  # any other mode on the same machine will do
    keeps_crew=np.bool_,
    keeps_setup_crew=np.bool_,
    crew_draw=np.int32,  # unless 0, a random number that picks the resources
    not_before=np.int32,
    setup_not_before=np.int32,
    least_end=np.int32,
    latest_end=np.int32,
    pushes=np.int32,  # how often a maximum lag has raised `least_end`
)
# An operation or a setup for which a time is sought.
TASK = record(
    machine=np.int64,
    needs_begin=np.int64,
    need_count=np.int64,
    crew=np.int64,  # its first entry of `crews`
    duration=np.int64,
    pausable=np.bool_,
    least_end=np.int64,
    latest_end=np.int64,
    last_batch=np.int64,  # this much of its work must be left at `last_batch_from`
    last_batch_from=np.int64,
)
# The best place found so far for the operation that is being inserted.
CHOICE = record(
    operation=np.int64,
    ready=np.int64,
    latest_start=np.int64,
    score=np.float64,  # in time units
    mode=np.int64,
    start=np.int64,
    end=np.int64,
    work=np.int64,
    rotation=np.int64,  # decides between equally good resources
    machine_time_weight=np.float64,  # what a unit of work or setup adds to the score
    price_weight=np.float64,  # the share of prices that counts
)
TOTALS = record(cost=np.float64, move_cost=np.float64, violation=np.int64, excess=np.int64, makespan=np.int64)
JOURNAL = record(length=np.int64, insertions=np.int64)
# When the insertion of a list is given up.
BUDGET = record(last_insertion=np.int64, cost=np.float64, makespan=np.int64)


class Timetable(NamedTuple):
    """A schedule with all that it holds. Each thread needs its own."""

    problem: TimetableProblem
    bookings: Records
    crews: Ints  # rows of `candidates`: a row of `crew_width` for each operation, then two for trials
    hints: Records
    queues: Records
    queue_ranges: Records  # by machine
    levels: Records
    level_ranges: Records  # by resource
    periods: Records
    tasks: Records  # the operation being placed, a setup, and work whose use is being entered
    choice: Records
    totals: Records  # now, and before the open changes
    # The operations changed since the last commit, and what they were before.
    journal: Records
    changed: Ints
    is_changed: NDArray[np.bool_]
    old_bookings: Records
    old_crews: Ints
    budget: Records
    stack: Ints
    moves: Entries  # one material's lots, in the order of time
