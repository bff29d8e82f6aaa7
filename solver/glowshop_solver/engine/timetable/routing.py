"""What a step owes to the one before it: the lag, the trip, the transfer batches and the maximum lag."""

from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.hours import after_working
from glowshop_solver.engine.timetable.journal import inserted_task
from glowshop_solver.engine.timetable.lots import is_there, needed_by
from glowshop_solver.engine.timetable.queues import mode_of
from glowshop_solver.engine.travel import lag_between
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, Records


@inlined
def batch_of(work: int, batches: int) -> int:
    return (work + batches - 1) // batches


@subroutine
def mark_batches(table: Timetable, operation: int) -> None:
    """Work out when a booking hands over its first batch, and when it begins its last."""
    booking, step = table.bookings[operation], table.problem.operations[operation]
    booking.handover, booking.last_batch_start = booking.end, booking.start
    if booking.work > 0 and not booking.is_unplaced and max(step.batches_in, step.batches_out) > 1:
        task = inserted_task(table, operation)
        before_last = booking.work - batch_of(booking.work, step.batches_in)
        booking.handover = after_working(table, task, booking.start, batch_of(booking.work, step.batches_out))
        booking.last_batch_start = after_working(table, task, booking.start, before_last + 1) - 1


@inlined
def lag_to(table: Timetable, arc: Records, machine: int) -> int:
    """With the trip to the later step's machine."""
    return lag_between(table.problem, arc, mode_of(table, arc.before).machine, machine)  # type: ignore[arg-type]


@inlined
def lag_of(table: Timetable, arc: Records) -> int:
    return lag_to(table, arc, mode_of(table, arc.after).machine)


@inlined
def handover_of(table: Timetable, arc: Records) -> int:
    before = table.bookings[arc.before]
    time: int = (before.handover if arc.has_batches else before.end) - arc.head_start
    return time


@inlined
def latest_start(table: Timetable, arc: Records) -> int:
    time: int = min(table.bookings[arc.before].end + arc.max_lag, FOREVER)
    return time


@inlined
def too_early_by(table: Timetable, arc: Records) -> int:
    after, lag = table.bookings[arc.after], lag_of(table, arc)
    ahead: int = table.bookings[arc.before].end + lag - after.last_batch_start
    return max(int(handover_of(table, arc) + lag - after.start), ahead, 0)


@inlined
def too_late_by(table: Timetable, arc: Records) -> int:
    late: int = table.bookings[arc.after].start - latest_start(table, arc)
    return max(late, 0)


@subroutine
def latest_end(table: Timetable, operation: int) -> int:
    """How late an operation could end for its deadline and its inserted successors; with batches, roughly."""
    problem, booking = table.problem, table.bookings[operation]
    step = problem.operations[operation]
    end: int = min(step.deadline, problem.horizon, FOREVER - 1)
    for row in problem.outgoing[step.outgoing_begin : step.outgoing_end]:
        arc = problem.arcs[row]
        after = table.bookings[arc.after]
        if not is_there(table, arc.after):
            continue
        join, lag = problem.operations[arc.after], lag_of(table, arc)
        if join.is_join:
            end = min(end, max(min(join.deadline, join.first_cheapest_end), after.start))
        else:
            overlap = booking.end - handover_of(table, arc)
            end = min(end, after.last_batch_start - lag, after.start - lag + overlap)
    if step.lots_begin < step.lots_end:
        end = min(end, needed_by(table, operation))
    return end
