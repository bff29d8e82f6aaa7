"""Has an order take another routing, or a step run in another number of parts."""

from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.journal import note
from glowshop_solver.engine.timetable.places import remove
from glowshop_solver.jit.kernels import inlined, subroutine


@inlined
def _set_presence(table: Timetable, operation: int, is_present: bool) -> None:
    booking = table.bookings[operation]
    if booking.is_absent != is_present:
        return
    if is_present:
        note(table, operation)
    elif booking.is_inserted:
        remove(table, operation)
    booking.is_absent = booking.is_inserted = not is_present
    booking.is_unplaced = False
    booking.start = booking.end = booking.handover = booking.last_batch_start = booking.work = 0


@subroutine
def switch_to(table: Timetable, operation: int) -> tuple[int, int]:
    """Make an absent operation's option the one that is taken. Returns the range that holds the new work.

    That is then waiting to be inserted. The other steps of a new routing have their first number of parts.
    """
    operations, step = table.problem.operations, table.problem.operations[operation]
    is_routed = False
    for other in range(step.step_begin, step.step_end):
        is_routed |= not table.bookings[other].is_absent
    first, beyond = (step.step_begin, step.step_end) if is_routed else (step.order_begin, step.order_end)
    for other in range(first, beyond):
        is_own = step.step_begin <= other < step.step_end
        parts = step.parts if is_own else operations[operations[other].step_begin].parts
        is_routing = step.routing_begin <= other < step.routing_end
        _set_presence(table, other, is_routing and operations[other].parts == parts)
    return first, beyond
