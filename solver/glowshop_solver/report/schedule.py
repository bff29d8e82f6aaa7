"""The two ways to a verified Schedule: from the search's arrays, and from anybody's message."""

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import CheckScheduleResponse
from glowshop_solver.collector import collector_paused
from glowshop_solver.model.arrays import Placement
from glowshop_solver.model.violations import listed, violation
from glowshop_solver.presolve.compile import CompiledInstance, compile_instance
from glowshop_solver.replan.places import rows_in
from glowshop_solver.report.entries import entries_of_message, entries_of_placement, listing_faults
from glowshop_solver.report.figures import describe
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.usage import Usage
from glowshop_solver.report.verification import faults_of
from glowshop_solver.stopping import end_if_stopped


@collector_paused()
def build_schedule(compiled: CompiledInstance, placement: Placement) -> Schedule:
    """Verify what the search found, and fill in all but the lower bound, the stop reason and the effort.

    Raises RuntimeError if it is infeasible, which is a fault in the search.
    """
    table = Timetable(compiled, entries_of_placement(compiled, placement))
    usage = Usage(table)
    for operation, fault in faults_of(table, usage):
        raise RuntimeError(f"the search made an infeasible schedule: {table.shop.name(operation)} {fault}")
    return describe(table, usage)


def check_schedule(instance: Instance, schedule: Schedule) -> CheckScheduleResponse:
    """List what makes a schedule infeasible, or score it. Raises InvalidInputError for a bad instance."""
    return _checked(compile_instance(instance).following(schedule), schedule)


def accepted_schedule(compiled: CompiledInstance) -> Schedule | None:
    """A replan's previous plan with the floor's own times, if that keeps every rule."""
    shop, plan = compiled.shop, Schedule(operations=compiled.floor.previous_plan.operations)
    for operation, row in rows_in(shop, plan).items():
        if place := compiled.floor.started.get(operation):
            row.machine, row.start, row.end = shop.machine_ids[place.machine], place.start, place.end
    checked = _checked(compiled.following(plan), plan)
    return None if checked.violations else checked.schedule


def _checked(compiled: CompiledInstance, schedule: Schedule) -> CheckScheduleResponse:
    end_if_stopped()
    shop = compiled.shop
    if violations := listed(listing_faults(shop, schedule)):
        return CheckScheduleResponse(violations=violations)

    entries, positions = entries_of_message(compiled, schedule)
    table = Timetable(compiled, entries)
    usage = Usage(table)
    violations = listed(
        violation(f"schedule.operations[{positions[operation]}]", f"{shop.name(operation)} {fault}")
        for operation, fault in faults_of(table, usage)
    )
    return CheckScheduleResponse(
        violations=violations, schedule=None if violations else describe(table, usage)
    )
