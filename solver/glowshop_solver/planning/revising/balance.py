"""What scrap leaves of each order, and who goes short when there is too little of a made material."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Job, Operation, Shortage
from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.ledger import Key
from glowshop_solver.planning.quantities import REWORK_LABEL, has_quantity, totals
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


class _Lot(NamedTuple):
    time: int
    quantity: float
    # What scrap has taken off it.
    lost: float
    is_supply: bool = False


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
        # By material and job.
        self._needs: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        self._lacks: dict[str, dict[str, float]] = {}
        # The orders that have begun without all of a material, which no later lot can change.
        self._went_without: set[tuple[str, str]] = set()
        self._makers: dict[str, list[tuple[Key, Operation]]] = defaultdict(list)
        self._stock = self._read_lots()
        # By step, the share of its output that its components allow.
        self._limits: dict[Key, float] = {}
        # By made material, what no order needs.
        self.free: dict[str, float] = {}
        self._allot()
        for _ in range(_MOST_ROUNDS):
            if (limits := self._limits_by_components()) == self._limits:
                break
            self._limits = limits
            self._allot()
        self.shortages = self._shortages()

    def _read_lots(self) -> dict[str, float]:
        """Returns the supplies, less what has been taken for certain."""
        revision = self._revision
        stock = {name: -revision.books.owed.get(name, 0.0) for name in self._made}
        for material in revision.plant.materials:
            if material.id in stock:
                stock[material.id] += sum(supply.quantity for supply in material.supplies)
        for name, route in self._routes.items():
            for step in route.steps.values():
                key = name, step.id
                for made in totals(step.produces):
                    self._makers[made].append((key, step))
                drawn = revision.drawn.get(key)
                for use in drawn.consumes if drawn else step.consumes:
                    if use.material in stock and drawn:
                        stock[use.material] -= use.quantity
                    elif use.material in stock and use.quantity > 0:
                        self._needs[use.material][name] += use.quantity * self._work_share(key)
        return stock

    @property
    def is_idle(self) -> bool:
        """Whether it has nothing to weigh, so that every step stays whole."""
        return not self._routes

    def _work_share(self, key: Key) -> float:
        flow = self._flows.get(key[0], {}).get(key[1])
        return flow.work_share if flow else 1

    def _output_share(self, key: Key, step: Operation) -> float:
        """An export's stock includes the output up to the time of its count."""
        revision, flow = self._revision, self._flows.get(key[0], {}).get(key[1])
        share = min(flow.output_share if flow else 1, self._limits.get(key, math.inf))
        if not revision.books.counted:
            return share
        ends = [revision.end_of(part) for part in revision.parts(key)]
        coming = [end for end in ends if end is None or end + step.lag > revision.books.counted]
        return share * len(coming) / len(ends)

    def shares(self, job: Job, step: Operation) -> Shares:
        key = job.id, step.id
        takes = {
            use.material: 1 - lack / self._needs[use.material][job.id]
            for use in step.consumes
            if (lack := self._lacks.get(use.material, {}).get(job.id))
        }
        work, makes = self._work_share(key), self._output_share(key, step) if step.produces else 1
        return Shares(work, takes, makes, self._flows[job.id][step.id].arriving if work < 1 else None)

    def _allot(self) -> None:
        self._lacks, self._went_without = {}, set()
        for material in sorted(self._made):
            needs, outputs = self._needs[material], defaultdict[str, float](float)
            for key, step in self._makers[material]:
                outputs[key[0]] += totals(step.produces)[material] * self._output_share(key, step)
            deficit = sum(needs.values()) - self._stock[material] - sum(outputs.values())
            lacks = self._lacks[material] = self._lacks_at_start(material)
            self._went_without |= {(name, material) for name in lacks}
            deficit -= sum(lacks.values())
            self.free[material] = max(-deficit, 0)
            for name, most in self._in_turn_to_lose(material, outputs):
                if deficit <= QUANTITY_TOLERANCE / 2:
                    break
                if (lost := min(deficit, most, needs.get(name, 0) - lacks.get(name, 0))) > 0:
                    lacks[name], deficit = lacks.get(name, 0) + lost, deficit - lost

    def _lacks_at_start(self, material: str) -> dict[str, float]:
        """What begun work had to do without, through scrap or since it needs more than it was given.

        Work that only began before its maker is known to have ended has found the material elsewhere.
        """
        needs, had, lots = self._needs[material], self._revision.had, self._lots(material)
        given = {
            name: min(need, had.get(name, {material: need}).get(material, 0)) for name, need in needs.items()
        }
        if given == needs and not any(lot.lost for lot in lots):
            return {}
        begun = sorted((start, name) for name in needs if (start := self._began(name, material)) < math.inf)
        lacks, levels = {}, []
        there, loss = self._stock[material] - sum(lot.quantity for lot in lots if lot.is_supply), 0.0
        for start, name in begun:
            while lots and lots[-1].time <= start:
                lot = lots.pop()
                there, loss = there + lot.quantity, loss + lot.lost
            lacks[name] = max(min(given[name] - max(there, 0), loss), 0)
            there, loss = there + lacks[name] - given[name], loss - lacks[name]
            levels.append(there)
        for number, (_, name) in enumerate(begun):
            if more := needs[name] - given[name]:
                spare = max(min(more, *levels[number:]), 0)
                levels[number:] = [level - spare for level in levels[number:]]
                lacks[name] += more - spare
        return {name: lack for name, lack in lacks.items() if lack > QUANTITY_TOLERANCE}

    def _lots(self, material: str) -> list[_Lot]:
        """The supplies, and the output of finished work, the latest first."""
        revision = self._revision
        supplies = next(one.supplies for one in revision.plant.materials if one.id == material)
        lots = [_Lot(supply.time, supply.quantity, 0, is_supply=True) for supply in supplies]
        for key, step in self._makers[material]:
            parts, flow = revision.parts(key), self._flows.get(key[0], {}).get(key[1])
            whole = totals(step.produces)[material] / len(parts)
            lost = whole * (1 - min(flow.output_share if flow else 1, self._limits.get(key, 1), 1))
            ends = [end for end in map(revision.end_of, parts) if end is not None]
            lots += [_Lot(end + step.lag, whole * self._output_share(key, step), lost) for end in ends]
        return sorted(lots, reverse=True)

    def _began(self, name: str, material: str) -> float:
        parts = (
            part for step in self._takers(name, material) for part in self._revision.parts((name, step.id))
        )
        return min((actual.start for actual in map(self._revision.so_far, parts) if actual), default=math.inf)

    def _in_turn_to_lose(self, material: str, outputs: dict[str, float]) -> Iterator[tuple[str, float]]:
        """Orders, each with the most that it loses before the next one does."""
        revision, needs = self._revision, self._needs[material]
        takers = sorted(needs, key=lambda name: self._claim(name, material))
        # Whoever was short stays so, and whoever wants more than before takes it from nobody.
        for name in sorted(
            takers, key=lambda name: (name in revision.mended, name not in revision.was_shortened)
        ):
            had = revision.had.get(name, {}).get(material, 0)
            yield name, needs[name] - had - self._lacks[material].get(name, 0)
        pegs = [peg for peg in revision.pegs if peg.material == material and peg.source_job]
        lost = {peg.source_job: -outputs.get(peg.source_job, 0) for peg in pegs}
        for peg in pegs:
            lost[peg.source_job] += peg.quantity
        ranks = {name: rank for rank, name in enumerate(takers)}
        for peg in sorted((peg for peg in pegs if peg.job in ranks), key=lambda peg: ranks[peg.job]):
            yield peg.job, min(peg.quantity, lost[peg.source_job])
            lost[peg.source_job] -= peg.quantity
        yield from ((name, math.inf) for name in takers)

    def _claim(self, name: str, material: str) -> tuple[bool, bool, float]:
        """Begun work has the strongest, then a promised order, then what needs the material first."""
        revision = self._revision
        keys = [(name, step.id) for step in self._takers(name, material)]
        start = min((row.start for key in keys for row in revision.planned.of(key)), default=math.inf)
        return any(map(revision.has_begun, keys)), revision.jobs[name].HasField("promised"), -start

    def _takers(self, name: str, material: str) -> list[Operation]:
        steps = self._routes[name].steps.values()
        return [step for step in steps if any(use.material == material for use in step.consumes)]

    def _affected(self, name: str, steps: Iterable[str]) -> list[str]:
        """These steps and all after them. None once their pieces have been counted, since that says more."""
        route = Route(self._revision.jobs[name])
        affected = [other for step in steps for other in (step, *route.later(step))]
        return [] if any(self._revision.books.yields.of((name, one)) for one in affected) else affected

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
        for material, lacks in self._lacks.items():
            for name, lack in lacks.items():
                takers, need = self._takers(name, material), self._needs[material][name]
                whole = totals(use for step in takers for use in step.consumes)[material]
                words = f"lacks {_number(lack)} of material {quoted(material)}: it needs {_number(need)}"
                if (name, material) in self._went_without:
                    words = f"has started with {_number(need - lack)} of material {quoted(material)}"
                    words += f", but needed {_number(need)}"
                if steps := self._affected(name, (step.id for step in takers)):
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
        went_ahead = has_quantity(job) and any(name == job.id for name, _ in self._went_without)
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
            if (one.job, one.material) not in self._went_without or self._undelivered(jobs[one.job])
        ]


def _has_rework(job: Job) -> bool:
    return any(REWORK_LABEL in step.labels for step in job.operations)


def _size(job: Job) -> float:
    return labelled_quantity(job) if has_quantity(job) else 1


def _number(quantity: float) -> str:
    return f"{round(quantity, 6):.10g}"


def _shortage(job: str, words: str, quantity: float, **lack: str) -> Shortage:
    return Shortage(job=job, quantity=round(quantity, 9), description=f"Order {quoted(job)} {words}.", **lack)
