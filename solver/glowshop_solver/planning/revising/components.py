"""Which orders are made for one assembly alone, and which it shares."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.planning.quantities import MADE_FOR_LABEL, REWORK_LABEL, totals
from glowshop_solver.planning.revising.revision import Revision


class Components(NamedTuple):
    # Over all levels, each after the orders that it is made for.
    own: list[Job]
    shared: list[Job]


class Structure:
    """An order serves those that come after it and, with `by_pegs`, those that the plan gives its output."""

    def __init__(self, revision: Revision, by_pegs: bool) -> None:
        self._jobs = jobs = revision.jobs
        self.users: dict[str, set[str]] = defaultdict(set)
        self._sources: dict[str, list[str]] = defaultdict(list)
        links = [(name, job.id) for job in jobs.values() for name in job.after]
        awaited, for_stock = {name for name, _ in links}, set()
        if by_pegs:
            deliveries = _Deliveries(revision)
            links += deliveries.links()
            for_stock = deliveries.for_stock()
        for source, user in links:
            if source in jobs and user in jobs and source != user:
                self.users[source].add(user)
                self._sources[user].append(source)
        # A batch of which some goes into stock is nobody's own.
        self._for_stock = for_stock - awaited

    def of(self, assembly: Job) -> Components:
        tree, met = [assembly.id], dict[str, None]()
        for name in tree:
            for source in self._sources[name]:
                job = self._jobs[source]
                if REWORK_LABEL in job.labels or source in tree:
                    continue
                met[source] = None
                if not (source in self._for_stock or job.HasField("promised")) and self.users[source] <= {
                    *tree
                }:
                    tree.append(source)
        jobs = self._jobs
        return Components([jobs[name] for name in tree[1:]], [jobs[name] for name in met if name not in tree])


# A job and its step, or stock.
_Taker = tuple[str, str]
_STOCK = "", ""


class _Deliveries:
    """The plan's pegs, but a component that was added for an order serves that order first.

    Pieces are alike, so the plan may give a new order what is there, and its component to a later one.
    """

    def __init__(self, revision: Revision) -> None:
        self._revision, jobs = revision, revision.jobs
        # By material and source, who takes how much.
        self._lots: dict[str, dict[str, dict[_Taker, float]]] = defaultdict(dict)
        for peg in revision.pegs:
            takers = self._lots[peg.material].setdefault(peg.source_job, defaultdict(float))
            takers[peg.job, peg.operation] += peg.quantity
        # By-products that nobody takes do not count.
        for material, sources in self._lots.items():
            for name, takers in sources.items():
                takers[_STOCK] = revision.gave.get(name, {}).get(material, 0) - sum(takers.values())
        self._added_for: dict[str, list[Job]] = defaultdict(list)
        for job in jobs.values():
            if REWORK_LABEL not in job.labels and (order := job.labels.get(MADE_FOR_LABEL, "")) in jobs:
                self._added_for[order].append(job)
        for order, components in self._added_for.items():
            for component in components:
                for material in self._made_by(component):
                    self._take_back(component.id, material, {order, *(one.id for one in components)})

    def _made_by(self, job: Job) -> dict[str, float]:
        return totals(lot for step in self._revision.route(job).steps.values() for lot in step.produces)

    def _take_back(self, component: str, material: str, family: set[str]) -> None:
        """Those who lose its pieces get the ones that the order has yet to take from elsewhere."""
        sources, made = self._lots[material], self._revision.gave.get(component, {}).get(material, 0)
        own = sources.setdefault(component, defaultdict(float, {_STOCK: made}))
        borrowed = [
            (takers, taker)
            for name, takers in sources.items()
            if name not in family
            for taker in takers
            if taker[0] in family and not self._revision.has_begun(taker)
        ]
        for other in sorted((one for one in own if one[0] not in family), reverse=True):
            for takers, taker in borrowed:
                swapped = max(min(own[other], takers[taker]), 0)
                own[other] -= swapped
                own[taker] += swapped
                takers[taker] -= swapped
                takers[other] += swapped

    def _takers(self) -> Iterator[tuple[str, str]]:
        for sources in self._lots.values():
            for name, takers in sources.items():
                yield from ((name, job) for (job, _), lot in takers.items() if lot > QUANTITY_TOLERANCE)

    def links(self) -> Iterator[tuple[str, str]]:
        """Each source with a job that it serves. Components that are newer than the plan have no pegs."""
        yield from self._takers()
        for order, components in self._added_for.items():
            for user in (self._revision.jobs[order], *components):
                needs = {use.material for step in user.operations for use in step.consumes}
                yield from ((one.id, user.id) for one in components if needs & self._made_by(one).keys())

    def for_stock(self) -> set[str]:
        """What rounding leaves of an added component does not count."""
        added = {job.id for components in self._added_for.values() for job in components}
        return {name for name, job in self._takers() if not job} - added
