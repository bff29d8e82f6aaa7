"""Replans whose costs state the aims of a promise: the new order soon, and the others within their limits."""

import statistics

from glowshop.v1.instance_pb2 import Instance, Job, Operation
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.arrays import FOREVER
from glowshop_solver.model.rates import usual_tardiness_cost
from glowshop_solver.model.rules import latest_end
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Key, key_of

# What a time unit past its limit costs another job, where one of the new job's costs 1.
_SPARING_RATE = 30.0
_RUSHING_RATE = 0.05
# In a rush, a dear job counts as at most this many usual ones, and so still gives way.
_MOST_PRIORITY = 10
# Small enough to matter only between places that are otherwise as good.
_SHIFT_COST = 1e-4
_CHANGE_COST = 0.1
_DEAREST_MODE_COST = 0.1


class Aims:
    """`floor` ends with the new jobs, the promised one last. The others are those of its previous plan."""

    def __init__(self, floor: Instance, limits: dict[Key, int]) -> None:
        self._floor, self._plain = floor, copied(floor)
        self._rows = {key_of(row): row for row in self._plain.replan.previous.operations}
        self._others = {job for job, _ in self._rows}
        self._started = {key_of(actual) for actual in floor.replan.actuals}
        # For steps that have lost modes here, the number that each of the rest has in the run.
        self._modes: dict[Key, list[int]] = {}
        self._plain.ClearField("objective")
        self._plain.objective.earliness_cost = 0
        self._plain.ClearField("duration_spread")
        for machine in self._plain.machines:
            machine.ClearField("duration_spread")
            for setup in machine.setups:
                setup.cost = 0
            for change in machine.attribute_setups:
                change.cost = 0
        for job in self._plain.jobs:
            self._restate(job, limits)

    def _restate(self, job: Job, limits: dict[Key, int]) -> None:
        is_new = job.id not in self._others
        for name in ("due", "earliness_cost", "tardiness_cost", "late_cost", "due_from"):
            job.ClearField(name)
        if not is_new:
            job.ClearField("deadline")
            job.ClearField("promised")
        for step in job.operations:
            for field in ("due", "due_from", "earliness_cost", "tardiness_cost"):
                step.ClearField(field)
            if (job.id, step.id) in limits:
                step.due = limits[job.id, step.id]
            if not is_new and len(step.modes) > 1:
                self._drop_dearer_modes((job.id, step.id), step)
            prices = [mode.cost if is_new else 0 for mode in step.modes]
            for mode, price in zip(step.modes, prices, strict=True):
                mode.cost = (
                    _DEAREST_MODE_COST * (price - min(prices)) / (max(prices) or 1) if price >= 0 else price
                )

    def _drop_dearer_modes(self, key: Key, step: Operation) -> None:
        """No other order pays more for the new one's sake, and a pinned step stays exactly as it is."""
        row = self._rows[key]
        if key in self._started or not row.HasField("mode"):
            return
        price = step.modes[row.mode].cost
        kept = [number for number, mode in enumerate(step.modes) if mode.cost <= price]
        kept = [row.mode] if step.HasField("pinned") else kept
        if len(kept) < len(step.modes):
            for number in sorted(set(range(len(step.modes))) - set(kept), reverse=True):
                del step.modes[number]
            self._modes[key], row.mode = kept, kept.index(row.mode)

    def in_modes_of_the_run(self, found: Schedule) -> Schedule:
        schedule = Schedule(operations=found.operations)
        for row in schedule.operations if self._modes else ():
            if modes := self._modes.get(key_of(row)):
                row.mode = modes[row.mode]
        return schedule

    def sparing(self) -> Instance:
        """The new job as soon as can be, with passing a limit dearer than that."""
        return self._aimed(self._floor.replan.now, _SPARING_RATE)

    def rushing(self, wanted: int) -> Instance:
        """Other jobs pass their limits by as little as can be, the dear ones least. Promises hold."""
        instance, usual = self._aimed(wanted, _RUSHING_RATE), usual_tardiness_cost(self._floor)
        rates = [job.tardiness_cost if job.HasField("tardiness_cost") else usual for job in self._floor.jobs]
        median = statistics.median(rates)
        for job, stated, rate in zip(instance.jobs, self._floor.jobs, rates, strict=True):
            if job.id in self._others:
                if latest_end(stated) < FOREVER:
                    job.deadline = max(latest_end(stated), self._rows[job.id, job.operations[-1].id].end)
                for step in job.operations if median else ():
                    step.tardiness_cost = _RUSHING_RATE * min(rate / median, _MOST_PRIORITY)
        return instance

    def _aimed(self, target: int, rate: float) -> Instance:
        instance = copied(self._plain)
        instance.objective.tardiness_cost = rate
        instance.jobs[-1].due, instance.jobs[-1].tardiness_cost = target, 1
        instance.replan.shift_cost = _SHIFT_COST * min(rate, 1)
        instance.replan.machine_change_cost = instance.replan.resource_change_cost = _CHANGE_COST
        return instance
