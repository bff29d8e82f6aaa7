"""How a revised plan differs from the previous one."""

from glowshop.v1.schedule_pb2 import (
    BREACH_KIND_DEADLINE,
    BREACH_KIND_MAX_LAG,
    MOVE_KIND_REDONE,
    MOVE_KIND_RESCHEDULED,
    MOVE_KIND_RESUMED,
    MOVE_KIND_UNFROZEN,
    ReplanResult,
)
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.verification.routes import long_waits, missed_deadlines


def describe_replan(table: Timetable, result: ReplanResult) -> None:
    result.SetInParent()
    _add_moves(table, result)
    _add_breaches(table, result)


def _add_breaches(table: Timetable, result: ReplanResult) -> None:
    shop = table.shop
    breaches = [(operation, BREACH_KIND_DEADLINE, excess) for operation, excess in missed_deadlines(table)]
    breaches += [(wait.after, BREACH_KIND_MAX_LAG, wait.excess) for wait in long_waits(table)]
    for number, kind, excess in sorted(breaches):
        job, operation = shop.operation_job_ids[number], shop.operation_ids[number]
        result.breaches.add(job=job, operation=operation, kind=kind, excess=excess)


def _add_moves(table: Timetable, result: ReplanResult) -> None:
    shop, compiled, floor = table.shop, table.compiled, table.compiled.floor
    resources = [table.entries.resources.get(operation, ()) for operation in range(len(table.ends))]
    result.move_cost = compiled.move_costs.total(table.machines, table.ends, resources)
    places = list(zip(table.machines.tolist(), table.starts.tolist(), table.ends.tolist(), strict=True))
    # The message, unlike the floor, still names machines that are gone.
    for row in floor.previous_plan.operations:
        operation = shop.operation_numbers.get((row.job, row.operation))
        if operation is None:
            continue
        before = compiled.move_costs.previous_resources.get(operation)
        is_swapped = before is not None and sorted(before) != sorted(resources[operation])
        if places[operation] == floor.previous[operation] and not is_swapped:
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
