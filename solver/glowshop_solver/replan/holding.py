"""One attempt to hold operations in the places that are wished for them."""

from collections.abc import Container
from typing import NamedTuple

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.replan.fitting import Fitter
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.ways import Booking, Way


class Outcome(NamedTuple):
    held: set[int]
    # What was in the way of each other wish, in words.
    obstacles: dict[int, str]


class Holder:
    """Grants wishes in the order of time. Work without a place is fitted into gaps when a wish needs it."""

    def __init__(self, floor: Floor, fitter: Fitter) -> None:
        self._floor, self._fitter, self._ways, self._shop = floor, fitter, floor.ways, floor.ways.shop
        self._reserved: set[int] = set()
        self._slid: Container[int] = ()
        self._tied = {before for before, _ in floor.ties}

    def hold(self, wishes: dict[int, Booking], reserved: set[int], slid: Container[int] = ()) -> Outcome:
        """Start the fitter's bookings afresh with these wishes. A pin stays booked even if it is missed."""
        self._fitter.clear()
        self._reserved, self._slid = reserved, slid
        pins, rank, bookings = self._floor.pins, self._shop.precedence_rank, self._fitter.bookings
        ways = self._ways.as_loads((wish.operation, wish.way, wish.start) for wish in wishes.values())
        queue = [
            self._ways.at(operation, ways[operation], wish.start)
            for operation, wish in sorted(wishes.items(), key=lambda item: (item[1].start, rank[item[0]]))
        ]
        # Booking ahead keeps displaced work and substitutes out of the places that are still to be held.
        for wish in sorted(queue, key=lambda w: [w.operation not in kind for kind in (pins, reserved, slid)]):
            if not self._hindrance(wish, wishes[wish.operation].start):
                bookings.add(wish)
            elif wish.operation in pins and (
                other := self._with_substitutes(wish, wishes[wish.operation].start)
            ):
                bookings.add(other)
        outcome = Outcome(set(), {})
        for wish in queue:
            if obstacle := self._hold(wish, wishes[wish.operation].start):
                outcome.obstacles[wish.operation] = obstacle
                if wish.operation not in pins:
                    bookings.cancel(wish.operation)
            else:
                outcome.held.add(wish.operation)
        return outcome

    def _hindrance(self, wish: Booking, start: int) -> str:
        """What keeps an operation from starting at a time, apart from its predecessors and its setup."""
        shop, bookings, operation = self._shop, self._fitter.bookings, wish.operation
        if start < self._floor.now:
            return "it did not start when planned"
        delivery, material = bookings.stock_ready(operation)
        if start < shop.operation_releases[operation] and delivery < shop.operation_releases[operation]:
            return "its job is now released later"
        is_planned = not any(operation in kind for kind in (self._floor.pins, self._reserved, self._slid))
        planned_end = self._floor.previous[operation].end if is_planned else FOREVER
        # Frozen work does not hold its machine for somebody who is away.
        is_delayed = wish.start != start or wish.end > planned_end
        if is_delayed and (absentee := self._ways.absentee(wish.way, start)) != NONE:
            return f"{shop.needs.resource_name(absentee)} is away in its planned time"
        if wish.start != start or wish.end >= FOREVER:
            return f"{shop.machine_name(wish.way.machine)} is down in its planned time"
        if delivery > start:
            return f"{shop.rules.material_name(material)} is short at its planned start"
        return bookings.clash(wish)

    def _with_substitutes(self, wish: Booking, start: int) -> Booking | None:
        """The operation on the same machine at the same start, with as few other people as can be."""
        operation = wish.operation
        if not self._shop.features.needs or self._ways.is_oven[wish.way.machine]:
            return None

        def book(way: Way) -> Booking | None:
            booking = self._ways.at(operation, way, start)
            return None if self._hindrance(booking, start) else booking

        modes = sorted(
            self._fitter.modes(operation, wish.way.machine), key=lambda way: way.mode != wish.way.mode
        )
        return next(filter(None, (self._fitter.staffed(operation, mode, book) for mode in modes)), None)

    def _hold(self, wish: Booking, start: int) -> str:
        """Book a wish and all that must precede it, or else say what is in the way."""
        shop, fitter, bookings, operation = self._shop, self._fitter, self._fitter.bookings, wish.operation
        if operation not in bookings.of:
            hindrance = self._hindrance(wish, start)
            if not (booking := self._with_substitutes(wish, start) if hindrance else wish):
                return hindrance
            bookings.add(booking)
        wish, length = bookings.of[operation], len(bookings.journal)

        stuck = fitter.fit(fitter.unbooked_ancestors(operation), wish)
        if stuck == NONE and fitter.ready(operation, wish.way) > start:
            stuck = max(fitter.handovers(operation, wish.way), default=(0, operation))[1]
        obstacle = ""
        if stuck != NONE:
            is_tied = stuck in self._tied
            obstacle = (
                f"{shop.name(stuck)} cannot end in time{' and within its maximum lag' if is_tied else ''}"
            )
        elif later := self._crowded_by(wish):
            obstacle = f"{shop.name(later.operation)} needs the room for its setup"
        elif not bookings.set_up(wish):
            obstacle = f"no time is left for its setup on {shop.machine_name(wish.way.machine)}"
        if obstacle:
            bookings.undo(length)
        return obstacle

    def _crowded_by(self, wish: Booking) -> Booking | None:
        """The reserved place, if any, to which a wish leaves too little time for its setup."""
        is_common = (
            self._reserved and wish.operation not in self._reserved and wish.operation not in self._floor.pins
        )
        diary = self._fitter.bookings.diary(wish.way) if is_common else None
        later = diary.after(wish.start + 1) if diary else None
        if diary and later and later.operation in self._reserved:
            return later if diary.set_up_by(wish, later.operation) > later.start else None
        return None
