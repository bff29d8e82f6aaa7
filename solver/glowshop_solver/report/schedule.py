"""The two ways to a verified Schedule: from the search's arrays, and from anybody's message."""

import numpy as np

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import CheckScheduleResponse
from glowshop_solver.problem.arrays import Placement
from glowshop_solver.problem.compile import CompiledInstance, compile_instance
from glowshop_solver.problem.replan.floor import places_in
from glowshop_solver.problem.violations import listed, violation
from glowshop_solver.report.figures import describe
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.verification import listing_faults, timing_faults


def build_schedule(compiled: CompiledInstance, placement: Placement) -> Schedule:
    """Verify what the search found, and fill in all but the lower bound, the stop reason and the effort.

    Raises RuntimeError if it is infeasible, which is a fault in the search.
    """
    machines = compiled.problem.modes["machine"][placement.mode].astype(np.int64)
    starts, ends = placement.start.astype(np.int64), placement.end.astype(np.int64)
    # The search knows only the end of work that has started.
    started = compiled.floor.started
    starts[list(started)] = [place.start for place in started.values()]
    table = Timetable(compiled, machines, starts, ends)
    for operation, fault in timing_faults(table):
        raise RuntimeError(f"the search made an infeasible schedule: {table.shop.name(operation)} {fault}")
    return describe(table)


def check_schedule(instance: Instance, schedule: Schedule) -> CheckScheduleResponse:
    """List what makes a schedule infeasible, or score it. Raises InvalidInputError for a bad instance."""
    compiled = compile_instance(instance)
    shop = compiled.shop
    if violations := listed(listing_faults(shop, schedule)):
        return CheckScheduleResponse(violations=violations)

    places = places_in(shop, schedule)
    table = Timetable(compiled, *np.array([places[operation] for operation in range(len(places))]).T)
    rows = {operation: row for row, operation in enumerate(places)}
    violations = listed(
        violation(f"schedule.operations[{rows[operation]}]", f"{shop.name(operation)} {fault}")
        for operation, fault in timing_faults(table)
    )
    return CheckScheduleResponse(violations=violations, schedule=None if violations else describe(table))
