"""Taking the plant and its orders from a fresh export, and keeping what the export cannot know."""

from datetime import date

from glowshop.v1.changes_pb2 import WorkReport
from glowshop.v1.instance_pb2 import Actual, ExtraShift, Instance, Job, Operation
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.revising.hours import Worker, add_extra_shifts, name_of, overlap, workers_of
from glowshop_solver.planning.revising.leaving import leave, use_up
from glowshop_solver.planning.revising.reports import note_report
from glowshop_solver.planning.revising.revision import Revision, key_of
from glowshop_solver.planning.wording import local_time, some, stretch
from glowshop_solver.problem.violations import quoted


def adopt_export(revision: Revision, export: Instance, origin: int) -> None:
    """The export is valid and on the revision's clock, on which its own time 0 lies at `origin`."""
    old_plant, old_jobs = revision.plant, revision.jobs
    revision.plant = copied(export)
    revision.plant.ClearField("jobs")
    revision.plant.ClearField("replan")
    revision.jobs = {job.id: copied(job) for job in export.jobs}
    revision.sources = {job.id: f"export.jobs[{number}]" for number, job in enumerate(export.jobs)}

    _leave_out_closed_jobs(revision, old_jobs, export, origin)
    revision.exported_jobs = [job.id for job in export.jobs]
    for job in old_jobs.values():
        _carry_job(revision, job, origin)
    _warn_of_missing_jobs(revision, old_jobs)
    for job in old_jobs.values():
        kept = {step.id for step in revision.jobs.get(job.id, Job()).operations}
        if gone := [step for step in job.operations if step.id not in kept]:
            leave(revision, job, gone, exported=True)
    _carry_plant(revision, old_plant, origin)

    for number, actual in enumerate(export.replan.actuals):
        is_closed = actual.job in revision.exported_jobs and actual.job not in revision.jobs
        if not (is_closed or actual.assumed):
            note_report(revision, _report(actual), f"export.replan.actuals[{number}]")


def _report(actual: Actual) -> WorkReport:
    report = WorkReport(
        job=actual.job,
        operation=actual.operation,
        machine=actual.machine,
        start=actual.start if actual.machine else None,
        end=actual.end if actual.HasField("end") else None,
        resources=actual.resources,
    )
    if actual.HasField("remaining"):
        report.remaining = actual.remaining
    return report


def _leave_out_closed_jobs(
    revision: Revision, old_jobs: dict[str, Job], export: Instance, origin: int
) -> None:
    """What has dropped out comes back only if the export reports it to be under way."""
    actuals = {key_of(actual): actual for actual in export.replan.actuals}
    dropped, stale = set(revision.exported_jobs) - old_jobs.keys(), []
    for job in [job for job in revision.jobs.values() if job.id in dropped]:
        reports = [actuals.get((job.id, step.id)) for step in job.operations]
        if not any(reports):
            stale.append(quoted(job.id))
        elif not (reports[-1] and _is_finished(reports[-1])):
            continue
        del revision.jobs[job.id]
        leave(revision, job, job.operations, exported=True)
        for step, actual in zip(job.operations, reports, strict=True):
            if actual is None or actual.start >= origin:
                use_up(revision, step)
    if stale:
        revision.warnings.append(
            f"Orders that the export lists have finished or were cancelled, and stay out: {some(stale)}."
        )


def _is_finished(actual: Actual) -> bool:
    return actual.HasField("end") or (actual.HasField("remaining") and not actual.remaining)


def _warn_of_missing_jobs(revision: Revision, old_jobs: dict[str, Job]) -> None:
    missing = [
        quoted(job.id)
        for job in old_jobs.values()
        if job.id not in revision.jobs and revision.planned[job.id, job.operations[-1].id].end > revision.now
    ]
    if missing:
        revision.warnings.append(
            f"Open orders that the export lacks are taken as finished or cancelled: {some(missing)}."
        )


def _carry_job(revision: Revision, old: Job, origin: int) -> None:
    if (job := revision.jobs.get(old.id)) is None:
        return
    if job.release <= origin:
        # The export may begin later than the order did, and then cannot say so.
        job.release = min(job.release, old.release)
    old_steps = {step.id: step for step in old.operations}
    for step in job.operations:
        if step.id in old_steps:
            _carry_step(revision, job, step, old_steps[step.id], origin)


def _carry_step(revision: Revision, job: Job, step: Operation, old: Operation, origin: int) -> None:
    if old.HasField("pinned") and not step.HasField("pinned"):
        step.pinned.CopyFrom(old.pinned)
    if step.id == job.operations[0].id and step.release <= origin:
        # It stands for the lag of a step or a component that has dropped out.
        step.release = old.release
    if revision.planned[job.id, step.id].start < min(origin, revision.now) and (
        revision.followed_plan or (job.id, step.id) in revision.actuals
    ):
        # The export's stock was counted after this step had taken its share.
        step.ClearField("consumes")


def _carry_plant(revision: Revision, old_plant: Instance, origin: int) -> None:
    plant = revision.plant
    workers = {name_of(worker): worker for worker in workers_of(plant)}
    kept = []
    for old in workers_of(old_plant):
        if worker := workers.get(name_of(old)):
            kept += _carry_downtimes(revision, old, worker, origin)
            kept += _carry_overtime(revision, old_plant, old, worker)
    if kept:
        revision.warnings.append(
            f"The export lacks these, which are kept until a change ends them: {some(kept)}."
        )

    # The past must still be able to name a machine that the plant no longer has.
    machines = {machine.id for machine in plant.machines}
    for name in sorted({actual.machine for actual in revision.actuals.values()} - machines):
        plant.machines.add(id=name)
    resources = {resource.id for resource in plant.resources}
    for actual in revision.actuals.values():
        if not resources.issuperset(actual.resources):
            actual.ClearField("resources")
    revision.mounts = [mount for mount in revision.mounts if mount.machine in machines]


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
