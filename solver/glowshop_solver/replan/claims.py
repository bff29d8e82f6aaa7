"""Whether the places that are held leave room for the deadlines and maximum lags."""

from collections.abc import Container, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.replan.fitting import Fitter
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.holding import Outcome


class Claim(NamedTuple):
    """An operation that should end by a deadline, or start within the maximum lag after started work."""

    time: int
    operation: int
    is_on_end: bool


class Claims:
    def __init__(self, floor: Floor, fitter: Fitter) -> None:
        self._floor, self._fitter, self._shop = floor, fitter, floor.ways.shop

    @cached_property
    def all(self) -> list[Claim]:
        """The most urgent first."""
        shop, floor, rules = self._shop, self._floor, self._shop.rules
        claims = [
            Claim(int(rules.deadlines[job]), last, is_on_end=True)
            for job in np.flatnonzero(rules.deadlines < FOREVER).tolist()
            if (last := int(shop.last_operations[job])) not in floor.started
        ]
        arcs = shop.open_arcs(floor.has_started)
        waits = arcs[(arcs["max_lag"] < FOREVER) & floor.has_started[arcs["before"]]]
        for before, after, max_lag in waits[["before", "after", "max_lag"]].tolist():
            claims.append(Claim(floor.started[before].end + max_lag, after, is_on_end=False))
        return sorted(claims)

    @cached_property
    def _blocks(self) -> dict[int, list[int]]:
        """For each operation that a maximum lag ties to another, all that are tied to it, directly or not."""
        blocks: dict[int, list[int]] = {}
        for tie in self._floor.ties:
            larger, smaller = sorted((blocks.setdefault(one, [one]) for one in tie), key=len, reverse=True)
            if larger is not smaller:
                larger += smaller
                blocks |= dict.fromkeys(smaller, larger)
        return blocks

    def chain(self, operations: Iterable[int], settled: Container[int] = ()) -> list[int]:
        """Operations with all that precedes them or is tied to them, in an order in which it can run."""
        chain, pending = set[int](), list(operations)
        while pending:
            member = pending.pop()
            if member not in chain and member not in settled and member not in self._floor.started:
                chain.add(member)
                pending += [*self._shop.predecessors[member], *self._blocks.get(member, ())]
        return sorted(chain, key=self._shop.precedence_rank.__getitem__)

    def _book(self, operation: int) -> bool:
        return self._fitter.fit(self.chain([operation], self._fitter.bookings.of)) == NONE

    def broken_ties(self, outcome: Outcome) -> dict[int, str]:
        """Book what is tied to booked work. Where that fails, all of the block must give up its place."""
        broken: dict[int, str] = {}
        booked = self._fitter.bookings.of
        for before, after in self._floor.ties:
            if before in booked and after not in booked and before not in broken and not self._book(after):
                reason = f"{self._shop.name(after)} cannot follow within the maximum lag"
                broken |= {one: outcome.obstacles.get(one, reason) for one in self._blocks[before]}
                # Work that was booked only to feed a held place takes that place with it.
                if before not in outcome.held:
                    broken |= dict.fromkeys(self._fed_by(before, outcome), reason)
        return broken

    def _fed_by(self, operation: int, outcome: Outcome) -> list[int]:
        """The first held places that wait for an operation."""
        befores, afters = self._shop.precedences
        fed, front = [], [operation]
        while front:
            successors = np.unique(afters[np.isin(befores, front)]).tolist()
            fed += [one for one in successors if one in outcome.held]
            front = [one for one in successors if one not in outcome.held]
        return fed

    def unbooked_ties(self, operation: int) -> list[int]:
        return [one for one in self._blocks.get(operation, ()) if one not in self._fitter.bookings.of]

    def missed(self) -> set[Claim]:
        """Book the work that has a claim, and return the claims that it misses."""
        missed = set()
        for claim in self.all:
            self._book(claim.operation)
            booking = self._fitter.bookings.of.get(claim.operation)
            if not booking or (booking.end if claim.is_on_end else booking.start) > claim.time:
                missed.add(claim)
        return missed
