"""Inserts operations one after another, moving the neighbours in the routing that are in the way."""

import math

from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.costs import add_up, is_over_budget, set_budget
from glowshop_solver.engine.timetable.journal import clear_hint, commit, note, roll_back
from glowshop_solver.engine.timetable.lots import awaited_maker, is_there, shortage
from glowshop_solver.engine.timetable.places import choose, insert, remove
from glowshop_solver.engine.timetable.routing import latest_end, too_early_by, too_late_by
from glowshop_solver.jit.kernels import inlined, kernel, subroutine
from glowshop_solver.jit.pointers import by_reference
from glowshop_solver.model.arrays import FOREVER, NONE, Ints

# Choosing resources need by need can end in a crew that never meets, so random ones are tried next.
_MOST_ATTEMPTS = 12
_MOST_PUSHES = 2000


@subroutine
def insert_somewhere(table: Timetable, operation: int) -> None:
    """Insert the operation as its hint says or, failing that, in any way."""
    note(table, operation)
    hint = table.hints[operation]
    for attempt in range(_MOST_ATTEMPTS):
        if choose(table, operation) and table.choice[0].end <= table.problem.horizon:
            break
        pushes = hint.pushes
        clear_hint(hint)
        hint.pushes, hint.crew_draw = pushes, attempt * (attempt < _MOST_ATTEMPTS - 2)
    insert(table, operation)


@inlined
def _removed_predecessor(table: Timetable, operation: int, height: int) -> int:
    """Pinned work waits for none, so that it can take its place first."""
    step = table.problem.operations[operation]
    for arc in table.problem.arcs[step.incoming_begin : step.incoming_end]:
        if not table.bookings[arc.before].is_inserted and not step.pinned:
            before: int = arc.before
            return before
    has_room = height < len(table.stack) - 2 * len(table.bookings)
    if step.lots_begin < step.lots_end and has_room:
        return awaited_maker(table, operation, height)
    return NONE


@inlined
def _push_predecessor(table: Timetable, operation: int) -> int:
    """If the operation waits too long after a step, remove both. Returns that step, which must go later."""
    problem = table.problem
    step = problem.operations[operation]
    for arc in problem.arcs[step.incoming_begin : step.incoming_end]:
        late, hint = too_late_by(table, arc), table.hints[arc.before]
        has_patience = hint.pushes < min(2 * len(table.bookings), _MOST_PUSHES)
        is_movable = is_there(table, arc.before) and not problem.operations[arc.before].pinned
        if late > 0 and has_patience and is_movable:
            remove(table, operation)
            remove(table, arc.before)
            hint.least_end = table.bookings[arc.before].end + late
            hint.pushes += 1
            before: int = arc.before
            return before
    return NONE


@subroutine
def insert_in_order(table: Timetable, order: Ints) -> bool:
    """Insert those of the operations that are removed, each after its predecessors.

    A successor that is then too early is inserted anew. Returns False, with the work half done, once the
    budget is spent.
    """
    problem, stack = table.problem, table.stack
    for wanted in order:
        stack[0], height = wanted, 1
        while height > 0:
            operation = stack[height - 1]
            if table.bookings[operation].is_inserted:
                height -= 1
                continue
            before = _removed_predecessor(table, operation, height)
            if before != NONE:
                stack[height], height = before, height + 1
                continue
            insert_somewhere(table, operation)
            if is_over_budget(table, operation):
                return False
            before = _push_predecessor(table, operation)
            if before != NONE:
                stack[height], height = before, height + 1
                continue
            step = problem.operations[operation]
            for row in problem.outgoing[step.outgoing_begin : step.outgoing_end]:
                arc = problem.arcs[row]
                is_movable = is_there(table, arc.after) and not problem.operations[arc.after].pinned
                if is_movable and too_early_by(table, arc) > 0 and height < len(stack) - len(table.bookings):
                    remove(table, arc.after)
                    stack[height], height = arc.after, height + 1
    return True


@inlined
def _await_lots(table: Timetable) -> bool:
    """Insert that work anew which the changes leave without a made material. False if given up."""
    problem, position, attempts = table.problem, 0, 0
    while position < table.journal[0].length and len(problem.lots) > 0:
        step = problem.operations[table.changed[position]]
        position += 1
        for row in problem.own_lots[step.lots_begin : step.lots_end]:
            lot, last_taker = problem.lots[row], NONE
            while attempts < _MOST_PUSHES:
                taker, _, end = shortage(table, lot, NONE, 0.0)
                if taker in (NONE, last_taker) or end == FOREVER or problem.operations[taker].pinned:
                    break
                remove(table, taker)
                table.stack[len(table.stack) - 1], last_taker, attempts = taker, taker, attempts + 1
                if not insert_in_order(table, table.stack[len(table.stack) - 1 :]):
                    return False
    return True


@subroutine
def postpone(table: Timetable, operation: int, wanted_end: int, last_end: int, probes: int) -> None:
    """Move an operation as near to `wanted_end` as this many probes find, but not past `last_end`.

    Places are only ever sought forwards, so this one is found by bisecting on the least end.
    """
    booking, hint = table.bookings[operation], table.hints[operation]
    low, last_end = booking.end, min(last_end, latest_end(table, operation))
    high = min(wanted_end, last_end)
    step = table.problem.operations[operation]
    if high <= low or booking.is_unplaced or booking.is_absent or step.pinned or step.is_join:
        return
    remove(table, operation)
    clear_hint(hint)
    hint.mode, hint.keeps_crew, hint.latest_end = booking.mode, True, last_end
    retreat = 0
    for _ in range(probes):
        hint.least_end = max((low + high + 1) // 2, high - retreat)
        if choose(table, operation) and table.choice[0].start <= table.choice[0].latest_start:
            low = table.choice[0].end
        else:
            high = hint.least_end - 1
        if high <= low:
            break
        retreat = 3 * retreat + booking.work // 2 + 1
    hint.least_end = low
    insert_somewhere(table, operation)


@subroutine
def reinsert(table: Timetable, order: Ints, probes: int, moves_all: bool) -> bool:
    """Insert these operations anew by their hints, then spend their slack on earliness. False if given up.

    With `moves_all`, those without due dates are postponed too, which makes room for those before them.
    Where work in progress costs, they always are, and `moves_all` leaves the last steps early instead.
    """
    for position in range(len(order) - 1, -1, -1):
        if is_there(table, order[position]):
            remove(table, order[position])
    if not (insert_in_order(table, order) and _await_lots(table)):
        return False
    for position in range(len(order) - 1 if probes > 0 else -1, -1, -1):
        _spend_slack(table, order[position], probes, moves_all)
    add_up(table)
    return True


@subroutine
def _spend_slack(table: Timetable, operation: int, probes: int, moves_all: bool) -> None:
    step = table.problem.operations[operation]
    has_successor = step.outgoing_begin < step.outgoing_end
    wanted = step.first_cheapest_end
    if has_successor and (moves_all or table.problem.prices_flow):
        wanted = step.last_cheapest_end
    elif moves_all:
        wanted = step.first_free_end
    postpone(table, operation, wanted, step.last_cheapest_end, probes)


@kernel
def insert_list(whole_table: Timetable, order: Ints) -> None:
    """Insert these operations anew, whatever it costs. The totals are true once no others are missing."""
    table = by_reference(whole_table)
    set_budget(table, 1 << 60, math.inf, 1 << 60)
    reinsert(table, order, 0, False)
    commit(table)


@kernel
def postpone_list(whole_table: Timetable, order: Ints, probes: int) -> None:
    table = by_reference(whole_table)
    for position in range(len(order) - 1, -1, -1):
        _spend_slack(table, order[position], probes, False)
        add_up(table)
        # The gap that an operation leaves may call for a setup that nobody is there to do.
        if table.totals[0].violation > table.totals[1].violation:
            roll_back(table)
        else:
            commit(table)


@kernel
def restore(whole_table: Timetable) -> None:
    roll_back(by_reference(whole_table))
