"""What scrap leaves of each order, and of the assemblies that it is a component of."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Job, Operation, Shortage
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.ledger import Key
from glowshop_solver.planning.quantities import REWORK_LABEL, has_quantity, totals
from glowshop_solver.planning.revising.allotment import Allotment, Lot, Need
from glowshop_solver.planning.revising.revision import Revision
from glowshop_solver.planning.revising.yields import flows_of, whole_pieces
from glowshop_solver.planning.routes import Route
from glowshop_solver.report.pieces import labelled_quantity

# Each round carries a shortage one level up. Only materials that feed back into themselves need them all.
_MOST_ROUNDS = 64


class Shares(NamedTuple):
    """What is left of a step as it was ordered."""

    work: float
    # Of what that much work needs, by material, where there is less.
    takes: dict[str, float]
    makes: float
    # The pieces that it works on, if they are fewer.
    pieces: float | None = None


class Balance:
    """Reads a revision whose steps are whole, and changes nothing."""

    def __init__(self, revision: Revision) -> None:
        self._revision, jobs, books = revision, revision.jobs, revision.books
        self._made = revision.made_materials()
        counted = {key[0] for key in (*books.yields, *books.inputs)}
        counted |= {name for name in books.orders.keys() & jobs.keys() if _has_rework(jobs[name])}
        self._flows = {name: flows_of(revision, job) for name, job in jobs.items() if name in counted}
        is_needed = self._made or self._flows
        self._routes = {name: revision.route(job) for name, job in jobs.items() if is_needed}
        self._makeups: dict[str, float] = defaultdict(float)
        self._assemblies: dict[str, set[str]] = defaultdict(set)
        for job in jobs.values():
            if REWORK_LABEL in job.labels and has_quantity(job):
                self._makeups[job.labels[REWORK_LABEL]] += labelled_quantity(job)
            for name in job.after:
                self._assemblies[name].add(job.id)
        # By material: what each job needs, what has been taken for certain, and the steps that make it.
        self._needs: dict[str, dict[str, Need]] = defaultdict(dict)
        self._taken = defaultdict[str, float](float, books.owed)
        self._makers: dict[str, list[tuple[Key, Operation]]] = defaultdict(list)
        self._read_lots()
        # By step, the share of its output that its components allow.
        self._limits: dict[Key, float] = {}
        self._allotments = self._allotted()
        for _ in range(_MOST_ROUNDS):
            if (limits := self._limits_by_components()) == self._limits:
                break
            self._limits = limits
            self._allotments = self._allotted()
        # By made material, what no order needs.
        self.free = {material: allotment.free for material, allotment in self._allotments.items()}
        self.shortages = self._shortages()

    def _read_lots(self) -> None:
        for name, route in self._routes.items():
            for step in route.steps.values():
                key = name, step.id
                for material in totals(step.produces):
                    self._makers[material].append((key, step))
                drawn = self._revision.drawn.get(key)
                for material, quantity in totals(drawn.consumes if drawn else step.consumes).items():
                    if drawn:
                        self._taken[material] += quantity
                    elif material in self._made and quantity > 0:
                        before, steps = self._needs[material].get(name, (0, []))
                        need = before + quantity * self._work_share(key)
                        self._needs[material][name] = Need(need, [*steps, key])

    @property
    def is_idle(self) -> bool:
        """Whether it has nothing to weigh, so that every step stays whole."""
        return not self._routes

    def _work_share(self, key: Key) -> float:
        flow = self._flows.get(key[0], {}).get(key[1])
        return flow.work_share if flow else 1

    def _good_share(self, key: Key) -> float:
        flow = self._flows.get(key[0], {}).get(key[1])
        return min(flow.output_share if flow else 1, self._limits.get(key, math.inf))

    def _arrivals(self, key: Key, step: Operation) -> list[float]:
        """Of the parts' output, but for what the last export's stock includes."""
        revision = self._revision
        ends = map(revision.end_of, revision.parts(key))
        times = (math.inf if end is None else end + step.lag for end in ends)
        return [time for time in times if not revision.books.includes_output_of(time)]

    def shares(self, job: Job, step: Operation) -> Shares:
        key, takes, makes = (job.id, step.id), {}, 1.0
        for material in totals(step.consumes).keys() & self._allotments.keys():
            if lack := self._allotments[material].lacks.get(job.id):
                takes[material] = 1 - lack / self._needs[material][job.id].quantity
        if step.produces:
            makes = self._good_share(key) * len(self._arrivals(key, step)) / len(self._revision.parts(key))
        work = self._work_share(key)
        return Shares(work, takes, makes, self._flows[job.id][step.id].arriving if work < 1 else None)

    def _allotted(self) -> dict[str, Allotment]:
        revision, allotments = self._revision, {}
        for material in revision.plant.materials:
            if (name := material.id) in self._made:
                lots = [Lot(supply.time, supply.quantity) for supply in material.supplies]
                for key, step in self._makers[name]:
                    whole, share = (
                        totals(step.produces)[name] / len(revision.parts(key)),
                        self._good_share(key),
                    )
                    lost = whole * max(1 - share, 0)
                    terms = whole * share, lost, key[0], self._is_return(key, name)
                    lots += [Lot(time, *terms) for time in self._arrivals(key, step)]
                allotments[name] = Allotment(revision, name, lots, self._needs[name], self._taken[name])
        return allotments

    def _is_return(self, key: Key, material: str) -> bool:
        if not (need := self._needs[material].get(key[0])):
            return False
        return {step for _, step in need.steps} <= {key[1], *self._routes[key[0]].earlier(key[1])}

    def _affected(self, name: str, steps: Iterable[str]) -> list[str]:
        """These steps and all after them. None once all parts of one have been counted, which says more."""
        revision, route = self._revision, Route(self._revision.jobs[name])
        affected = [other for step in steps for other in (step, *route.later(step))]
        counted = (
            len(revision.books.yields.of((name, one))) >= len(revision.parts((name, one))) for one in affected
        )
        return [] if any(counted) else affected

    def _limits_by_components(self) -> dict[Key, float]:
        limits: dict[Key, float] = {}
        for name, steps, share, _ in self._shortfalls():
            job = self._revision.jobs[name]
            share = whole_pieces(job, share * _size(job)) / _size(job)
            for step in steps if share < 1 else ():
                limits[name, step] = min(limits.get((name, step), 1), max(share, 0))
        return limits

    def _shortfalls(self) -> Iterator[tuple[str, list[str], float, Shortage]]:
        """The orders that lack components: the steps that suffer, and the share that those can still make."""
        jobs = self._revision.jobs
        for material, allotment in self._allotments.items():
            for name, lack in allotment.lacks.items():
                need, keys = self._needs[material][name]
                whole = sum(totals(self._routes[name].steps[step].consumes)[material] for _, step in keys)
                words = f"lacks {_number(lack)} of material {quoted(material)}: it needs {_number(need)}"
                if name in allotment.went_without:
                    words = f"has started with {_number(need - lack)} of material {quoted(material)}"
                    words += f", but needed {_number(need)}"
                if steps := self._affected(name, (step for _, step in keys)):
                    yield name, steps, (need - lack) / whole, _shortage(name, words, lack, material=material)
        for name in self._routes:
            for component in dict.fromkeys(jobs[name].after):
                if component in jobs and (missing := self._undelivered(jobs[component])):
                    is_own = len(self._assemblies[component]) == 1
                    first = jobs.get(jobs[component].labels.get(REWORK_LABEL, ""), jobs[component])
                    # How much of a shared batch each assembly needs is not known.
                    lost = missing / _size(first) if is_own else 0
                    words = f"{'waits for' if is_own else 'shares'} order {quoted(component)}, which is "
                    words += f"{_number(missing)} short" if has_quantity(jobs[component]) else "short"
                    if steps := self._affected(name, self._routes[name].firsts):
                        yield name, steps, 1 - lost, _shortage(name, words, missing, component=component)

    def missing(self, job: Job) -> float:
        """The order's own pieces that are lost, and that no other order makes good."""
        if not (flows := self._flows.get(job.id)) or job.id not in self._routes:
            return 0
        good = min(flows[name].passing for name in self._routes[job.id].lasts)
        missing = labelled_quantity(job) - good - self._makeups[job.id]
        return missing if missing > QUANTITY_TOLERANCE else 0

    def lost_for_good(self, job: Job) -> float:
        """Its missing pieces, with those that it has gone ahead without the materials for."""
        went_ahead = has_quantity(job) and any(
            job.id in one.went_without for one in self._allotments.values()
        )
        return self._undelivered(job) if went_ahead else self.missing(job)

    def _undelivered(self, job: Job) -> float:
        share = min(self._limits.get((job.id, name), 1) for name in self._routes[job.id].lasts)
        return max(self.missing(job), round((1 - share) * _size(job) - self._makeups[job.id], 6))

    def _shortages(self) -> list[Shortage]:
        found = []
        for job in self._revision.jobs.values():
            if missing := self.missing(job):
                whole = labelled_quantity(job)
                words = f"is {_number(missing)} short: it will deliver {_number(whole - missing)}"
                words += f" of {_number(whole)}"
                found.append(_shortage(job.id, words, missing))
        # Where an order has gone ahead without, making the pieces anew is all that can be done.
        jobs = self._revision.jobs
        return found + [
            one
            for *_, one in self._shortfalls()
            if not (one.material and one.job in self._allotments[one.material].went_without)
            or self._undelivered(jobs[one.job])
        ]


def _has_rework(job: Job) -> bool:
    return any(REWORK_LABEL in step.labels for step in job.operations)


def _size(job: Job) -> float:
    return labelled_quantity(job) if has_quantity(job) else 1


def _number(quantity: float) -> str:
    return f"{round(quantity, 6):.10g}"


def _shortage(job: str, words: str, quantity: float, **lack: str) -> Shortage:
    return Shortage(job=job, quantity=round(quantity, 9), description=f"Order {quoted(job)} {words}.", **lack)
