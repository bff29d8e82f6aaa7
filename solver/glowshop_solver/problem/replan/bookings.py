"""Machines' diaries, in which single operations can be booked, cancelled and fitted between others."""

from bisect import bisect_left, bisect_right, insort
from typing import NamedTuple

from glowshop_solver.problem.arrays import FOREVER, NONE, Problem
from glowshop_solver.problem.paths import machine_hours


class Mode(NamedTuple):
    """A row of `Problem.modes`, in plain numbers."""

    machine: int
    duration: int
    setup_row: int
    setup_column: int


class Booking(NamedTuple):
    start: int
    end: int
    operation: int
    mode: Mode


class Bookings:
    def __init__(self, problem: Problem) -> None:
        self._setups, self._hours = problem.setups, machine_hours(problem)
        self._pausable = problem.operations["pausable"].tolist()
        self.of: dict[int, Booking] = {}
        # Each diary opens with what the machine was doing before.
        self._diaries = [
            [Booking(NONE, ready, NONE, Mode(machine, 0, row, 0))]
            for machine, (ready, row) in enumerate(problem.machines[["ready", "initial_setup_row"]].tolist())
        ]

    def add(self, booking: Booking) -> None:
        self.of[booking.operation] = booking
        if booking.mode.duration:
            insort(self._diaries[booking.mode.machine], booking)

    def cancel(self, operation: int) -> None:
        booking = self.of.pop(operation, None)
        if booking and booking.mode.duration:
            diary = self._diaries[booking.mode.machine]
            del diary[bisect_left(diary, booking)]

    def at(self, operation: int, mode: Mode, ready: int) -> Booking:
        """The operation as early as the machine's hours allow, whatever else is booked."""
        start, end = self._hours[mode.machine].earliest(ready, mode.duration, self._pausable[operation])
        return Booking(start, end, operation, mode)

    def overlapped_by(self, booking: Booking) -> Booking | None:
        """A booking that shares machine time with one that is not yet added."""
        diary = self._diaries[booking.mode.machine]
        place = bisect_left(diary, booking)
        for other in diary[place - 1 : place + 1] if booking.mode.duration else ():
            if other.start < booking.end and booking.start < other.end:
                return other
        return None

    def has_setup_time(self, booking: Booking) -> bool:
        diary = self._diaries[booking.mode.machine]
        earlier = diary[bisect_left(diary, booking) - 1]
        return not booking.mode.duration or self._set_up(earlier, booking.mode) <= booking.start

    def first_gap(self, operation: int, mode: Mode, ready: int, deadline: int = FOREVER) -> Booking:
        """The earliest place that disturbs no booking; past the deadline, any place will do."""
        if not mode.duration:
            return self.at(operation, mode, ready)
        diary = self._diaries[mode.machine]
        place = bisect_right(diary, ready, key=lambda booking: booking.start)
        while True:
            booking = self.at(operation, mode, max(ready, self._set_up(diary[place - 1], mode)))
            if place == len(diary) or booking.end > deadline:
                return booking
            if self._set_up(booking, diary[place].mode) <= diary[place].start:
                return booking
            place += 1

    def _set_up(self, earlier: Booking, mode: Mode) -> int:
        """When a machine can be ready for a mode, straight after a booking."""
        setup = int(self._setups[earlier.mode.setup_row + mode.setup_column])
        return self._hours[mode.machine].after_working(earlier.end, setup)
