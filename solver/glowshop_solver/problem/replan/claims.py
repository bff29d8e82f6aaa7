"""Whether the places that are held leave room for the pins, deadlines and maximum lags."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from glowshop_solver.problem.arrays import FOREVER, NONE
from glowshop_solver.problem.replan.fitting import Fitter
from glowshop_solver.problem.replan.floor import Floor
from glowshop_solver.problem.replan.holding import Holder, Outcome
from glowshop_solver.problem.replan.ways import Booking
from glowshop_solver.problem.violations import quoted


class Claim(NamedTuple):
    """An operation that must start, or end, by some time."""

    time: int
    operation: int
    is_on_end: bool
    cause: str


class Limits:
    def __init__(self, floor: Floor, fitter: Fitter) -> None:
        self._floor, self._fitter, self._shop = floor, fitter, floor.ways.shop
        shop, rules = self._shop, self._shop.rules
        self._claims = [
            Claim(int(rules.deadlines[job]), last, True, f"the deadline of job {quoted(shop.job_ids[job])}")
            for job in np.flatnonzero(rules.deadlines < FOREVER).tolist()
            if (last := int(shop.last_operations[job])) not in floor.started
        ]
        befores, afters = shop.precedences
        is_waiting = (
            (rules.max_lags[befores] < FOREVER) & floor.has_started[befores] & ~floor.has_started[afters]
        )
        for before, after in zip(befores[is_waiting].tolist(), afters[is_waiting].tolist(), strict=True):
            latest = floor.started[before].end + int(rules.max_lags[before])
            self._claims.append(Claim(latest, after, False, f"the maximum lag of {shop.name(before)}"))
        self._claims.sort()
        self._attainable: set[Claim] | None = None

    @property
    def exist(self) -> bool:
        return bool(self._claims or self._floor.ties)

    @cached_property
    def _blocks(self) -> dict[int, list[int]]:
        """For each tied operation, all that are tied to it, directly or not."""
        blocks: dict[int, list[int]] = {}
        for tie in self._floor.ties:
            larger, smaller = sorted((blocks.setdefault(one, [one]) for one in tie), key=len, reverse=True)
            if larger is not smaller:
                larger += smaller
                blocks |= dict.fromkeys(smaller, larger)
        return blocks

    def _book(self, operation: int) -> bool:
        """Book an operation with all that it needs, and all that is tied to any of those."""
        fitter, chain, pending = self._fitter, set[int](), [operation]
        while pending:
            member = pending.pop()
            if member not in chain and member not in fitter.bookings.of and member not in self._floor.started:
                chain.add(member)
                pending += [*self._shop.predecessors[member], *self._blocks.get(member, ())]
        return fitter.fit(sorted(chain, key=self._shop.precedence_rank.__getitem__)) == NONE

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

    def claims(self, outcome: Outcome, wishes: dict[int, Booking]) -> list[Claim]:
        """The missed pins, and the missed limits that could be met if nothing were held."""
        pins = self._floor.pins
        missed = [
            Claim(
                max(wishes[pin].start, min(wishes[pin].end, FOREVER) - 1),
                pin,
                False,
                f"the pinned {self._shop.name(pin)}",
            )
            for pin in pins
            if pin in outcome.obstacles or not self._are_ties_booked(pin)
        ]
        late = self._missed_claims()
        if late and self._attainable is None:
            bookings = self._fitter.bookings
            Holder(self._floor, self._fitter).hold({pin: wishes[pin] for pin in pins})
            self._attainable = set(self._claims) - set(self._missed_claims())
            self._fitter.bookings = bookings
        return missed + [claim for claim in late if claim in (self._attainable or ())]

    def _are_ties_booked(self, operation: int) -> bool:
        return all(one in self._fitter.bookings.of for one in self._blocks.get(operation, ()))

    def _missed_claims(self) -> list[Claim]:
        """Book the work that has a limit, the most urgent first, and return the limits that it misses."""
        missed = []
        for claim in self._claims:
            self._book(claim.operation)
            booking = self._fitter.bookings.of.get(claim.operation)
            if not booking or (booking.end if claim.is_on_end else booking.start) > claim.time:
                missed.append(claim)
        return missed
