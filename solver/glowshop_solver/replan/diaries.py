"""One machine's bookings, in the order of time."""

from bisect import bisect_left, insort

from glowshop_solver.model.arrays import NONE
from glowshop_solver.replan.opening import Opening
from glowshop_solver.replan.ways import Booking, Way


class MachineDiary:
    """For a machine that takes one operation, or one load, at a time."""

    def __init__(self, opening: Opening, machine: int) -> None:
        self._shop, self._hours = opening.ways.shop, opening.ways.hours.of[machine]
        self._setups, self._first_setups = self._shop.setups[machine], opening.first_setups[machine]
        self._room = int(self._shop.rules.batch_capacities[machine])
        # It opens with what the machine was doing before.
        self._entries = [Booking(NONE, opening.ready[machine], NONE, Way(NONE, machine, 0, False))]

    def add(self, booking: Booking) -> None:
        insort(self._entries, booking)

    def remove(self, booking: Booking) -> None:
        del self._entries[bisect_left(self._entries, booking)]

    def before(self, time: int) -> Booking:
        """The last booking that starts before this time."""
        return self._entries[self._position(time) - 1]

    def after(self, time: int) -> Booking | None:
        """The first booking that starts at this time or later."""
        position = self._position(time)
        return self._entries[position] if position < len(self._entries) else None

    def load_at(self, start: int) -> list[Booking]:
        return self._entries[self._position(start) : self._position(start + 1)] if self._room else []

    def overlapped_by(self, booking: Booking) -> Booking | None:
        """A booking that shares machine time with one that is not yet added, other than as one load."""
        other = self.before(booking.end)
        if other.end <= booking.start:
            return None
        is_one_load = other[:2] == booking[:2] and self._has_room(booking.operation, booking.start)
        return None if is_one_load else other

    def load_to_join(self, operation: int, way: Way, ready: int, latest: int) -> Booking | None:
        """The first load between two times that can take an operation without growing longer."""
        for start, end, _, load in self._entries[self._position(ready) : self._position(latest + 1)]:
            may_last = way.duration <= load.duration and (way.pausable or end - start == load.duration)
            if may_last and self._has_room(operation, start):
                return Booking(start, end, operation, way._replace(duration=load.duration))
        return None

    def setup(self, earlier: Booking, operation: int) -> int:
        """The working time that the machine needs between a booking and an operation."""
        if not self._setups:
            return 0
        families = self._shop.families
        if earlier.operation == NONE:
            return self._first_setups.get(families[operation], 0)
        return self._setups.duration(families[earlier.operation], families[operation])

    def set_up_by(self, earlier: Booking, operation: int) -> int:
        """When the machine can be ready for an operation straight after a booking, if nobody is awaited."""
        return self._hours.after_working(earlier.end, self.setup(earlier, operation))

    def _has_room(self, operation: int, start: int) -> bool:
        members = [member.operation for member in self.load_at(start)]
        return (
            bool(members)
            and self._shop.families[members[0]] == self._shop.families[operation]
            and self._shop.rules.sizes[[operation, *members]].sum() <= self._room
        )

    def _position(self, time: int) -> int:
        return bisect_left(self._entries, (time,))
