"""Taking work out of the instance without losing what it implies for the rest."""

from collections.abc import Iterable, Sequence

from glowshop.v1.instance_pb2 import Actual, Job, Material, Mount, Operation, Supply
from glowshop_solver.planning.revising.revision import Revision, as_planned

STOCK_TOLERANCE = 1e-6
# Tells people what an order no longer lists, and a promise that it is no pattern for a whole one.
DONE_LABEL = "already done"


def note_done(job: Job, parts: Sequence[str]) -> None:
    if parts:
        known = job.labels[DONE_LABEL].split(", ") if DONE_LABEL in job.labels else []
        job.labels[DONE_LABEL] = ", ".join(dict.fromkeys([*known, *parts]))


def remove_steps(revision: Revision, job: Job, steps: Sequence[Operation], exported: bool = False) -> None:
    """Forget steps of a job that the revision no longer holds, or holds without them.

    Steps that an export leaves out have run as planned, and its stock allows for them already.
    """
    leaving = {step.id for step in steps}
    for number, step in enumerate(job.operations):
        if step.id not in leaving:
            continue
        key = job.id, step.id
        if actual := _what_happened(revision, key, exported):
            end = actual.end if actual.HasField("end") else revision.now
            if actual.start < end:
                revision.mounts.append(Mount(machine=actual.machine, family=step.family, since=end))
            if not exported:
                use_up(revision, step)
            if (exported or actual.HasField("end")) and end + step.lag > revision.now:
                for successor in _successors(revision, job, number):
                    successor.release = max(successor.release, end + step.lag)
        revision.forget(key)


def remove_jobs(revision: Revision, jobs: Sequence[Job], exported: bool = False) -> None:
    names = {job.id for job in jobs}
    done = {
        job.id
        for job in jobs
        if exported or any(revision.is_finished((job.id, s.id)) for s in job.operations[-1:])
    }
    for job in jobs:
        revision.jobs.pop(job.id, None)
        remove_steps(revision, job, job.operations, exported)
    for assembly in revision.jobs.values():
        if not names.isdisjoint(assembly.after):
            note_done(assembly, [name for name in assembly.after if name in done])
            assembly.after[:] = [name for name in assembly.after if name not in names]


def _what_happened(revision: Revision, key: tuple[str, str], exported: bool) -> Actual | None:
    if key in revision.actuals:
        return revision.actuals[key]
    row = revision.planned.get(key)
    if row and row.start < revision.now and (exported or revision.followed_plan):
        return as_planned(row, finished=row.end <= revision.now)
    return None


def _successors(revision: Revision, job: Job, number: int) -> list[Operation]:
    """The steps that the revision still holds and that waited for this step of the job."""
    if number + 1 < len(job.operations):
        steps = revision.jobs[job.id].operations if job.id in revision.jobs else ()
        return [step for step in steps if step.id == job.operations[number + 1].id]
    names = {other.id for other in (*revision.earlier.jobs, *revision.jobs.values()) if job.id in other.after}
    return [step for name in names & revision.jobs.keys() for step in revision.jobs[name].operations[:1]]


def use_up(revision: Revision, step: Operation) -> None:
    for consumption in step.consumes:
        for material in revision.plant.materials:
            if material.id == consumption.material:
                oldest_first = sorted(material.supplies, key=lambda supply: supply.time)
                take_stock(material, consumption.quantity, oldest_first)


def take_stock(material: Material, quantity: float, supplies: Iterable[Supply]) -> None:
    """Take a quantity from some of a material's supplies, in their order, and drop those that are empty."""
    for supply in supplies:
        taken = min(supply.quantity, quantity)
        supply.quantity -= taken
        quantity -= taken
    for number in reversed(range(len(material.supplies))):
        if material.supplies[number].quantity < STOCK_TOLERANCE:
            del material.supplies[number]


def drop_finished_jobs(revision: Revision) -> None:
    """An instance needs a job, so the last one stays. So does a component whose maximum wait is running."""
    awaited = {
        name
        for job in revision.jobs.values()
        if (job.id, job.operations[0].id) not in revision.actuals
        for name in job.after
    }
    finished = [
        job
        for job in revision.jobs.values()
        if all(revision.is_finished((job.id, step.id)) for step in job.operations)
        and not (job.id in awaited and job.operations[-1].HasField("max_lag"))
    ]
    remove_jobs(revision, finished[: len(revision.jobs) - 1])


def keep_last_mounts(revision: Revision) -> None:
    """Only machines with setups care, and only for the last."""
    with_setups = {machine.id for machine in revision.plant.machines if machine.setups}
    last = {mount.machine: mount for mount in sorted(revision.mounts, key=lambda mount: mount.since)}
    revision.mounts = [mount for name, mount in sorted(last.items()) if name in with_setups]
