"""Taking work out of the instance without losing what it implies for the rest."""

from collections.abc import Sequence

from glowshop.v1.instance_pb2 import Actual, Job, Mount, Operation
from glowshop_solver.model.transports import location_of
from glowshop_solver.planning.by_part import PartKey
from glowshop_solver.planning.revising.progress import as_planned
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.stock import put_in_stock, scrap, share_of, use_up
from glowshop_solver.planning.revising.yields import pass_on_losses
from glowshop_solver.planning.routes import Route

# Tells people what an order no longer lists, and a promise that it is no pattern for a whole one.
DONE_LABEL = "already done"


def done_parts(job: Job) -> list[str]:
    return job.labels[DONE_LABEL].split(", ") if DONE_LABEL in job.labels else []


def note_done(job: Job, parts: Sequence[str]) -> None:
    if parts:
        job.labels[DONE_LABEL] = ", ".join(dict.fromkeys([*done_parts(job), *parts]))


def remove_steps(revision: Revision, job: Job, leaving: set[str], exported: bool = False) -> None:
    """Forget steps of a job that the revision no longer holds, or holds without them.

    Steps that an export leaves out have run as planned, and its stock allows for them already.
    """
    if not leaving:
        return
    route = revision.route(job)
    is_made = _is_done(revision, job, route)
    if job.id in revision.jobs:
        pass_on_losses(revision, job, route, leaving)
    for step in job.operations:
        if step.id not in leaving:
            continue
        parts = revision.parts((job.id, step.id))
        actuals = [actual for part in parts if (actual := _what_happened(revision, part, exported))]
        for actual in actuals:
            end = actual.end if actual.HasField("end") else revision.now
            if actual.start < end and actual.machine:
                revision.mounts.append(Mount(machine=actual.machine, family=step.family, since=end))
            if exported or actual.HasField("end"):
                _hold_successors(revision, job, route, step, actual.machine, end)
        if not exported:
            _move_stock(revision, job, step, actuals, is_made)
        revision.forget((job.id, step.id))


def remove_jobs(revision: Revision, jobs: Sequence[Job], exported: bool = False) -> None:
    names = {job.id for job in jobs}
    done = {job.id for job in jobs if exported or _is_done(revision, job, revision.route(job))}
    for job in jobs:
        revision.jobs.pop(job.id, None)
        remove_steps(revision, job, {step.id for step in job.operations}, exported)
    for assembly in revision.jobs.values():
        if not names.isdisjoint(assembly.after):
            note_done(assembly, [name for name in assembly.after if name in done])
            assembly.after[:] = [name for name in assembly.after if name not in names]


def _is_done(revision: Revision, job: Job, route: Route) -> bool:
    return all(revision.is_finished((job.id, name)) for name in route.lasts)


def _what_happened(revision: Revision, key: PartKey, exported: bool) -> Actual | None:
    actual, row = revision.so_far(key), revision.planned.get(key)
    if not actual and exported and row and row.start < revision.now and not revision.is_unstarted(key):
        return as_planned(row, finished=row.end <= revision.now)
    return actual


def _move_stock(revision: Revision, job: Job, step: Operation, actuals: list[Actual], is_made: bool) -> None:
    key = job.id, step.id
    parts, drawn = len(revision.parts(key)), revision.drawn.get(key)
    if ends := [actual.end for actual in actuals if actual.HasField("end")]:
        put_in_stock(revision, step, max(ends), len(ends) / parts)
    is_drawn = drawn and any(actual.start < drawn.time for actual in actuals)
    for actual in actuals:
        taken = share_of(drawn.consumes if drawn and is_drawn else step.consumes, 1 / parts)
        if taken and is_made:
            use_up(revision, taken)
        elif taken:
            scrap(revision, key, actual.start, taken)


def longest_trip(revision: Revision, machine: str, step: Operation) -> int:
    """From a machine to any that may do a step."""
    plant = revision.plant
    locations = {one.id: location_of(one) for one in plant.machines} if plant.transports else {}
    targets = {locations.get(mode.machine) for mode in step.modes}
    trips = (trip for trip in plant.transports if trip.from_location == locations.get(machine))
    return max((trip.duration for trip in trips if trip.to_location in targets), default=0)


def _hold_successors(
    revision: Revision, job: Job, route: Route, step: Operation, machine: str, end: int
) -> None:
    """Those that the revision still holds wait for the rest of the step's lag, and for the trip."""
    longest = max((trip.duration for trip in revision.plant.transports), default=0)
    if end + step.lag + longest <= revision.now or step.id not in route.steps:
        return
    if step.id in route.lasts:
        names = {
            other.id for other in (*revision.earlier.jobs, *revision.jobs.values()) if job.id in other.after
        }
        routes = [Route(revision.jobs[name]) for name in names & revision.jobs.keys()]
        successors = [own.steps[name] for own in routes for name in own.firsts]
    else:
        followers = Route(job).followers[step.id]
        successors = [one for one in revision.jobs.get(job.id, Job()).operations if one.id in followers]
    for successor in successors:
        if (arrival := end + step.lag + longest_trip(revision, machine, successor)) > revision.now:
            successor.release = max(successor.release, arrival)
