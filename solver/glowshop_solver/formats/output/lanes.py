"""What the chart shows, lane by lane. Positions run across in time units, and down in plain lanes."""

from collections import defaultdict
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from glowshop.v1.instance_pb2 import Machine, Resource
from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.formats.output.roster import Roster, Task
from glowshop_solver.formats.output.stops import kind_name, stops
from glowshop_solver.formats.output.view import PlanView, number_text
from glowshop_solver.model.arrays import Floats
from glowshop_solver.report.stretches import Profiles, Stretches

# Of a lane's height: the room above and below its bars, what a further row adds, and the most in all.
_MARGIN, _ROW, _TALLEST = 0.16, 0.42, 3.0


class Box(NamedTuple):
    start: float
    end: float
    top: float
    bottom: float

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


class Bar(NamedTuple):
    """A task in one lane, as a box for each stretch in which it goes on."""

    task: Task
    boxes: list[Box]


class Lanes:
    """Machines come first. Then a single person or tool shows its tasks, and a crew its load."""

    def __init__(self, plan: PlanView) -> None:
        self._plan, self._roster = plan, Roster(plan)
        self.height = 0.0
        # Each lane's name, and where its middle is.
        self.names: list[tuple[str, float]] = []
        self.closed: list[Box] = []
        # Breakdowns, maintenance and leave, by the name of their kind.
        self.stops: dict[str, list[Box]] = defaultdict(list)
        self.bars: list[Bar] = []
        self.loads: list[Box] = []
        self.crew_capacities: list[Box] = []
        self.crew_uses: list[Box] = []
        # Each operation of the shop from its start to its end, in its machine's lane.
        self.places: dict[int, Box] = {}

        tasks = defaultdict(list)
        for task in self._roster.tasks:
            tasks[task.entry.machine].append(task)
        for number, machine in enumerate(plan.queues):
            self._add_machine(number, machine, tasks[machine])
        self.machines_height = self.height
        for number, resource in enumerate(plan.shop.needs.resource_ids):
            self._add_resource(number, resource)

    def overlaps(self) -> list[tuple[Box, Box]]:
        """The places of consecutive steps of which the later starts on a transfer batch."""
        return [
            (self.places[arc.before], self.places[arc.after])
            for arc, first, second in (
                self._plan.handovers() if self._plan.shop.features.transfer_batches else ()
            )
            if arc.batches > 1 and second.start < first.end
        ]

    def deadlines(self) -> list[tuple[int, Box]]:
        """Each deadline and promised date, with the place of the step that ends its job."""
        plan = self._plan
        by_end = sorted(plan.entries.items(), key=lambda item: (item[1].end, item[0]))
        lasts = {entry.job: self.places[number] for number, entry in by_end}
        return [
            (getattr(job, field), lasts[job.id])
            for job in plan.jobs.values()
            for field in ("deadline", "promised")
            if job.HasField(field) and job.id in lasts
        ]

    def _open_lane(
        self, owner: Machine | Resource, name: str, height: float, closed: list[tuple[int, int]]
    ) -> tuple[float, float]:
        """Returns the top and the bottom of the room for bars."""
        top, self.height = self.height, self.height + height
        self.names.append((name, top + height / 2))
        self.closed += [Box(start, end, top, self.height) for start, end in closed]
        for stop in stops(owner, self._plan.end):
            self.stops[kind_name(stop.kind)].append(Box(stop.start, stop.end, top, self.height))
        return top + _MARGIN, self.height - _MARGIN

    def _add_machine(self, number: int, name: str, tasks: list[Task]) -> None:
        plan, work = self._plan, [task for task in tasks if not task.is_setup]
        stacks = plan.shop.rules.machine_capacities[number] > 1 or name in plan.ovens
        rows = _rows([task.entry for task in work]) if stacks else [0] * len(work)
        count = max(rows, default=0) + 1
        height = min(max(1, count * _ROW + 2 * _MARGIN), _TALLEST)
        top, bottom = self._open_lane(
            plan.instance.machines[number], name, height, self._roster.hours.closed(number, plan.end)
        )
        row_height, loads = (bottom - top) / count, {}
        for task, row in zip(work, rows, strict=True):
            entry = task.entry
            place = Box(entry.start, entry.end, top + row * row_height, top + (row + 1) * row_height)
            self.places[plan.number_of(entry)] = place
            self._add_bar(task, task.parts or [task.span], place.top, place.bottom)
            if plan.is_in_oven(entry):
                loads[task.span] = place._replace(top=top)
        self.loads += loads.values()
        for task in tasks[len(work) :]:
            self._add_bar(task, task.parts, top, bottom)

    def _add_resource(self, number: int, name: str) -> None:
        uses, whole = self._roster.uses, Stretches.whole(1, self._plan.end)
        steps, capacities = self._roster.availability.capacities.cut(whole.owners + number, whole)
        away = steps.where(capacities == 0)
        most, own = int(capacities.max()), uses.stretches.owners == number
        closed = list(zip(away.starts.tolist(), away.ends.tolist(), strict=True))
        people = self._plan.people(name, most)
        title = name if people in (0, 1) else f"{name} ({number_text(people)})"
        top, bottom = self._open_lane(self._plan.instance.resources[number], title, 1, closed)
        used = uses.stretches.where(own)
        if most > 1:
            load = Profiles(1, used._replace(owners=np.zeros_like(used.owners)), uses.amounts[own])
            self.crew_capacities += _columns(steps, capacities / most, top, bottom)
            pieces, amounts = load.cut(whole.owners, whole)
            self.crew_uses += _columns(pieces, np.minimum(amounts / most, 1), top, bottom)
            return
        parts = defaultdict(list)
        for user, start, end in zip(
            *(c.tolist() for c in (uses.users[own], used.starts, used.ends)), strict=True
        ):
            parts[user].append((start, end))
        for user, stretches in parts.items():
            self._add_bar(self._roster.tasks[user], stretches, top, bottom)

    def _add_bar(self, task: Task, parts: list[tuple[int, int]], top: float, bottom: float) -> None:
        inset = (bottom - top) / 4 if task.is_setup else 0
        self.bars.append(Bar(task, [Box(start, end, top + inset, bottom - inset) for start, end in parts]))


def _rows(queue: list[ScheduledOperation]) -> list[int]:
    """For operations in the order of their starts, the topmost row that is free for each."""
    rows: list[int] = []
    free: list[int] = []
    running: list[tuple[int, int]] = []
    for entry in queue:
        while running and running[0][0] <= entry.start:
            heappush(free, heappop(running)[1])
        rows.append(heappop(free) if free else len(running))
        heappush(running, (entry.end, rows[-1]))
    return rows


def _columns(steps: Stretches, shares: Floats, top: float, bottom: float) -> list[Box]:
    columns = zip(steps.starts.tolist(), steps.ends.tolist(), shares.tolist(), strict=True)
    return [
        Box(start, end, bottom - share * (bottom - top), bottom) for start, end, share in columns if share
    ]
