"""Closed hours and capacities, for drawing behind a schedule."""

from collections.abc import Iterable
from typing import TypeVar

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.errors import InvalidInputError
from glowshop_solver.model.calendars.working_time import Calendars, PlantHours
from glowshop_solver.model.checks.fields import read_shop
from glowshop_solver.model.checks.values import time_faults
from glowshop_solver.model.limits import MAX_WINDOWS
from glowshop_solver.model.violations import refuse, violation
from glowshop_solver.stopping import end_if_stopped

Stretch = TypeVar("Stretch")


def closed_intervals(instance: Instance, end: int) -> list[list[tuple[int, int]]]:
    """For each machine, the sorted stretches before `end` in which a downtime or its calendar closes it.

    Raises InvalidInputError if the instance is malformed or there would be too many.
    """
    hours = _hours(instance, end)
    closed = (hours.closed(machine, end) for machine in range(len(instance.machines)))
    return _within_limit(closed, "the machines close", end)


def capacity_profiles(instance: Instance, end: int) -> list[list[tuple[int, int, int]]]:
    """For each resource, the start, end and capacity of sorted stretches that cover the time before `end`.

    Raises InvalidInputError if the instance is malformed or there would be too many.
    """
    if not instance.resources:
        return []
    profiles = []
    for times, values in _hours(instance, end).capacities:
        starts = times[times < end].tolist()
        profiles.append(list(zip(starts, [*starts[1:], end], values.tolist(), strict=False)))
    return _within_limit(profiles, "the resources change their capacity", end)


def _hours(instance: Instance, end: int) -> PlantHours:
    end_if_stopped()
    refuse(time_faults("end", "the end", end))
    read_shop(instance)
    return PlantHours(Calendars(instance), end)


def _within_limit(lists: Iterable[list[Stretch]], event: str, end: int) -> list[list[Stretch]]:
    kept, count = [], 0
    for stretches in lists:
        end_if_stopped()
        kept.append(stretches)
        count += len(stretches)
        if count > MAX_WINDOWS:
            description = f"{event} more than the limit of {MAX_WINDOWS} times before {end}"
            raise InvalidInputError([violation("end", description)])
    return kept
