"""How a revised plan differs from the previous one."""

from collections import defaultdict

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import (
    BREACH_KIND_DEADLINE,
    BREACH_KIND_MAX_LAG,
    BREACH_KIND_PROMISE,
    MOVE_KIND_PROPOSED,
    MOVE_KIND_REDONE,
    MOVE_KIND_REROUTED,
    MOVE_KIND_RESCHEDULED,
    MOVE_KIND_RESUMED,
    MOVE_KIND_UNFROZEN,
    Move,
    MoveKind,
    ReplanResult,
    Schedule,
    ScheduledOperation,
)
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.conversion import on_clock_of
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import quoted
from glowshop_solver.replan.places import places_in
from glowshop_solver.report.entries import listed_step
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.verification.routes import long_waits, missed_deadlines


def describe_replan(table: Timetable, result: ReplanResult) -> None:
    result.SetInParent()
    _add_moves(table, result)
    _add_breaches(table, result)


def _add_breaches(table: Timetable, result: ReplanResult) -> None:
    shop = table.shop
    # Of the parts of two steps, those with the longest wait between them count.
    steps, waits = shop.steps["step_begin"], sorted(long_waits(table), key=lambda wait: wait.excess)
    longest = {(steps[wait.before], steps[wait.after]): wait for wait in waits}
    breaches = [(wait.after, BREACH_KIND_MAX_LAG, wait.excess) for wait in longest.values()]
    for last, _ in missed_deadlines(table):
        order, end = shop.jobs[shop.job_of[last]], int(table.ends[last])
        if order.HasField("deadline") and end > order.deadline:
            breaches.append((last, BREACH_KIND_DEADLINE, end - order.deadline))
        if order.HasField("promised") and end > order.promised:
            breaches.append((last, BREACH_KIND_PROMISE, end - order.promised))
    for number, kind, excess in sorted(breaches):
        job, operation = shop.operation_job_ids[number], shop.operation_ids[number]
        result.breaches.add(job=job, operation=operation, kind=kind, excess=excess)


def _add_moves(table: Timetable, result: ReplanResult) -> None:
    shop, compiled, floor = table.shop, table.compiled, table.compiled.floor
    resources = [table.entries.resources.get(operation, ()) for operation in range(len(table.ends))]
    result.move_cost = compiled.move_costs.total(table.machines, table.ends, resources)
    places = list(zip(table.machines.tolist(), table.starts.tolist(), table.ends.tolist(), strict=True))
    earlier, earlier_places = floor.previous_plan, floor.previous
    if proposed := _proposed_moves(shop.instance):
        earlier = _before_proposals(shop.instance, proposed)
        earlier_places = places_in(shop, earlier)
    # The message, unlike the floor, still names machines that are gone.
    for row, operation in zip(earlier.operations, shop.numbers_of(earlier.operations), strict=True):
        if operation == NONE:
            if reason := _why_rerouted(shop, row):
                _add_move(result, row, MOVE_KIND_REROUTED, reason)
            continue
        is_staffed = row.resources and shop.needs.resource_ids and operation not in floor.started
        is_swapped = is_staffed and sorted(shop.needs.numbers(row.resources[:])) != sorted(
            resources[operation]
        )
        if places[operation] == earlier_places[operation] and not is_swapped:
            continue
        if operation in floor.redone:
            remark = "" if shop.pausable[operation] else ", and it is not pausable"
            kind, reason = MOVE_KIND_REDONE, floor.redone[operation] + remark
        elif operation in floor.resumed:
            kind, reason = MOVE_KIND_RESUMED, floor.resumed[operation]
        elif operation in floor.slipped and operation not in compiled.reasons:
            kind, reason = MOVE_KIND_RESCHEDULED, floor.slipped[operation]
        elif operation in floor.started:
            continue
        elif (row.job, row.operation) in proposed:
            was_frozen = floor.now <= row.start < floor.now + shop.instance.replan.frozen_horizon
            kind = MOVE_KIND_UNFROZEN if was_frozen else MOVE_KIND_RESCHEDULED
            reason = "another place was proposed for it" if was_frozen else ""
        elif operation in compiled.reasons:
            kind, reason = MOVE_KIND_UNFROZEN, compiled.reasons[operation]
        else:
            kind, reason = MOVE_KIND_RESCHEDULED, ""
        _add_move(result, row, kind, reason)


def _add_move(result: ReplanResult, row: ScheduledOperation, kind: MoveKind.ValueType, reason: str) -> None:
    result.moves.add(
        job=row.job,
        operation=row.operation,
        part=row.part,
        previous_machine=row.machine,
        previous_start=row.start,
        previous_end=row.end,
        previous_resources=row.resources,
        kind=kind,
        reason=reason,
    )


def _why_rerouted(shop: Shop, row: ScheduledOperation) -> str:
    """For a row that the new plan lacks. Empty if its step has left the instance."""
    if listed_step(shop, row) is None:
        return ""
    job = shop.job_numbers[row.job]
    own = range(shop.job_begin[job], shop.job_begin[job + 1])
    for operation in (operation for operation in own if shop.operation_ids[operation] == row.operation):
        parts = shop.steps["parts"][operation]
        return f"it now runs in {parts} parts" if parts > 1 else "it is no longer split"
    return f"its job now takes routing {quoted(max(shop.operations[one].routing for one in own))}"


def _proposed_moves(instance: Instance) -> dict[tuple[str, str], list[Move]]:
    """By job and step, one for each row that it had."""
    moves = defaultdict(list)
    for move in instance.replan.previous.replan.moves:
        if move.kind == MOVE_KIND_PROPOSED:
            moves[move.job, move.operation].append(move)
    return dict(moves)


def _before_proposals(instance: Instance, moves: dict[tuple[str, str], list[Move]]) -> Schedule:
    """The previous plan as it was before a revision gave it proposed places."""
    plan, rows = Schedule(), defaultdict(list)
    plan.CopyFrom(instance.replan.previous)
    del plan.operations[:]
    for row in instance.replan.previous.operations:
        rows[row.job, row.operation].append(row)
    for step, own in moves.items():
        rows[step] = [_row_before(move) for move in own if move.previous_machine]
    plan.operations.extend(row for own in rows.values() for row in own)
    return on_clock_of(instance, plan)


def _row_before(move: Move) -> ScheduledOperation:
    return ScheduledOperation(
        job=move.job,
        operation=move.operation,
        part=move.part,
        machine=move.previous_machine,
        start=move.previous_start,
        end=move.previous_end,
        resources=move.previous_resources,
    )
