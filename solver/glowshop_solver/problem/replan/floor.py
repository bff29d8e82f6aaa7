"""What has happened on the floor by the time of a replan."""

from bisect import bisect_right, insort
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.hours.working_time import PlantHours
from glowshop_solver.problem.shop import Shop
from glowshop_solver.problem.violations import refuse, violation


class Place(NamedTuple):
    """Where and when an operation runs."""

    machine: int
    start: int
    end: int


class _Use(NamedTuple):
    """A stretch of a machine's past."""

    start: int
    end: int
    family: str
    completed: bool


def places_in(shop: Shop, schedule: Schedule) -> dict[int, Place]:
    """The places that a schedule gives to the shop's operations. A machine that is gone reads as NONE."""
    return {
        operation: Place(shop.machine_numbers.get(row.machine, NONE), row.start, row.end)
        for row in schedule.operations
        if (operation := shop.operation_numbers.get((row.job, row.operation))) is not None
    }


class Floor:
    """The work that has started, and the state in which it leaves each machine.

    Without a replan nothing has started, and the time is 0.
    """

    def __init__(self, shop: Shop, hours: PlantHours) -> None:
        self._shop, self._hours = shop, hours
        replan = shop.instance.replan
        self.now = replan.now
        self.previous = places_in(shop, replan.previous)
        # Finished work, and running work that goes on to its end.
        self.started: dict[int, Place] = {}
        # Running work that a downtime interrupts, with the cause in words.
        self.resumed: dict[int, str] = {}
        self.redone: dict[int, str] = {}
        self._logs = [[_Use(NONE, 0, machine.initial_family, True)] for machine in shop.instance.machines]

        reported = self._read_actuals()
        if replan.followed_plan:
            self._follow_plan(set(reported) - {NONE})
        refuse(self._skipped_steps(reported))

        self.has_started = np.zeros(len(shop.operations), dtype=np.bool_)
        self.has_started[list(self.started)] = True
        self.pins = {
            operation: pin
            for operation, pin in shop.pins.items()
            if operation not in self.started and operation not in self.redone
        }
        self.ready = [max(self.now, *(use.end for use in log)) for log in self._logs]
        upcoming = self._upcoming()
        self.first_setups = [
            self._first_setups(machine, upcoming.get(machine)) if setups else {}
            for machine, setups in enumerate(shop.setups)
        ]

    def _read_actuals(self) -> list[int]:
        """Record the actuals, and return the operation of each; NONE for a cancelled one."""
        shop, reported = self._shop, []
        for actual in shop.instance.replan.actuals:
            operation = shop.operation_numbers.get((actual.job, actual.operation), NONE)
            reported.append(operation)
            if operation == NONE:
                continue
            machine = shop.machine_numbers[actual.machine]
            if actual.HasField("end"):
                self._record(operation, Place(machine, actual.start, actual.end))
            else:
                duration = self.planned_duration(operation, machine)
                self._run(operation, machine, actual.start, duration or 0, still_running=True)
        return reported

    def planned_duration(self, operation: int, machine: int) -> int | None:
        """The operation's duration on a machine; of several, the one that the previous plan used."""
        durations = self._shop.durations_on(operation, machine)
        if len(durations) > 1 and (planned := self.previous.get(operation)):
            worked = self._hours.of[machine].worked(planned.start, planned.end)
            return min(durations, key=lambda duration: abs(duration - worked))
        return durations[0] if durations else None

    def _run(self, operation: int, machine: int, start: int, duration: int, still_running: bool) -> None:
        """Follow work from its start to its end, or to the downtime that spoils it."""
        hours, pausable = self._hours.of[machine], self._shop.pausable[operation]
        opening, end = hours.earliest(start, duration, pausable=True)
        if end - opening > duration:
            planned = self.previous.get(operation)
            stop = f"{self._shop.machine_name(machine)} goes down while it runs"
            if not pausable:
                self.redone[operation] = stop
                self._record(operation, Place(machine, start, self.now), completed=False)
                return
            if planned and end - start > planned.end - planned.start:
                self.resumed[operation] = stop
        if still_running and end < self.now:
            # It has overrun, by nobody knows how much; the next replan will know more.
            end = hours.after_working(self.now, min(duration, 1))
        self._record(operation, Place(machine, start, end))

    def _follow_plan(self, reported: set[int]) -> None:
        """Start unreported work at its planned time, unless the actuals or a downtime rule that out."""
        implied, rank = set(self._shop.ancestors(reported)), self._shop.precedence_rank
        begun = [op for op, place in self.previous.items() if place.start < self.now and op not in reported]
        for operation in sorted(begun, key=lambda op: (*self.previous[op][1:], rank[op])):
            machine, start, end = planned = self.previous[operation]
            if machine == NONE:
                continue
            if operation in implied:
                self._record(operation, Place(machine, start, min(end, self.now)))
                continue
            duration = self.planned_duration(operation, machine)
            if end <= self.now and self._hours.of[machine].worked(start, end) == end - start:
                # It is over, even if the model has changed since.
                duration = end - start
            if duration is not None and self._could_start(operation, planned, duration):
                self._run(operation, machine, start, duration, still_running=False)

    def _could_start(self, operation: int, planned: Place, duration: int) -> bool:
        shop, (machine, start, _) = self._shop, planned
        for before in shop.predecessors[operation]:
            if before not in self.started or self.started[before].end + shop.lags[before] > start:
                return False
        if not duration:
            return True
        hours, log = self._hours.of[machine], self._logs[machine]
        place = bisect_right(log, start, key=lambda use: use.start)
        earlier = log[place - 1]
        setup = shop.setups[machine].get((earlier.family, shop.families[operation]), 0)
        return (
            hours.worked(start, start + 1) == 1
            and hours.after_working(earlier.end, setup) <= start
            and (place == len(log) or hours.after_working(start, duration) <= log[place].start)
        )

    def _record(self, operation: int, place: Place, completed: bool = True) -> None:
        if completed:
            self.started[operation] = place
        if place.start < place.end:
            insort(self._logs[place.machine], _Use(*place[1:], self._shop.families[operation], completed))

    def _skipped_steps(self, reported: list[int]) -> Iterator[Violation]:
        shop = self._shop
        for number, operation in enumerate(reported):
            for before in shop.predecessors[operation] if operation != NONE else ():
                if before not in self.started and before not in self.redone:
                    yield violation(
                        f"replan.actuals[{number}]",
                        f"{shop.name(operation)} has started, so {shop.name(before)} needs an actual too",
                    )

    def _upcoming(self) -> dict[int, int]:
        """The operation that the previous plan has next on each machine."""
        backwards = sorted(self.previous.items(), key=lambda item: -item[1].start)
        return {
            place.machine: op for op, place in backwards if place.start < place.end and op not in self.started
        }

    def _first_setups(self, machine: int, upcoming: int | None) -> dict[str, int]:
        """The setup that a machine still needs, once it is free, by the family that comes next."""
        hours, log, setups = self._hours.of[machine], self._logs[machine], self._shop.setups[machine]
        last = max((use for use in log if use.completed), key=lambda use: use.end)
        idle = hours.worked(last.end, self.ready[machine])
        first = {after: duration for (before, after), duration in setups.items() if before == last.family}
        if not log[-1].completed:
            # The schedule will not show the abandoned attempt, and must hold without it too.
            first = {family: max(duration - idle, 0) for family, duration in first.items()}
            for (before, after), duration in setups.items():
                if before == log[-1].family:
                    first[after] = max(first.get(after, 0), duration)
        elif upcoming is not None and (family := self._shop.families[upcoming]) in first:
            # The setup that the plan needed by now is taken to be under way.
            left = hours.worked(self.ready[machine], self.previous[upcoming].start)
            first[family] = max(min(first[family], left), first[family] - idle, 0)
        return first
