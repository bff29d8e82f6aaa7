"""How a revised plan differs from the previous one."""

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import (
    BREACH_KIND_DEADLINE,
    BREACH_KIND_MAX_LAG,
    BREACH_KIND_PROMISE,
    MOVE_KIND_PROPOSED,
    MOVE_KIND_REDONE,
    MOVE_KIND_RESCHEDULED,
    MOVE_KIND_RESUMED,
    MOVE_KIND_UNFROZEN,
    Move,
    ReplanResult,
    Schedule,
)
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.conversion import on_clock_of
from glowshop_solver.replan.places import places_in
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.verification.routes import long_waits, missed_deadlines


def describe_replan(table: Timetable, result: ReplanResult) -> None:
    result.SetInParent()
    _add_moves(table, result)
    _add_breaches(table, result)


def _add_breaches(table: Timetable, result: ReplanResult) -> None:
    shop = table.shop
    breaches = [(wait.after, BREACH_KIND_MAX_LAG, wait.excess) for wait in long_waits(table)]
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
        result.moves.add(
            job=row.job,
            operation=row.operation,
            previous_machine=row.machine,
            previous_start=row.start,
            previous_end=row.end,
            previous_resources=row.resources,
            kind=kind,
            reason=reason,
        )


def _proposed_moves(instance: Instance) -> dict[tuple[str, str], Move]:
    moves = instance.replan.previous.replan.moves
    return {(move.job, move.operation): move for move in moves if move.kind == MOVE_KIND_PROPOSED}


def _before_proposals(instance: Instance, moves: dict[tuple[str, str], Move]) -> Schedule:
    """The previous plan as it was before a revision gave it proposed places."""
    previous = instance.replan.previous
    plan = Schedule()
    plan.CopyFrom(previous)
    del plan.operations[:]
    for row in previous.operations:
        if (move := moves.get((row.job, row.operation))) is None:
            plan.operations.append(row)
        elif move.previous_machine:
            plan.operations.add(
                job=row.job,
                operation=row.operation,
                machine=move.previous_machine,
                start=move.previous_start,
                end=move.previous_end,
                resources=move.previous_resources,
            )
    return on_clock_of(instance, plan)
