"""A plain model of a true floor, and of an ERP system that learns of it late."""

import random
from dataclasses import dataclass, field

from glowshop.v1.changes_pb2 import WORK_STATE_FINISHED, WORK_STATE_NOT_STARTED
from glowshop.v1.instance_pb2 import DOWNTIME_KIND_MAINTENANCE, Actual, Instance, Job
from glowshop_solver.planning.by_part import ByPart, by_part, part_key, part_numbers
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import key_of
from glowshop_solver.planning.routes import Route
from tests.planning.helpers import report
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, machine, material, need, resource, step

MACHINES = "saw", "mill", "lathe"
MAINTENANCE = [(week * 7 * DAY + 2 * DAY + 600, week * 7 * DAY + 2 * DAY + 720) for week in range(8)]


@dataclass
class Floor:
    rng: random.Random
    has_people: bool
    has_routings: bool = False
    now: int = 0
    # The orders as people last entered them, and when and where each part that has begun truly runs.
    orders: dict[str, Job] = field(default_factory=dict)
    runs: ByPart[Actual] = field(default_factory=ByPart)
    cancelled: set[str] = field(default_factory=set)
    exports: list[Instance] = field(default_factory=list)

    def new_order(self):
        rng, steps = self.rng, []
        for _ in range(rng.randint(1, 4 if self.has_routings else 3)):
            modes = {name: rng.randint(60, 400) for name in rng.sample(MACHINES, rng.randint(1, 2))}
            needs = [need("ann", "bob")] * self.has_people
            steps.append(step(modes, pausable=True, family=rng.choice("ab"), needs=needs))
        if self.has_people:
            steps[0].consumes.add(material="steel", quantity=2)
        if self.has_routings:
            self._branch(steps)
        due = self.now + rng.randint(DAY // 2, 4 * DAY)
        return job(f"O{len(self.orders)}", *steps, due=due, earliness_cost=0, labels={"quantity": "10"})

    def _branch(self, steps):
        for one in steps:
            one.max_parts = self.rng.choice([0, 2, 3])
        if len(steps) > 1 and (kind := self.rng.random()) < 0.8:
            place = self.rng.randrange(len(steps) - 1)
            if kind < 0.4:
                steps[place].routing, steps[place + 1].routing = "x", "y"
            else:
                steps[place + 1].follows.operations.extend([str(place)] if place else [])
                steps[place + 1].follows.SetInParent()

    def work(self, schedule, until):
        """Follow the plan's lists, sometimes slower, sometimes faster, and sometimes not at all."""
        idle = {name for name in MACHINES if self.rng.random() < 0.15}
        rows, routings = by_part(schedule.operations), {one.job: one.routing for one in schedule.jobs}
        for row in sorted(schedule.operations, key=lambda row: row.start):
            key, route = key_of(row), Route(self.orders[row.job], routings[row.job])
            parts, befores = len(rows.of(key)), [(row.job, name) for name in route.follows[row.operation]]
            # The plan may not know yet in which routing, or in how many parts, work has begun.
            is_outdated = self.routing(row.job) not in ("", routings[row.job]) or self.parts(key) not in (
                0,
                parts,
            )
            if part_key(row) in self.runs or row.machine in idle or is_outdated:
                continue
            if not all(0 < self.parts(before) == len(self.runs.of(before)) for before in befores):
                continue
            rivals = [run for run in self.runs.values() if run.machine == row.machine]
            rivals += [run for run in self.runs.values() if set(run.resources) & set(row.resources)]
            rivals += [run for before in befores for run in self.runs.of(before)]
            start = max(row.start, self.now, *(run.end for run in rivals))
            if start < until:
                end = start + max(1, round((row.end - row.start) * self.rng.choice([0.8, 1, 1, 1, 1.4])))
                place = {"machine": row.machine, "start": start, "end": end, "resources": row.resources}
                place |= {"part": row.part, "parts": parts * self.has_routings}
                self.runs[part_key(row)] = Actual(job=row.job, operation=row.operation, **place)
        self.now = until
        self.exports.append(self.export())

    def routing(self, name):
        return max(
            (step.routing for step in self.orders[name].operations if self.parts((name, step.id))), default=""
        )

    def parts(self, key):
        """Of a step that has begun."""
        return max((run.parts or 1 for run in self.runs.of(key)), default=0)

    def is_finished(self, key):
        return key in self.runs and self.runs[key].end <= self.now

    def open_orders(self):
        return {name for name in self.orders if name not in self.cancelled and not self._is_made(name)}

    def _is_made(self, name):
        order = self.orders[name]
        steps = Route(order, self.routing(name) or max(step.routing for step in order.operations)).steps
        return all(
            self.is_finished((name, one, part))
            for one in steps
            for part in part_numbers(self.parts((name, one)))
        )

    def true_reports(self, step):
        """On each of its parts."""
        if not self.parts(step):
            yield report(*step, state=WORK_STATE_NOT_STARTED)
        for part in part_numbers(self.parts(step)) if self.parts(step) else ():
            fields = {
                "part": part,
                "parts": self.parts(step) * self.has_routings,
                "state": WORK_STATE_NOT_STARTED,
            }
            if run := self.runs.get((*step, part)):
                fields |= {
                    "machine": run.machine,
                    "start": run.start,
                    "resources": run.resources,
                    "state": None,
                }
            if self.is_finished((*step, part)):
                fields |= {"state": WORK_STATE_FINISHED, "end": run.end}
            yield report(*step, **fields)

    def export(self):
        """The plant as the ERP system would export it, if it knew all by now."""
        machines = [machine(name, setups=[("a", "b", 10), ("b", "a", 20)]) for name in MACHINES]
        for start, end in MAINTENANCE:
            machines[0].downtimes.add(start=start, end=end, kind=DOWNTIME_KIND_MAINTENANCE)
        orders = [copied(self.orders[name]) for name in sorted(self.open_orders())]
        plant = on_calendar(calendar((WEEKDAYS, "06:00", "22:00")), *orders, machines=machines)
        if self.has_routings:
            plant.transports.add(from_location="saw", to_location="mill", duration=45)
        if self.has_people:
            plant.resources.extend(resource(name, calendar="week") for name in ("ann", "bob"))
            plant.materials.append(material("steel", (0, 1000)))
        for key, run in self.runs.items():
            if key[0] in self.open_orders():
                plant.replan.actuals.append(run)
                if not self.is_finished(key):
                    plant.replan.actuals[-1].ClearField("end")
        if self.now:
            plant.replan.now = self.now
        return plant
