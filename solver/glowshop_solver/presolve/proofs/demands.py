"""Work that deadlines and pins force into a time that has too little capacity or stock for it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arrays import FOREVER
from glowshop_solver.model.columns import Column, column
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import proven, quoted
from glowshop_solver.presolve.proofs.earliest import EarliestTimes
from glowshop_solver.presolve.proofs.time_limits import hard_deadlines
from glowshop_solver.presolve.shared import NO_OPTIONS, SharedView
from glowshop_solver.presolve.shared.materials import Totals, totals_of
from glowshop_solver.replan.floor import Floor

_MOST_STARTS_TRIED = 64
_MOST_NAMED = 5


class _Latest(NamedTuple):
    start: int
    end: int
    # The deadline or pin that sets these.
    field: str


def total_shortages(floor: Floor, totals: Totals | None = None) -> Iterator[Violation]:
    """By default, in the floor's own selection."""
    rules, totals = floor.ways.shop.rules, totals or totals_of(floor, NO_OPTIONS)
    for material, quantity in totals.wanted.items():
        if quantity > (there := max(totals.most(rules, material), 0)) + QUANTITY_TOLERANCE:
            left = " that started work has left" if floor.started else ""
            left = " and lots" * (material in rules.made) + left
            yield proven(
                f"materials[{material}].supplies",
                f"the work needs {quantity:.10g} of {rules.material_name(material)}, but all supplies{left} "
                f"come to {there:.10g}, so it is short by {quantity - there:.10g}",
            )


class Demands:
    def __init__(self, view: SharedView, earliest: EarliestTimes) -> None:
        floor, self._view = view.floor, view
        self._floor, self._earliest, self._shop = floor, earliest, floor.ways.shop
        shop = self._shop
        ends = {op: (time, f"jobs[{shop.job_of[op]}].deadline") for op, time in hard_deadlines(floor).items()}
        self._latest: dict[int, _Latest] = {}
        for operation in reversed(earliest.operations):
            end, field = ends.get(operation, (FOREVER, ""))
            shortest = min(option.way.duration for option in earliest.options[operation])
            start = end - shortest if end < FOREVER else FOREVER
            if operation in floor.pins:
                start, field = floor.pins[operation][1], f"{shop.path(operation)}.pinned"
                end = min(end, earliest.latest_pinned_end(operation))
            if start == FOREVER:
                continue
            self._latest[operation] = _Latest(start, end, field)
            for before, _, lag, _, batches, _ in shop.incoming[operation]:
                last_batch = start if batches == 1 else end - -(-shortest // batches)
                if batches == 1 or end < FOREVER:
                    ends[before] = min(ends.get(before, (FOREVER, "")), (last_batch - lag, field))

    def _jobs(self, operations: list[int]) -> str:
        ids = list(dict.fromkeys(self._shop.operation_job_ids[operation] for operation in operations))
        more = f" and {len(ids) - _MOST_NAMED} more" if len(ids) > _MOST_NAMED else ""
        return f"job{'s' * (len(ids) > 1)} {', '.join(map(quoted, ids[:_MOST_NAMED]))}{more}"

    def shortages(self) -> Iterator[Violation]:
        rules, takers = self._shop.rules, defaultdict[int, list[int]](list)
        for operation in sorted(self._latest, key=self._latest.__getitem__):
            for material in rules.consumes.get(operation, ()):
                takers[material].append(operation)
        for material, operations in takers.items():
            quantity = 0.0
            for count, operation in enumerate(operations, 1):
                quantity += rules.consumes[operation][material] * self._view.most_parts.get(operation, 1)
                time, _, field = self._latest[operation]
                if quantity > (there := self._floor.supplies[material].total_by(time)) + QUANTITY_TOLERANCE:
                    yield proven(
                        field,
                        f"to keep their deadlines and pins, {self._jobs(operations[:count])} need "
                        f"{quantity:.10g} of {rules.material_name(material)} by time {time}, when there is "
                        f"{there:.10g}, so it is short by {quantity - there:.10g}",
                    )
                    break

    def overloads(self) -> Iterator[Violation]:
        shop, hours = self._shop, self._floor.ways.hours
        machines = defaultdict[frozenset[int], dict[int, int]](dict)
        resources = defaultdict[int, dict[int, int]](dict)
        for operation in (operation for operation, latest in self._latest.items() if latest.end < FOREVER):
            ways = [option.way for option in self._earliest.options[operation]]
            loads = [int(self._view.loads[self._floor.ways.row(operation, way)]) for way in ways]
            choice = frozenset(way.machine for way in ways)
            # The earliest times do not see that a step may have more parts than machines.
            is_split = operation in self._view.most_parts
            if is_split or (len(choice) == 1 and not self._floor.ways.is_oven[ways[0].machine]):
                machines[choice][operation] = min(loads)
            for resource in set(ways[0].resources):
                amounts = [sum(amount for one, amount in way.assignment if one == resource) for way in ways]
                resources[resource][operation] = min(a * load for a, load in zip(amounts, loads, strict=True))

        def open_time(choice: frozenset[int], times: Column) -> Column:
            capacities = shop.rules.machine_capacities
            times_open = (capacities[one] * hours.worked(np.full(len(times), one), times) for one in choice)
            return sum(times_open, np.zeros_like(times))

        for choice, work in machines.items():
            name = " or ".join(map(shop.machine_name, sorted(choice)[:_MOST_NAMED]))
            yield from self._overload(name, work, partial(open_time, choice))
        for resource, work in resources.items():
            yield from self._overload(
                shop.needs.resource_name(resource), work, hours.capacities[resource].area
            )

    def _overload(
        self, name: str, work: dict[int, int], area: Callable[[Column], Column]
    ) -> Iterator[Violation]:
        """`area` gives the working time that there is from time 0 to each of some times."""
        operations = column(sorted(filter(work.get, work), key=lambda operation: self._latest[operation].end))
        starts = column([self._earliest.starts[operation] for operation in operations.tolist()])
        ends = column([self._latest[operation].end for operation in operations.tolist()])
        amounts = np.array([work[operation] for operation in operations.tolist()], dtype=np.float64)
        for since in np.unique(starts)[:_MOST_STARTS_TRIED].tolist():
            inside = starts >= since
            room = np.maximum(area(np.maximum(ends[inside], 0)) - area(column([since])), 0)
            excess = np.cumsum(amounts[inside]) - room
            if excess[worst := int(excess.argmax())] > 0:
                involved = operations[inside][: worst + 1].tolist()
                yield proven(
                    self._latest[involved[-1]].field,
                    f"to keep their deadlines and pins, {self._jobs(involved)} need "
                    f"{int(excess[worst])} time units more of {name} than it has "
                    f"between time {since} and time {ends[inside][worst]}",
                )
                return
