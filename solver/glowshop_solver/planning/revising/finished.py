"""Finished orders wait in the ledger. Each revision takes them up again, so that news can reach them."""

from collections import defaultdict

from glowshop.v1.instance_pb2 import (
    DEPARTURE_ASSUMED,
    DEPARTURE_FINISHED,
    Departure,
    Instance,
    Job,
    Mount,
    Operation,
    OrderRecord,
)
from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.model.changeovers import has_setups
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import by_part, part_key
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import MEMORY_DAYS, key_of, memory_begins
from glowshop_solver.planning.quantities import net_output
from glowshop_solver.planning.revising.leaving import (
    DONE_LABEL,
    done_parts,
    longest_trip,
    note_done,
    remove_jobs,
)
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.shortening import cover_debts
from glowshop_solver.planning.revising.stock import give_back, pay_debts, used_since
from glowshop_solver.planning.routes import Route, every_routing
from glowshop_solver.planning.wording import some


def take_up_finished(revision: Revision) -> None:
    """Undo `put_away_finished`."""
    books, jobs = revision.books, {}
    fits = Fits(revision.plant)
    for record in list(books.orders.values()):
        if not record.HasField("finished"):
            continue
        # Somebody may have edited the instance by hand.
        ran = {actual.operation for actual in record.actuals}
        is_whole = any(
            Route(record.finished, one).steps.keys() == ran for one in every_routing(record.finished)
        )
        if record.job in revision.jobs:
            books.forget(record.job)
        elif not (record.actuals and is_whole and fits(record.finished)):
            books.orders[record.job] = OrderRecord(
                job=record.job, departure=record.departure, since=record.since
            )
        else:
            jobs[record.job] = copied(record.finished)
    if not jobs:
        return
    revision.jobs, revision.mounts = jobs | revision.jobs, _with_spoiled_attempts(revision)
    for job in jobs.values():
        job.after[:] = [name for name in job.after if name in revision.jobs]
        for actual in books.orders[job.id].actuals:
            if actual.part:
                revision.counts[key_of(actual)] = actual.parts
            revision.actuals[part_key(actual)] = actual
            revision.planned[part_key(actual)] = ScheduledOperation(
                job=actual.job,
                operation=actual.operation,
                part=actual.part,
                machine=actual.machine,
                start=actual.start,
                end=actual.end,
                resources=actual.resources,
            )
    rejoin_components(revision, list(revision.jobs))
    give_back(revision, books.used)


def _with_spoiled_attempts(revision: Revision) -> list[Mount]:
    return [*revision.books.mounts, *revision.mounts[len(revision.earlier.replan.mounts) :]]


def rejoin_components(revision: Revision, assemblies: list[str]) -> None:
    """The run does not show the finished orders that assemblies waited for."""
    names = set(assemblies)
    for record in revision.books.orders.values():
        for name in names.intersection(record.assemblies) if record.job in revision.jobs else ():
            assembly = revision.jobs[name]
            if record.job not in assembly.after:
                assembly.after.append(record.job)
            rest = [part for part in done_parts(assembly) if part != record.job]
            assembly.labels.pop(DONE_LABEL, None)
            note_done(assembly, rest)


class Fits:
    """Tells whether a plant has all that an order names."""

    def __init__(self, plant: Instance) -> None:
        self._machines = {machine.id for machine in plant.machines}
        self._resources = {resource.id for resource in plant.resources}
        self._materials = {material.id for material in plant.materials}

    def __call__(self, job: Job) -> bool:
        modes = [mode for step in job.operations for mode in step.modes]
        needs = [need for step in job.operations for need in step.needs]
        needs += [need for mode in modes for need in mode.needs]
        return (
            all(mode.machine in self._machines for mode in modes)
            and all(self._resources.issuperset(need.any_of) for need in needs)
            and self._materials.issuperset(net_output(job.operations))
        )


def departure_of(revision: Revision, job: Job) -> Departure.ValueType:
    """Of an order that is finished."""
    lasts = (actual for name in revision.route(job).lasts for actual in revision.actuals.of((job.id, name)))
    return DEPARTURE_ASSUMED if any(actual.assumed for actual in lasts) else DEPARTURE_FINISHED


def put_away_finished(revision: Revision, finished_before: set[str]) -> None:
    """An instance needs a job, so the last one stays. So does a component that still binds its assembly."""
    books, finished = revision.books, [job for job in revision.jobs.values() if revision.is_made(job)]
    _tell(revision, finished, finished_before)
    waiting = defaultdict(list)
    for job in (job for job in revision.jobs.values() if job.after):
        route = revision.route(job)
        for first in route.firsts:
            if len(revision.actuals.of((job.id, first))) < len(revision.parts((job.id, first))):
                for name in job.after:
                    waiting[name].append(route.steps[first])
    leaving = [job for job in finished if not _binds(revision, job, waiting[job.id])]
    del leaving[len(revision.jobs) - 1 :]

    since = {name: record.since for name, record in books.orders.items() if record.HasField("finished")}
    begin = memory_begins(revision.plant, revision.now)
    expired = [job for job in leaving if since.get(job.id, revision.now) < begin]
    for job in expired:
        books.depart(job, departure_of(revision, job), revision.now)
    remove_jobs(revision, expired)
    pay_debts(revision)
    steps = (step for job in revision.jobs.values() if books.owed for step in job.operations)
    makes = {lot.material for step in steps for lot in step.produces}
    makes |= {lot.material for step in books.whole_steps.values() for lot in step.produces}
    books.owed = {material: quantity for material, quantity in books.owed.items() if material in makes}
    for name in revision.jobs.keys() & books.orders.keys():
        for field in ("departure", "since", "finished", "actuals", "assemblies"):
            books.orders[name].ClearField(field)

    leaving = [job for job in leaving if job.id in revision.jobs]
    _record(revision, leaving, since)
    _keep_last_mounts(revision)
    books.mounts = list(revision.mounts) if leaving else []
    # The next revision takes these orders up again, and must find the books as they are now.
    stock, owed = [copied(material) for material in revision.plant.materials], dict(books.owed)
    yields, inputs, wholes = by_part(books.yields.values()), dict(books.inputs), dict(books.whole_steps)
    remove_jobs(revision, leaving)
    books.yields, books.inputs, books.whole_steps = yields, inputs, wholes
    cover_debts(revision)
    books.used, books.owed = used_since(stock, revision), owed
    _keep_last_mounts(revision)


def _binds(revision: Revision, component: Job, waiting: list[Operation]) -> bool:
    """Whether its maximum wait for some first steps is running, or it may still be on its way to them."""
    route = revision.route(component)
    for step in (route.steps[name] for name in route.lasts if waiting):
        for actual in revision.actuals.of((component.id, step.id)):
            trip = max(longest_trip(revision, actual.machine, first) for first in waiting)
            if step.HasField("max_lag") or (trip and actual.end + step.lag + trip > revision.now):
                return True
    return False


def _record(revision: Revision, leaving: list[Job], since: dict[str, int]) -> None:
    assemblies = defaultdict(list)
    for job in revision.jobs.values():
        for name in job.after:
            assemblies[name].append(job.id)
    for job in leaving:
        record = revision.books.order(job.id)
        record.departure, record.since = departure_of(revision, job), since.get(job.id, revision.now)
        record.finished.CopyFrom(job)
        record.assemblies.extend(assemblies[job.id])
        for step in record.finished.operations:
            step.ClearField("pinned")
            for actual in map(copied, revision.actuals.of((job.id, step.id))):
                row = revision.planned.get(part_key(actual))
                if row and row.machine == actual.machine and not actual.resources:
                    actual.resources.extend(row.resources)
                if actual.part:
                    actual.parts = revision.counts[job.id, step.id]
                record.actuals.append(actual)


def _tell(revision: Revision, finished: list[Job], finished_before: set[str]) -> None:
    names = {job.id for job in finished}
    if back := [quoted(name) for name in revision.jobs if name in finished_before and name not in names]:
        revision.warnings.append(f"Orders that counted as finished are open again: {some(back)}.")
    new = [job for job in finished if job.id not in finished_before]
    if assumed := [quoted(job.id) for job in new if departure_of(revision, job) == DEPARTURE_ASSUMED]:
        revision.warnings.append(
            f"Orders that nobody has reported finished are assumed to be, as planned: {some(assumed)}. "
            f"For {MEMORY_DAYS} days a report can bring them back."
        )


def _keep_last_mounts(revision: Revision) -> None:
    """Only machines with setups care, and only for the last."""
    with_setups = {machine.id for machine in revision.plant.machines if has_setups(machine)}
    last = {mount.machine: mount for mount in sorted(revision.mounts, key=lambda mount: mount.since)}
    revision.mounts = [mount for name, mount in sorted(last.items()) if name in with_setups]
