"""The work that has started, as the floor reports it."""

from collections import Counter

import numpy as np

from glowshop.v1.instance_pb2 import Actual
from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.needs import assigned
from glowshop_solver.replan.opening import Opening
from glowshop_solver.replan.places import Place, Staffing
from glowshop_solver.replan.ways import Booking, Way


class History:
    """The actuals are facts, whatever the model says. The model only tells when running work will end."""

    def __init__(self, opening: Opening) -> None:
        self._opening, self._ways, self._shop = opening, opening.ways, opening.ways.shop
        replan = self._shop.instance.replan
        self.now = replan.now
        self.runs: dict[int, Booking] = {}
        self.staffing: dict[int, Staffing] = {}
        # Work that was begun and must be done again.
        self.attempts: list[Booking] = []
        # When the attempt began, of that work and of work that has been started again since.
        self.spoiled: dict[int, int] = {}
        # Interrupted and delayed work, with the cause in words.
        self.resumed: dict[int, str] = {}
        self.redone: dict[int, str] = {}
        self.slipped: dict[int, str] = {}

        self.reported = dict(zip(self._shop.reported, replan.actuals, strict=True))
        self.reported.pop(NONE, None)
        self._running = {op: actual for op, actual in self.reported.items() if not actual.HasField("end")}
        for operation in self.reported.keys() - self._running.keys():
            self._finish(operation, self.reported[operation])
        for operation, way in self._running_ways().items():
            self._run(operation, way)
        self._end_loads_together()

    def record(self, booking: Booking) -> None:
        self.runs[booking.operation] = booking
        self.staffing[booking.operation] = Staffing(booking.way.mode, booking.way.resources)

    def abandon(self, attempt: Booking, cause: str) -> None:
        self.redone[attempt.operation] = cause
        self.attempts.append(attempt)
        self.spoiled[attempt.operation] = attempt.start

    def interruption(self, way: Way, start: int) -> str:
        absentee = self._ways.absentee(way._replace(pausable=True), start)
        if absentee == NONE:
            return f"{self._shop.machine_name(way.machine)} goes down while it runs"
        return f"{self._shop.needs.resource_name(absentee)} drops out while it runs"

    def await_last_batches(self) -> None:
        """Running work cannot end before the step that feeds it has passed on its last batch."""
        for operation in sorted(self._running.keys() & self.runs.keys()):
            self.runs[operation] = self.fed(self.runs[operation])

    def close_joins(self) -> None:
        """Once all that a join stands for has started, its time is known."""
        for join in np.flatnonzero(self._shop.is_join).tolist():
            members = self._shop.predecessors[join]
            if members and all(member in self.runs for member in members):
                end = max(self.runs[member].end for member in members)
                self.record(Booking(end, end, join, self._ways.modes(join)[0]))

    def fed(self, run: Booking) -> Booking:
        for arc in self._shop.incoming[run.operation]:
            before = self.runs.get(arc.before)
            if before and (end := self._ways.end_after(arc, before, run.way)) > run.end:
                self.resumed[run.operation] = f"it waits for the last batch of {self._shop.name(arc.before)}"
                run = run._replace(end=min(end, MAX_TIME))
        return run

    def _reported_way(self, operation: int, actual: Actual) -> Way | None:
        """The mode that fits a report best. The floor may have used people whom the model rules out."""
        ways, machine = self._ways, self._shop.machine_numbers[actual.machine]
        times = self._opening.previous.get(operation, Place(machine, 0, 0))[1:]
        place = Place(machine, *((actual.start, actual.end) if actual.HasField("end") else times))
        staffing = self._opening.previous_staffing.get(operation, Staffing())
        if not actual.resources:
            return ways.planned(operation, place, staffing)
        resources = self._shop.needs.numbers(actual.resources)
        nearest = ways.planned(operation, place, staffing._replace(resources=resources))
        for way in [nearest, *ways.modes(operation, machine)] if nearest else ():
            if len(needs := ways.needs(operation, way)) == len(resources):
                return way._replace(
                    assignment=tuple(zip(resources, [one.amount for one in needs], strict=True))
                )
        return nearest

    def _finish(self, operation: int, actual: Actual) -> None:
        machine, length = self._shop.machine_numbers[actual.machine], actual.end - actual.start
        way = self._reported_way(operation, actual) or Way(NONE, machine, length, True)
        needs, resources = self._ways.needs(operation, way), self._shop.needs.numbers(actual.resources)
        planned = self._opening.previous_staffing.get(operation, Staffing()).resources
        if not resources and (assigned(needs, planned) or all(len(need.any_of) == 1 for need in needs)):
            resources = way.resources
        if resources != way.resources:
            # Nobody is said to have done what they may not have.
            way = way._replace(assignment=())
        worked = self._ways.hours_of(way).worked(actual.start, actual.end)
        self.runs[operation] = Booking(
            actual.start, actual.end, operation, way._replace(duration=worked or length)
        )
        self.staffing[operation] = Staffing(way.mode, resources)

    def _running_ways(self) -> dict[int, Way]:
        """Where nobody is named, those who were planned do the work, or else others who were free."""
        ways, taken, previous = {}, Counter[int](), self._opening.previous_staffing
        for operation in sorted(
            self._running, key=lambda op: (not self._running[op].resources, op not in previous)
        ):
            actual = self._running[operation]
            way = self._reported_way(operation, actual)
            assert way, "running work without a mode is refused"
            assignment = []
            for need, (resource, amount) in zip(
                self._ways.needs(operation, way), way.assignment, strict=True
            ):
                capacities = self._ways.hours.capacities
                candidates = () if actual.resources else (resource, *need.any_of)
                free = (one for one in candidates if capacities[one].at(actual.start) >= taken[one] + amount)
                assignment.append((next(free, resource), amount))
                taken[assignment[-1][0]] += amount if way.duration else 0
            ways[operation] = way._replace(assignment=tuple(assignment))
        # All that runs in an oven is one load, which includes what the plan put into it.
        members = [(operation, way, 0) for operation, way in ways.items()] + self._unreported_load_mates(ways)
        return {
            operation: way for operation, way in self._ways.as_loads(members).items() if operation in ways
        }

    def _unreported_load_mates(self, running: dict[int, Way]) -> list[tuple[int, Way, int]]:
        previous, staffing = self._opening.previous, self._opening.previous_staffing
        in_ovens = [op for op, way in running.items() if self._ways.is_oven[way.machine] and op in previous]
        loads = {previous[op] for op in in_ovens if previous[op].machine == running[op].machine}
        if not loads or not self._shop.instance.replan.followed_plan:
            return []
        mates = [op for op, place in previous.items() if place in loads and op not in self.reported]
        return [(op, way, 0) for op in mates if (way := self._ways.planned(op, previous[op], staffing[op]))]

    def _run(self, operation: int, way: Way) -> None:
        """Follow running work to its end, or to the stop that spoils it."""
        actual, hours, now = self._running[operation], self._ways.hours_of(way), self.now
        is_measured = actual.HasField("remaining")
        since, rest = (now, actual.remaining) if is_measured else (actual.start, way.duration)
        opening, end = hours.earliest(since, rest, pausable=True)
        if end - (now if is_measured else opening) > rest or end >= FOREVER:
            cause = self.interruption(way._replace(duration=rest), since)
            # What cannot pause has been started again, if the stop is over and it is still running.
            restart, end = hours.earliest(since, rest, way.pausable)
            if end >= FOREVER or (not way.pausable and restart >= now):
                self.abandon(Booking(actual.start, now, operation, way), cause)
                return
            if not way.pausable and opening < restart:
                self.spoiled[operation] = actual.start
            planned = self._opening.previous.get(operation)
            if planned and end - actual.start > planned.end - planned.start:
                self.resumed[operation] = cause
        if end < now:
            # It has overrun, by nobody knows how much; the next replan will know more.
            end = hours.after_working(now, min(way.duration, 1))
            end = end if end < FOREVER else now + 1
        self.record(Booking(actual.start, end, operation, way._replace(duration=way.duration or rest)))

    def _end_loads_together(self) -> None:
        runs = [self.runs[operation] for operation in self._running if operation in self.runs]
        loaded = [run for run in runs if self._ways.is_oven[run.way.machine] and run.way.duration]
        # The floor's figure for one member holds for all.
        order = sorted(loaded, key=lambda run: (self._running[run.operation].HasField("remaining"), run.end))
        ends = {run.way.machine: run.end for run in order}
        self.runs |= {run.operation: run._replace(end=ends[run.way.machine]) for run in loaded}
