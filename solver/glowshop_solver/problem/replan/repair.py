"""Which frozen work can keep its place after a change, proven by building a plan in which it does."""

from collections import defaultdict

from glowshop_solver.problem.arrays import FOREVER, NONE
from glowshop_solver.problem.columns import Mask
from glowshop_solver.problem.replan.claims import Claim, Limits
from glowshop_solver.problem.replan.fitting import Fitter
from glowshop_solver.problem.replan.floor import Floor
from glowshop_solver.problem.replan.holding import Holder, Outcome
from glowshop_solver.problem.replan.places import Place, Staffing
from glowshop_solver.problem.replan.ways import Booking, Way


class Repair:
    """Holds the previous plan's places, but for those in the way of pins, deadlines and maximum lags."""

    def __init__(self, floor: Floor, usable: Mask) -> None:
        """`usable` says which of the shop's modes find enough working time."""
        self._floor, self._ways, self._shop = floor, floor.ways, floor.ways.shop
        self._fitter = Fitter(floor, usable)
        self._holder, self._limits = Holder(floor, self._fitter), Limits(floor, self._fitter)
        horizon = self._shop.instance.replan.frozen_horizon
        waiting = {op: place for op, place in floor.previous.items() if op not in floor.started}
        self._within = {op for op, place in waiting.items() if horizon and place.start < floor.now + horizon}

        # Later work is held too, up to the last pin, which it may feed or set the machine up for.
        last = FOREVER if self._limits.exist else max((start for _, start in floor.pins.values()), default=0)
        self._reasons: dict[int, str] = {}
        self._wishes = {op: self._pinned_wish(op, *pin) for op, pin in floor.pins.items()}
        for operation, place in waiting.items():
            if operation in floor.pins:
                self._reasons[operation] = "it is pinned elsewhere"
            elif operation in self._within or place.start <= last:
                self._wish_to_stay(operation, place)

        outcome = self._settle()
        kept = self._within & outcome.held - floor.pins.keys()
        self.frozen = {operation: self._fitter.bookings.of[operation].place for operation in kept}
        # The people of frozen work and, after `whole_plan`, of all work.
        self.staffing = {operation: self._staffing(operation) for operation in kept}
        # Why each frozen operation would move, if it does.
        reasons = self._reasons | outcome.obstacles
        self.reasons = {operation: reasons[operation] for operation in self._within & reasons.keys()}
        for operation in kept:
            if self.staffing[operation].resources != floor.previous_staffing[operation].resources:
                self.reasons[operation] = "it keeps its start, but not all of its people and tools are free"

    def _planned_way(self, operation: int, place: Place) -> Way | None:
        way = self._ways.planned(operation, place, self._floor.previous_staffing.get(operation, Staffing()))
        if way and not self._fitter.is_usable(operation, way):
            modes = self._fitter.modes(operation, place.machine)
            return self._ways.with_familiar(operation, modes[0], way.resources) if modes else None
        return way

    def _wish(self, operation: int, way: Way, start: int) -> Booking:
        """The booking at this start, even if the hours forbid it."""
        return self._ways.at(operation, way, start)._replace(start=start)

    def _pinned_wish(self, operation: int, machine: int, start: int) -> Booking:
        planned = self._floor.previous.get(operation, Place(machine, 0, 0))
        way = self._planned_way(operation, planned._replace(machine=machine))
        assert way, "a pin without a usable mode is refused"
        return self._wish(operation, way, start)

    def _wish_to_stay(self, operation: int, place: Place) -> None:
        if not (way := self._planned_way(operation, place)):
            self._reasons[operation] = "it can no longer run on its machine"
        elif place.start < self._floor.now:
            self._reasons[operation] = "it did not start when planned"
        elif place.start < self._shop.operation_releases[operation]:
            self._reasons[operation] = "its job is now released later"
        else:
            self._wishes[operation] = self._wish(operation, way, place.start)
            self._reasons[operation] = "it keeps its start, but a downtime or a new duration moves its end"

    def _settle(self) -> Outcome:
        """Hold the wishes again and again, each time without those that were in the way."""
        count = 1
        while True:
            outcome = self._holder.hold(self._wishes)
            if self._give_up(self._broken_loads(outcome) | self._limits.broken_ties(outcome)):
                continue
            claims = self._limits.claims(outcome, self._wishes)
            if not self._give_up(dict(rival for claim in claims for rival in self._rivals(claim, count))):
                return outcome
            count *= 2

    def _give_up(self, reasons: dict[int, str]) -> bool:
        given_up = [op for op in reasons if op in self._wishes and op not in self._floor.pins]
        for operation in given_up:
            del self._wishes[operation]
            self._reasons[operation] = reasons[operation]
        return bool(given_up)

    def _broken_loads(self, outcome: Outcome) -> dict[int, str]:
        """The failed wishes in ovens, for which the rest of their load may have been given too much time."""
        is_oven = self._ways.is_oven
        return {op: why for op, why in outcome.obstacles.items() if is_oven[self._wishes[op].way.machine]}

    def _rivals(self, claim: Claim, count: int) -> list[tuple[int, str]]:
        """The last few places that may be in the way of a claim. Frozen ones go last."""
        shop, ways = self._shop, self._ways
        chain = {claim.operation, *shop.ancestors([claim.operation], self._floor.started)}
        modes = [(operation, way) for operation in chain for way in ways.modes(operation)]
        machines = {way.machine for _, way in modes}
        needs = {need for mode in modes for need in ways.needs(*mode)}
        needs.update(need for machine in machines for need in shop.needs.of_setup[machine])
        resources = {resource for need in needs for resource in need.any_of}
        machines.update(
            machine
            for machine, setup_needs in enumerate(shop.needs.of_setup)
            if any(resources.intersection(need.any_of) for need in setup_needs)
        )
        materials = {material for operation in chain for material in shop.rules.consumes.get(operation, ())}

        def competes(wish: Booking) -> bool:
            if not materials.isdisjoint(shop.rules.consumes.get(wish.operation, ())):
                return True
            shares = wish.way.machine in machines or not resources.isdisjoint(wish.way.resources)
            return shares and wish.start <= claim.time

        wishes = [wish for op, wish in self._wishes.items() if op not in self._floor.pins]
        rivals = sorted(wish for wish in wishes if wish.operation in chain or competes(wish))
        rivals = [wish for wish in rivals if wish.operation not in self._within] or rivals
        return [(wish.operation, f"{claim.cause} needs the room") for wish in rivals[-count:]]

    def _staffing(self, operation: int) -> Staffing:
        booking = self._fitter.bookings.of[operation]
        staffing = Staffing(booking.way.mode, booking.way.resources)
        if setup := self._fitter.bookings.changeovers.of(booking):
            return Staffing(*staffing[:2], setup.start, setup.way.resources, setup.way.duration)
        return staffing

    def whole_plan(self) -> dict[int, Place]:
        """What is held, and all other work shifted right on its machine, in its previous order.

        It may miss a pin or a limit, and what finds no place at all is booked regardless of other work.
        """
        floor, fitter, rank = self._floor, self._fitter, self._shop.precedence_rank
        bookings, unplanned = fitter.bookings, Place(NONE, FOREVER, FOREVER)
        rest = [op for op in range(len(rank)) if op not in floor.started and op not in bookings.of]
        planned = [
            (op, self._planned_way(op, place), place.start)
            for op in rest
            if (place := floor.previous.get(op))
        ]
        ways = self._ways.as_loads((op, way, start) for op, way, start in planned if way)
        free: dict[int, int] = defaultdict(int)
        for last in sorted(rest, key=lambda op: (floor.previous.get(op, unplanned).start, rank[op])):
            for operation in () if last in bookings.of else (*fitter.unbooked_ancestors(last), last):
                booking = self._shifted(operation, ways.get(operation), free)
                bookings.insert(booking)
                if operation in ways and booking.way.duration:
                    free[booking.way.machine] = booking.start
        self.staffing = {operation: self._staffing(operation) for operation in bookings.of}
        return {operation: booking.place for operation, booking in bookings.of.items()}

    def _shifted(self, operation: int, way: Way | None, free: dict[int, int]) -> Booking:
        """Planned work keeps its people unless they are away. New work takes the gap that ends first."""
        fitter, since = self._fitter, self._floor.previous.get(operation, Place(NONE, 0, 0)).start
        booking = None
        if way:
            since = max(
                since, free[way.machine] if way.duration else 0, fitter.bookings.stock_ready(operation)[0]
            )
            ready = max(since, fitter.ready(operation, way))
            booking = fitter.bookings.first_gap(operation, way, ready)
            if way.assignment and (not booking or booking.end > self._floor.previous[operation].end):
                is_away = not booking or self._ways.absentee(way, ready) != NONE
                booking = fitter.soonest(operation, [way], since) if is_away else booking
        modes = [] if booking else fitter.modes(operation)
        booking = booking or fitter.soonest(operation, modes, since)
        return booking or Booking(
            self._floor.now, self._floor.now, operation, self._ways.with_familiar(operation, modes[0], ())
        )
