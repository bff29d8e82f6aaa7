"""Who goes short when there is too little of one made material."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from glowshop_solver.model.rules import QUANTITY_TOLERANCE
from glowshop_solver.planning.ledger import Key
from glowshop_solver.planning.revising.revision import Revision


class Lot(NamedTuple):
    # From when it is there; infinite for the output of work that has not finished.
    time: float
    quantity: float
    # What scrap has taken off it, and the job that makes it.
    lost: float = 0
    maker: str = ""
    # Whether its maker gives it back only after it has taken all that it needs of the material.
    is_return: bool = False


class Need(NamedTuple):
    quantity: float
    steps: list[Key]


class Allotment:
    """`needs` are by job. `taken` is what has gone from the lots to work that is not among those."""

    def __init__(
        self, revision: Revision, material: str, lots: list[Lot], needs: dict[str, Need], taken: float
    ) -> None:
        self._revision, self._material, self._lots, self._needs = revision, material, lots, needs
        # By job, how much of its need the earlier run met.
        self._given = {
            name: min(need.quantity, revision.had.get(name, {}).get(material, 0))
            for name, need in needs.items()
        }
        # By job, what it lacks. No later lot can help the orders that have begun without.
        self.lacks = self._lacks_at_start(taken)
        self.went_without = set(self.lacks)
        for name in {lot.maker for lot in lots if lot.is_return} - self.went_without:
            there = sum(lot.quantity for lot in lots if not (lot.is_return and lot.maker == name)) - taken
            if (lack := needs[name].quantity - max(there, 0)) > QUANTITY_TOLERANCE and self._began(
                name
            ) == math.inf:
                self.lacks[name] = lack
        deficit = taken + sum(need.quantity for need in needs.values()) - sum(lot.quantity for lot in lots)
        deficit -= sum(self.lacks.values())
        self.free = max(-deficit, 0)
        for name, most in self._in_turn_to_lose() if deficit > 0 else ():
            lost = min(deficit, most, needs[name].quantity - self.lacks.get(name, 0))
            if lost > QUANTITY_TOLERANCE / 1000 and deficit > QUANTITY_TOLERANCE / 2:
                self.lacks[name], deficit = self.lacks.get(name, 0) + lost, deficit - lost

    def _lacks_at_start(self, taken: float) -> dict[str, float]:
        """What begun work had to do without, through scrap or since it needs more than it was given.

        Work that only began before its maker is known to have ended has found the material elsewhere.
        """
        needs = {name: need.quantity for name, need in self._needs.items()}
        given = needs | {name: own for name, own in self._given.items() if name in self._revision.had}
        if given == needs and not any(lot.lost for lot in self._lots):
            return {}
        begun = sorted((start, name) for name in needs if (start := self._began(name)) < math.inf)
        lots, lacks, levels, there, loss = sorted(self._lots, reverse=True), {}, [], -taken, 0.0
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

    def _began(self, name: str) -> float:
        revision = self._revision
        actuals = (revision.so_far(part) for key in self._needs[name].steps for part in revision.parts(key))
        return min((actual.start for actual in actuals if actual), default=math.inf)

    def _in_turn_to_lose(self) -> Iterator[tuple[str, float]]:
        """Orders, each with the most that it loses before the next one does."""
        revision, takers = self._revision, sorted(self._needs, key=self._claim)
        # Whoever was short stays so, and whoever wants more than before takes it from nobody.
        for name in sorted(
            takers, key=lambda one: (one in revision.mended, one not in revision.was_shortened)
        ):
            yield name, self._needs[name].quantity - self._given[name] - self.lacks.get(name, 0)
        # Then those lose whose maker delivers less than the plan gave away.
        pegs = [peg for peg in revision.pegs if peg.material == self._material and peg.source_job]
        lost = defaultdict[str, float](float)
        for peg in pegs:
            lost[peg.source_job] += peg.quantity
        for lot in self._lots:
            lost[lot.maker] -= lot.quantity
        ranks = {name: rank for rank, name in enumerate(takers)}
        for peg in sorted((peg for peg in pegs if peg.job in ranks), key=lambda peg: ranks[peg.job]):
            yield peg.job, min(peg.quantity, lost[peg.source_job])
            lost[peg.source_job] -= peg.quantity
        yield from ((name, math.inf) for name in takers)

    def _claim(self, name: str) -> tuple[bool, bool, float]:
        """Begun work has the strongest, then a promised order, then what needs the material first."""
        revision = self._revision
        starts = (row.start for key in self._needs[name].steps for row in revision.planned.of(key))
        return (
            self._began(name) < math.inf,
            revision.jobs[name].HasField("promised"),
            -min(starts, default=math.inf),
        )
