"""What revisions remember: who said what, and which orders have left."""

import math
from collections.abc import Container
from itertools import groupby
from operator import itemgetter
from typing import Protocol, TypeAlias

from glowshop.v1.instance_pb2 import (
    DEPARTURE_FINISHED,
    DEPARTURE_UNSPECIFIED,
    Actual,
    Consumption,
    Departure,
    Instance,
    Job,
    Ledger,
    Operation,
    OrderRecord,
    PlantRecord,
    Replan,
)
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.model.parts import parts_reported
from glowshop_solver.planning.by_part import by_part, part_key
from glowshop_solver.planning.conversion import copied

# The ids of a job and of one of its operations.
Key: TypeAlias = tuple[str, str]

# For this long a finished order can be corrected. It also bounds what months of revisions carry along.
MEMORY_DAYS = 14


class _OfStep(Protocol):
    job: str
    operation: str


def key_of(item: _OfStep) -> Key:
    return item.job, item.operation


def numbered_actuals(replan: Replan) -> list[Actual]:
    """Copies in which each part of a split step says which it is, and of how many."""
    actuals = [copied(actual) for actual in replan.actuals]
    for actual, part in zip(actuals, parts_reported(replan), strict=True):
        actual.part, actual.parts = part.number, part.of if part.of > 1 else actual.parts
    return actuals


def memory_begins(instance: Instance, now: int) -> int:
    return now - Clock(instance).units(MEMORY_DAYS)


class Books:
    """A copy of an instance's ledger, by id."""

    def __init__(self, instance: Instance) -> None:
        replan = instance.replan
        ledger = copied(replan.ledger) if replan.HasField("ledger") else _first_ledger(instance)
        self.orders = {record.job: record for record in ledger.orders}
        self.reports = by_part(ledger.reports)
        self.plant = {record.owner: record for record in ledger.plant}
        self.used, self.mounts = list(ledger.used), list(ledger.mounts)
        self.draws, self.scrap = list(ledger.draws), list(ledger.scrap)
        self.exported_jobs = list(replan.exported_jobs) or [job.id for job in instance.jobs]
        self.exported_actuals = {part_key(actual): actual for actual in ledger.exported_actuals}
        self.export_time, self.exports_tell_progress = ledger.since, ledger.exports_tell_progress
        self.yields = by_part(record for record in ledger.yields if not record.is_input)
        self.inputs = {key_of(record): record for record in ledger.yields if record.is_input}
        self.whole_steps: dict[Key, Operation] = {
            (job.id, step.id): step for job in ledger.whole_steps for step in job.operations
        }
        self.shortages, self.counted = list(ledger.shortages), ledger.counted
        self.owed = {debt.material: debt.quantity for debt in ledger.owed}

    def order(self, job: str) -> OrderRecord:
        return self.orders.setdefault(job, OrderRecord(job=job))

    def owner(self, name: str) -> PlantRecord:
        return self.plant.setdefault(name, PlantRecord(owner=name))

    def departure(self, job: str) -> Departure.ValueType:
        return self.orders[job].departure if job in self.orders else DEPARTURE_UNSPECIFIED

    def includes_output_of(self, time: float) -> bool:
        """Whether the last export's stock was counted with what had been made by a time."""
        return self.counted > 0 and time <= self.counted

    def namesakes(self, other: "Books") -> set[str]:
        """The ids under which the two have added different orders."""
        return {
            name
            for name, record in self.orders.items()
            if record.digest and name in other.orders and other.orders[name].digest not in ("", record.digest)
        }

    def depart(self, job: Job, departure: Departure.ValueType, now: int) -> None:
        """No report can bring the order back any more."""
        old, promised = self.order(job.id), job.promised if job.HasField("promised") else None
        since = old.since if old.HasField("finished") else now
        self.orders[job.id] = OrderRecord(
            job=job.id, departure=departure, since=since, digest=old.digest, promised=promised
        )

    def forget(self, job: str) -> None:
        """Another order takes this one's id."""
        self.orders.pop(job, None)
        self.reports = by_part(record for record in self.reports.values() if record.job != job)
        self.yields = by_part(record for record in self.yields.values() if record.job != job)
        self.inputs = {key: record for key, record in self.inputs.items() if record.job != job}

    def write(self, instance: Instance) -> None:
        """Enter in a revised instance what can still matter."""
        replan, ledger = instance.replan, instance.replan.ledger
        begin, exported = memory_begins(instance, replan.now), set(self.exported_jobs)
        replan.exported_jobs.extend(self.exported_jobs)
        ledger.since, ledger.exports_tell_progress = self.export_time, self.exports_tell_progress
        # Where exports come seldom, the next one has yet to learn of all that has left since the last.
        since = min(begin, self.export_time or begin)
        ledger.orders.extend(record for record in self.orders.values() if _matters(record, since, exported))
        known = {job.id for job in instance.jobs} | {r.job for r in ledger.orders if r.HasField("finished")}
        ledger.reports.extend(record for record in self.reports.values() if record.job in known)
        ledger.plant.extend(record for record in self.plant.values() if len(record.ListFields()) > 1)
        ledger.used.extend(self.used)
        ledger.mounts.extend(self.mounts)
        ledger.draws.extend(draw for draw in self.draws if draw.job in known)
        ledger.scrap.extend(draw for draw in self.scrap if draw.time >= begin)
        ledger.exported_actuals.extend(self.exported_actuals.values())
        ledger.yields.extend(
            one for one in (*self.yields.values(), *self.inputs.values()) if one.job in known
        )
        ledger.shortages.extend(shortage for shortage in self.shortages if shortage.job in known)
        for name, steps in groupby(sorted(self.whole_steps), key=itemgetter(0)):
            if name in known:
                ledger.whole_steps.add(id=name, operations=[self.whole_steps[key] for key in steps])
        ledger.owed.extend(Consumption(material=name, quantity=owed) for name, owed in self.owed.items())
        ledger.counted = self.counted
        ledger.SetInParent()


def _matters(record: OrderRecord, begin: int, exported: Container[str]) -> bool:
    """An order that exports still list must be kept out for as long as they do."""
    if record.departure:
        return record.since >= begin or record.job in exported
    return bool(record.superseded or record.digest or record.routing)


def _first_ledger(instance: Instance) -> Ledger:
    """An instance without one is an export, or a revision in stored format 2."""
    replan, jobs = instance.replan, {job.id for job in instance.jobs}
    reported = [actual for actual in numbered_actuals(replan) if not actual.assumed]
    ledger = Ledger()
    for actual in reported:
        if (
            actual.HasField("end")
            and 0 <= actual.quantity_done < math.inf
            and actual.HasField("quantity_done")
        ):
            ledger.yields.add(
                job=actual.job, operation=actual.operation, part=actual.part, good=actual.quantity_done
            )
    if not replan.exported_jobs:
        ledger.since, ledger.exports_tell_progress = replan.now, bool(reported) and not replan.followed_plan
        ledger.exported_actuals.extend(actual for actual in reported if not actual.HasField("end"))
    gone = (name for name in replan.exported_jobs if name not in jobs)
    ledger.orders.extend(
        OrderRecord(job=name, departure=DEPARTURE_FINISHED, since=replan.now) for name in gone
    )
    return ledger
