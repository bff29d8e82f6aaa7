"""The steps and components that an export leaves out, or lists although they are done."""

from glowshop.v1.instance_pb2 import (
    Instance,
    Job,
    ReportRecord,
)
from glowshop_solver.model.layout import routings_of
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.revising.leaving import (
    done_parts,
)
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.routes import Route, drop_steps, keep_routing


def without_known_gaps(export: Instance, run: Instance) -> Instance:
    """For checking an export, which may name components and steps that only the run still knows."""
    records = run.replan.ledger.orders
    jobs = {job.id: job for job in (*(record.finished for record in records), *run.jobs)}
    known = {
        *jobs,
        *(record.job for record in records),
        *(name for job in jobs.values() for name in done_parts(job)),
    }
    gone, export = known - {job.id for job in export.jobs} - {""}, copied(export)
    for job in export.jobs:
        if not gone.isdisjoint(job.after):
            job.after[:] = [name for name in job.after if name not in gone]
        if old := jobs.get(job.id):
            unfollow(job, {*done_parts(old), *(step.id for step in old.operations)})
    return export


def unfollow(job: Job, names: set[str]) -> None:
    """No step waits for any of these that the job does not list."""
    names = names - {step.id for step in job.operations}
    for step in job.operations if names else ():
        if not names.isdisjoint(step.follows.operations):
            step.follows.operations[:] = [name for name in step.follows.operations if name not in names]


def keep_started_routing(revision: Revision, old: Job, job: Job) -> None:
    """Once steps of a routing have run and are left out, only the ledger keeps the order to it."""
    listed = {step.id for step in job.operations}
    if not routings_of(job):
        return
    routing, record = revision.routing(old), revision.books.order(job.id)
    omitted = [
        (job.id, s.id) for s in old.operations if routing and s.routing == routing and s.id not in listed
    ]
    # An export that lists none of a routing may have withdrawn it.
    if (omitted and routing in routings_of(job)) or any(map(revision.is_reported_started, omitted)):
        record.routing = routing
    if record.routing and any(step.routing in ("", record.routing) for step in job.operations):
        keep_routing(job, record.routing)


def drop_done_steps(revision: Revision, old: Job, job: Job, is_stale: bool) -> None:
    """An earlier export had left them out already."""
    reports, known = revision.books.reports, {step.id for step in old.operations}
    done = done_parts(old) if is_stale else []
    finished = [
        step.id
        for step in job.operations
        if step.id not in known and (step.id in done or _are_finished(reports.of((job.id, step.id))))
    ]
    if finished:
        route = Route(job)
        finished = [name for name in finished if route.followers[name] or len(route.lasts) > 1]
        if len(names := {other for name in finished for other in (name, *route.earlier(name))}) < len(
            route.steps
        ):
            drop_steps(job, names)


def _are_finished(reports: list[ReportRecord]) -> bool:
    return bool(reports) and all(report.finished for report in reports)
