"""The machines, resources and hours of a fresh export, with the exceptions that it does not know."""

from datetime import date

from glowshop.v1.instance_pb2 import ExtraShift, Instance, Interval, Resource
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.revising.hours import Worker, add_extra_shifts, name_of, overlap, workers_of
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.wording import local_time, stretch


def adopt_plant(revision: Revision, export: Instance, origin: int) -> list[str]:
    """Returns, in words, what is kept from the earlier run and still lies ahead."""
    old_plant, plant = revision.plant, copied(export)
    plant.ClearField("jobs")
    plant.ClearField("replan")
    revision.plant = plant
    workers, kept = {name_of(worker): worker for worker in workers_of(plant)}, []
    for old in workers_of(old_plant):
        if worker := workers.get(name_of(old)):
            kept += _carry_downtimes(revision, old, worker, origin)
            kept += _carry_overtime(revision, old_plant, old, worker)
        if isinstance(old, Resource) and isinstance(worker, Resource):
            kept += _carry_capacities(revision, old, worker)
    return kept


def name_what_is_gone(revision: Revision) -> None:
    """The past must still be able to name a machine that the plant no longer has, but not its people."""
    plant = revision.plant
    machines = {machine.id for machine in plant.machines}
    revision.mounts = [mount for mount in revision.mounts if mount.machine in machines]
    for name in sorted({actual.machine for actual in revision.actuals.values()} - machines):
        plant.machines.add(id=name)
    resources = {resource.id for resource in plant.resources}
    for actual in revision.actuals.values():
        if not resources.issuperset(actual.resources):
            actual.ClearField("resources")


def _carry_downtimes(revision: Revision, old: Worker, worker: Worker, origin: int) -> list[str]:
    """A downtime of the export that meets one of the run is a correction of it."""
    exported = [downtime for downtime in worker.downtimes if downtime.start < downtime.end]
    same = {(downtime.start, downtime.end) for downtime in exported}
    kept = []
    for downtime in old.downtimes:
        if (downtime.start, downtime.end) in same:
            continue
        if not any(overlap(downtime, other) for other in exported):
            worker.downtimes.append(downtime)
            if downtime.end > revision.now:
                kept.append(f"the downtime of {name_of(worker)} {stretch(revision.plant, downtime)}")
        elif downtime.start < origin:
            worker.downtimes.add(start=downtime.start, end=min(downtime.end, origin))
    return kept


def _carry_capacities(revision: Revision, old: Resource, resource: Resource) -> list[str]:
    same = {(other.start, other.end) for other in resource.capacities}
    lacking = [
        part
        for part in old.capacities
        if (part.start, part.end) not in same
        and not any(overlap(part, other) for other in resource.capacities)
    ]
    resource.capacities.extend(lacking)
    coming = [part for part in lacking if part.end > revision.now]
    whole = Interval(start=coming[0].start, end=coming[-1].end) if coming else None
    return [f"the capacity of {name_of(resource)} {stretch(revision.plant, whole)}"] if whole else []


def _carry_overtime(revision: Revision, old_plant: Instance, old: Worker, worker: Worker) -> list[str]:
    plant = revision.plant
    if not (old.calendar and worker.calendar):
        return []
    dates = {shift.date for shift in _extra_shifts(plant, worker)}
    lacking = [shift for shift in _extra_shifts(old_plant, old) if shift.date not in dates]
    if lacking:
        add_extra_shifts(plant, [worker], lacking)
    today = local_time(plant, revision.now).date()
    coming = sorted({shift.date for shift in lacking if date.fromisoformat(shift.date) >= today})
    return [f"the overtime of {name_of(worker)} on {day}" for day in coming]


def _extra_shifts(plant: Instance, worker: Worker) -> list[ExtraShift]:
    return [shift for week in plant.calendars if week.id == worker.calendar for shift in week.extra_shifts]
