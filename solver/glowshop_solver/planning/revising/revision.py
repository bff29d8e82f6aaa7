"""The plant and the floor while a revision is being put together."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from glowshop.v1.changes_pb2 import (
    StepPin,
)
from glowshop.v1.instance_pb2 import (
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
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import PartKey, by_part
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Books, Key, key_of, numbered_actuals
from glowshop_solver.planning.quantities import totals
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.progress import Progress
from glowshop_solver.planning.routes import Route

Named = TypeVar("Named", Machine, Material, Operation, Resource)

# An export that lags by more changes than this is known only if it shows the order as it was at first.
_MOST_VERSIONS = 8


class Drawn(NamedTuple):
    """What a step has taken of the listed supplies in place of its whole lot, if it began before a time."""

    time: int
    consumes: list[Consumption]


def find(items: Iterable[Named], name: str, field: str, refusal: str) -> Named:
    found = next((item for item in items if item.id == name), None)
    if found is None:
        reject(field, f"{refusal} {quoted(name)}")
    return found


class Revision(Progress):
    """Starts as the earlier run, with what it took to have happened. Each stage changes it in place."""

    def __init__(self, earlier: Instance, schedule: Schedule, now: int) -> None:
        reported = by_part(numbered_actuals(earlier.replan))
        super().__init__(schedule, reported, earlier.replan.now, now)
        self.earlier, self.books, self.pegs = earlier, Books(earlier), schedule.pegs[:]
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

        self.starved = set(_starved_steps(self.jobs, self.books))
        # The work that may have run as planned even if the rest has not.
        self.assumable: set[PartKey] = set()
        # The orders that an export lists, and that only a report can therefore finish.
        self.listed: set[str] = set()
        # What was assumed of the time after this is worked out anew.
        self.sure_until = now

        # What must wait until the plant is complete, and the field of the request that asked for it.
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

    def is_open(self, name: str) -> bool:
        return name in self.jobs and not self.is_made(self.jobs[name])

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
