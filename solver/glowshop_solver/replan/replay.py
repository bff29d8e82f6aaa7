"""What became of the work that nobody reported, if the floor followed the plan."""

from functools import cached_property
from itertools import pairwise

from glowshop_solver.model.arcs import Arc, ArcKind
from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.needs import assigned
from glowshop_solver.replan.bookings import Bookings
from glowshop_solver.replan.history import History
from glowshop_solver.replan.opening import Opening
from glowshop_solver.replan.places import Place
from glowshop_solver.replan.ways import Booking, Way


class Replay:
    """Runs the previous plan up to now, in the order of time.

    Work keeps its place unless a stop, a late delivery or work that left its own place is in the way, so a
    past that never quite fitted the model stays as it was. Otherwise it slips to the next gap on its machine.
    """

    def __init__(self, opening: Opening, history: History) -> None:
        self._history, self._ways, self._shop = history, opening.ways, opening.ways.shop
        self._previous, self._staffing, self._now = opening.previous, opening.previous_staffing, history.now
        self._bookings = Bookings(opening)
        # The work that has left its planned place.
        self._displaced: dict[int, Booking] = {}
        for booking in (*history.runs.values(), *history.attempts):
            self._book(booking)
        self._reported_loads = {
            self._previous[operation]: run
            for operation, run in history.runs.items()
            if self._ways.is_oven[run.way.machine] and operation in self._previous and run.way.duration
        }

    def run(self) -> None:
        history, previous, rank = self._history, self._previous, self._shop.precedence_rank
        begun = [
            operation
            for operation, place in previous.items()
            if place.start < self._now and place.machine != NONE and operation not in history.reported
        ]
        members = [(op, way, previous[op].start) for op in begun if (way := self._planned_way(op))]
        ways, next_starts = self._ways.as_loads(members), self._next_reported_starts()
        for operation in sorted(begun, key=lambda op: (previous[op].start, rank[op])):
            way = ways.get(operation)
            booking = self._outcome(operation, way) if way else None
            if operation in next_starts:
                booking = self._implied(operation, way, booking, *next_starts[operation])
            elif way and not booking:
                self._note_failure(operation, way)
            elif (
                way
                and booking
                and booking.start > previous[operation].start
                and self._spoiled_attempt(operation, way)
            ):
                history.spoiled[operation] = previous[operation].start
            if booking:
                history.record(booking)
                self._book(booking)
                if booking.place != previous[operation] and operation not in history.resumed:
                    self._note_delay(booking)

    def _book(self, booking: Booking) -> None:
        self._bookings.add(booking)
        if booking.place != self._previous.get(booking.operation):
            self._displaced[booking.operation] = booking

    def _planned_way(self, operation: int) -> Way | None:
        """The way of the plan. Work that is over took as long as planned, even if the model has changed."""
        machine, start, end = place = self._previous[operation]
        way = self._ways.planned(operation, place, self._staffing[operation])
        if end > self._now and start >= 0:
            return way
        start, end = max(start, 0), max(end, 0)
        way = way or Way(NONE, machine, 0, True)
        if way.resources != self._staffing[operation].resources and end <= self._now:
            way = way.staffed_by(())
        worked = self._ways.hours_of(way).worked(start, end)
        is_whole = worked == end - start or place.start < 0
        return way._replace(duration=worked if is_whole else max(worked, min(way.duration, end - start)))

    def _outcome(self, operation: int, way: Way) -> Booking | None:
        """Where the operation ran, unless it cannot have started by now."""
        history, planned = self._history, self._previous[operation]
        if not self._is_fed(operation):
            return None
        load = self._reported_loads.get(planned)
        if load and load.way.machine == planned.machine and way.duration:
            return Booking(load.start, load.end, operation, way)
        ready, booking = self._ready(operation), self._as_planned(operation, way)
        if booking.start == ready == max(planned.start, 0) or planned.start < 0:
            booking = history.fed(booking)
            if booking.end < FOREVER and not self._is_obstructed(booking):
                return booking
        history.resumed.pop(operation, None)
        gap = self._bookings.first_gap(operation, way, ready, self._now - 1)
        slipped = self._hurried(operation, way, ready, gap) or gap
        return history.fed(slipped) if slipped else None

    def _awaited(self, operation: int) -> list[Arc]:
        """Work did not wait for a lot that the plan made after it: the stock was counted otherwise then."""
        previous, start = self._previous, self._previous[operation].start
        return [
            arc
            for arc in self._shop.incoming[operation]
            if arc.kind != ArcKind.PEG or (arc.before in previous and previous[arc.before].end <= start)
        ]

    def _is_fed(self, operation: int) -> bool:
        return all(arc.before in self._history.runs for arc in self._awaited(operation))

    def _as_planned(self, operation: int, way: Way) -> Booking:
        _, start, end = self._previous[operation]
        start, end = max(start, 0), max(end, 0)
        worked = self._ways.hours_of(way).worked(start, end)
        if end <= self._now and worked >= way.duration and (way.pausable or worked == end - start):
            return Booking(start, end, operation, way)
        return self._ways.at(operation, way, start)

    def _ready(self, operation: int) -> int:
        displaced, delivery = self._displaced, self._bookings.stock_ready(operation)[0]
        arcs = [arc for arc in self._awaited(operation) if arc.before in displaced]
        machine, start, _ = self._previous[operation]
        # Stock that no delivery ever covers was counted wrongly; it is no news that something came late.
        times = [start, delivery if delivery < FOREVER else 0]
        return max(times + [self._ways.handover(arc, displaced[arc.before], machine) for arc in arcs])

    def _is_obstructed(self, booking: Booking) -> bool:
        operation, way = booking.operation, booking.way
        is_as_planned = booking.place == self._previous[operation]
        if self._bookings.clash(booking) and (not is_as_planned or self._meets_displaced_work(booking)):
            return True
        diary = self._bookings.diary(way)
        if not diary or diary.load_at(booking.start):
            return False
        earlier, staffing = diary.before(booking.start), self._staffing[operation]
        crew = assigned(self._shop.needs.of_setup[way.machine], staffing.setup_resources)
        gap = self._ways.hours.with_resources(way.machine, crew or ()).worked(earlier.end, booking.start)
        if gap >= diary.setup(earlier, operation):
            return False
        # A setup that was short in the plan already was done quickly.
        follows = earlier.place if earlier.operation != NONE else None
        return (
            follows != self._planned_before.get(self._previous[operation])
            or gap < booking.start - earlier.end
        )

    def _meets_displaced_work(self, booking: Booking) -> bool:
        machine, resources = booking.way.machine, set(booking.way.resources)
        return any(
            way.machine == machine or not resources.isdisjoint(way.resources)
            for start, end, _, way in reversed(self._displaced.values())
            if start < booking.end and booking.start < end
        )

    @cached_property
    def _planned_before(self) -> dict[Place, Place]:
        places = sorted({place for place in self._previous.values() if place.start < place.end})
        return {later: earlier for earlier, later in pairwise(places) if earlier.machine == later.machine}

    def _hurried(self, operation: int, way: Way, ready: int, gap: Booking | None) -> Booking | None:
        """If the machine's next job is known to have begun, the floor made up for a delay of under a half."""
        diary, planned = self._bookings.diary(way), self._previous[operation]
        later = diary.after(ready + 1) if diary else None
        if not later or (gap and gap.start < later.start) or later.operation not in self._history.reported:
            return None
        if self._previous.get(later.operation, planned).start < planned.end or later.start < planned.end:
            return None
        half = self._bookings.first_gap(
            operation, way._replace(duration=way.duration // 2 + 1), ready, later.start - 1
        )
        if not half:
            return None
        return Booking(
            half.start, min(self._ways.at(operation, way, half.start).end, later.start), operation, way
        )

    def _next_reported_starts(self) -> dict[int, tuple[int, bool]]:
        """For each step that later reports imply, their earliest start, and whether it may still run."""
        # The floor may have found a made material elsewhere.
        shop, reported = self._shop.unpegged(), self._history.reported
        starts: dict[int, tuple[int, bool]] = {}
        chain = [*shop.ancestors(reported, reported), *reported]
        for operation in sorted(chain, key=lambda op: -shop.precedence_rank[op]):
            start = reported[operation].start if operation in reported else starts[operation][0]
            has_ended = operation in reported and reported[operation].HasField("end")
            for arc in shop.incoming[operation]:
                other, may_run = starts.get(arc.before, (FOREVER, True))
                starts[arc.before] = min(start, other), may_run and arc.batches > 1 and not has_ended
        return starts

    def _implied(
        self, operation: int, way: Way | None, outcome: Booking | None, next_start: int, may_run: bool
    ) -> Booking:
        """A later step has started, so this one was done, whatever speaks against it."""
        machine, start, end = self._previous[operation]
        start = max(start, 0)
        if outcome and (outcome.start if may_run else outcome.end) <= next_start:
            return outcome
        self._history.resumed.pop(operation, None)
        way = way or Way(NONE, machine, end - start, True)
        return Booking(start, max(start, end if may_run else min(end, self._now)), operation, way)

    def _note_delay(self, booking: Booking) -> None:
        operation, planned = booking.operation, self._previous[booking.operation]
        if booking.start > max(planned.start, 0):
            self._history.slipped[operation] = (
                "it is taken to have started late, as it could not start on time"
            )
        elif booking.end > max(planned.end, 0) and booking.end - booking.start > booking.way.duration:
            self._history.resumed[operation] = self._history.interruption(booking.way, booking.start)

    def _note_failure(self, operation: int, way: Way) -> None:
        """Work that began on time and met a stop is done again. Other work has not started."""
        if attempt := self._spoiled_attempt(operation, way):
            self._history.abandon(attempt, self._history.interruption(way, attempt.start))
            self._book(attempt)
        else:
            self._history.slipped[operation] = "it could not start when planned"

    def _spoiled_attempt(self, operation: int, way: Way) -> Booking | None:
        start = max(self._previous[operation].start, 0)
        attempt = self._ways.at(operation, way._replace(pausable=True), start)
        parts = self._ways.hours_of(way).parts(start, min(attempt.end, FOREVER))
        is_spoilt = attempt.end >= FOREVER or (len(parts) > 1 and not way.pausable)
        if not (is_spoilt and self._is_fed(operation) and attempt.start == start == self._ready(operation)):
            return None
        attempt = attempt._replace(end=min(parts[0][1], self._now))
        return None if self._is_obstructed(attempt) else attempt
