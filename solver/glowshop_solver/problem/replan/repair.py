"""Which frozen work can keep its place after a change, proven by building a plan in which it does."""

from collections import defaultdict

from glowshop_solver.problem.arrays import FOREVER, NONE, Problem
from glowshop_solver.problem.replan.bookings import Booking, Bookings, Mode
from glowshop_solver.problem.replan.floor import Floor, Place
from glowshop_solver.problem.shop import Shop


class Repair:
    """A forward pass over the previous plan, which holds each operation in its place if it can.

    Work that loses its place is fitted into gaps when something held needs it, and otherwise comes last.
    """

    def __init__(self, shop: Shop, floor: Floor, problem: Problem) -> None:
        """The problem is the one in which nothing is frozen yet."""
        self._shop, self._floor, self._problem = shop, floor, problem
        self._mode_ranges = problem.operations[["modes_begin", "modes_end"]].tolist()
        self._releases: list[int] = problem.operations["release"].tolist()
        self._bookings = Bookings(problem)
        horizon = shop.instance.replan.frozen_horizon
        waiting = {op: place for op, place in floor.previous.items() if op not in floor.started}
        within = {op for op, place in waiting.items() if horizon and place.start < floor.now + horizon}

        # Later work is held too, up to the last pin, which it may feed or set the machine up for.
        last_pin = max((start for _, start in floor.pins.values()), default=0)
        self._reasons: dict[int, str] = {}
        self._wishes = {op: self._wish(op, *pin) for op, pin in floor.pins.items()}
        for operation, place in waiting.items():
            if operation in floor.pins:
                self._reasons[operation] = "it is pinned elsewhere"
            elif operation in within or place.start <= last_pin:
                self._wish_to_stay(operation, place)

        count = 1
        while self._clear_way(self._hold_places(), count):
            count *= 2
        self.frozen = {op: _place(self._bookings.of[op]) for op in within & self._held - floor.pins.keys()}
        # Why each frozen operation would move, if it does.
        self.reasons = {op: reason for op, reason in (self._reasons | self._failures).items() if op in within}

    def _modes(self, operation: int) -> list[Mode]:
        begin, end = self._mode_ranges[operation]
        return [Mode(*mode[:4]) for mode in self._problem.modes[begin:end].tolist()]

    def _planned_modes(self, operation: int, machine: int) -> list[Mode]:
        """The operation's mode on a machine, if it has one."""
        modes = [mode for mode in self._modes(operation) if mode.machine == machine]
        if len(modes) > 1:
            duration = self._floor.planned_duration(operation, machine)
            return [min(modes, key=lambda mode: mode.duration != duration)]
        return modes

    def _wish(self, operation: int, machine: int, start: int) -> Booking:
        mode = self._planned_modes(operation, machine)[0]
        return self._bookings.at(operation, mode, start)

    def _wish_to_stay(self, operation: int, place: Place) -> None:
        if not self._planned_modes(operation, place.machine):
            self._reasons[operation] = "it can no longer run on its machine"
        elif place.start < self._floor.now:
            self._reasons[operation] = "it did not start when planned"
        elif place.start < self._releases[operation]:
            self._reasons[operation] = "its job is now released later"
        elif (wish := self._wish(operation, place.machine, place.start)).start != place.start:
            self._reasons[operation] = f"{self._shop.machine_name(place.machine)} is down in its planned time"
        else:
            self._wishes[operation] = wish
            self._reasons[operation] = "it keeps its start, but a downtime or a new duration moves its end"

    def _hold_places(self) -> list[int]:
        """Grant the wishes in the order of time, and return the pins that were missed."""
        pins, rank = self._floor.pins, self._shop.precedence_rank
        bookings = self._bookings = Bookings(self._problem)
        self._held: set[int] = set()
        self._failures: dict[int, str] = {}
        wishes = sorted(self._wishes.values(), key=lambda wish: (wish.start, wish.end, rank[wish.operation]))
        # Booking ahead keeps displaced work out of the places that are still to be held.
        for wish in sorted(wishes, key=lambda wish: wish.operation not in pins):
            if not bookings.overlapped_by(wish):
                bookings.add(wish)
        missed = []
        for wish in wishes:
            obstacle = self._hold(wish)
            if not obstacle:
                self._held.add(wish.operation)
            elif wish.operation in pins:
                missed.append(wish.operation)
            else:
                bookings.cancel(wish.operation)
                self._failures[wish.operation] = obstacle
        return missed

    def _hold(self, wish: Booking) -> str:
        """Book a wish and all that must precede it, or else say what is in the way."""
        shop, bookings = self._shop, self._bookings
        if wish.operation not in bookings.of:
            if other := bookings.overlapped_by(wish):
                rival = "running work" if other.operation == NONE else shop.name(other.operation)
                return f"{rival} holds {shop.machine_name(wish.mode.machine)} in its planned time"
            bookings.add(wish)

        obstacle, feeders = "", self._unbooked_ancestors(wish.operation)
        for feeder in feeders:
            ready = self._ready(feeder)
            gaps = [bookings.first_gap(feeder, mode, ready, wish.start) for mode in self._modes(feeder)]
            soonest = min(gaps, key=lambda gap: gap.end)
            if soonest.end > wish.start:
                obstacle = f"{shop.name(feeder)} cannot end in time"
                break
            bookings.add(soonest)
        if not obstacle and self._ready(wish.operation) > wish.start:
            latest = max(shop.predecessors[wish.operation], key=self._handover)
            obstacle = f"{shop.name(latest)} cannot end in time"
        if not obstacle and not bookings.has_setup_time(wish):
            obstacle = f"no time is left for its setup on {shop.machine_name(wish.mode.machine)}"
        for feeder in feeders if obstacle else ():
            bookings.cancel(feeder)
        return obstacle

    def _clear_way(self, missed: list[int], count: int) -> bool:
        """Give up the last few places that may be in the way of each missed pin. False if there are none."""
        cleared = False
        for pin in missed:
            chain = {pin, *self._shop.ancestors([pin], self._floor.started)}
            machines = {mode.machine for operation in chain for mode in self._modes(operation)}
            start = self._wishes[pin].start
            rivals = [
                wish
                for operation, wish in self._wishes.items()
                if operation not in self._floor.pins
                and (operation in chain or (wish.mode.machine in machines and wish.start <= start))
            ]
            for rival in sorted(rivals)[-count:]:
                del self._wishes[rival.operation]
                self._reasons[rival.operation] = f"the pinned {self._shop.name(pin)} needs the room"
                cleared = True
        return cleared

    def _unbooked_ancestors(self, operation: int) -> list[int]:
        return self._shop.ancestors([operation], self._floor.started, self._bookings.of)

    def _handover(self, operation: int) -> int:
        done = self._floor.started.get(operation) or self._bookings.of[operation]
        return done.end + int(self._shop.lags[operation])

    def _ready(self, operation: int) -> int:
        return max([self._releases[operation], *map(self._handover, self._shop.predecessors[operation])])

    def whole_plan(self) -> dict[int, Place]:
        """What is held, and all other work shifted right on its machine, in its previous order."""
        floor, bookings, rank = self._floor, self._bookings, self._shop.precedence_rank
        unplanned = Place(NONE, FOREVER, FOREVER)
        rest = [op for op in range(len(rank)) if op not in floor.started]
        free: dict[int, int] = defaultdict(int)
        for last in sorted(rest, key=lambda op: (*floor.previous.get(op, unplanned)[1:], rank[op])):
            for operation in () if last in bookings.of else (*self._unbooked_ancestors(last), last):
                machine, start, _ = floor.previous.get(operation, (NONE, 0, 0))
                ready = max(start, self._ready(operation))
                gaps = [
                    bookings.first_gap(
                        operation, mode, max(ready, free[mode.machine] if mode.duration else 0)
                    )
                    for mode in self._planned_modes(operation, machine) or self._modes(operation)
                ]
                booking = min(gaps, key=lambda gap: gap.end)
                bookings.add(booking)
                if booking.mode.duration:
                    free[booking.mode.machine] = booking.end
        return {operation: _place(booking) for operation, booking in bookings.of.items()}


def _place(booking: Booking) -> Place:
    return Place(booking.mode.machine, booking.start, booking.end)
