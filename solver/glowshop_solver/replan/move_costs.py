"""What a replan charges for moving operations, which keeps the floor calm."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from glowshop_solver.model.arrays import NONE, Floats
from glowshop_solver.model.calendars.clock import DAY, Clock
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.model.shop import Shop
from glowshop_solver.replan.floor import Floor

# A change of machine must save as much as this many operations' time costs a typical late job.
_MACHINE_CHANGE_OPERATIONS = 2.0
# Giving work to somebody else upsets less: nothing is carried anywhere.
_RESOURCE_CHANGE_OPERATIONS = 0.5
# Shifting every operation by one time unit costs this share of what every job being that much later does.
_SHIFT_SHARE = 0.1
# The default rates hold for a machine's next working hours, and then halve again and again, down to a share.
_CALM_HOURS, _HALVING_HOURS, _LEAST_SHARE = 8, 3, 0.007


class MoveCosts:
    """The rates, and the previous place of each operation that the search is free to move."""

    def __init__(self, shop: Shop, floor: Floor) -> None:
        count, replan = len(shop.operations), shop.instance.replan
        free = [op for op in floor.previous if op not in floor.started and op not in floor.pins]
        self.movable = np.zeros(count, dtype=np.bool_)
        self.movable[free] = True
        self.previous_machines = np.full(count, NONE)
        self.previous_machines[free] = [floor.previous[operation].machine for operation in free]
        self.previous_ends = np.zeros(count, dtype=np.int64)
        self.previous_ends[free] = [floor.previous[operation].end for operation in free]
        # Pinned work may change its people too.
        self.previous_resources = {
            operation: staffing.resources
            for operation, staffing in floor.previous_staffing.items()
            if staffing.resources and operation not in floor.started
        }

        dues = shop.due_dates
        urgency = shop.makespan_cost + float(np.maximum(dues["tardiness_cost"], dues["earliness_cost"]).sum())
        urgency += shop.rates.changeover_cost + shop.rates.work_in_progress_cost * len(shop.jobs)
        typical_duration = float(shop.mode_durations.mean())
        # Where only being late at all is charged, that is spread over the time that a job takes.
        urgency += float(shop.rules.late_costs.sum()) / max(typical_duration * count / len(shop.jobs), 1)
        typical_delay_cost = typical_duration * urgency / len(shop.jobs)
        self.machine_change_cost = (
            replan.machine_change_cost
            if replan.HasField("machine_change_cost")
            else _MACHINE_CHANGE_OPERATIONS * typical_delay_cost
        )
        self.resource_change_cost = (
            replan.resource_change_cost
            if replan.HasField("resource_change_cost")
            else _RESOURCE_CHANGE_OPERATIONS * typical_delay_cost
        )
        self.shift_cost = (
            replan.shift_cost if replan.HasField("shift_cost") else _SHIFT_SHARE * urgency / count
        )
        # By operation.
        nearness = _nearness(floor, self.previous_machines, self.movable)
        self.machine_change_costs = self.machine_change_cost * np.maximum(
            nearness, replan.HasField("machine_change_cost")
        )
        self.rerouted = _rerouted(shop, floor)
        self.shift_costs = self.shift_cost * np.maximum(nearness, replan.HasField("shift_cost"))

    def of_machines(self, operations: Column, machines: Column) -> Floats:
        """The cost of running each operation on the machine beside it."""
        changed = self.movable[operations] & (machines != self.previous_machines[operations])
        changed |= self.rerouted[operations]
        return np.where(changed, self.machine_change_costs[operations], 0.0)

    def of_resources(self, operation: int, resources: Sequence[int]) -> float:
        """The cost of the needs that these resources take over from others."""
        previous = self.previous_resources.get(operation, ())
        if previous == resources:
            return 0.0
        kept = (Counter(previous) & Counter(resources)).total()
        return self.resource_change_cost * (min(len(previous), len(resources)) - kept)

    def total(
        self, machines: Column, ends: Column, resources: Sequence[Sequence[int]] | None = None
    ) -> float:
        """The cost of all moves in a schedule with these machines, ends and resources."""
        swaps = (
            sum(self.of_resources(op, resources[op]) for op in self.previous_resources) if resources else 0
        )
        shifts = float((self.shift_costs * np.abs(ends - self.previous_ends))[self.movable].sum())
        return float(self.of_machines(np.arange(len(machines)), machines).sum()) + shifts + swaps


def _rerouted(shop: Shop, floor: Floor) -> Mask:
    """Work that takes the place of a planned job's other routing, or of other parts, counts as moved."""
    rerouted = np.zeros(len(shop.operations), np.bool_)
    if floor.is_replan and shop.features.branches:
        planned = {row.job for row in floor.previous_plan.operations[:]}
        rerouted = np.array([job in planned for job in shop.job_ids])[shop.job_of] & ~shop.is_join
        rerouted[[*floor.previous, *floor.started]] = False
    return rerouted


def _nearness(floor: Floor, machines: Column, movable: Mask) -> Floats:
    """Calm is worth much in the next shift, and little next week."""
    nearness, planned = np.ones(len(machines)), np.flatnonzero(movable & (machines != NONE))
    starts = np.array([floor.previous[operation].start for operation in planned.tolist()], np.int64)
    worked = floor.ways.hours.worked
    ahead = worked(machines[planned], starts) - worked(machines[planned], np.full(len(planned), floor.now))
    hours = 24 * ahead * (Clock(floor.ways.shop.instance).unit / DAY)
    nearness[planned] = np.clip(0.5 ** ((hours - _CALM_HOURS).clip(min=0) / _HALVING_HOURS), _LEAST_SHARE, 1)
    return nearness
