"""New orders in the pattern of those that a run has, with the components that they need."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import count

from glowshop.v1.instance_pb2 import Job
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.quantities import (
    MADE_FOR_LABEL,
    REWORK_LABEL,
    in_whole_pieces,
    net_output,
    scale_job,
)
from glowshop_solver.planning.revising.components import Structure
from glowshop_solver.planning.revising.leaving import DONE_LABEL
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.routes import Route, drop_steps, every_routing, keep_routing

_OWN_COSTS = "earliness_cost", "tardiness_cost", "late_cost"
_OF_ONE_ORDER = "pinned", "release", "due", "due_from"
_OF_THE_PRODUCT = "product", "quantity", "description"
# Each round adds a level of components. Only materials that feed back into themselves need them all.
_MOST_ROUNDS = 64


def _component_of(order: Job, name: str) -> Job:
    served = order.labels.get(MADE_FOR_LABEL, order.id)
    return Job(id=name, release=order.release, labels={MADE_FOR_LABEL: served})


class Patterns:
    """The orders of a revision whose steps are whole, also those that have finished lately."""

    def __init__(self, revision: Revision) -> None:
        self._revision, self._structure = revision, Structure(revision, by_pegs=False)
        self._made = revision.made_materials()
        self._makers: dict[str, list[Job]] = defaultdict(list)
        for job in revision.jobs.values() if self._made else ():
            for material, quantity in self._net([job]).items():
                self._makers[material] += [job] * (quantity > 0)

    def _net(self, jobs: Iterable[Job]) -> dict[str, float]:
        return net_output(step for job in jobs for step in self._revision.route(job).steps.values())

    def best(self, orders: list[Job]) -> Job | None:
        """Of those that list all their work: the last with most steps, and with the fewest of its own."""
        ranked = []
        for number, order in enumerate(orders):
            own, shared = self._structure.of(order)
            if not any(DONE_LABEL in job.labels for job in (order, *own)):
                steps = [
                    s
                    for job in (order, *own, *shared)
                    for s in job.operations
                    if REWORK_LABEL not in s.labels
                ]
                ranked.append((REWORK_LABEL not in order.labels, len(steps), len(shared), number))
        return orders[max(ranked)[-1]] if ranked else None

    def ids(self, order: str) -> Iterator[str]:
        """For its components."""
        revision, names = self._revision, (f"{order}/{number}" for number in count(1))
        return (name for name in names if name not in revision.jobs and name not in revision.books.orders)

    def like(self, pattern: Job, order: Job, ratio: float, ids: Iterator[str]) -> list[Job]:
        """The order with the pattern's steps, last. Its own components are copied; it shares the others."""
        originals = [*reversed(self._structure.of(pattern).own), pattern]
        copies = [*(_component_of(order, next(ids)) for _ in originals[1:]), copied(order)]
        names = {original.id: job.id for original, job in zip(originals, copies, strict=True)}
        for original, job in zip(originals, copies, strict=True):
            awaited = (one for one in original.after if REWORK_LABEL not in self._revision.jobs[one].labels)
            job.after.extend(names.get(name, name) for name in awaited)
            self.fill(job, original, ratio if original is pattern else in_whole_pieces(original, ratio))
        return copies

    def fill(self, job: Job, pattern: Job, ratio: float) -> None:
        """Give a job the pattern's steps, and the costs and labels that it lacks."""
        job.operations.extend(pattern.operations)
        drop_steps(job, {step.id for step in job.operations if REWORK_LABEL in step.labels})
        lots = [net_output(Route(job, routing).steps.values()) for routing in every_routing(job)]
        if any(own[name] != lots[0][name] for own in lots for name in self._made):
            # Components can be ordered for one routing only.
            keep_routing(job, self._revision.routing(pattern))
        for step in job.operations:
            for name in _OF_ONE_ORDER:
                step.ClearField(name)  # type: ignore[arg-type]
        for name in _OWN_COSTS:
            if pattern.HasField(name) and not job.HasField(name):  # type: ignore[arg-type]
                setattr(job, name, getattr(pattern, name))
        own = dict(job.labels)
        job.labels.update({label: text for label, text in pattern.labels.items() if label in _OF_THE_PRODUCT})
        if ratio != 1:
            scale_job(self._revision.plant, job, ratio)
        job.labels.update(own)

    def supplying(self, order: Job, jobs: list[Job], free: Mapping[str, float]) -> list[Job]:
        """Orders for the made materials that some new jobs need beyond what is free."""
        taken = {job.id for job in jobs}
        # By pattern, how many times its quantity is needed.
        ratios: dict[str, float] = {}
        added: list[Job] = []
        for _ in range(_MOST_ROUNDS):
            net, more = self._net([*jobs, *added]), dict[str, float]()
            for material in sorted(self._made):
                missing = -net[material] - free.get(material, 0)
                if missing > QUANTITY_TOLERANCE / 2 and (pattern := self._maker(material)):
                    more[pattern.id] = max(more.get(pattern.id, 0), missing / self._net([pattern])[material])
            if not more:
                break
            added, ids = [], (name for name in self.ids(order.id) if name not in taken)
            for name, ratio in more.items():
                ratios[name] = in_whole_pieces(self._revision.jobs[name], ratios.get(name, 0) + ratio)
            for name, ratio in ratios.items():
                component = _component_of(order, next(ids))
                added[:0] = self.like(self._revision.jobs[name], component, ratio, ids)
        return added

    def _maker(self, material: str) -> Job | None:
        makers = self._makers[material]
        return self.best([job for job in makers if job.labels.get("product") == material]) or self.best(
            makers
        )
