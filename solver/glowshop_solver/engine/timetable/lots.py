"""Made materials, where the timetable settles who gets which. Their stock is worked out when it is needed."""

from glowshop_solver.engine.sorting import entry, index_of, sort
from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Records


@inlined
def is_there(table: Timetable, operation: int) -> bool:
    """Whether the operation has times that bind others."""
    booking = table.bookings[operation]
    there: bool = booking.is_inserted and not booking.is_absent
    return there


@inlined
def _time_of(table: Timetable, lot: Records) -> int:
    time: int = lot.time
    if lot.operation != NONE:
        booking = table.bookings[lot.operation]
        time = (
            booking.start if lot.quantity < 0 else booking.end + table.problem.operations[lot.operation].lag
        )
    return time


@subroutine
def shortage(table: Timetable, lot: Records, without: int, wanted: float) -> tuple[int, int, int]:
    """Where the stock of the lot's material, without one operation's lots, is below what is wanted.

    Returns the first operation that takes it there and its start (NONE and FOREVER if there is none),
    and the time from which it stays high enough.
    """
    lots, count = table.problem.lots, 0
    for row in range(lot.material_begin, lot.material_end):
        owner = lots[row].operation
        if owner == NONE or (owner != without and is_there(table, owner)):
            table.moves[count] = entry(_time_of(table, lots[row]), row)
            count += 1
    sort(table.moves[:count])
    level, taker, begin, end = 0.0, NONE, FOREVER, 0
    for position in range(count):
        move = lots[index_of(table.moves[position])]
        level += move.quantity
        if level >= wanted:
            end = min(end, max(_time_of(table, move), 0))
            continue
        end = FOREVER
        if taker == NONE and move.operation != NONE and move.quantity < 0:
            taker, begin = move.operation, _time_of(table, move)
    return taker, begin, end


@subroutine
def made_from(table: Timetable, operation: int) -> int:
    """From when an operation can take its made materials and leave enough. It does not wait in vain."""
    problem, step, time = table.problem, table.problem.operations[operation], 0
    for row in problem.own_lots[step.lots_begin : step.lots_end]:
        if problem.lots[row].quantity < 0:
            enough = shortage(table, problem.lots[row], operation, -problem.lots[row].quantity)[2]
            time = max(time, enough if enough < FOREVER else 0)
    return time


@subroutine
def needed_by(table: Timetable, operation: int) -> int:
    """The latest end at which what an operation makes is in time."""
    problem, step, time = table.problem, table.problem.operations[operation], FOREVER
    for row in problem.own_lots[step.lots_begin : step.lots_end]:
        if problem.lots[row].quantity > 0:
            time = min(time, shortage(table, problem.lots[row], operation, 0.0)[1] - step.lag)
    return time


@subroutine
def awaited_maker(table: Timetable, operation: int, height: int) -> int:
    """Work that must be inserted before the operation can ever have its materials, and is not yet stacked."""
    problem, step = table.problem, table.problem.operations[operation]
    for row in problem.own_lots[step.lots_begin : step.lots_end]:
        lot = problem.lots[row]
        if lot.quantity > 0 or shortage(table, lot, operation, -lot.quantity)[2] < FOREVER:
            continue
        count = lot.material_end - lot.material_begin
        for turn in range(count):
            other = problem.lots[lot.material_begin + (turn + table.choice[0].rotation) % count]
            is_free = other.operation != NONE and other.quantity > 0
            is_free = is_free and not table.bookings[other.operation].is_inserted
            for stacked in table.stack[:height]:
                is_free = is_free and not _may_wait_for(table, other.operation, stacked)
            if is_free:
                maker: int = other.operation
                return maker
    return NONE


@inlined
def _may_wait_for(table: Timetable, operation: int, other: int) -> bool:
    waits: bool = table.problem.operations[operation].order_begin <= other <= operation
    return waits


@inlined
def keeper_of(table: Timetable, lot: Records) -> int:
    """The operation whose booking bears the violation of the lot's material."""
    keeper: int = table.problem.lots[lot.material_end - 1].operation
    return keeper


@subroutine
def time_without_stock(table: Timetable, operation: int, most: int) -> int:
    """From the first shortage to the end of the last, of the materials whose keeper the operation is."""
    problem, step, total = table.problem, table.problem.operations[operation], 0
    for row in problem.own_lots[step.lots_begin : step.lots_end]:
        if row == problem.lots[row].material_end - 1:
            taker, begin, end = shortage(table, problem.lots[row], NONE, 0.0)
            total += 0 if taker == NONE else min(max(end - begin, 1), most)
    return total
