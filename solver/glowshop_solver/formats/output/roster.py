"""When the operations and setups of a schedule are worked on, and with which people and tools."""

from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.formats.output.view import PlanView
from glowshop_solver.model.calendars.working_time import Calendars, PlantHours
from glowshop_solver.model.columns import column
from glowshop_solver.model.needs import Assignment
from glowshop_solver.report.availability import Assignments, Availability, as_reported
from glowshop_solver.report.stretches import Stretches


class Task(NamedTuple):
    """An operation, or the setup before it."""

    entry: ScheduledOperation
    is_setup: bool
    assignment: Assignment
    parts: list[tuple[int, int]]  # the stretches in which it is worked on

    @property
    def span(self) -> tuple[int, int]:
        if not self.is_setup:
            return self.entry.start, self.entry.end
        return self.entry.setup_start, self.parts[-1][1] if self.parts else self.entry.start


class Roster:
    def __init__(self, plan: PlanView) -> None:
        self._plan, self._shop = plan, plan.shop
        self.hours = PlantHours(Calendars(plan.instance), plan.end)
        self.availability = Availability(self.hours)
        entries = [entry for queue in plan.queues.values() for entry in queue]
        self.tasks = [Task(entry, False, self._assignment(entry), []) for entry in entries]
        self.tasks += [
            Task(entry, True, self._setup_assignment(entry), []) for entry in entries if entry.setup_duration
        ]

        spans = [(number, *task.span) for number, task in enumerate(self.tasks)]
        machines = column([plan.shop.machine_numbers[task.entry.machine] for task in self.tasks])
        units = column([t.entry.setup_duration if t.is_setup else plan.end for t in self.tasks])
        assignments = Assignments.of(
            {number: task.assignment for number, task in enumerate(self.tasks)}, len(spans)
        )
        whole = Stretches(*np.array(spans, dtype=np.int64).reshape(-1, 3).T)
        parts = self.availability.working_parts(whole, machines, assignments).first_units(units)
        for number, start, end in zip(*(each.tolist() for each in parts), strict=True):
            own = self.tasks[number].parts
            own.append((own.pop()[0] if own and own[-1][1] == start else start, end))
        # Their `users` are positions in `tasks`.
        self.uses = self.availability.uses(parts, assignments, plan.shop.needs.held_while_paused)

    def by_resource(self) -> dict[str, list[tuple[Task, int]]]:
        """Each resource's tasks in the order of time, with the amount that they take."""
        names = self._shop.needs.resource_ids
        found: dict[str, list[tuple[Task, int]]] = {name: [] for name in names}
        for task in sorted((task for task in self.tasks if task.assignment), key=lambda task: task.span):
            for resource in dict(task.assignment):
                amount = sum(amount for each, amount in task.assignment if each == resource)
                found[names[resource]].append((task, amount))
        return found

    def _assignment(self, entry: ScheduledOperation) -> Assignment:
        if not entry.resources:
            return ()
        shop, operation = self._shop, self._plan.number_of(entry)
        rows = shop.mode_rows(operation)
        has_mode = entry.HasField("mode") and 0 <= entry.mode < len(rows)
        needs = shop.needs.of_mode[rows[entry.mode]] if has_mode else shop.needs.of_operation[operation]
        return as_reported(needs, shop.needs.numbers(entry.resources))

    def _setup_assignment(self, entry: ScheduledOperation) -> Assignment:
        needs = self._shop.needs
        machine = self._shop.machine_numbers[entry.machine]
        return as_reported(needs.of_setup[machine], needs.numbers(entry.setup_resources))
