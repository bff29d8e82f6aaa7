"""The plant and the floor while a revision is being put together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from glowshop.v1.changes_pb2 import (
    WORK_STATE_FINISHED,
    WORK_STATE_NOT_STARTED,
    WORK_STATE_RUNNING,
    StepPin,
    WorkReport,
    WorkState,
)
from glowshop.v1.instance_pb2 import (
    Actual,
    Consumption,
    Instance,
    Job,
    Machine,
    Material,
    Mount,
    Operation,
    Resource,
)
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.model.layout import routings_of
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import ByPart, PartKey, by_part, part_numbers
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Books, Key, key_of, numbered_actuals
from glowshop_solver.planning.quantities import totals
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.routes import Route

Named = TypeVar("Named", Machine, Material, Operation, Resource)

# An export that lags by more changes than this is known only if it shows the order as it was at first.
_MOST_VERSIONS = 8


class Noted(NamedTuple):
    report: WorkReport
    field: str
    # By a person. Otherwise an export tells of it.
    is_entered: bool
    # See Actual.estimated.
    is_estimated: bool = False
    # For running work with a quantity done.
    share_done: float = 0


class Drawn(NamedTuple):
    """What a step has taken of the listed supplies in place of its whole lot, if it began before a time."""

    time: int
    consumes: list[Consumption]


def state_of(report: WorkReport) -> WorkState.ValueType:
    """One that follows from a quantity is set by `read_quantities`."""
    is_done = report.HasField("end") or (report.HasField("remaining") and report.remaining == 0)
    return report.state or (WORK_STATE_FINISHED if is_done else WORK_STATE_RUNNING)


def find(items: Iterable[Named], name: str, field: str, refusal: str) -> Named:
    found = next((item for item in items if item.id == name), None)
    if found is None:
        reject(field, f"{refusal} {quoted(name)}")
    return found


class Revision:
    """Starts as the earlier run, with what it took to have happened. Each stage changes it in place."""

    def __init__(self, earlier: Instance, schedule: Schedule, now: int) -> None:
        self.earlier, self.now, self.books = earlier, now, Books(earlier)
        self.planned, self.pegs = by_part(schedule.operations), schedule.pegs[:]
        reported = by_part(numbered_actuals(earlier.replan))
        self.actuals = _carried_actuals(earlier.replan.now, reported, self.planned)
        # In how many parts the split steps run.
        self.counts = {
            key_of(row): len(self.planned.of(key_of(row))) for row in schedule.operations if row.part
        }
        self.plant = copied(earlier)
        self.plant.ClearField("jobs")
        self.plant.ClearField("replan")
        self.jobs = {job.id: copied(job) for job in earlier.jobs}
        self.mounts = [copied(mount) for mount in earlier.replan.mounts]
        for key, actual in reported.items():
            if key in self.planned and self.planned[key].start != actual.start:
                # The attempt was spoiled, but the machine had been set up for it.
                family = self.step(key_of(actual), "").family
                self.mounts.append(Mount(machine=actual.machine, family=family, since=earlier.replan.now))
        if earlier.replan.exported_jobs and not earlier.replan.HasField("ledger"):
            self._upgrade_promises()
        self.warnings: list[str] = []

        # Whether work without a report ran as planned, and the steps that may have done so even if not.
        self.followed_plan = True
        self.assumable: set[PartKey] = set()
        # The steps that cannot have, since the plan had none of a material for them.
        self.starved = set(_starved_steps(self.jobs, self.books))
        # The orders that an export lists, and that only a report can therefore finish.
        self.listed: set[str] = set()
        # What was assumed of the time after this is worked out anew.
        self.sure_until = now
        # Whether all that has started has its actual.
        self.is_settled = False

        # What must wait until the plant is complete, and the field of the request that asked for it.
        self.reports = ByPart[Noted]()
        self.pins: dict[Key, tuple[StepPin, str]] = {}
        self.proposed: dict[Key, list[ScheduledOperation]] = {}
        self.is_accepted = False
        self.drawn: dict[Key, Drawn] = {}
        # The field of the request that last gave or changed each job.
        self.sources: dict[str, str] = {}

        # Of the earlier run: its made materials, what each order took and made, and what it shortened.
        self.made = {*self.books.owed, *(one.material for one in self.books.shortages if one.material)}
        self.had: dict[str, dict[str, float]] = {}
        self.gave: dict[str, dict[str, float]] = {}
        self.was_shortened: set[str] = set()
        self.shown: dict[Key, Operation] = {}
        # The orders whose quantity the request sets, and those that it cancels without naming them.
        self.resized: set[str] = set()
        self.cancelled_along: set[str] = set()
        # The orders that its rework is for. They get what it adds.
        self.mended: set[str] = set()
        # The materials of which its changes need less.
        self.unneeded: set[str] = set()

    def _upgrade_promises(self) -> None:
        """Stored format 2 held a promise by pinning the last step of an added order to end when it is due."""
        exported = set(self.books.exported_jobs)
        for job in self.jobs.values():
            last = job.operations[-1]
            is_held = last.HasField("pinned") and job.HasField("due") and job.id not in exported
            if is_held and self.planned[job.id, last.id, 0].end == job.due:
                job.promised = job.due
                last.ClearField("pinned")

    def instance(self, with_pins: bool = True) -> Instance:
        """The plant, its jobs and the floor as they stand."""
        instance = copied(self.plant)
        instance.jobs.extend(self.jobs.values())
        replan = instance.replan
        replan.now = self.now
        replan.mounts.extend(self.mounts)
        for job in instance.jobs:
            for step in job.operations:
                if not with_pins:
                    step.ClearField("pinned")
                for actual in self.actuals.of((job.id, step.id)):
                    if actual.part or step.max_parts > 1:
                        actual.parts = self.counts.get((job.id, step.id), 1)
                    replan.actuals.append(actual)
                replan.previous.operations.extend(self.planned.of((job.id, step.id)))
        for row in replan.previous.operations:
            row.ClearField("start_time")
            row.ClearField("end_time")
        self.books.write(instance)
        return instance

    def doubt(self, since: int) -> None:
        """There is news of the time from then on."""
        self.sure_until = min(self.sure_until, since)

    def job(self, name: str, field: str) -> Job:
        if name not in self.jobs:
            gone = "; it has left the plan, and would have to be added again" * (name in self.books.orders)
            reject(field, f"there is no job {quoted(name)}{gone}")
        return self.jobs[name]

    def step(self, key: Key, field: str) -> Operation:
        steps = self.job(key[0], f"{field}.job").operations
        return find(steps, key[1], f"{field}.operation", f"job {quoted(key[0])} has no operation")

    def machine(self, name: str, field: str) -> Machine:
        return find(self.plant.machines, name, field, "there is no machine")

    def resource(self, name: str, field: str) -> Resource:
        return find(self.plant.resources, name, field, "there is no resource")

    def supersede(self, job: Job) -> None:
        """A person is about to change the order. An export that still shows it like this lags behind."""
        versions = self.books.order(job.id).superseded
        versions.append(job)
        if len(versions) > _MOST_VERSIONS:
            del versions[1]

    def forget(self, key: Key) -> None:
        for parts in (self.actuals, self.planned, self.reports, self.books.yields):
            parts.drop(key)
        for book in (
            self.counts,
            self.pins,
            self.proposed,
            self.drawn,
            self.books.inputs,
            self.books.whole_steps,
        ):
            book.pop(key, None)

    def made_materials(self) -> set[str]:
        """One that an order lacks still counts when its maker has gone."""
        steps = (step for job in self.jobs.values() if self.plant.materials for step in job.operations)
        made = self.made | {lot.material for step in steps for lot in step.produces}
        return made & {material.id for material in self.plant.materials}

    def routing(self, job: Job) -> str:
        """The one that has started, is pinned or was planned; else one that takes few materials."""
        if len(names := routings_of(job)) < 2:
            return "".join(names)
        steps = {(job.id, step.id): step for step in job.operations if step.routing}
        for is_taken in (
            self.is_reported_started,
            lambda key: steps[key].HasField("pinned"),
            self.planned.of,
        ):
            if key := next(filter(is_taken, steps), None):
                return steps[key].routing
        return min(names, key=lambda name: sum(len(s.consumes) for s in steps.values() if s.routing == name))

    def route(self, job: Job) -> Route:
        return Route(job, self.routing(job))

    def parts(self, key: Key) -> list[PartKey]:
        return [(*key, part) for part in part_numbers(self.counts.get(key, 1))]

    def is_finished(self, key: Key) -> bool:
        return sum(actual.HasField("end") for actual in self.actuals.of(key)) == self.counts.get(key, 1)

    def is_made(self, job: Job) -> bool:
        is_begun = any(self.actuals.of((job.id, step.id)) for step in job.operations)
        return is_begun and all(self.is_finished((job.id, name)) for name in self.route(job).steps)

    def is_open(self, name: str) -> bool:
        return name in self.jobs and not self.is_made(self.jobs[name])

    def is_unstarted(self, key: PartKey) -> bool:
        """Whether this revision's reports say so."""
        return key in self.reports and self.reports[key].report.state == WORK_STATE_NOT_STARTED

    def is_reported_started(self, key: Key) -> bool:
        """Whether a person or an export says so of any part."""
        return any(
            not self.is_unstarted(part)
            and (part in self.reports or (part in self.actuals and not self.actuals[part].assumed))
            for part in self.parts(key)
        )

    def so_far(self, key: PartKey) -> Actual | None:
        """What is known or assumed of a part while the changes are made. `settle` has the last word."""
        if self.is_settled or self.is_unstarted(key):
            return self.actuals.get(key) if self.is_settled else None
        row = self.planned.get(key)
        is_due = (
            row
            and row.start < self.now
            and (key in self.reports or (self.followed_plan and key[:2] not in self.starved))
        )
        known = self.actuals.get(key) or (
            as_planned(row, finished=row.end <= self.now) if row and is_due else None
        )
        if key not in self.reports:
            return known
        report, actual = self.reports[key].report, copied(known) if known else Actual(start=self.now)
        actual.machine = report.machine or actual.machine
        actual.start = report.start if report.HasField("start") else min(actual.start, self.now)
        if state_of(report) != WORK_STATE_FINISHED:
            actual.ClearField("end")
        elif report.HasField("end") or not actual.HasField("end"):
            actual.end = report.end if report.HasField("end") else self.now
        return actual

    def end_of(self, key: PartKey) -> int | None:
        actual = self.so_far(key)
        return actual.end if actual and actual.HasField("end") else None

    def has_begun(self, key: Key) -> bool:
        return any(map(self.so_far, self.parts(key)))

    def has_run(self, key: Key) -> bool:
        return all(self.end_of(part) is not None for part in self.parts(key))

    def steps_after(self, keys: Iterable[Key]) -> Iterator[tuple[Key, list[Key]]]:
        """Each of some steps with all that waits for it, in its order and in the assemblies of that."""
        assemblies, routes = defaultdict(list), dict[str, Route]()
        for job in self.jobs.values():
            for name in job.after:
                assemblies[name].append(job)
        for key in keys:
            if key[0] not in routes:
                routes[key[0]] = self.route(self.jobs[key[0]])
            later = [(key[0], name) for name in routes[key[0]].later(key[1])]
            seen, pending = {key[0]}, list(assemblies[key[0]]) if key[1] in routes[key[0]].steps else []
            while pending:
                if (job := pending.pop()).id not in seen:
                    seen.add(job.id)
                    pending += assemblies[job.id]
                    later += [(job.id, step.id) for step in job.operations]
            yield key, later


def _starved_steps(jobs: dict[str, Job], books: Books) -> Iterator[Key]:
    for shortage in (one for one in books.shortages if one.material and one.job in jobs):
        route = Route(jobs[shortage.job])
        for name, step in route.steps.items():
            whole = books.whole_steps.get((shortage.job, name), step)
            if totals(whole.consumes)[shortage.material] and not totals(step.consumes)[shortage.material]:
                yield from ((shortage.job, other) for other in (name, *route.later(name)))


def _carried_actuals(
    then: int, reported: ByPart[Actual], planned: ByPart[ScheduledOperation]
) -> ByPart[Actual]:
    """What had finished when the earlier run was made, and what was reported to be running."""
    actuals = ByPart[Actual]()
    for key, row in planned.items():
        actual = reported.get(key)
        # Otherwise the work was spoiled, and the run plans it again.
        if actual and (actual.machine, actual.start) == (row.machine, row.start):
            if actual.HasField("end") or not actual.assumed:
                actuals[key] = actual
        elif row.start < then and row.end <= then:
            actuals[key] = as_planned(row, finished=True)
    return actuals


def as_planned(row: ScheduledOperation, finished: bool) -> Actual:
    return Actual(
        job=row.job,
        operation=row.operation,
        part=row.part,
        machine=row.machine,
        start=row.start,
        end=row.end if finished else None,
        resources=row.resources,
        assumed=True,
    )
