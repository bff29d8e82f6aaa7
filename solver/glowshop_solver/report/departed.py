"""The finished orders that have left a revised plan. Its past makes no sense without them."""

from collections import defaultdict
from itertools import product

import numpy as np

from glowshop.v1.instance_pb2 import Actual, Instance, Job, OrderRecord
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.columns import Column, column
from glowshop_solver.model.layout import part_of, route
from glowshop_solver.model.shop import Shop
from glowshop_solver.report.entries import Entries
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.work import Work


class Departed:
    """Columns by operation, as in a Timetable, for a shop of those orders with one step for each actual."""

    def __init__(self, table: Timetable, records: list[OrderRecord]) -> None:
        self.actuals: list[Actual] = []
        self._links: list[tuple[int, int]] = []
        self._deliveries: list[tuple[int, int]] = []
        plant, jobs = table.shop.instance, [self._as_run(table.shop, record) for record in records]
        # The earlier and the later operation of each precedence within an order.
        self.precedences: Column = np.array(self._links, dtype=np.int64).reshape(-1, 2).T
        # Pairs of a last step here and a first step of an assembly, still in the plan, that waited for it.
        self.components, self.assemblies = np.array(self._deliveries, dtype=np.int64).reshape(-1, 2).T
        self.shop = shop = Shop(Instance(machines=plant.machines, resources=plant.resources, jobs=jobs))
        actuals = self.actuals
        self.machines = column([shop.machine_numbers[actual.machine] for actual in actuals])
        self.starts, self.ends = column([a.start for a in actuals]), column([a.end for a in actuals])
        crews = {op: shop.needs.numbers(one.resources) for op, one in enumerate(actuals) if one.resources}
        modes, started = np.full(len(actuals), NONE), np.ones(len(actuals), dtype=np.bool_)
        entries = Entries(self.machines, self.starts, self.ends, modes, crews, self.starts, {})
        self.work = Work(shop, table.availability, entries, started)
        self.uses = table.availability.uses(
            self.work.parts, self.work.assignments, shop.needs.held_while_paused
        )

    def _as_run(self, shop: Shop, record: OrderRecord) -> Job:
        """Notes the order's actuals and precedences."""
        job, steps = Job(id=record.job, release=record.finished.release), _route_taken(record)
        members: dict[int, list[int]] = defaultdict(list)
        for place, befores in steps.items():
            step = record.finished.operations[place]
            parts = [actual for actual in record.actuals if actual.operation == step.id]
            job.operations.extend([part_of(step, len(parts))] * len(parts))
            members[place] += range(len(self.actuals), len(self.actuals) + len(parts))
            self.actuals += parts
            for before in befores:
                self._links += product(members[before], members[place])
        followed = {before for befores in steps.values() for before in befores}
        lasts = [member for place in steps if place not in followed for member in members[place]]
        for assembly in (shop.job_numbers[name] for name in record.assemblies if name in shop.job_numbers):
            own = range(shop.job_begin[assembly], shop.job_begin[assembly + 1])
            self._deliveries += product(lasts, [step for step in own if shop.steps["first_share"][step]])
        return job


def _route_taken(record: OrderRecord) -> dict[int, list[int]]:
    done = {actual.operation for actual in record.actuals}
    routing = max((step.routing for step in record.finished.operations if step.id in done), default="")
    return route(record.finished, routing)


def departed_of(table: Timetable) -> Departed | None:
    records = [record for record in table.shop.instance.replan.ledger.orders if _is_usable(table, record)]
    return Departed(table, records) if records else None


def _is_usable(table: Timetable, record: OrderRecord) -> bool:
    """A solve does not check the ledger, and somebody may have edited the instance by hand."""
    shop, now = table.shop, table.compiled.floor.now
    steps = [record.finished.operations[place] for place in _route_taken(record)]
    return (
        record.job not in shop.job_numbers
        and len(steps) > 0
        and all(step.modes for step in steps)
        and {step.id for step in steps} == {actual.operation for actual in record.actuals}
        and all(
            actual.machine in shop.machine_numbers
            and 0 <= actual.start <= actual.end <= now
            and all(name in shop.needs.resource_numbers for name in actual.resources)
            for actual in record.actuals
        )
    )
