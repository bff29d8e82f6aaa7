"""What a replan charges for moving operations, which keeps the floor calm."""

import numpy as np

from glowshop_solver.problem.arrays import NONE, Floats
from glowshop_solver.problem.replan.floor import Floor
from glowshop_solver.problem.shop import Column, Shop

# A change of machine must save as much as this many operations' time costs a typical late job.
_MACHINE_CHANGE_OPERATIONS = 2.0
# Shifting every operation by one time unit costs this share of what every job being that much later does.
_SHIFT_SHARE = 0.05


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

        dues = shop.due_dates
        urgency = shop.makespan_cost + float(np.maximum(dues["tardiness_cost"], dues["earliness_cost"]).sum())
        typical_delay_cost = float(shop.mode_durations.mean()) * urgency / len(shop.jobs)
        self.machine_change_cost = (
            replan.machine_change_cost
            if replan.HasField("machine_change_cost")
            else _MACHINE_CHANGE_OPERATIONS * typical_delay_cost
        )
        self.shift_cost = (
            replan.shift_cost if replan.HasField("shift_cost") else _SHIFT_SHARE * urgency / count
        )

    def of_machines(self, operations: Column, machines: Column) -> Floats:
        """The cost of running each operation on the machine beside it."""
        changed = self.movable[operations] & (machines != self.previous_machines[operations])
        return np.where(changed, self.machine_change_cost, 0.0)

    def total(self, machines: Column, ends: Column) -> float:
        """The cost of all moves in a schedule with these machines and ends."""
        shifts = int(np.abs(ends - self.previous_ends)[self.movable].sum())
        return float(self.of_machines(np.arange(len(machines)), machines).sum()) + self.shift_cost * shifts
