"""What a fresh export says of the floor: by its reports, and by leaving out work that is done."""

from collections import Counter, defaultdict

from glowshop.v1.changes_pb2 import WORK_STATE_NOT_STARTED, WorkReport
from glowshop.v1.instance_pb2 import Actual, Instance, Job, Operation, Replan
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.layout import part_of
from glowshop_solver.model.shop import operation_name
from glowshop_solver.planning.by_part import PartKey, part_key
from glowshop_solver.planning.ledger import Key, key_of, numbered_actuals
from glowshop_solver.planning.quantities import has_quantity
from glowshop_solver.planning.revising.choices import rivals
from glowshop_solver.planning.revising.leaving import note_done
from glowshop_solver.planning.revising.reports import note_report
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.wording import some
from glowshop_solver.report.pieces import labelled_quantity


def read_progress(revision: Revision, export: Instance, pairs: list[tuple[Job, Job]], time: int) -> None:
    """`pairs` are the orders that both have, the run's first. To tell of any progress is to tell of all."""
    books = revision.books
    steps = {(job.id, step.id) for job in revision.jobs.values() for step in job.operations}
    listed = _numbered(revision, export)
    actuals = {part_key(actual): actual for actual in listed if not actual.assumed}
    judge, exported = (
        _Judge(revision, steps, time),
        {(job.id, s.id) for job in export.jobs for s in job.operations},
    )
    for number, actual in enumerate(listed):
        key = key_of(actual)
        if actual.assumed:
            revision.assumable.add(part_key(actual))
        elif key not in exported or (key in steps and judge.is_news(actual)):
            field, report = f"export.replan.actuals[{number}]", _report(actual)
            note_report(revision, report, field, is_entered=False, is_estimated=actual.estimated)
            _note_good_pieces(revision, actual)
    books.exported_actuals = {key: actual for key, actual in actuals.items() if not actual.HasField("end")}

    shortened = [(job, step) for old, job in pairs for step in _partly_done(revision, old, job)]
    for job, step in shortened:
        _note_remainder(revision, job, step)
    omits_steps = any(_omits_steps(revision, old, job) for old, job in pairs)
    books.exports_tell_progress |= bool(actuals or shortened or omits_steps)
    revision.followed_plan = not books.exports_tell_progress
    if judge.overruled:
        names = some([operation_name(*key) for key in judge.overruled])
        revision.warnings.append(f"The export lags behind what was reported, which stays: {names}.")


def _numbered(revision: Revision, export: Instance) -> list[Actual]:
    """Progress that names no part is that of one which was planned on its machine, as in any replan."""
    stated, steps = export.replan.actuals, {key_of(actual) for actual in export.replan.actuals}
    rows = [row for key in steps for row in revision.planned.of(key)]
    actuals = numbered_actuals(Replan(previous=Schedule(operations=rows), actuals=stated))
    told = Counter(map(key_of, actuals))
    guessed = [
        operation_name(*part_key(actual))
        for actual, own in zip(actuals, stated, strict=True)
        if not (own.part or own.parts or own.assumed) and told[key_of(actual)] < actual.parts
    ]
    if guessed:
        revision.warnings.append(
            f"The export names no part of split steps, and is read as of {some(guessed)}."
        )
    return actuals


def _note_good_pieces(revision: Revision, actual: Actual) -> None:
    """A person's count stays."""
    key = part_key(actual)
    is_entered = key in revision.books.reports and key in revision.books.yields
    is_counted = actual.HasField("end") and actual.HasField("quantity_done")
    if is_counted and not is_entered and has_quantity(revision.jobs[actual.job]):
        revision.reports[key].report.quantity_done = actual.quantity_done


def _omits_steps(revision: Revision, old: Job, job: Job) -> bool:
    """Whether it lacks a step at the order's beginning, and has no new one in its place."""
    listed = {step.id for step in job.operations}
    if listed.issuperset(step.id for step in old.operations):
        return False
    route = revision.route(old)
    is_cut = any(name not in listed and not listed.isdisjoint(route.later(name)) for name in route.firsts)
    return is_cut and route.steps.keys() >= {*revision.route(job).firsts}


class _Judge:
    """Tells an export's news from what it repeats, and from what people have overtaken."""

    def __init__(self, revision: Revision, steps: set[Key], time: int) -> None:
        self._revision, self._time = revision, time
        self.overruled: list[PartKey] = []
        reports = revision.books.reports
        # When a person last said that some work, or a step that it waits for, had not finished.
        self._unfinished_at: dict[PartKey | Key, int] = defaultdict(lambda: -1)
        open_parts = [key for key, record in reports.items() if key[:2] in steps and not record.finished]
        for key, (_, later) in zip(
            open_parts, revision.steps_after(key[:2] for key in open_parts), strict=True
        ):
            self._unfinished_at[key] = reports[key].time
            for other in later:
                self._unfinished_at[other] = max(self._unfinished_at[other], reports[key].time)
        alone = {m.id for m in revision.plant.machines if m.capacity <= 1 and not m.batch_capacity}
        # The last start that a person has reported on each machine that takes one piece of work at a time.
        self._last_starts: dict[str, tuple[int, PartKey]] = defaultdict(lambda: (-1, ("", "", 0)))
        for key, actual in revision.actuals.items():
            if key in reports and not actual.assumed and actual.machine in alone:
                self._last_starts[actual.machine] = max(
                    self._last_starts[actual.machine], (actual.start, key)
                )

    def is_news(self, actual: Actual) -> bool:
        revision, key = self._revision, part_key(actual)
        if self._is_overtaken(actual):
            self.overruled.append(key)
            return False
        known = revision.actuals.get(key)
        known = known if known and not known.assumed else None
        if known and actual == revision.books.exported_actuals.get(key):
            return False
        if known and _has_overrun(known) and _has_overrun(actual):
            return False
        if self._lags(actual, known):
            is_alike = known and known.HasField("end") == actual.HasField("end")
            self.overruled += [] if is_alike else [key]
            return False
        start, other = self._last_starts[actual.machine]
        if not actual.HasField("end") and other != key and start > actual.start:
            # Its machine has gone on to other work since.
            revision.assumable.add(key)
            return False
        return True

    def _is_overtaken(self, actual: Actual) -> bool:
        """Whether a person has reported another routing, or another number of parts."""
        revision, job = self._revision, self._revision.jobs[actual.job]
        keys = [(job.id, other.id) for other in rivals(job, revision.step(key_of(actual), ""))]
        keys += [key_of(actual)] * (max(actual.parts, 1) != len(revision.parts(key_of(actual))))
        return any(revision.books.reports.of(key) and revision.is_reported_started(key) for key in keys)

    def _lags(self, actual: Actual, known: Actual | None) -> bool:
        key = part_key(actual)
        if known and known.HasField("end") and actual.start < max(known.end, known.start + 1):
            record = self._revision.books.reports.get(key)
            return not actual.HasField("end") or bool(record and record.has_times)
        said = max(self._unfinished_at[key], self._unfinished_at[key[:2]])
        if actual.HasField("end"):
            return actual.end <= said
        return actual.start < said and not (known and actual.HasField("remaining") and self._time > said)


def _has_overrun(actual: Actual) -> bool:
    """So a run shows running work whose time is up. In a report, nothing remaining would mean finished."""
    return actual.HasField("remaining") and not actual.remaining and not actual.HasField("end")


def _report(actual: Actual) -> WorkReport:
    report = WorkReport(
        job=actual.job,
        operation=actual.operation,
        part=actual.part,
        parts=max(actual.parts, 1),
        machine=actual.machine,
        start=actual.start if actual.machine else None,
        end=actual.end if actual.HasField("end") else None,
        resources=actual.resources,
    )
    if actual.HasField("remaining"):
        report.remaining = actual.remaining
    return report


def _partly_done(revision: Revision, old: Job, job: Job) -> list[Operation]:
    """An export without actual times gives only what is left of an order's first open steps."""
    if labelled_quantity(job) < labelled_quantity(old):
        return []
    route, found = revision.route(job), []
    for first in map(route.steps.__getitem__, route.firsts):
        key = job.id, first.id
        is_reported = revision.reports.of(key) or (
            revision.is_finished(key) and revision.is_reported_started(key)
        )
        machines = {row.machine for row in revision.planned.of(key) if row.start < revision.now}
        before = [mode for step in old.operations if step.id == first.id for mode in step.modes]
        if not is_reported and any(
            new.machine == mode.machine and new.machine in machines and 0 < new.duration < mode.duration
            for new, mode in zip(first.modes, before, strict=False)
        ):
            found.append(first)
    return found


def _note_remainder(revision: Revision, job: Job, first: Operation) -> None:
    """It goes on where it is, unless the machine is known to be at other work. Then it is planned anew."""
    rows = revision.planned.of((job.id, first.id))
    for row in rows:
        key = part_key(row)
        running = [other for other, actual in revision.actuals.items() if not actual.HasField("end")]
        busy = [
            revision.actuals[other].machine
            for other in running
            if other != key and other not in revision.reports
        ]
        busy += [
            report.machine
            for report, *_ in revision.reports.values()
            if report.state != WORK_STATE_NOT_STARTED and not report.HasField("end")
        ]
        report = WorkReport(job=job.id, operation=first.id, part=row.part)
        left = [mode.duration for mode in part_of(first, len(rows)).modes if mode.machine == row.machine]
        if row.machine in busy or row.start >= revision.now or not left:
            report.state = WORK_STATE_NOT_STARTED
        else:
            report.machine, report.remaining = row.machine, min(left)
        note_report(revision, report, revision.sources[job.id], is_entered=False)
    note_done(job, [f"part of {first.id}"])
