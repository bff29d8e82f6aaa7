"""Where frozen work stands after a change, proven by building a plan in which it does."""

from collections.abc import Iterable
from functools import cached_property

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.columns import Mask
from glowshop_solver.replan.claims import Claim, Claims
from glowshop_solver.replan.fitting import Fitter
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.holding import Holder, Outcome
from glowshop_solver.replan.places import Place, Staffing
from glowshop_solver.replan.shifting import book_the_rest
from glowshop_solver.replan.sliding import Slide
from glowshop_solver.replan.ways import Booking, Way

# Room that is made for one claim may take it from another.
_MOST_ATTEMPTS = 4


class Repair:
    """Holds the previous plan's places, but for those in the way of pins, deadlines and maximum lags."""

    def __init__(self, floor: Floor, usable: Mask) -> None:
        """`usable` says which of the shop's modes find enough working time."""
        self._floor, self._ways, self._shop = floor, floor.ways, floor.ways.shop
        self._usable, self._fitter = usable, Fitter(floor, usable)
        self._holder, self._claims = Holder(floor, self._fitter), Claims(floor, self._fitter)
        horizon = self._shop.instance.replan.frozen_horizon
        waiting = {op: place for op, place in floor.previous.items() if op not in floor.started}
        self._within = {op for op, place in waiting.items() if horizon and place.start < floor.now + horizon}

        self._reasons = dict.fromkeys(floor.pins, "it is pinned elsewhere")
        self._wishes = {op: self._pinned_wish(op, *pin) for op, pin in floor.pins.items()}
        # Places that a claim needs, which come before those of the previous plan.
        self._reserved: set[int] = set()
        # Where frozen work goes once some of it cannot keep its start, and what sets that off.
        self._slid: dict[int, Booking] = {}
        self._setbacks: dict[int, str] = {}
        last = self._last_start_that_matters(waiting)
        self._wish_to_stay(op for op, place in waiting.items() if place.start <= last)

        outcome = self._settle()
        if self._within and self._claims.all:
            outcome = self._make_room_for_claims(outcome)
        booked = self._fitter.bookings.of
        held = self._within & outcome.held - floor.pins.keys()
        kept = {op for op in held if op in self._slid or booked[op].place[:2] == waiting[op][:2]}
        # Pins that it found no way to keep. A search may still find one.
        self.missed_pins = sorted(
            floor.pins.keys() - outcome.held | set(filter(self._claims.unbooked_ties, floor.pins))
        )
        self.frozen = {operation: booked[operation].place for operation in kept}
        # The people of frozen work and, after `whole_plan`, of all work.
        self.staffing = {operation: self._staffing(operation) for operation in kept}
        # Why each frozen operation would move, if it does.
        reasons = self._reasons | outcome.obstacles
        self.reasons = {operation: reasons[operation] for operation in self._within & reasons.keys()}
        for operation in kept:
            if booked[operation].start != waiting[operation].start:
                self.reasons[operation] = self._setbacks.get(operation, "the work ahead of it runs later")
            elif self.staffing[operation].resources != floor.previous_staffing[operation].resources:
                self.reasons[operation] = "it keeps its start, but not all of its people and tools are free"

    def _last_start_that_matters(self, waiting: dict[int, Place]) -> int:
        """Work that is not frozen is held too if it may feed a pin, or is tied to work that is held."""
        pins = [start for _, start in self._floor.pins.values()]
        last = max(pins + [waiting[operation].start for operation in self._within], default=NONE)
        ties = [
            (waiting[a].start, waiting[b].start) for a, b in self._floor.ties if a in waiting and b in waiting
        ]
        for earlier, later in sorted(ties):
            last = max(last, later) if earlier <= last else last
        return last

    def _wish(self, operation: int, way: Way, start: int) -> Booking:
        """The booking at this start, even if the hours forbid it."""
        return self._ways.at(operation, way, start)._replace(start=start)

    def _pinned_wish(self, operation: int, machine: int, start: int) -> Booking:
        planned = self._floor.previous.get(operation, Place(machine, 0, 0))
        way = self._fitter.planned(operation, planned._replace(machine=machine))
        assert way, "a pin without a usable mode is refused"
        return self._wish(operation, way, start)

    def _wish_to_stay(self, operations: Iterable[int]) -> None:
        for operation in operations:
            place = self._floor.previous.get(operation)
            if not place or operation in self._reasons:
                continue
            if not (way := self._fitter.planned(operation, place)):
                self._reasons[operation] = "it can no longer run on its machine"
            else:
                self._wishes[operation] = self._wish(operation, way, place.start)
                self._reasons[operation] = (
                    "it keeps its start, but a downtime or a new duration moves its end"
                )

    def _settle(self) -> Outcome:
        """Hold the wishes again and again, each time without those that were in the way."""
        count = 1
        while True:
            outcome = self._hold_or_slide()
            if self._give_up(self._broken_loads(outcome) | self._claims.broken_ties(outcome)):
                continue
            missed = [
                op for op in self._floor.pins if op in outcome.obstacles or self._claims.unbooked_ties(op)
            ]
            if not self._give_up(dict(rival for pin in missed for rival in self._rivals(pin, count))):
                return outcome
            count *= 2

    def _hold_or_slide(self) -> Outcome:
        outcome, self._slid = self._holder.hold(self._wishes, self._reserved), {}
        fixed = self._floor.pins.keys() | self._reserved
        frozen = self._within & self._wishes.keys() - fixed
        self._setbacks = {op: outcome.obstacles[op] for op in frozen & outcome.obstacles.keys()}
        if not self._setbacks:
            return outcome
        booked = self._fitter.bookings.of
        ways = {op: self._wishes[op].way for op in frozen}
        # A colleague who has stepped in stays.
        ways |= {
            op: booked[op].way for op in frozen & outcome.held if not self._ways.is_oven[ways[op].machine]
        }
        standing = [
            booked[op] for op in fixed if op in self._floor.pins.keys() | outcome.held and op in booked
        ]
        self._slid = Slide(self._floor, self._fitter).places(ways, outcome.held, standing)
        return self._holder.hold(self._wishes | self._slid, self._reserved, self._slid)

    def _make_room_for_claims(self, outcome: Outcome) -> Outcome:
        """A claim that only held work defeats is tried in the whole previous plan, and then gets its way."""
        for attempt in range(_MOST_ATTEMPTS):
            length = len(self._fitter.bookings.journal)
            missed = self._claims.missed()
            self._fitter.bookings.undo(length)
            if not missed or not (missed := missed & self._in_empty_plant[0]):
                break
            if attempt == 0:
                self._wish_to_stay(self._floor.previous.keys() - self._floor.started.keys())
            elif not self._reserve(self._claims.chain(claim.operation for claim in missed)):
                break
            outcome = self._settle()
        return outcome

    @cached_property
    def _in_empty_plant(self) -> tuple[set[Claim], dict[int, Booking]]:
        """The claims that can be met if only the pins are held, and the bookings that meet them."""
        fitter = Fitter(self._floor, self._usable)
        claims = Claims(self._floor, fitter)
        Holder(self._floor, fitter).hold({pin: self._wishes[pin] for pin in self._floor.pins}, set())
        return set(claims.all) - claims.missed(), fitter.bookings.of

    def _reserve(self, operations: list[int]) -> bool:
        bookings = self._in_empty_plant[1]
        new = [
            op
            for op in operations
            if op in bookings
            and not (op in self._reserved or op in self._floor.pins or self._shop.is_join[op])
        ]
        for operation in new:
            self._wishes[operation] = bookings[operation]
            self._reasons[operation] = "a deadline, a promise or a maximum lag needs it elsewhere"
        self._reserved.update(new)
        return bool(new)

    def _give_up(self, reasons: dict[int, str]) -> bool:
        given_up = [op for op in reasons if op in self._wishes and op not in self._floor.pins]
        for operation in given_up:
            del self._wishes[operation]
            self._reasons[operation] = reasons[operation]
        return bool(given_up)

    def _broken_loads(self, outcome: Outcome) -> dict[int, str]:
        """The failed wishes for whose sake the rest of a load was given more time."""
        longest: dict[tuple[int, int], int] = {}
        loads = {
            op: (wish.way.machine, wish.start)
            for op, wish in self._wishes.items()
            if self._ways.is_oven[wish.way.machine]
        }
        for operation in outcome.held & loads.keys():
            longest[loads[operation]] = max(
                longest.get(loads[operation], 0), self._wishes[operation].way.duration
            )
        return {
            operation: obstacle
            for operation, obstacle in outcome.obstacles.items()
            if operation in loads
            and self._wishes[operation].way.duration > longest.get(loads[operation], FOREVER)
        }

    def _rivals(self, pin: int, count: int) -> list[tuple[int, str]]:
        """The last few places that may be in the way of a pin. Frozen ones go last."""
        shop, ways = self._shop, self._ways
        chain, pinned = set(self._claims.chain([pin])), self._wishes[pin]
        # What is tied to a pin may need room long after it.
        until = FOREVER if self._claims.unbooked_ties(pin) else max(pinned.start, pinned.end - 1)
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
        materials = set(self._floor.taken_by(chain))

        def competes(wish: Booking) -> bool:
            if not materials.isdisjoint(self._floor.taken_by([wish.operation])):
                return True
            shares = wish.way.machine in machines or not resources.isdisjoint(wish.way.resources)
            return shares and wish.start <= until

        wishes = [wish for op, wish in self._wishes.items() if op not in self._floor.pins]
        rivals = sorted(wish for wish in wishes if wish.operation in chain or competes(wish))
        rivals = [wish for wish in rivals if wish.operation not in self._within] or rivals
        return [(wish.operation, f"the pinned {shop.name(pin)} needs the room") for wish in rivals[-count:]]

    def _staffing(self, operation: int) -> Staffing:
        booking = self._fitter.bookings.of[operation]
        staffing = Staffing(booking.way.mode, booking.way.resources)
        if setup := self._fitter.bookings.changeovers.of(booking):
            return Staffing(*staffing[:2], setup.start, setup.way.resources, setup.way.duration)
        return staffing

    def whole_plan(self) -> dict[int, Place]:
        """What is held, and all other work shifted right on its machine, in its previous order.

        On machines alone it is feasible, unless it misses a pin. It may break process rules.
        """
        book_the_rest(self._floor, self._fitter)
        booked = self._fitter.bookings.of
        self.staffing = {operation: self._staffing(operation) for operation in booked}
        return {operation: booking.place for operation, booking in booked.items()}
