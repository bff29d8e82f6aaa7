"""Finds an operation its best place among the bookings, inserts it there, and removes it again."""

import math

from glowshop_solver.engine.timetable.arrays import Timetable
from glowshop_solver.engine.timetable.changeovers import fit_setup, set_up
from glowshop_solver.engine.timetable.choices import price_weight, propose, score_of, surcharge
from glowshop_solver.engine.timetable.crews import change_cost, chosen_crew, copy_crew, staff, trial_crew
from glowshop_solver.engine.timetable.journal import hold, hold_setup, note
from glowshop_solver.engine.timetable.lots import is_there, made_from
from glowshop_solver.engine.timetable.ovens import consider_loads, resize_load
from glowshop_solver.engine.timetable.queues import is_queued, mode_of, position_from, position_of
from glowshop_solver.engine.timetable.routing import (
    batch_of,
    handover_of,
    lag_to,
    latest_start,
    mark_batches,
)
from glowshop_solver.engine.timetable.stock import in_stock_from
from glowshop_solver.engine.timetable.tasks import OPERATION_TASK, crew_of, describe, first_fit
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import FOREVER, NONE, Records


@inlined
def _read_limits(table: Timetable, operation: int, ready: int, machine: int) -> None:
    """What the operation's hint and its placed neighbours in the routing ask of its times on a machine."""
    problem, choice, task = table.problem, table.choice[0], table.tasks[OPERATION_TASK]
    step, hint = problem.operations[operation], table.hints[operation]
    choice.ready = ready
    task.pausable, task.least_end, task.last_batch_from = step.pausable, 0, 0
    if step.pinned:
        choice.latest_start = step.release
        return
    choice.ready, choice.latest_start = max(choice.ready, hint.not_before), FOREVER
    task.least_end = hint.least_end
    for arc in problem.arcs[step.incoming_begin : step.incoming_end]:
        if is_there(table, arc.before):
            lag = lag_to(table, arc, machine)
            choice.ready = max(choice.ready, handover_of(table, arc) + lag)
            choice.latest_start = min(choice.latest_start, latest_start(table, arc))
            task.last_batch_from = max(task.last_batch_from, table.bookings[arc.before].end + lag)
    for row in problem.outgoing[step.outgoing_begin : step.outgoing_end]:
        arc = problem.arcs[row]
        if is_there(table, arc.after):
            task.least_end = max(task.least_end, table.bookings[arc.after].start - arc.max_lag)


@inlined
def _try_gap(table: Timetable, row: int, free: int, setup: int, following: Records, added: float) -> None:
    """Propose the first place between the time at which a machine is free and its following entry."""
    problem, choice, task = table.problem, table.choice[0], table.tasks[OPERATION_TASK]
    operation, hint = choice.operation, table.hints[choice.operation]
    next_setup = problem.setups[problem.modes[row].setup_row + following.setup_column]
    _, ready = fit_setup(table, operation, task.machine, setup, free, following.start - task.duration)
    task.latest_end = int(min(following.start - next_setup, hint.latest_end, choice.score - added))
    if hint.keeps_crew:
        copy_crew(table, crew_of(table, operation), task.crew, task.need_count)
        start, end = first_fit(table, task, max(ready, choice.ready))
    else:
        weight = price_weight(table) * (problem.resource_change_cost > 0)
        start, end = staff(table, task, max(ready, choice.ready), hint.crew_draw, weight)
    if end == FOREVER:
        return
    if fit_setup(table, following.operation, task.machine, next_setup, end, following.start)[1] < FOREVER:
        added += surcharge(table, 0, change_cost(table, operation, task))
        propose(table, row, start, end, task.duration, added)


@inlined
def _consider_gaps(table: Timetable, row: int, task: Records) -> None:
    problem, choice, mode = table.problem, table.choice[0], table.problem.modes[row]
    latest_end = table.hints[choice.operation].latest_end
    least_added = surcharge(table, mode.duration, mode.cost + mode.move_cost)
    least_end = max(choice.ready + mode.duration, task.least_end, task.last_batch_from)
    position = position_from(table, mode.machine, least_end)
    while position < table.queue_ranges[mode.machine].end:
        before, after = table.queues[position - 1], table.queues[position]
        position += 1
        room = after.worked_at_start - before.worked_at_end - mode.duration
        if room < 0:
            continue
        start = max(choice.ready, before.end)
        end = max(start + mode.duration, least_end)
        if end > latest_end or score_of(table, start, end) + least_added >= choice.score:
            return
        into, out_of = before.setup_row + mode.setup_column, mode.setup_row + after.setup_column
        setups, direct = problem.setups[into] + problem.setups[out_of], before.setup_row + after.setup_column
        if room < setups:
            continue
        price = problem.setup_costs[into] + problem.setup_costs[out_of] - problem.setup_costs[direct]
        added = least_added + surcharge(table, setups - problem.setups[direct], price)
        # The following operation's setup would be made anew, so its people are free.
        if after.operation != NONE:
            hold_setup(table, after.operation, -1)
        _try_gap(table, row, before.end, problem.setups[into], after, added)
        if after.operation != NONE:
            hold_setup(table, after.operation, 1)


@subroutine
def choose(table: Timetable, operation: int) -> bool:
    """Find the best place for a removed operation, as its hint allows. False if there is none."""
    problem, choice, hint = table.problem, table.choice[0], table.hints[operation]
    step = problem.operations[operation]
    choice.operation, choice.score = operation, math.inf
    ready, is_read = max(step.release, in_stock_from(table, step)), False
    if step.lots_begin < step.lots_end:
        ready = max(ready, made_from(table, operation))
    table.journal[0].insertions += 1
    is_open = hint.mode == NONE or hint.is_mode_loose
    first, last = (step.modes_begin, step.modes_end) if is_open else (hint.mode, hint.mode + 1)
    for row in range(first, last):
        mode = problem.modes[row]
        if hint.mode != NONE and mode.machine != problem.modes[hint.mode].machine:
            continue
        if not is_read:
            _read_limits(table, operation, ready, mode.machine)
            is_read = len(problem.travel) == 1
        task = describe(table.tasks[OPERATION_TASK], mode.machine, mode, trial_crew(table), mode.duration)
        task.last_batch, task.latest_end = batch_of(mode.duration, step.batches_in), hint.latest_end
        if mode.duration == 0:
            time = max(choice.ready, task.least_end, task.last_batch_from)
            _staff_instant(table, task, hint)
            price = mode.cost + mode.move_cost + change_cost(table, operation, task)
            propose(table, row, time, time, 0, surcharge(table, 0, price))
            continue
        if problem.machines[mode.machine].batch_capacity > 0:
            consider_loads(table, row, task)
        _consider_gaps(table, row, task)
    found: bool = choice.score < math.inf
    return found


@inlined
def _staff_instant(table: Timetable, task: Records, hint: Records) -> None:
    """Work of no duration uses nobody, but still names somebody: who it was before, if possible."""
    operation = table.choice[0].operation
    copy_crew(table, crew_of(table, operation), task.crew, task.need_count)
    for column in range(0 if hint.keeps_crew else task.need_count):
        need, entry = table.problem.needs[task.needs_begin + column], task.crew + column
        best, least = need.candidates_begin, math.inf
        for candidate in range(need.candidates_begin, need.candidates_end):
            table.crews[entry] = candidate
            cost = change_cost(table, operation, task)
            if cost < least:
                best, least = candidate, cost
        table.crews[entry] = best


@subroutine
def _update_setups(table: Timetable, machine: int, start: int, position: int) -> None:
    """After an entry has come to this position or left it."""
    last = position + 1
    if table.problem.machines[machine].batch_capacity > 0:
        last = max(last, resize_load(table, machine, start))
    # The later setups go first, since they may give up people whom an earlier one needs.
    for changed in range(min(last, table.queue_ranges[machine].end - 1), position - 1, -1):
        set_up(table, changed)


@subroutine
def insert(table: Timetable, operation: int) -> None:
    """Insert the operation in the place just chosen, or leave it unplaced if there was none."""
    note(table, operation)
    booking, choice = table.bookings[operation], table.choice[0]
    booking.is_inserted, booking.is_unplaced = True, choice.score == math.inf
    if booking.is_unplaced:
        booking.mode = table.problem.operations[operation].modes_begin
        booking.start = booking.end = table.problem.operations[operation].release
        booking.work = 0
    else:
        booking.mode, booking.start, booking.end = choice.mode, choice.start, choice.end
        booking.work = choice.work
        copy_crew(table, chosen_crew(table), crew_of(table, operation), mode_of(table, operation).need_count)
    mark_batches(table, operation)
    hold(table, operation, 1)
    if is_queued(table, operation):
        _update_setups(table, mode_of(table, operation).machine, booking.start, position_of(table, operation))


@subroutine
def remove(table: Timetable, operation: int) -> None:
    """Free all that the operation holds. It keeps its mode, times and crew, for a hint to refer to."""
    note(table, operation)
    booking, was_queued = table.bookings[operation], is_queued(table, operation)
    hold(table, operation, -1)
    booking.is_inserted, booking.setup_start = False, NONE
    booking.setup_work = booking.setup_shortfall = 0
    table.budget[0].cost += booking.cost - booking.flow_cost
    booking.setup_cost = booking.cost = booking.flow_cost = 0.0
    if was_queued:
        _update_setups(table, mode_of(table, operation).machine, booking.start, position_of(table, operation))
