"""Changes to orders."""

import hashlib

from glowshop.v1.changes_pb2 import JobEdit
from glowshop.v1.instance_pb2 import Job
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import QUANTITY_LABEL, quantity_ratio
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.assemblies import resize, tell_assemblies
from glowshop_solver.planning.revising.finished import rejoin_components
from glowshop_solver.planning.revising.leaving import remove_jobs, remove_steps
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.shortening import as_run, read_as_whole
from glowshop_solver.planning.revising.stock import swap_lot
from glowshop_solver.planning.wording import some

_DIGEST_BYTES = 6


def add_job(revision: Revision, job: Job, field: str) -> None:
    if old := revision.jobs.get(job.id):
        if not (revision.books.departure(job.id) and revision.is_made(old)):
            reject(f"{field}.id", f"there is a job {quoted(job.id)} already")
        remove_jobs(revision, as_run(revision, [old]))
    books = revision.books
    books.forget(job.id)
    if job.id in books.exported_jobs:
        books.exported_jobs.remove(job.id)
    content = job.SerializeToString(deterministic=True)
    books.order(job.id).digest = hashlib.blake2b(content, digest_size=_DIGEST_BYTES).hexdigest()
    added = revision.jobs[job.id] = copied(job)
    # The time before the order was known is no part of why it is late.
    added.release = added.release or revision.now
    revision.sources[job.id] = field
    revision.listed.discard(job.id)


def replace_job(revision: Revision, job: Job, field: str) -> None:
    old, kept = revision.job(job.id, f"{field}.id"), {step.id for step in job.operations}
    revision.supersede(old)
    ran = old if kept.issuperset(step.id for step in old.operations) else as_run(revision, [old])[0]
    new = revision.jobs[job.id] = copied(job)
    read_as_whole(revision, old, new)
    if old.HasField("promised") and not new.HasField("promised"):
        new.promised = old.promised
    rejoin_components(revision, [job.id])
    revision.sources[job.id] = field
    remove_steps(revision, ran, {step.id for step in old.operations} - kept)
    if new.labels.get(QUANTITY_LABEL) != old.labels.get(QUANTITY_LABEL):
        tell_assemblies(revision, new)
        if new.after:
            names = some(list(map(quoted, new.after)))
            revision.warnings.append(
                f"Order {quoted(job.id)} has a new quantity, but its components keep theirs: {names}."
            )
    wholes = {step.id: step.consumes for step in old.operations}
    for step in new.operations:
        drawn = revision.drawn.get((job.id, step.id))
        # The run shows what a started step took, and whoever sends that back does not mean its whole lot.
        if drawn and list(step.consumes) == drawn.consumes:
            swap_lot(step, wholes[step.id])


def edit_job(revision: Revision, edit: JobEdit, field: str) -> None:
    job = revision.job(edit.job, f"{field}.job")
    revision.supersede(job)
    revision.sources[job.id] = field
    if edit.HasField("due"):
        if job.HasField("due_from"):
            job.due_from = max(-MAX_TIME, min(job.due_from + edit.due - job.due, edit.due))
        job.due = edit.due
    if edit.remove_deadline:
        job.ClearField("deadline")
    if edit.remove_promise:
        job.ClearField("promised")
    for name in ("tardiness_cost", "release", "deadline", "promised"):
        if edit.HasField(name):
            setattr(job, name, getattr(edit, name))
    if edit.HasField("quantity"):
        resize(revision, job, quantity_ratio(job, edit.quantity, f"{field}.quantity"))
