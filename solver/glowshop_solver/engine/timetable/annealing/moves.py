"""A move takes some operations out of the timetable, and lists them in the order in which they come back."""

from enum import IntEnum

from glowshop_solver.engine.randomness import below, uniform
from glowshop_solver.engine.sorting import entry, index_of, sort
from glowshop_solver.engine.timetable.annealing.conflicts import (
    between,
    chance,
    pick_conflicting,
    pick_origin,
    pick_stock_mate,
    steps_of,
    wanted_time,
)
from glowshop_solver.engine.timetable.annealing.options import switch_to
from glowshop_solver.engine.timetable.annealing.perturbations import add_perturbation, shift_all
from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.journal import note
from glowshop_solver.engine.timetable.queues import position_from
from glowshop_solver.engine.timetable.state import TimetableChain
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE


class Move(IntEnum):
    REINSERT_PERIOD = 0
    REORDER_MACHINE = 1
    REINSERT_JOBS = 2
    SWITCH_OPTION = 3


# In place of a key: each operation's own start.
_SAME_TURN = -FOREVER
# Chances.
_AIMING, _FURTHER_CONFLICT = 0.3, 0.6
# In operations.
_LONGEST_STRETCH, _LONGEST_PERIOD = 6, 100


@subroutine
def _take(table: Timetable, chain: TimetableChain, operation: int, key: int) -> None:
    """Operations come back by rising key."""
    status = chain.status[0]
    is_free = status.takes_pins or not table.problem.operations[operation].pinned
    if is_free and not (table.is_changed[operation] or table.bookings[operation].is_absent):
        note(table, operation)
        chain.entries[status.taken] = entry(key, operation)
        status.taken += 1


@subroutine
def _take_onwards(table: Timetable, chain: TimetableChain, operation: int, key: int) -> None:
    """Take the rest of a job and some of the assemblies that it feeds."""
    problem = table.problem
    while True:
        step = problem.operations[operation]
        for part in range(step.step_begin, step.step_end):
            _take(table, chain, part, table.bookings[part].start if key == _SAME_TURN else key)
        if step.lots_begin < step.lots_end and chance(chain, 0.5):
            mate = pick_stock_mate(table, chain, operation)
            if mate != NONE and table.bookings[mate].start >= table.bookings[operation].end:
                operation, is_new = mate, not table.is_changed[mate] and not problem.operations[mate].pinned
                if is_new:
                    continue
                return
        count = step.outgoing_end - step.outgoing_begin
        if count == 0:
            return
        turn = below(chain.random, count)
        for further in range(count):
            operation = problem.arcs[problem.outgoing[step.outgoing_begin + (turn + further) % count]].after
            if not table.bookings[operation].is_absent:
                break


@inlined
def _aim_at_due_date(table: Timetable, chain: TimetableChain, first: int, last: int) -> None:
    """Hold a job that has slack back, so that it leaves the early hours to those that have none."""
    due = min(table.problem.operations[last].first_cheapest_end, table.problem.operations[last].deadline)
    lead = table.bookings[last].end - table.bookings[first].start
    if due > 0 and table.is_changed[first]:
        table.hints[first].not_before = max(due - int(lead * 2 * uniform(chain.random)), 0)


@inlined
def _reinsert_jobs(table: Timetable, chain: TimetableChain, origin: int) -> None:
    """The origin's job and those of a few conflicting operations, each in one piece."""
    first, last = steps_of(table, origin)
    first = first if chance(chain, 0.5) else origin
    _take_onwards(table, chain, first, 0 if chance(chain, 0.8) else between(chain, 1, 100))
    if chance(chain, _AIMING):
        _aim_at_due_date(table, chain, first, last)
    _take_conflicting(table, chain, origin, first, last)


@subroutine
def _take_conflicting(table: Timetable, chain: TimetableChain, origin: int, first: int, last: int) -> None:
    """The jobs of a few operations that are in the way of the origin, or of those from `first` to `last`."""
    waiting = origin
    while chance(chain, _FURTHER_CONFLICT):
        conflicting = pick_conflicting(table, chain, waiting, wanted_time(table, chain, waiting))
        waiting = waiting if chance(chain, 0.5) else between(chain, first, last)
        if conflicting != NONE and not table.is_changed[conflicting]:
            begin, end = steps_of(table, conflicting)
            begin = begin if chance(chain, 0.4) else conflicting
            _take_onwards(table, chain, begin, between(chain, 1, 100))
            if chance(chain, _AIMING):
                _aim_at_due_date(table, chain, begin, end)
            waiting = between(chain, begin, end) if chance(chain, 0.2) else waiting


@subroutine
def _switch_option(table: Timetable, chain: TimetableChain, origin: int, key: int) -> None:
    """The absent origin's option replaces the present one, and the order is inserted anew from there."""
    status, step = chain.status[0], table.problem.operations[origin]
    time = FOREVER
    for operation in range(step.order_begin, step.order_end):
        if table.is_changed[operation]:
            return
        if not table.bookings[operation].is_absent and (operation >= step.step_begin or time == FOREVER):
            time = min(time, table.bookings[operation].start)
    first, beyond = switch_to(table, origin)
    for operation in range(first, beyond):
        if not table.bookings[operation].is_inserted:
            # It has no times of its own yet, and conflicts are sought near them.
            table.bookings[operation].start = table.bookings[operation].end = time
            chain.entries[status.taken] = entry(key, operation)
            status.taken += 1
    for operation in range(step.order_begin if chance(chain, 0.3) else beyond, step.order_end):
        _take(table, chain, operation, key)
    _take_onwards(table, chain, origin, key)


@inlined
def _switch_options(table: Timetable, chain: TimetableChain, origin: int) -> None:
    """Now and then a second order switches too, as when two trade their machines."""
    _switch_option(table, chain, origin, 0 if chance(chain, 0.7) else between(chain, 1, 100))
    other = chain.movable[below(chain.random, len(chain.movable))]
    if table.bookings[other].is_absent and chance(chain, min(0.5, 20 / len(chain.movable))):
        _switch_option(table, chain, other, between(chain, 1, 100))
    first, last = steps_of(table, origin)
    _take_conflicting(table, chain, origin, first, last)


@inlined
def _reorder_machine(table: Timetable, chain: TimetableChain, origin: int) -> None:
    """The origin takes a turn among a stretch of the work on one of its machines."""
    step, time = table.problem.operations[origin], wanted_time(table, chain, origin)
    row = between(chain, step.modes_begin, step.modes_end - 1)
    machine = table.problem.modes[row].machine
    _take(table, chain, origin, time - 1)
    if table.is_changed[origin]:
        table.hints[origin].mode, table.hints[origin].is_mode_loose = row, True
    _take_onwards(table, chain, origin, time - 1 if chance(chain, 0.5) else _SAME_TURN)
    position = max(
        position_from(table, machine, time) - below(chain.random, 2), table.queue_ranges[machine].begin + 1
    )
    for queued in table.queues[
        position : min(position + between(chain, 1, _LONGEST_STRETCH), table.queue_ranges[machine].end - 1)
    ]:
        _take(table, chain, queued.operation, max(queued.start, time))
        if chance(chain, 0.5):
            _take_onwards(table, chain, queued.operation, _SAME_TURN)


@inlined
def _reinsert_period(table: Timetable, chain: TimetableChain, origin: int) -> None:
    """All work from some time on, or for a while, keeps its turn, except that the origin gets another."""
    time, count, start = wanted_time(table, chain, origin), len(table.bookings), table.bookings[origin].start
    conflicting = pick_conflicting(table, chain, origin, time)
    time = time if conflicting == NONE else table.bookings[conflicting].start
    since = 0 if chance(chain, 4 / count) else min(time, start)
    until = max(time, since + int(table.totals[0].makespan * _LONGEST_PERIOD / count * uniform(chain.random)))
    turn = time - 1 if time <= start else time + 1
    _take(table, chain, origin, turn)
    _take_onwards(table, chain, origin, turn if chance(chain, 0.3) else _SAME_TURN)
    keeps_modes = chance(chain, 0.5)
    blur = between(chain, 0, 8 * chain.status[0].typical_duration) if chance(chain, 4 / count) else 0
    for operation in range(count):
        booking = table.bookings[operation]
        if since <= booking.start <= until and not table.is_changed[operation]:
            _take(table, chain, operation, booking.start + between(chain, 0, blur))
            if keeps_modes and table.is_changed[operation]:
                table.hints[operation].mode, table.hints[operation].is_mode_loose = booking.mode, True


@subroutine
def propose_move(table: Timetable, chain: TimetableChain) -> int:
    """Fill `order` and the hints. Returns the kind of move."""
    status, choice = chain.status[0], table.choice[0]
    status.taken, status.takes_pins = 0, chance(chain, 0.25)
    choice.rotation = below(chain.random, 1 << 20)
    choice.machine_time_weight = 2 * uniform(chain.random) ** 2
    choice.price_weight = 1.0 if chance(chain, 0.5) else 10 ** (4 * uniform(chain.random) - 1)
    origin, draw = pick_origin(table, chain), uniform(chain.random)
    if table.bookings[origin].is_absent:
        kind = Move.SWITCH_OPTION.value
        _switch_options(table, chain, origin)
    elif draw < status.period_share:
        kind = Move.REINSERT_PERIOD.value
        _reinsert_period(table, chain, origin)
    elif draw < (1 + status.period_share) / 2:
        kind = Move.REORDER_MACHINE.value
        _reorder_machine(table, chain, origin)
    else:
        kind = Move.REINSERT_JOBS.value
        _reinsert_jobs(table, chain, origin)

    sort(chain.entries[: status.taken])
    for position in range(status.taken):
        chain.order[position] = index_of(chain.entries[position])
    if chance(chain, min(0.15, 0.02 + 1 / len(chain.movable))):
        shift_all(table, chain)
    while status.taken > 0 and chance(chain, status.perturbation_chance):
        operation = origin if table.is_changed[origin] and chance(chain, 0.3) else NONE
        add_perturbation(
            table, chain, chain.order[below(chain.random, status.taken)] if operation == NONE else operation
        )
    return kind
