"""The machines, resources and hours of a fresh export, with the exceptions that it does not know.

A row that the run has already, or that a person has corrected, is no news and replaces nothing.
"""

from datetime import date

from glowshop.v1.instance_pb2 import CapacityInterval, ExtraShift, Instance, Interval, PlantRecord, Resource
from glowshop_solver.model.calendars.stops import Worker
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.revising.downtimes import outside, overlap, workers_of
from glowshop_solver.planning.revising.hours import add_extra_shifts, change_capacity
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.wording import kind_of, local_time, name_of, stretch


def adopt_plant(revision: Revision, export: Instance, origin: int) -> list[str]:
    """Returns, in words, what is kept from the earlier run and still lies ahead."""
    old_plant, plant = revision.plant, copied(export)
    plant.ClearField("jobs")
    plant.ClearField("replan")
    revision.plant = plant
    workers, kept = {name_of(worker): worker for worker in workers_of(plant)}, []
    for old in workers_of(old_plant):
        if worker := workers.get(name_of(old)):
            record = revision.books.owner(name_of(old))
            kept += _carry_downtimes(revision, old, worker, record, origin)
            kept += _carry_overtime(revision, _extra_shifts(old_plant, old), worker, record)
            if isinstance(old, Resource) and isinstance(worker, Resource):
                kept += _carry_capacities(revision, old, worker, record, origin)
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


def carry_families(revision: Revision, old_plant: Instance) -> None:
    """An export describes only its own orders' families. The others still need their changeovers."""
    plant = revision.plant
    kept = (job for job in revision.jobs.values() if job.id not in revision.listed)
    used = {step.family for job in kept for step in job.operations} | {
        mount.family for mount in revision.mounts
    }
    used |= {machine.initial_family for machine in plant.machines}
    used -= {family.id for family in plant.families}
    plant.families.extend(family for family in old_plant.families if family.id in used)


def _as_exported(interval: Interval | CapacityInterval, origin: int) -> tuple[int, int]:
    """An export shows nothing of the time before its origin."""
    return max(interval.start, origin), interval.end


def _carry_downtimes(
    revision: Revision, old: Worker, worker: Worker, record: PlantRecord, origin: int
) -> list[str]:
    exported = {_as_exported(one, origin) for one in worker.downtimes}
    known = {_as_exported(one, origin) for one in (*old.downtimes, *record.struck_downtimes)}
    news = [one for one in worker.downtimes if one.start < one.end and _as_exported(one, origin) not in known]
    downtimes, kept = [], []
    for downtime in old.downtimes:
        is_exported = _as_exported(downtime, origin) in exported
        newer = None if is_exported else next((one for one in news if _corrects(one, downtime, origin)), None)
        is_news = not is_exported and downtime.end > revision.now
        name = (
            f"the {kind_of(downtime)} of {name_of(worker)} {stretch(revision.plant, downtime)}"
            if is_news
            else ""
        )
        if not newer:
            downtimes.append(downtime)
            kept += [name] * is_news
        elif downtime.start < origin:
            downtimes.append(
                Interval(start=downtime.start, end=min(downtime.end, origin), kind=downtime.kind)
            )
        if newer and is_news and downtime.id:
            record.struck_downtimes.append(downtime)
            revision.warnings.append(f"The export corrects {name}: it is {stretch(revision.plant, newer)}.")
    downtimes += map(copied, news)
    worker.ClearField("downtimes")
    worker.downtimes.extend(downtimes)
    return kept


def _corrects(new: Interval, old: Interval, origin: int) -> bool:
    """Whether two downtimes are one event. What a person entered has an id, and yields to no other event."""
    if old.id and old.id == new.id:
        return True
    if old.kind and new.kind and old.kind != new.kind:
        return False
    return overlap(old, new) and (not old.id or max(old.start, origin) == new.start)


def _carry_capacities(
    revision: Revision, old: Resource, resource: Resource, record: PlantRecord, origin: int
) -> list[str]:
    """A person's changes are made again, but for the times in which the export has caught up with them."""
    before = [copied(part) for part in (record if record.extra_capacities else old).capacities]
    known = {(*_as_exported(part, origin), part.capacity) for part in before}
    extras = [copied(extra) for extra in record.extra_capacities]
    for new in resource.capacities:
        is_alike = any(overlap(part, new) and part.capacity == new.capacity for part in old.capacities)
        if is_alike and (*_as_exported(new, origin), new.capacity) not in known:
            extras = [part for extra in extras for part in outside(extra, new)]
    lacking = [part for part in before if not any(overlap(part, new) for new in resource.capacities)]
    resource.capacities.extend(lacking)
    record.ClearField("capacities")
    record.ClearField("extra_capacities")
    record.capacities.extend(resource.capacities if extras else ())
    record.extra_capacities.extend(extras)
    for extra in extras:
        change_capacity(revision.plant, resource, extra)
    if not (coming := [part for part in (*lacking, *extras) if part.end > revision.now]):
        return []
    whole = Interval(start=min(part.start for part in coming), end=max(part.end for part in coming))
    return [f"the capacity of {name_of(resource)} {stretch(revision.plant, whole)}"]


def _carry_overtime(
    revision: Revision, old: list[ExtraShift], worker: Worker, record: PlantRecord
) -> list[str]:
    plant = revision.plant
    if not (old and worker.calendar):
        return []
    exported = _extra_shifts(plant, worker)
    changed = {shift.date for shift in exported if shift not in old}
    lacking = [s for s in old if s not in exported and (s in record.extra_shifts or s.date not in changed)]
    if lacking:
        add_extra_shifts(plant, [worker], lacking)
    today = local_time(plant, revision.now).date()
    coming = sorted({shift.date for shift in lacking if date.fromisoformat(shift.date) >= today})
    return [f"the overtime of {name_of(worker)} on {day}" for day in coming]


def _extra_shifts(plant: Instance, worker: Worker) -> list[ExtraShift]:
    return [shift for week in plant.calendars if week.id == worker.calendar for shift in week.extra_shifts]
