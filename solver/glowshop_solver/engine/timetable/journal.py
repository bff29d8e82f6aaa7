"""Enters bookings into the queues, profiles and stock, and takes changes back."""

from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.profiles import use_resources
from glowshop_solver.engine.timetable.queues import dequeue, enqueue, is_queued, mode_of
from glowshop_solver.engine.timetable.stock import use_stock
from glowshop_solver.engine.timetable.tasks import INSERTED_TASK, crew_of, describe, setup_crew_of
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Records


@inlined
def inserted_task(table: Timetable, operation: int) -> Records:
    mode, work = mode_of(table, operation), table.bookings[operation].work
    return describe(table.tasks[INSERTED_TASK], mode.machine, mode, crew_of(table, operation), work)


@subroutine
def hold_setup(table: Timetable, operation: int, sign: int) -> None:
    """Take (sign 1) or give back (sign -1) the resources of an operation's setup."""
    booking = table.bookings[operation]
    if booking.setup_start != NONE:
        machine, crew = mode_of(table, operation).machine, setup_crew_of(table, operation)
        task = describe(
            table.tasks[INSERTED_TASK], machine, table.problem.machines[machine], crew, booking.setup_work
        )
        use_resources(table, task, booking.setup_start, booking.setup_end, sign)


@subroutine
def hold(table: Timetable, operation: int, sign: int) -> None:
    """Take (sign 1) or give back (sign -1) all that an operation's booking holds."""
    booking = table.bookings[operation]
    if not booking.is_inserted or booking.is_unplaced or booking.is_absent:
        return
    use_stock(table, table.problem.operations[operation], booking.start, sign)
    use_resources(table, inserted_task(table, operation), booking.start, booking.end, sign)
    hold_setup(table, operation, sign)
    if is_queued(table, operation):
        if sign > 0:
            enqueue(table, operation)
        else:
            dequeue(table, operation)


@subroutine
def note(table: Timetable, operation: int) -> None:
    """Called before any change to an operation's booking, crew or hint."""
    if not table.is_changed[operation]:
        table.is_changed[operation] = True
        table.changed[table.journal[0].length] = operation
        table.journal[0].length += 1
        table.old_bookings[operation] = table.bookings[operation]
        for entry in range(crew_of(table, operation), crew_of(table, operation + 1)):
            table.old_crews[entry] = table.crews[entry]


@inlined
def clear_hint(hint: Records) -> None:
    hint.mode, hint.latest_end = NONE, FOREVER - 1
    hint.is_mode_loose = hint.keeps_crew = hint.keeps_setup_crew = False
    hint.not_before = hint.setup_not_before = hint.least_end = hint.pushes = hint.crew_draw = 0


@subroutine
def commit(table: Timetable) -> None:
    for operation in table.changed[: table.journal[0].length]:
        table.is_changed[operation] = False
        clear_hint(table.hints[operation])
    table.journal[0].length = 0
    table.totals[1] = table.totals[0]


@inlined
def _holds_the_same(table: Timetable, operation: int) -> bool:
    now, old = table.bookings[operation], table.old_bookings[operation]
    for entry in range(crew_of(table, operation), crew_of(table, operation + 1)):
        if table.crews[entry] != table.old_crews[entry]:
            return False
    is_same: bool = (
        (now.is_inserted, now.is_unplaced, now.is_absent) == (old.is_inserted, old.is_unplaced, old.is_absent)
        and (now.mode, now.start, now.end) == (old.mode, old.start, old.end)
        and (now.setup_start, now.setup_end) == (old.setup_start, old.setup_end)
    )
    return is_same


@subroutine
def roll_back(table: Timetable) -> None:
    """Return to the last commit."""
    moved = 0
    for operation in table.changed[: table.journal[0].length]:
        if not _holds_the_same(table, operation):
            hold(table, operation, -1)
            table.stack[moved] = operation
            moved += 1
        table.bookings[operation] = table.old_bookings[operation]
        for entry in range(crew_of(table, operation), crew_of(table, operation + 1)):
            table.crews[entry] = table.old_crews[entry]
    for operation in table.stack[:moved]:
        hold(table, operation, 1)
    table.totals[0] = table.totals[1]
    commit(table)
