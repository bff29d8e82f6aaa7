"""What one run knows and another lacks, and so would be lost if the other took its place."""

from collections.abc import Iterator

from glowshop.v1.instance_pb2 import DEPARTURE_CANCELLED, Instance, Job
from glowshop.v1.planning_pb2 import Loss
from glowshop.v1.schedule_pb2 import BREACH_KIND_PROMISE, Schedule
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import PartKey, by_part, part_key
from glowshop_solver.planning.conversion import Conversion
from glowshop_solver.planning.ledger import Books, memory_begins, numbered_actuals
from glowshop_solver.planning.quantities import REWORK_LABEL
from glowshop_solver.planning.revising.downtimes import workers_of
from glowshop_solver.planning.revising.leaving import done_parts
from glowshop_solver.planning.routes import Route
from glowshop_solver.planning.wording import kind_of, length, moment, name_of, some, stretch

_UNREPORTED, _RUNNING, _FINISHED = range(3)
_ENTERED_FIELDS = {
    "due": "due date",
    "deadline": "deadline",
    "tardiness_cost": "priority",
    "quantity": "quantity",
}


def losses(base_instance: Instance, base: Schedule, instance: Instance, schedule: Schedule) -> list[Loss]:
    """The base run's orders, promises, reports and changes that the other run lacks, the gravest first."""
    conversion = Conversion(base_instance, instance)
    if conversion.scale != 1 or conversion.shift:
        base_instance, base = conversion.of_instance(base_instance), conversion.of(base)
    gap = _Gap(_Knowledge(base_instance, base), _Knowledge(instance, schedule))
    found = [*gap.orders(), *gap.promises(), *gap.reports(), *gap.scrap(), *gap.changes(), *gap.downtimes()]
    return [Loss(job=job, description=description) for job, description in found]


class _Knowledge:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.instance, self.books = instance, Books(instance)
        self.open = {job.id: job for job in instance.jobs}
        records = self.books.orders.values()
        self.jobs = {
            record.job: record.finished for record in records if record.HasField("finished")
        } | self.open
        self.ends = {result.job: result.completion for result in schedule.jobs}
        self.broken = {b.job: b.excess for b in schedule.replan.breaches if b.kind == BREACH_KIND_PROMISE}
        actuals = [*numbered_actuals(instance.replan), *(actual for one in records for actual in one.actuals)]
        self.started = {part_key(actual) for actual in actuals}
        self.reported = by_part(actual for actual in actuals if not actual.assumed)
        self._routes: dict[str, Route] = {}

    def _route(self, job: str) -> Route:
        if job not in self._routes:
            self._routes[job] = Route(self.jobs[job])
        return self._routes[job]

    def has_later_word(self, key: PartKey, time: int) -> bool:
        """Whether a person has since reported on it or on another routing, or an earlier step unfinished."""
        (job, step, part), route, reports = key, self._route(key[0]), self.books.reports
        routing = route.steps[step].routing
        rivals = [
            name for name, other in route.steps.items() if routing and other.routing not in ("", routing)
        ]
        words = [
            record for record in reports.of((job, step)) if record.part == part or not (record.part and part)
        ]
        words += [
            record
            for name in rivals
            for record in reports.of((job, name))
            if part_key(record) in self.started
        ]
        words += [
            record
            for name in route.earlier(step)
            for record in reports.of((job, name))
            if not record.finished
        ]
        return any(record.time >= time for record in words)

    def progress(self, key: PartKey) -> int:
        """How far reports say that some work has come. One on a later step implies it."""
        if any(self.reported.of((key[0], later)) for later in self._route(key[0]).later(key[1])):
            return _FINISHED
        if not (actual := self.reported.get(key) or self.reported.get((*key[:2], 0))):
            return _UNREPORTED
        return _FINISHED if actual.HasField("end") else _RUNNING

    def earlier_values(self, job: str, field: str) -> list[object]:
        versions = self.books.orders[job].superseded if job in self.books.orders else ()
        return [_value(version, field) for version in versions]


def _value(job: Job, field: str) -> object:
    if field == "quantity":
        return job.labels.get(field)
    return getattr(job, field) if job.HasField(field) else None  # type: ignore[arg-type]


class _Gap:
    """Each method yields job ids with descriptions."""

    def __init__(self, base: _Knowledge, run: _Knowledge) -> None:
        self._base, self._run, self._plant = base, run, run.instance
        self._namesakes = run.books.namesakes(base.books)
        self._shared = [name for name in base.jobs if name in run.jobs and name not in self._namesakes]

    def orders(self) -> Iterator[tuple[str, str]]:
        base, run, replan = self._base, self._run, self._plant.replan
        # Of an order that was to end before this, the run cannot be expected to know.
        begin = memory_begins(self._plant, replan.now) if replan.HasField("ledger") else replan.now
        for name, job in base.open.items():
            is_known = name not in self._namesakes and (name in run.jobs or run.books.departure(name))
            if not is_known and base.ends[name] > begin:
                promise = f", promised for {moment(self._plant, job.promised)}," * job.HasField("promised")
                other = ": another order has its id" * (name in self._namesakes)
                yield name, f"Order {quoted(name)}{promise} is missing{other}."

    def promises(self) -> Iterator[tuple[str, str]]:
        base, run = self._base, self._run
        for name in self._shared:
            old, new = base.jobs[name], run.jobs[name]
            if not old.HasField("promised") or name not in run.open:
                continue
            promise = f"The promise of order {quoted(name)} for {moment(self._plant, old.promised)}"
            is_kept = new.HasField("promised") and new.promised <= old.promised
            if not is_kept and old.promised not in run.earlier_values(name, "promised"):
                yield name, f"{promise} is missing."
            elif name in run.broken and name not in base.broken:
                yield name, f"{promise} is broken by {length(self._plant, run.broken[name])}."

    def reports(self) -> Iterator[tuple[str, str]]:
        for name in self._shared:
            listed = {step.id for step in self._run.jobs[name].operations}
            steps = [step.id for step in self._base.jobs[name].operations if step.id in listed]
            books = self._base.books.reports, self._base.reported
            parts = {step: [one for book in books for one in book.of((name, step))] for step in steps}
            if lost := [
                quoted(step)
                for step in steps
                if any(self._lacks_report(part_key(one)) for one in parts[step])
            ]:
                yield name, f"The report on order {quoted(name)}, step {some(lost)}, is missing."

    def _lacks_report(self, key: PartKey) -> bool:
        base, run = self._base, self._run
        record = base.books.reports.get(key)
        if run.has_later_word(key, record.time if record else 0):
            return False
        old, new = base.progress(key), run.progress(key)
        if not record or new != old or old == _FINISHED:
            return new < old
        # A person said that it has not started, or how far it has come.
        return key in run.started if old == _UNREPORTED else base.reported[key] != run.reported.get(key)

    def scrap(self) -> Iterator[tuple[str, str]]:
        base, run, shared = self._base, self._run, set(self._shared)
        for key, count in base.books.yields.items():
            record, other = base.books.reports.get(key), run.books.reports.get(key)
            is_listed = key[0] in shared and any(step.id == key[1] for step in run.jobs[key[0]].operations)
            if not (record and is_listed) or run.books.yields.get(key) == count:
                continue
            # A report without a count does not speak against one.
            is_corrected = other and other.time >= record.time and key in run.books.yields
            if not is_corrected and run.progress(key) == _FINISHED:
                step = f"order {quoted(key[0])}, step {quoted(key[1])}"
                yield key[0], f"The count of {count.good:.10g} good pieces of {step}, is missing."
        for name in self._shared:
            old, new = base.jobs[name], run.jobs[name]
            versions = run.books.orders[name].superseded if name in run.books.orders else ()
            known = {*done_parts(new), *(step.id for job in (new, *versions) for step in job.operations)}
            if any(REWORK_LABEL in step.labels and step.id not in known for step in old.operations):
                yield name, f"The rework of order {quoted(name)} is missing."

    def changes(self) -> Iterator[tuple[str, str]]:
        base, run = self._base, self._run
        for name, record in base.books.orders.items():
            if record.departure == DEPARTURE_CANCELLED and name in run.open and name not in self._namesakes:
                if not run.books.order(name).digest or run.books.order(name).digest == record.digest:
                    yield name, f"Order {quoted(name)} was cancelled, but is planned."
            elif record.superseded and name in base.open and name in run.open and name not in self._namesakes:
                for field, words in _ENTERED_FIELDS.items():
                    old, new = _value(base.open[name], field), _value(run.open[name], field)
                    if (
                        old != new
                        and new in base.earlier_values(name, field)
                        and old not in run.earlier_values(name, field)
                    ):
                        yield name, f"The changed {words} of order {quoted(name)} is missing."

    def downtimes(self) -> Iterator[tuple[str, str]]:
        base, plant = self._base.instance, self._plant
        workers = {name_of(worker): worker for worker in workers_of(plant)}
        for old in workers_of(base) if base.replan.HasField("ledger") else ():
            if worker := workers.get(name := name_of(old)):
                known = [*worker.downtimes, *self._run.books.owner(name).struck_downtimes]
                spans = {(max(one.start, plant.replan.now), one.end) for one in known}
                for one in old.downtimes:
                    is_ahead = one.id and one.end > plant.replan.now
                    if is_ahead and (max(one.start, plant.replan.now), one.end) not in spans:
                        yield "", f"The {kind_of(one)} of {name} {stretch(plant, one)} is missing."
