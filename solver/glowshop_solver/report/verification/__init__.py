"""Everything that can make a schedule infeasible.

Work that a replan reports as started is a matter of fact: it must be where the floor says, and no more.
"""

from collections.abc import Iterator

from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.usage import Usage
from glowshop_solver.report.verification import machines, operations, routes, supplies
from glowshop_solver.report.verification.faults import Fault


def faults_of(table: Timetable, usage: Usage) -> Iterator[Fault]:
    yield from operations.mode_faults(table)
    yield from operations.pause_faults(table)
    yield from routes.release_faults(table)
    yield from routes.precedence_faults(table)
    yield from routes.time_limit_faults(table)
    yield from machines.overlap_faults(table)
    yield from machines.setup_faults(table)
    yield from machines.load_faults(table)
    yield from machines.crowding_faults(table, usage)
    yield from supplies.resource_faults(table, usage)
    yield from supplies.material_faults(table, usage)
    yield from operations.fixed_place_faults(table)
