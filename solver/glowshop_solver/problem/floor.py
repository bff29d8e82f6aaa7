"""What has happened on the floor by the time of a replan."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.problem.arrays import NONE
from glowshop_solver.problem.hours import PlantHours
from glowshop_solver.problem.shop import Shop
from glowshop_solver.problem.violations import refuse, violation


class Place(NamedTuple):
    """Where and when an operation runs."""

    machine: int
    start: int
    end: int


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
        self._abandoned_families: dict[int, str] = {}

        reported = self._read_actuals()
        if replan.followed_plan:
            self._follow_plan(reported)
        refuse(self._skipped_steps(reported))

        self.has_started = np.zeros(len(shop.operations), dtype=np.bool_)
        self.has_started[list(self.started)] = True
        self.pins = {
            operation: pin
            for operation, pin in shop.pins.items()
            if operation not in self.started and operation not in self.redone
        }
        # When each machine is free, and the setup that it then still needs for each family.
        self.ready: list[int] = []
        self.first_setups: list[dict[str, int]] = []
        self._leave_machines()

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
                self.started[operation] = Place(machine, actual.start, actual.end)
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
            stop = f"{self._shop.machine_name(machine)} stops at {hours.closing(opening)}"
            if not pausable:
                self.redone[operation] = stop
                self._abandoned_families[machine] = self._shop.families[operation]
                return
            if planned and end - start > planned.end - planned.start:
                self.resumed[operation] = stop
        if still_running and end < self.now:
            # It has overrun, by nobody knows how much; the next replan will know more.
            end = hours.after_working(self.now, min(duration, 1))
        self.started[operation] = Place(machine, start, end)

    def _follow_plan(self, reported: list[int]) -> None:
        """Start unreported work at its planned time, unless the actuals or a downtime rule that out."""
        shop = self._shop
        known = set(reported)
        implied = self._ancestors(known - {NONE})
        busy = defaultdict(list)
        for place in self.started.values():
            if place.start < place.end:
                busy[place.machine].append(place)
        free: dict[int, int] = defaultdict(int)
        begun = [op for op, place in self.previous.items() if place.start < self.now and op not in known]
        for operation in self.in_planned_order(begun):
            machine, start, end = self.previous[operation]
            if machine == NONE:
                continue
            duration = self.planned_duration(operation, machine)
            if operation in implied or (duration is None and end <= self.now):
                self.started[operation] = Place(machine, start, min(end, self.now))
                continue
            if duration is None or not all(
                before in self.started and self.started[before].end <= start
                for before in shop.predecessors[operation]
            ):
                continue
            hours = self._hours.of[machine]
            if end <= self.now and hours.worked(start, end) == end - start:
                duration = end - start
            finish = hours.after_working(start, duration)
            if duration and (
                start < free[machine]
                or not hours.worked(start, start + 1)
                or any(other.start < finish and start < other.end for other in busy[machine])
            ):
                continue
            self._run(operation, machine, start, duration, still_running=False)
            if duration:
                free[machine] = self.now if operation in self.redone else finish

    def in_planned_order(self, operations: list[int]) -> list[int]:
        """Operations of the previous plan by their times there, each after its predecessors."""
        rank = self._shop.precedence_rank if operations else []
        return sorted(operations, key=lambda op: (self.previous[op].start, self.previous[op].end, rank[op]))

    def _ancestors(self, operations: set[int]) -> set[int]:
        found: set[int] = set()
        pending = list(operations)
        while pending:
            new = set(self._shop.predecessors[pending.pop()]) - found
            found |= new
            pending += new
        return found

    def _skipped_steps(self, reported: list[int]) -> Iterator[Violation]:
        shop = self._shop
        for number, operation in enumerate(reported):
            for before in shop.predecessors[operation] if operation != NONE else ():
                if before not in self.started and before not in self.redone:
                    yield violation(
                        f"replan.actuals[{number}]",
                        f"{shop.name(operation)} has started, so {shop.name(before)} needs an actual too",
                    )

    def _leave_machines(self) -> None:
        shop = self._shop
        last: dict[int, tuple[int, str]] = {}
        for operation, place in sorted(self.started.items(), key=lambda item: item[1].end):
            if place.start < place.end:
                last[place.machine] = place.end, shop.families[operation]
        upcoming: dict[int, int] = {}
        for operation, place in sorted(self.previous.items(), key=lambda item: -item[1].start):
            if place.start < place.end and operation not in self.started:
                upcoming[place.machine] = operation

        for machine, setups in enumerate(shop.setups):
            free, mounted = last.get(machine, (0, shop.instance.machines[machine].initial_family))
            ready = max(free, self.now)
            first = {after: duration for (before, after), duration in setups.items() if before == mounted}
            idle = self._hours.of[machine].worked(free, ready) if setups else 0
            if idle and machine in self._abandoned_families:
                # The schedule will not show the abandoned attempt, and must hold without it too.
                first = {family: max(duration - idle, 0) for family, duration in first.items()}
                for (before, after), duration in setups.items():
                    if before == self._abandoned_families[machine]:
                        first[after] = max(first.get(after, 0), duration)
            elif idle and machine in upcoming and (family := shop.families[upcoming[machine]]) in first:
                # The setup that the plan needed by now is taken to be under way.
                left = self._hours.of[machine].worked(ready, self.previous[upcoming[machine]].start)
                first[family] = max(min(first[family], left), first[family] - idle, 0)
            self.ready.append(ready)
            self.first_setups.append(first)
