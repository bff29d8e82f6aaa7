"""Taking the plant and its orders from a fresh export, and keeping what the export cannot know."""

from glowshop.v1.instance_pb2 import (
    DEPARTURE_CANCELLED,
    DEPARTURE_FINISHED,
    DEPARTURE_NOT_EXPORTED,
    Instance,
    Job,
    Operation,
)
from glowshop_solver.model.layout import routings_of
from glowshop_solver.model.shop import operation_name
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import PartKey
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import REWORK_LABEL
from glowshop_solver.planning.revising.exported_orders import Merge
from glowshop_solver.planning.revising.exported_plant import adopt_plant, carry_families, name_what_is_gone
from glowshop_solver.planning.revising.exported_progress import read_progress
from glowshop_solver.planning.revising.exported_steps import drop_done_steps, keep_started_routing, unfollow
from glowshop_solver.planning.revising.finished import Fits, departure_of
from glowshop_solver.planning.revising.leaving import (
    DONE_LABEL,
    note_done,
    remove_jobs,
    remove_steps,
)
from glowshop_solver.planning.revising.revision import Drawn, Revision
from glowshop_solver.planning.revising.shortening import read_as_whole
from glowshop_solver.planning.revising.stock import carry_stock, put_in_stock, share_of, use_up
from glowshop_solver.planning.routes import Route
from glowshop_solver.planning.wording import moment, some


class Export:
    """A valid export on the revision's clock, on which its own time 0 lies at `origin`."""

    def __init__(self, revision: Revision, export: Instance, origin: int) -> None:
        self._revision, self._export, self._origin = revision, export, origin
        self._time = max(origin, export.replan.now if export.HasField("replan") else 0)
        # Older than one that was loaded before, so what it lists or lacks proves little.
        self._is_stale = self._time < revision.books.export_time
        self._kept: list[str] = []
        # A run's instance that comes back, as an edited workbook does. Its stock allows for what it omits.
        is_copy = not origin and bool(export.replan.previous.operations)
        records = revision.books.orders.values() if is_copy else ()
        self._omitted = {one.job for one in records if one.HasField("finished") and one.since <= self._time}
        self._is_own = (
            is_copy
            and self._time == revision.earlier.replan.now
            and self._omitted.isdisjoint(job.id for job in export.jobs)
        )
        self._added = revision.jobs.keys() - revision.books.exported_jobs if is_copy else set()

    def adopt(self) -> None:
        revision, export, books = self._revision, self._export, self._revision.books
        old_jobs, old_plant = revision.jobs, revision.plant
        self._kept += adopt_plant(revision, export, self._origin)
        self._kept += carry_stock(revision, self._origin, self._is_own)
        revision.doubt(-1)
        revision.jobs = {job.id: copied(job) for job in export.jobs}
        revision.sources = {job.id: f"export.jobs[{number}]" for number, job in enumerate(export.jobs)}
        self._leave_out([job for job in revision.jobs.values() if job.id not in old_jobs])
        revision.listed = set(revision.jobs)

        pairs = [(old_jobs[name], job) for name, job in revision.jobs.items() if name in old_jobs]
        self._keep_changes(pairs)
        read_progress(revision, export, pairs, self._time)
        missing = self._keep_unlisted([old for name, old in old_jobs.items() if name not in revision.listed])
        for old, job in pairs:
            self._carry_job(old, job)
        self._drop(missing)

        name_what_is_gone(revision)
        carry_families(revision, old_plant)
        self._set_aside_consumption()
        keeps_earlier = self._is_stale or self._is_own
        earlier = [name for name in books.exported_jobs if name in revision.jobs] if keeps_earlier else []
        listed = (job.id for job in export.jobs if job.id not in self._added)
        books.exported_jobs = list(dict.fromkeys([*listed, *earlier]))
        books.export_time = max(books.export_time, self._time)
        if self._kept:
            revision.warnings.append(f"These are kept, though the export lacks them: {some(self._kept)}.")

    def _leave_out(self, unknown: list[Job]) -> None:
        """What a person has finished or cancelled stays out. What was only assumed finished comes back."""
        revision, books, closed = self._revision, self._revision.books, []
        reasons = (DEPARTURE_FINISHED, DEPARTURE_CANCELLED, *[DEPARTURE_NOT_EXPORTED] * self._is_stale)
        for job in unknown:
            record = books.orders.get(job.id)
            # One that is released after the other left is a new order under its id.
            is_new = record and job.release > max(record.since, self._origin)
            if record and record.departure in reasons and not is_new:
                closed.append(job)
                if record.departure == DEPARTURE_FINISHED and record.since > self._origin:
                    for step in revision.route(job).steps.values():
                        put_in_stock(revision, step, max(record.since - step.lag, 0))
                        use_up(revision, step.consumes)
            elif record:
                if record.HasField("promised") and not is_new and not job.HasField("promised"):
                    job.promised = record.promised
                books.forget(job.id)
        remove_jobs(revision, closed, exported=True)
        if closed:
            names = some([quoted(job.id) for job in closed])
            revision.warnings.append(
                f"Orders that the export lists have finished or were cancelled, and stay out: {names}."
            )

    def _keep_changes(self, pairs: list[tuple[Job, Job]]) -> None:
        revision, overridden = self._revision, []
        for old, job in pairs:
            keep_started_routing(revision, old, job)
            drop_done_steps(revision, old, job, self._is_stale)
            read_as_whole(revision, old, job)
            if old.HasField("promised") and not job.HasField("promised"):
                job.promised = old.promised
            record = revision.books.orders.get(job.id)
            if record and record.superseded:
                merge = Merge(revision.plant, job, old, record.superseded, self._origin)
                self._kept += [f"the changes to job {quoted(job.id)}"] * merge.keeps
                overridden += [quoted(job.id)] * merge.overrides
            unfollow(job, {name for step in job.operations for name in step.follows.operations})
        if overridden:
            revision.warnings.append(
                f"The export has new values in place of entered ones for {some(overridden)}."
            )

    def _keep_unlisted(self, unlisted: list[Job]) -> list[Job]:
        """Orders stay that no export has listed yet, or only a newer one. Returns the others."""
        revision, missing = self._revision, []
        exported_before, fits = set(revision.books.exported_jobs), Fits(revision.plant)
        for old in unlisted:
            is_dropped = old.id in exported_before and not (self._is_stale and self._is_open(old))
            if old.id in self._omitted:
                is_dropped = not self._is_own
            if is_dropped or (revision.is_made(old) and not fits(old)):
                missing.append(old)
                continue
            revision.jobs[old.id] = old
            if self._is_open(old):
                self._kept.append(
                    f"the {'newer' if old.id in exported_before else 'added'} job {quoted(old.id)}"
                )
        return missing

    def _drop(self, missing: list[Job]) -> None:
        revision = self._revision
        if unfinished := [job for job in missing if self._is_open(job)]:
            unfinished.sort(key=lambda job: not job.HasField("promised"))
            names = [quoted(job.id) + " (promised)" * job.HasField("promised") for job in unfinished]
            revision.warnings.append(
                f"Open orders that the export lacks are taken as finished or cancelled: {some(names)}."
            )
        for job in missing:
            is_reported = revision.is_made(job) and departure_of(revision, job) == DEPARTURE_FINISHED
            revision.books.depart(
                job, DEPARTURE_FINISHED if is_reported else DEPARTURE_NOT_EXPORTED, revision.now
            )
        remove_jobs(revision, missing, exported=True)

    def _is_open(self, old: Job) -> bool:
        rows = (row for step in old.operations for row in self._revision.planned.of((old.id, step.id)))
        return any(row.end > self._revision.now for row in rows)

    def _carry_job(self, old: Job, job: Job) -> None:
        revision, old_steps = self._revision, {step.id: step for step in old.operations}
        if job.release <= min(self._origin, revision.now):
            # The export may begin later than the order did, and then cannot say so.
            job.release = min(job.release, old.release)
        firsts = Route(job).firsts
        for step in (step for step in job.operations if step.id in firsts or step.HasField("follows")):
            # It may stand for the lag of a step or a component that has dropped out.
            if not step.release and (release := old_steps.get(step.id, Operation()).release) > revision.now:
                step.release = release
                until = moment(revision.plant, release)
                self._kept.append(f"the wait of {operation_name(job.id, step.id)} until {until}")
        reworks = [name for name in old.after if REWORK_LABEL in revision.jobs.get(name, Job()).labels]
        job.after.extend([name for name in reworks if name not in job.after])
        if DONE_LABEL in old.labels and (len(job.after), len(job.operations)) <= (
            len(old.after),
            len(old_steps),
        ):
            job.labels.setdefault(DONE_LABEL, old.labels[DONE_LABEL])
        for step in job.operations:
            old_step = old_steps.pop(step.id, Operation())
            if old_step.HasField("pinned") and not step.HasField("pinned"):
                step.pinned.CopyFrom(old_step.pinned)
        # A routing that the export has withdrawn is no work that is done.
        routings = {"", *routings_of(job), revision.books.order(job.id).routing if old_steps else ""}
        done = [
            name
            for name in revision.route(old).steps
            if name in old_steps and old_steps[name].routing in routings
        ]
        note_done(job, [name for name in old.after if name not in revision.jobs] + done)
        remove_steps(revision, old, set(old_steps), exported=True)

    def _set_aside_consumption(self) -> None:
        """Work that began before the export's stock was counted must not wait for it, nor take it again."""
        revision = self._revision
        for job in revision.jobs.values():
            for step in job.operations:
                key = job.id, step.id
                rows, drawn = revision.planned.of(key), revision.drawn.pop(key, None)
                if drawn and drawn.consumes and rows and min(row.start for row in rows) >= self._origin:
                    revision.drawn[key] = drawn
                elif step.consumes and (rest := [self._is_later(part) for part in revision.parts(key)]).count(
                    False
                ):
                    revision.drawn[key] = Drawn(self._origin, share_of(step.consumes, sum(rest) / len(rest)))

    def _is_later(self, part: PartKey) -> bool:
        """Whether it has yet to take its share of the export's stock, as far as is known by now."""
        revision = self._revision
        if part[2] and (actual := revision.so_far(part)):
            return actual.start >= self._origin
        row = revision.planned.get(part)
        is_begun = part in revision.reports or (row and row.start < self._origin)
        return not is_begun or bool(part[2] and not revision.followed_plan)
