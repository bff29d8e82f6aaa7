"""A plan in the making, in which single operations can be booked, cancelled and fitted between others."""

from collections.abc import Iterator

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.replan.changeovers import Changeover, Changeovers
from glowshop_solver.replan.diaries import MachineDiary
from glowshop_solver.replan.opening import Opening
from glowshop_solver.replan.profiles import Profile, Resources, Stock
from glowshop_solver.replan.ways import Booking, Way
from glowshop_solver.stopping import end_if_stopped


class Bookings:
    """`add` and `cancel` ignore setups; `insert` books their people too, and `undo` takes that back."""

    def __init__(self, opening: Opening) -> None:
        self._ways, self._shop = opening.ways, opening.ways.shop
        self.of: dict[int, Booking] = {}
        self._diaries = [MachineDiary(opening, machine) for machine in range(len(opening.ready))]
        self._places: dict[int, Profile] = {}
        for machine, capacity in enumerate(self._shop.rules.machine_capacities.tolist()):
            if capacity > 1:
                self._places[machine] = Profile([0], [capacity])
                for end in opening.places_taken[machine]:
                    self._places[machine].take(1, 0, end)
        self._resources = Resources(self._ways.hours.capacities)
        self._resources.take(opening.holdings)
        self.changeovers = Changeovers(opening, self._resources)
        self._stocks = [Stock(supplies) for supplies in opening.supplies]
        # Inserted operations, and the setups that they displaced.
        self.journal: list[int | Changeover] = []

    def diary(self, way: Way) -> MachineDiary | None:
        """Where work queues; nowhere if it takes no time, or if its machine is shared."""
        return self._diaries[way.machine] if way.duration and way.machine not in self._places else None

    def add(self, booking: Booking) -> None:
        end_if_stopped()
        self.of[booking.operation] = booking
        self._take(booking, 1)
        if diary := self.diary(booking.way):
            diary.add(booking)

    def cancel(self, operation: int) -> None:
        if booking := self.of.pop(operation, None):
            self._take(booking, -1)
            if diary := self.diary(booking.way):
                diary.remove(booking)

    def _take(self, booking: Booking, sign: int) -> None:
        way = booking.way
        if way.assignment:
            self._resources.take(self._ways.holdings(booking), sign)
        if way.machine in self._places and way.duration:
            self._places[way.machine].take(sign, booking.start, booking.end)
        if self._stocks:
            for material, quantity in self._shop.rules.consumes.get(booking.operation, {}).items():
                self._stocks[material].take(sign * quantity, booking.start)

    def insert(self, booking: Booking) -> bool:
        """Add a booking with the setups before and after it. False if one of them lacks its people."""
        diary = self.diary(booking.way)
        is_staffed = bool(diary and self.changeovers.are_staffed_on(booking.way.machine))
        is_joining = bool(diary and diary.load_at(booking.start))
        self.add(booking)
        self.journal.append(booking.operation)
        if not diary or not is_staffed or is_joining:
            return True
        later = diary.after(booking.start + 1)
        if not later or not self.changeovers.is_settled(later):
            return self.set_up(booking)
        self.journal.append(self.changeovers.replace(Changeover(later.way.machine, later.start, None)))
        return self.set_up(booking) and self.set_up(later)

    def set_up(self, booking: Booking) -> bool:
        """Book the setup before a booking that is added. False if no time is left for it."""
        machine, diary = booking.way.machine, self.diary(booking.way)
        if not diary:
            return True
        if not self.changeovers.are_staffed_on(machine):
            return diary.set_up_by(diary.before(booking.start), booking.operation) <= booking.start
        self.journal.append(self.changeovers.replace(Changeover(machine, booking.start, None)))
        setup = self.changeovers.find(diary, booking)
        if setup and setup.end > booking.start:
            return False
        self.changeovers.replace(Changeover(machine, booking.start, setup))
        return True

    def undo(self, length: int) -> None:
        """Go back to when the journal was this long."""
        while len(self.journal) > length:
            entry = self.journal.pop()
            if isinstance(entry, Changeover):
                self.changeovers.replace(entry)
            else:
                self.cancel(entry)

    def stock_ready(self, operation: int) -> tuple[int, int]:
        """From when an operation that is not yet added finds its materials, and which of them comes last."""
        quantities = self._shop.rules.consumes.get(operation, {}) if self._stocks else {}
        pegged = self._ways.pegged_supplies.get(operation, (0, NONE))
        return max([pegged, *[(self._stocks[one].ready(q), one) for one, q in quantities.items()]])

    def clash(self, booking: Booking) -> str:
        """What holds the machine or a resource of a booking that is not yet added, in words."""
        shop, way = self._shop, booking.way
        if (diary := self.diary(way)) and (other := diary.overlapped_by(booking)):
            rival = "running work" if other.operation == NONE else shop.name(other.operation)
            return f"{rival} holds {shop.machine_name(way.machine)} in its planned time"
        if self._no_place_until(booking):
            return f"{shop.machine_name(way.machine)} is full in its planned time"
        if way.assignment and (shortage := self._resources.shortage(self._ways.holdings(booking))):
            return f"{shop.needs.resource_name(shortage[0])} is busy in its planned time"
        return ""

    def first_gap(self, operation: int, way: Way, ready: int, latest: int = FOREVER) -> Booking | None:
        """The earliest place that disturbs no booking, if one starts by the latest time."""
        end_if_stopped()
        gap, time = None, ready
        while not gap and time <= latest:
            booking = self._ways.at(operation, way, time)
            if booking.start > latest or booking.end >= FOREVER:
                break
            time = next(self._waits(booking), booking.start)
            gap = booking if time == booking.start else None
        if self._ways.is_oven[way.machine] and (diary := self.diary(way)):
            return diary.load_to_join(operation, way, ready, gap.start if gap else latest) or gap
        return gap

    def _waits(self, booking: Booking) -> Iterator[int]:
        """For each thing in a booking's way, the next start that is worth a try."""
        way, start, diary = booking.way, booking.start, self.diary(booking.way)
        later = diary.after(start) if diary else None
        is_open_until = later.end if later else FOREVER
        if diary:
            set_up = diary.set_up_by(diary.before(start), booking.operation)
            if set_up > start:
                yield min(set_up, is_open_until)
            if later and diary.set_up_by(booking, later.operation) > later.start:
                yield later.end
        if time := self._no_place_until(booking):
            yield time
        if way.assignment and (shortage := self._resources.shortage(self._ways.holdings(booking))):
            yield shortage[1]
        if diary and self.changeovers.are_staffed_on(way.machine):
            setup = self.changeovers.find(diary, booking)
            if setup and setup.end > start:
                yield min(setup.end, is_open_until)
            if later and self.changeovers.is_settled(later) and not self._could_insert(booking):
                yield later.end

    def _could_insert(self, booking: Booking) -> bool:
        length = len(self.journal)
        fits = self.insert(booking)
        self.undo(length)
        return fits

    def _no_place_until(self, booking: Booking) -> int:
        places = self._places.get(booking.way.machine) if booking.way.duration else None
        stretch = places and places.shortage(1, booking.start, booking.end)
        return stretch[1] if stretch else 0
