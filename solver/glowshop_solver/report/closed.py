"""Closed hours, for drawing behind a schedule."""

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.problem.checks.fields import read_shop, time_faults
from glowshop_solver.problem.hours.working_time import Calendars, PlantHours
from glowshop_solver.problem.limits import MAX_WINDOWS
from glowshop_solver.problem.violations import refuse, violation


def closed_intervals(instance: Instance, end: int) -> list[list[tuple[int, int]]]:
    """For each machine, the sorted stretches before `end` in which a downtime or its calendar closes it.

    Raises InvalidInputError if the instance is malformed or there would be too many.
    """
    refuse(time_faults("end", "the end", end))
    read_shop(instance)
    hours = PlantHours(Calendars(instance), end)
    intervals, count = [], 0
    for machine in range(len(instance.machines)):
        intervals.append(hours.closed(machine, end))
        count += len(intervals[-1])
        if count > MAX_WINDOWS:
            description = f"the machines close more than the limit of {MAX_WINDOWS} times before {end}"
            raise InvalidInputError([violation("end", description)])
    return intervals
