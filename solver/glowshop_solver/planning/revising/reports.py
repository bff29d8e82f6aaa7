"""The floor's reports, and what they imply of the steps before and after."""

from graphlib import TopologicalSorter
from operator import attrgetter

from glowshop.v1.changes_pb2 import (
    WORK_STATE_FINISHED,
    WORK_STATE_NOT_STARTED,
    WORK_STATE_RUNNING,
    WorkReport,
    WorkState,
)
from glowshop.v1.instance_pb2 import Actual, Job, Machine, Operation, ReportRecord
from glowshop_solver.model.shop import operation_name
from glowshop_solver.planning.by_part import PartKey, part_key
from glowshop_solver.planning.ledger import key_of
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.actuals import Actuals
from glowshop_solver.planning.revising.choices import reports_by_part, take_routing
from glowshop_solver.planning.revising.progress import Noted, state_of
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.wording import moment


def note_report(
    revision: Revision, report: WorkReport, field: str, is_entered: bool = True, is_estimated: bool = False
) -> None:
    if report.state not in WorkState.values():
        reject(f"{field}.state", "the state must be one that work can be in")
    if report.operation:
        step = revision.step(key_of(report), field)
        _check_times(revision, report, field)
        if report.state != WORK_STATE_NOT_STARTED:
            take_routing(revision, revision.jobs[report.job], step, field, is_entered)
        reports = reports_by_part(revision, step, report, field)
    else:
        job = revision.job(report.job, f"{field}.job")
        is_bare = report == WorkReport(job=report.job, state=report.state)
        if not is_bare or report.state not in (WORK_STATE_FINISHED, WORK_STATE_NOT_STARTED):
            reject(
                f"{field}.operation", "name a step: a whole job can only be reported finished or not started"
            )
        reports = [
            WorkReport(job=job.id, operation=name, part=part, state=report.state)
            for name in revision.route(job).steps
            for *_, part in revision.parts((job.id, name))
        ]
    for one in reports:
        revision.reports[part_key(one)] = Noted(one, field, is_entered, is_estimated)
        row = revision.planned.get(part_key(one))
        revision.doubt(
            min(row.start if row else revision.now, one.start if one.HasField("start") else revision.now) - 1
        )


def _check_times(revision: Revision, report: WorkReport, field: str) -> None:
    plant = revision.plant
    if report.HasField("end") and state_of(report) != WORK_STATE_FINISHED:
        reject(f"{field}.end", f"{operation_name(*key_of(report))} has an end, so it must be finished")
    for name, time in (("end", report.end), ("start", report.start)):
        if time > revision.now:
            reject(
                f"{field}.{name}",
                f"{operation_name(*key_of(report))} is reported to {name} at {moment(plant, time)}, "
                f"after the current time, {moment(plant, revision.now)}: move the current time first",
            )


def apply_reports(revision: Revision, actuals: Actuals) -> None:
    """Each reported step gets its actual, and what must have come before it gets one too."""
    unfinished = []
    for key, (report, _, is_entered, *_) in revision.reports.items():
        is_finished = state_of(report) == WORK_STATE_FINISHED
        unfinished += [] if is_finished else [key]
        if is_entered:
            revision.books.reports[key] = ReportRecord(
                job=key[0],
                operation=key[1],
                part=key[2],
                time=revision.now,
                has_times=report.HasField("start") or report.HasField("end"),
                finished=is_finished,
            )
    for key, (_, later) in zip(unfinished, revision.steps_after(key[:2] for key in unfinished), strict=True):
        if key in revision.reports:
            _retract(revision, key, [part for other in later for part in revision.parts(other)])
    # By job, the work of its assemblies that has started.
    awaiting: dict[str, list[Actual]] = {name: [] for name in revision.jobs}
    order = TopologicalSorter({name: job.after for name, job in revision.jobs.items()}).static_order()
    known = {key[0] for key in (*revision.actuals, *revision.reports)}
    for job in reversed([revision.jobs[name] for name in order]):
        if job.id not in known and not awaiting[job.id]:
            continue
        route = revision.route(job)
        for name, step in reversed(route.steps.items()):
            followers = route.followers[name]
            started = [actual for other in followers for actual in revision.actuals.of((job.id, other))]
            first = min(started if followers else awaiting[job.id], key=attrgetter("start"), default=None)
            for key in revision.parts((job.id, name)):
                _settle_part(revision, actuals, job, step, key, first)
        for name in job.after:
            awaiting[name] += [
                actual for one in route.firsts for actual in revision.actuals.of((job.id, one))
            ]
    for key in unfinished:
        # It may be of a routing that the job no longer takes.
        if revision.is_unstarted(key):
            revision.actuals.pop(key, None)


def _retract(revision: Revision, key: PartKey, later: list[PartKey]) -> None:
    """What a weaker source has said of the steps after an unfinished one no longer holds."""
    is_entered, is_unstarted = revision.reports[key].is_entered, revision.is_unstarted(key)
    overlaps = not is_unstarted and revision.step(key[:2], "").transfer_batches > 1
    for other in later:
        is_exported = other not in revision.books.reports
        is_weaker = is_entered and is_exported and not overlaps
        if is_weaker:
            revision.reports.pop(other, None)
        if other in revision.actuals and (is_unstarted or is_weaker or revision.actuals[other].assumed):
            del revision.actuals[other]
            if is_unstarted and not is_exported and other not in revision.reports:
                revision.books.reports[other].finished = False


def _settle_part(
    revision: Revision, actuals: Actuals, job: Job, step: Operation, key: PartKey, later: Actual | None
) -> None:
    """`later` is the actual of the first work that followed the step."""
    if revision.is_unstarted(key):
        if later:
            name, started = operation_name(*key), operation_name(*part_key(later))
            reject(
                revision.reports[key].field, f"{name} is reported as not started, but {started} has started"
            )
        revision.actuals.pop(key, None)
    elif noted := revision.reports.get(key):
        revision.actuals[key] = actuals.of(job, step, noted.report, noted.field, later)
        revision.actuals[key].estimated |= noted.is_estimated
    elif later and not (key in revision.actuals and revision.actuals[key].HasField("end")):
        _imply(revision, actuals, job, step, key, later)


def _imply(
    revision: Revision, actuals: Actuals, job: Job, step: Operation, key: PartKey, later: Actual
) -> None:
    row, was_running = revision.planned.get(key), key in revision.actuals
    overlaps = step.transfer_batches > 1 and later.job == job.id and not later.HasField("end")
    is_reported = part_key(later) in revision.reports
    if was_running and (overlaps or not (is_reported or later.HasField("end"))):
        return
    goes_on = overlaps and (row is None or (row.end > revision.now and not _is_busy(revision, row.machine)))
    report = WorkReport(part=key[2], state=WORK_STATE_RUNNING if goes_on else WORK_STATE_FINISHED)
    revision.actuals[key] = actuals.of(job, step, report, "", later)
    revision.actuals[key].assumed = True
    if row is None and not is_reported and not later.assumed:
        revision.warnings.append(
            f"The new {operation_name(*key)} is taken as done: a later step has started."
        )


def _is_busy(revision: Revision, machine: str) -> bool:
    """Whether a machine that takes one piece of work at a time is known to be at some."""
    stated = next((one for one in revision.plant.machines if one.id == machine), Machine())
    running = (actual for actual in revision.actuals.values() if not actual.HasField("end"))
    return stated.capacity <= 1 and not stated.batch_capacity and any(a.machine == machine for a in running)
