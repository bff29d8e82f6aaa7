"""Work that waits for itself, through assemblies or through made materials."""

from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import proven, quoted, violation
from glowshop_solver.presolve.shared import SharedView

_MOST_NAMED = 20


def assembly_cycles(shop: Shop) -> Iterator[Violation]:
    try:
        TopologicalSorter(shop.components).prepare()
    except CycleError as error:
        cycle: list[int] = error.args[1][::-1]
        names = _abridged([quoted(shop.job_ids[job]) for job in cycle])
        yield violation(f"jobs[{cycle[0]}].after", f"assemblies form a cycle: job {' after '.join(names)}")


def _abridged(names: list[str]) -> list[str]:
    return names if len(names) <= _MOST_NAMED else [*names[: _MOST_NAMED - 1], "…", names[-1]]


def component_cycles(view: SharedView) -> Iterator[Violation]:
    """Some step would never find enough of a made material, even if no other step took any."""
    shop = view.floor.ways.shop
    if not shop.rules.consumes_made or not (waits := _Deadlock(view).waits()):
        return
    places: dict[int, int] = {}
    operation = min(waits)
    while operation not in places:
        places[operation] = len(places)
        operation = waits[operation][0]
    cycle = list(places)[places[operation] :]
    links = []
    for taker in cycle:
        other, material = waits[taker]
        if material is not None:
            links.append(
                f"{shop.name(taker)} needs {shop.rules.material_name(material)} from {shop.name(other)}"
            )
        elif shop.job_of[taker] != shop.job_of[other]:
            links.append(f"{shop.name(taker)} comes after {shop.name(other)}")
    first = next(taker for taker in cycle if waits[taker][1] is not None)
    yield proven(
        f"{shop.path(first)}.consumes",
        f"components form a cycle that the stock is too small to start: {', and '.join(_abridged(links))}",
    )


class _Deadlock:
    """Runs all that can run. It presumes that the materials are not short in all."""

    def __init__(self, view: SharedView) -> None:
        self._view, self._rules = view, view.floor.ways.shop.rules
        self._befores, self._afters = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
        for before, after in view.floor.ways.shop.stated_arcs[["before", "after"]].tolist():
            if before not in view.floor.started and after not in view.floor.started:
                self._befores[after].append(before)
                self._afters[before].append(after)
        self._left = set(range(len(view.floor.has_started))) - view.floor.started.keys()
        self._stock = {material: view.totals.most(self._rules, material) for material in self._rules.made}
        for maker in self._left & self._rules.produces.keys():
            self._add_lots(maker, -1)

    def _add_lots(self, maker: int, sign: int) -> None:
        for material, quantity in self._rules.produces[maker].items():
            self._stock[material] += sign * quantity * self._view.most_parts.get(maker, 1)

    def _lacking(self, taker: int) -> int | None:
        wanted = self._rules.consumes_made.get(taker, {}).items()
        return next((one for one, q in wanted if q > max(self._stock[one], 0) + QUANTITY_TOLERANCE), None)

    def waits(self) -> dict[int, tuple[int, int | None]]:
        """For each step that never runs, another that it waits for, and the material if it is for one."""
        self._run()
        rules, left = self._rules, self._left
        makers = {material: maker for maker in sorted(left) for material in rules.produces.get(maker, ())}
        waits: dict[int, tuple[int, int | None]] = {}
        for operation in left:
            if (material := self._lacking(operation)) in makers:
                waits[operation] = makers[material], material
            elif befores := left.intersection(self._befores[operation]):
                waits[operation] = min(befores), None
            else:
                # Rounding has left it short.
                return {}
        return waits

    def _run(self) -> None:
        rules, queues = self._rules, defaultdict[int, list[tuple[float, int]]](list)
        awaited = {operation: len(self._befores[operation]) for operation in self._left}
        ready = [operation for operation, count in awaited.items() if not count]
        while ready:
            operation = ready.pop()
            if (material := self._lacking(operation)) is not None:
                heappush(queues[material], (rules.consumes_made[operation][material], operation))
                continue
            self._left.remove(operation)
            if operation in rules.produces:
                self._add_lots(operation, 1)
                for made in rules.produces[operation]:
                    while queues[made] and queues[made][0][0] <= self._stock[made] + QUANTITY_TOLERANCE:
                        ready.append(heappop(queues[made])[1])
            for after in self._afters[operation]:
                awaited[after] -= 1
                ready += [] if awaited[after] else [after]
