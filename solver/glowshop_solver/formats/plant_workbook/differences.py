"""Where two instances differ in meaning: not in defaults that are spelt out, or in the order of lookups."""

import math
from collections.abc import Iterator
from typing import Any

from google.protobuf.json_format import MessageToDict

from glowshop.v1.instance_pb2 import Instance, Need
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.formats.plant_workbook.cells import plain_quantity


def differences(first: Instance, second: Instance) -> Iterator[str]:
    """The paths of the fields, such as "jobs[3].id"."""
    first, second = _plain(first), _plain(second)
    if first != second:
        before, after = (MessageToDict(one, preserving_proto_field_name=True) for one in (first, second))
        yield from _paths(before, after, "")


def _plain(original: Instance) -> Instance:
    instance = Instance()
    instance.CopyFrom(original)
    instance.name = ""
    instance.objective.SetInParent()
    if not instance.HasField("time_unit"):
        instance.time_unit.seconds = 60
    used = {one.calendar for one in instance.machines} | {one.calendar for one in instance.resources}
    _replace(instance.calendars, {one.id: one for one in original.calendars if one.id in used})
    for shift in (shift for calendar in instance.calendars for shift in calendar.shifts):
        shift.days[:] = sorted(set(shift.days))
    for machine, source in zip(instance.machines, original.machines, strict=True):
        kept = (one for one in source.setups if one.duration or one.cost or source.attribute_setups)
        _replace(machine.setups, {(one.from_family, one.to_family): one for one in kept})
        changes = {(one.attribute, one.from_value, one.to_value): one for one in source.attribute_setups}
        _replace(machine.attribute_setups, changes)
    trips = (trip for trip in original.transports if trip.duration)
    _replace(instance.transports, {(trip.from_location, trip.to_location): trip for trip in trips})
    _replace(instance.families, {family.id: family for family in original.families if family.attributes})
    for resource in instance.resources:
        resource.capacity = resource.capacity if resource.HasField("capacity") else 1
        resource.shares = resource.shares or 1
    for job in instance.jobs:
        if (quantity := plain_quantity(job)) is not None:
            job.labels["quantity"] = str(quantity)
        for step in job.operations:
            step.max_parts = step.max_parts or 1
    for need in _needs(instance) if any(resource.shares > 1 for resource in instance.resources) else ():
        need.amount = need.amount if need.HasField("amount") else 1
    if instance.HasField("replan"):
        instance.replan.actuals.sort(
            key=lambda actual: (actual.job, actual.operation, actual.part, actual.machine)
        )
        # The previous plan's figures are not read, and its times may have been converted.
        instance.replan.previous.CopyFrom(Schedule())
        for entry in original.replan.previous.operations:
            instance.replan.previous.operations.add(
                job=entry.job, operation=entry.operation, machine=entry.machine, part=entry.part
            )
    return instance


def _replace(entries: Any, by_key: dict[Any, Any]) -> None:
    del entries[:]
    entries.extend(by_key[key] for key in sorted(by_key))


def _needs(instance: Instance) -> Iterator[Need]:
    for machine in instance.machines:
        yield from machine.setup_needs
    for step in (step for job in instance.jobs for step in job.operations):
        yield from step.needs
        yield from (need for mode in step.modes for need in mode.needs)


def _paths(first: Any, second: Any, path: str) -> Iterator[str]:
    if isinstance(first, dict) and isinstance(second, dict):
        for key in {**first, **second}:
            yield from _paths(first.get(key), second.get(key), f"{path}.{key}".lstrip("."))
    elif isinstance(first, list) and isinstance(second, list) and len(first) == len(second):
        for index, pair in enumerate(zip(first, second, strict=True)):
            yield from _paths(*pair, f"{path}[{index}]")
    elif isinstance(first, float) and isinstance(second, float):
        # A workbook keeps 16 digits.
        yield from () if math.isclose(first, second, rel_tol=1e-12) else (path,)
    elif first != second:
        yield path
