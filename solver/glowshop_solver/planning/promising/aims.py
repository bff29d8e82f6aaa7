"""Replans whose costs state the aims of a promise: the new order soon, and the others within their limits."""

import statistics
from collections import defaultdict

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.model.arrays import FOREVER
from glowshop_solver.model.features import features_of, fold
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.rates import usual_tardiness_cost
from glowshop_solver.model.rules import latest_end
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Key, key_of
from glowshop_solver.planning.promising.limits import Limits

# What a time unit past its limit costs another job, where one of the new job's costs 1.
_SPARING_RATE, _PRESSING_RATE, _RUSHING_RATE = 30.0, 10.0, 0.05
# What a time unit of another step's shift costs. Much less would not show through the heat of the search,
# which would then stir the whole plan. The last is for when the new job's end is settled.
_RUSHING_SHIFT, _SPARING_SHIFT, _CALMING_SHIFT = 0.005, 0.05, 0.5
# Another machine or person counts as a shift by so many typical durations.
_SPARING_CHANGE, _CALMING_CHANGE = 5, 1
# In a rush, a dear job counts as at most this many usual ones, and so still gives way.
_MOST_PRIORITY = 10
# Small enough to matter only between places that are otherwise as good.
_CHANGE_COST = 0.1
_DEAREST_MODE_COST = 0.1


class Aims:
    """`floor` ends with the new jobs, the promised one last. The others are those that have limits."""

    def __init__(self, floor: Instance, limits: Limits) -> None:
        self._floor, self._limits, self._plain = floor, limits, copied(floor)
        # For steps that have lost modes here, the number that each of the rest has in the run.
        self._modes: dict[Key, list[int]] = {}
        self._typical_duration = statistics.fmean(
            row.end - row.start for row in floor.replan.previous.operations
        )
        plain, folded = self._plain, fold(floor)
        self._features = features_of(floor, folded)
        plain.ClearField("objective")
        plain.objective.earliness_cost = 0
        plain.ClearField("duration_spread")
        for machine in plain.machines:
            machine.ClearField("duration_spread")
            for setup in machine.setups:
                setup.cost = 0
            for change in machine.attribute_setups:
                change.cost = 0
        for job in plain.jobs:
            self._restate(job, has_due_steps=folded.jobs.operations.HasField("due"))
        if self._features.mode_costs:
            self._restate_prices()

    def _restate(self, job: Job, *, has_due_steps: bool) -> None:
        for name in ("due", "earliness_cost", "tardiness_cost", "late_cost", "due_from"):
            job.ClearField(name)
        if job.id in self._limits.of_orders:
            job.ClearField("deadline")
            job.ClearField("promised")
        for step in job.operations if has_due_steps else ():
            for field in ("due", "due_from", "earliness_cost", "tardiness_cost"):
                step.ClearField(field)
            if (job.id, step.id) in self._limits.of_steps:
                step.due = self._limits.of_steps[job.id, step.id]

    def _restate_prices(self) -> None:
        rows: dict[Key, list[ScheduledOperation]] = defaultdict(list)
        for row in self._plain.replan.previous.operations:
            rows[key_of(row)].append(row)
        started = {key_of(actual) for actual in self._floor.replan.actuals}
        for job in self._plain.jobs:
            is_new = job.id not in self._limits.of_orders
            dearest = max((mode.cost for step in job.operations for mode in step.modes), default=0) or 1
            for step in job.operations:
                if (key := (job.id, step.id)) in rows and key not in started:
                    self._drop_dearer_modes(key, step, rows[key])
                # A negative price stays, to be refused.
                for mode in (mode for mode in step.modes if mode.cost > 0):
                    mode.cost *= is_new * _DEAREST_MODE_COST / dearest

    def _drop_dearer_modes(self, key: Key, step: Operation, rows: list[ScheduledOperation]) -> None:
        """A pinned step stays exactly as it is."""
        if not all(row.HasField("mode") for row in rows):
            return
        used = {row.mode for row in rows}
        price = -1 if step.HasField("pinned") else min(step.modes[number].cost for number in used)
        kept = [number for number, mode in enumerate(step.modes) if mode.cost <= price or number in used]
        if len(kept) < len(step.modes):
            for number in sorted(set(range(len(step.modes))) - set(kept), reverse=True):
                del step.modes[number]
            self._modes[key] = kept
            for row in rows:
                row.mode = kept.index(row.mode)

    def in_modes_of_the_run(self, found: Schedule) -> Schedule:
        schedule = copied(found)
        for row in schedule.operations if self._modes else ():
            if modes := self._modes.get(key_of(row)):
                row.mode = modes[row.mode]
        return schedule

    def sparing(self) -> Instance:
        """The new job as soon as can be, while the others keep their limits and move little."""
        instance = self._aimed(self._floor.replan.now, _SPARING_RATE)
        self._price_moves(instance, _SPARING_SHIFT, _SPARING_CHANGE)
        for job in instance.jobs[: len(self._limits.of_orders)]:
            job.deadline = self._limits.of_orders[job.id]
        return instance

    def calming(self, end: int, excess: int) -> Instance:
        """The others go back to their places. The new job's end gives way only to undo their excess."""
        instance = self.sparing()
        job = instance.jobs[-1]
        job.due, job.deadline = end, min(end + int(_PRESSING_RATE * excess), latest_end(job), MAX_TIME)
        self._price_moves(instance, _CALMING_SHIFT, _CALMING_CHANGE)
        return instance

    def pressing(self) -> Instance:
        """Work is free to close up, which makes room in a full plant.

        Where work waits for people, the search gets further if it may pass a limit on its way.
        """
        instance = self._aimed(self._floor.replan.now, _PRESSING_RATE)
        for job in instance.jobs[: len(self._limits.of_orders)]:
            job.due = self._limits.of_orders[job.id]
            if not self._features.needs:
                job.deadline = job.due
        return instance

    def rushing(self, wanted: int) -> Instance:
        """Other jobs pass their limits by as little as can be, the dear ones least. Promises hold."""
        instance = self._aimed(wanted, _RUSHING_RATE)
        self._price_moves(instance, _RUSHING_SHIFT, _SPARING_CHANGE)
        usual = usual_tardiness_cost(self._floor)
        rates = [job.tardiness_cost if job.HasField("tardiness_cost") else usual for job in self._floor.jobs]
        median = statistics.median(rates)
        for job, stated, rate in zip(instance.jobs, self._floor.jobs, rates, strict=True):
            if job.id in self._limits.of_orders:
                job.due = self._limits.of_orders[job.id]
                if latest_end(stated) < FOREVER:
                    job.deadline = max(latest_end(stated), self._limits.completions[job.id])
                job.tardiness_cost = _RUSHING_RATE * (min(rate / median, _MOST_PRIORITY) if median else 1)
                for step in (step for step in job.operations if step.HasField("due")):
                    step.tardiness_cost = job.tardiness_cost
        return instance

    def _aimed(self, target: int, rate: float) -> Instance:
        instance = copied(self._plain)
        instance.objective.tardiness_cost = rate
        instance.jobs[-1].due, instance.jobs[-1].tardiness_cost = target, 1
        instance.replan.shift_cost = 0
        instance.replan.machine_change_cost = instance.replan.resource_change_cost = _CHANGE_COST
        return instance

    def _price_moves(self, instance: Instance, shift_cost: float, change: float) -> None:
        replan = instance.replan
        replan.shift_cost = shift_cost
        replan.machine_change_cost = replan.resource_change_cost = (
            shift_cost * change * self._typical_duration
        )
