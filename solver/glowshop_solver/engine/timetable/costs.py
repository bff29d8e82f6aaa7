"""What the bookings cost, and by how much they break the rules, kept up to date change by change."""

from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.crews import change_cost
from glowshop_solver.engine.timetable.journal import inserted_task, note
from glowshop_solver.engine.timetable.lots import keeper_of, time_without_stock
from glowshop_solver.engine.timetable.queues import mode_of
from glowshop_solver.engine.timetable.routing import too_early_by, too_late_by
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import Records

# Work without any place counts as this many time units of violation.
_UNPLACED = 1 << 20


@inlined
def _charge(table: Timetable, operation: int, step: Records, booking: Records) -> None:
    mode = mode_of(table, operation)
    cost = mode.cost + booking.setup_cost + step.late_cost * (booking.end > step.late_after)
    move_cost, flow_cost = mode.move_cost, 0.0
    if step.previous_begin < step.previous_end and not booking.is_unplaced:
        move_cost += change_cost(table, operation, inserted_task(table, operation))
    for due in table.problem.dues[step.dues_begin : step.dues_end]:
        lateness = booking.end - due.time
        charge = max(due.tardiness_cost * lateness, -due.earliness_cost * lateness)
        if due.is_move:
            move_cost += charge
        else:
            cost += charge
            flow_cost += charge * due.is_flow
    booking.cost, booking.move_cost, booking.flow_cost = cost + move_cost, move_cost, flow_cost


@inlined
def _judge(table: Timetable, step: Records, booking: Records) -> None:
    violation = booking.setup_shortfall + _UNPLACED * booking.is_unplaced
    violation += step.pinned * (booking.start - step.release) + max(booking.end - table.problem.horizon, 0)
    overdue = max(booking.end - step.deadline, 0)
    excess = overdue * step.is_deadline_breakable
    violation += overdue - excess
    for arc in table.problem.arcs[step.incoming_begin : step.incoming_end]:
        if table.bookings[arc.before].is_absent:
            continue
        late = too_late_by(table, arc)
        excess += late * arc.is_breakable
        violation += too_early_by(table, arc) + late * (not arc.is_breakable)
    booking.violation, booking.excess = violation, excess


@inlined
def _close_up(table: Timetable, join: Records, booking: Records) -> None:
    end = join.release
    for arc in table.problem.arcs[join.incoming_begin : join.incoming_end]:
        end = max(end, table.bookings[arc.before].end)
    booking.start = booking.end = booking.handover = booking.last_batch_start = end


@subroutine
def add_up(table: Timetable) -> None:
    """Bring the totals up to date with the open changes. Every operation must be inserted."""
    problem, totals = table.problem, table.totals[0]
    for operation in table.changed[: table.journal[0].length]:
        step = problem.operations[operation]
        for row in problem.outgoing[step.outgoing_begin : step.outgoing_end]:
            note(table, problem.arcs[row].after)
        for row in problem.own_lots[step.lots_begin : step.lots_end]:
            note(table, keeper_of(table, problem.lots[row]))

    table.totals[0] = table.totals[1]
    latest, was_last = 0, False
    for operation in table.changed[: table.journal[0].length]:
        step, booking, old = (
            problem.operations[operation],
            table.bookings[operation],
            table.old_bookings[operation],
        )
        if booking.is_absent:
            booking.cost = booking.move_cost = booking.flow_cost = booking.violation = booking.excess = 0
        else:
            if step.is_join:
                _close_up(table, step, booking)
            _charge(table, operation, step, booking)
            _judge(table, step, booking)
        if step.lots_begin < step.lots_end:
            booking.violation += time_without_stock(table, operation, _UNPLACED)
        totals.cost += booking.cost - old.cost
        totals.move_cost += booking.move_cost - old.move_cost
        totals.violation += booking.violation - old.violation
        totals.excess += booking.excess - old.excess
        latest, was_last = max(latest, booking.end), was_last or old.end == totals.makespan
    if was_last and latest < totals.makespan:
        totals.makespan = 0
        for booking in table.bookings:
            totals.makespan = max(totals.makespan, booking.end)
    totals.makespan = max(totals.makespan, latest)


@inlined
def is_over_budget(table: Timetable, operation: int) -> bool:
    """Whether the tardiness or the makespan that a new booking entails is more than the budget has left."""
    problem, budget, step = table.problem, table.budget[0], table.problem.operations[operation]
    last, end = problem.job_begin[step.job + 1] - 1, table.bookings[operation].end + step.tail
    cost, final = 0.0, problem.operations[last]
    if last == operation or not table.bookings[last].is_inserted:
        cost = final.late_cost * (end > final.late_after)
        for due in problem.dues[final.dues_begin : final.dues_end]:
            cost += due.tardiness_cost * max(end - due.time, 0) * (not due.is_flow)
    is_over: bool = cost > budget.cost or end > budget.makespan
    if last == operation:
        table.bookings[last].cost, table.bookings[last].flow_cost = cost, 0.0
        budget.cost -= cost
    return is_over or table.journal[0].insertions > budget.last_insertion


@inlined
def set_budget(table: Timetable, bookings: int, cost: float, makespan: int) -> None:
    """The cost is on top of what removing saves."""
    budget = table.budget[0]
    budget.last_insertion, budget.cost, budget.makespan = (
        table.journal[0].insertions + bookings,
        cost,
        makespan,
    )


@inlined
def cost_of(table: Timetable, totals: Records) -> float:
    cost: float = totals.cost + table.problem.makespan_cost * totals.makespan
    return cost
