"""Fits work into the gaps of a plan, with the people who suit it and within its maximum lags."""

from collections.abc import Callable
from itertools import islice, product

from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.columns import Mask
from glowshop_solver.replan.bookings import Bookings
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.places import Place, Staffing
from glowshop_solver.replan.ways import Booking, Way

_CANDIDATES_PER_NEED = 3
_MOST_CREWS_TRIED = 27
# How often steps are moved later to close a wait that is too long, before they are given up.
_MOST_RETRIES = 60


class Fitter:
    def __init__(self, floor: Floor, usable: Mask) -> None:
        """`usable` says which of the shop's modes find enough working time."""
        self._floor, self._ways, self._shop, self._usable = floor, floor.ways, floor.ways.shop, usable
        self._releases: list[int] = self._shop.operation_releases.clip(min=floor.now).tolist()
        self.bookings = Bookings(floor)

    def clear(self) -> None:
        self.bookings = Bookings(self._floor)

    def modes(self, operation: int, machine: int | None = None) -> list[Way]:
        return [way for way in self._ways.modes(operation, machine) if self._is_usable(operation, way)]

    def _is_usable(self, operation: int, way: Way) -> bool:
        return bool(self._usable[self._ways.row(operation, way)])

    def planned(self, operation: int, place: Place) -> Way | None:
        """The way of the previous plan or, if that no longer fits, another on its machine."""
        way = self._ways.planned(operation, place, self._floor.previous_staffing.get(operation, Staffing()))
        if way and not self._is_usable(operation, way):
            modes = self.modes(operation, place.machine)
            return self._ways.with_familiar(operation, modes[0], way.resources) if modes else None
        return way

    def run_of(self, operation: int) -> Booking:
        return self._floor.runs.get(operation) or self.bookings.of[operation]

    def unbooked_ancestors(self, operation: int) -> list[int]:
        return self._shop.ancestors([operation], self._floor.started, self.bookings.of)

    def handovers(self, operation: int, way: Way) -> list[tuple[int, int]]:
        """When each predecessor, all of which are booked, lets an operation start."""
        return [
            (self._ways.ready_after(arc, self.run_of(arc.before), way), arc.before)
            for arc in self._shop.incoming[operation]
        ]

    def ready(self, operation: int, way: Way) -> int:
        return max([self._releases[operation], *[time for time, _ in self.handovers(operation, way)]])

    def overdue(self, booking: Booking) -> list[tuple[int, int]]:
        """The predecessors after which a booking waits too long, each with the excess."""
        arcs = self._shop.incoming[booking.operation]
        waits = [(arc.before, booking.start - self.run_of(arc.before).end - arc.max_lag) for arc in arcs]
        return [(before, excess) for before, excess in waits if excess > 0]

    def soonest(self, operation: int, modes: list[Way], since: int, latest: int = FOREVER) -> Booking | None:
        """The gap, in any of these modes and between two times, that ends first."""
        return _first_to_end(self._gaps(operation, modes, since, latest))

    def _gaps(self, operation: int, modes: list[Way], since: int, latest: int) -> list[Booking | None]:
        since = max(since, self.bookings.stock_ready(operation)[0])

        def gap(way: Way) -> Booking | None:
            return self.bookings.first_gap(operation, way, max(since, self.ready(operation, way)), latest)

        return [self.staffed(operation, way, gap) for way in modes]

    def staffed(self, operation: int, mode: Way, book: Callable[[Way], Booking | None]) -> Booking | None:
        """The best booking in a mode over its choices of people. Those of the previous plan win a tie."""
        needs, bare = self._ways.needs(operation, mode), mode.staffed_by(())
        if not needs:
            return book(bare)
        familiar = self._floor.previous_staffing.get(operation, Staffing()).resources
        usual = self._ways.with_familiar(operation, mode, familiar)
        best = book(usual)
        if all(len(need.any_of) == 1 for need in needs) or not (ideal := book(bare)):
            return best
        if best and best.end <= ideal.end:
            return best
        candidates = []
        for need, (first, amount) in zip(needs, usual.assignment, strict=True):
            choices = [(resource, amount) for resource in dict.fromkeys((first, *need.any_of))]
            if len(choices) > 1 and len(needs) > 1:
                alone = {one: book(bare.staffed_by((one,))) for one in choices}
                ends = {one: booking.end for one, booking in alone.items() if booking}
                choices = sorted(ends, key=ends.__getitem__)[:_CANDIDATES_PER_NEED]
            candidates.append(choices)
        for crew in islice(product(*candidates), _MOST_CREWS_TRIED if len(needs) > 1 else None):
            best = _first_to_end([best, book(bare.staffed_by(crew))])
            if best and best.end <= ideal.end:
                break
        return best

    def fit(self, chain: list[int], goal: Booking | None = None) -> int:
        """Book operations, which are in an order in which they can run, so that they feed a booked goal.

        Returns NONE, or books nothing and returns an operation that found no place.
        """
        bookings = self.bookings
        since, lengths = dict.fromkeys(chain, 0), list[int]()
        retries, position = 0, 0
        while position < len(chain) + bool(goal):
            lengths[position:] = [len(bookings.journal)]
            is_goal = position == len(chain)
            booking = goal if is_goal else self._gap(chain[position], since[chain[position]], goal)
            # A wait after started work is the floor's doing, and no reason to give up.
            late = (
                [one for one in self.overdue(booking) if one[0] not in self._floor.started] if booking else []
            )
            if not booking or (late and (retries == _MOST_RETRIES or late[0][0] not in since)):
                bookings.undo(lengths[0])
                return late[0][0] if late else chain[position]
            if late:
                before, excess = late[0]
                since[before], position = bookings.of[before].start + excess, chain.index(before)
                bookings.undo(lengths[position])
                retries += 1
                continue
            if not is_goal:
                bookings.insert(booking)
            position += 1
        return NONE

    def _gap(self, operation: int, since: int, goal: Booking | None) -> Booking | None:
        """The one that gets the work to the goal first, of those whose trips fit the maximum lags."""
        ways, modes, latest = self._ways, self.modes(operation), goal.start if goal else FOREVER
        if not self._shop.features.transports:
            return self.soonest(operation, modes, since, latest)
        inward = [(arc, self.run_of(arc.before).way.machine) for arc in self._shop.incoming[operation]]
        onward = [(arc, goal.way.machine) for arc in self._shop.incoming[goal.operation]] if goal else []
        onward = [(arc, machine) for arc, machine in onward if arc.before == operation]

        def distance(gap: Booking) -> tuple[bool, int]:
            trips = [(arc, ways.lag(arc, gap.way.machine, machine)) for arc, machine in onward]
            arrival = gap.end + max((lag for _, lag in trips), default=0)
            trips += [(arc, ways.lag(arc, machine, gap.way.machine)) for arc, machine in inward]
            return any(lag > arc.max_lag and arc.batches == 1 for arc, lag in trips), arrival

        return min(filter(None, self._gaps(operation, modes, since, latest)), key=distance, default=None)


def _first_to_end(bookings: list[Booking | None]) -> Booking | None:
    return min(filter(None, bookings), key=lambda booking: booking.end, default=None)
