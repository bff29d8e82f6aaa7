"""An instance's process rules and prices, as columns."""

from collections import defaultdict
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from glowshop.v1.instance_pb2 import Instance, Job, Material, Operation
from glowshop_solver.model.arrays import FOREVER, NONE, Floats
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.model.features import Features, made_materials
from glowshop_solver.model.violations import quoted

QUANTITY_TOLERANCE = 1e-6
# For each operation that takes or makes any, the quantity by material.
Quantities: TypeAlias = dict[int, dict[int, float]]


class Supplies(NamedTuple):
    """A material's deliveries in the order of time, each with all that has arrived by then."""

    times: Column
    totals: Floats

    def time_of(self, total: float) -> int:
        """When this much has arrived in all; FOREVER if it never does."""
        if total <= QUANTITY_TOLERANCE:
            return 0
        delivery = int(np.searchsorted(self.totals, total - QUANTITY_TOLERANCE))
        return int(self.times[delivery]) if delivery < len(self.times) else FOREVER

    def total_by(self, time: int) -> float:
        arrived = int(np.searchsorted(self.times, time, side="right"))
        return float(self.totals[arrived - 1]) if arrived else 0.0


def latest_end(job: Job) -> int:
    deadline = job.deadline if job.HasField("deadline") else FOREVER
    return min(deadline, job.promised) if job.HasField("promised") else deadline


class Rules:
    """Each column is read on first use, and is filled with the default if no message states it."""

    def __init__(
        self,
        instance: Instance,
        operations: list[Operation],
        mode_count: int,
        features: Features,
        is_last: Mask,
    ) -> None:
        self._instance, self._operations, self._mode_count = instance, operations, mode_count
        self._features, self._is_last = features, is_last
        self.material_ids = [material.id for material in instance.materials]
        self.material_numbers = {name: number for number, name in enumerate(self.material_ids)}

    @cached_property
    def machine_capacities(self) -> Column:
        return column([m.capacity if m.HasField("capacity") else 1 for m in self._instance.machines])

    @cached_property
    def batch_capacities(self) -> Column:
        """By machine; 0 for one that is no oven."""
        return column([machine.batch_capacity for machine in self._instance.machines])

    @cached_property
    def sizes(self) -> Column:
        return self._optional("size", 1, self._features.ovens)

    @cached_property
    def transfer_batches(self) -> Column:
        """By operation; at least 1, and 1 on a step that no other of its job follows."""
        if not self._features.transfer_batches:
            return self._filled(1)
        batches = np.maximum(column([operation.transfer_batches for operation in self._operations]), 1)
        batches[self._is_last] = 1
        return batches

    @cached_property
    def max_lags(self) -> Column:
        """By operation; FOREVER for none."""
        return self._optional("max_lag", FOREVER, self._features.max_lags)

    @cached_property
    def step_releases(self) -> Column:
        """Each operation's own release, apart from its job's."""
        if not self._features.step_releases:
            return self._filled(0)
        return column([operation.release for operation in self._operations])

    @cached_property
    def deadlines(self) -> Column:
        """By job, the earlier of its deadline and its promise; FOREVER for neither."""
        if not self._features.deadlines:
            return np.full(len(self._instance.jobs), FOREVER)
        return column([latest_end(job) for job in self._instance.jobs])

    @cached_property
    def supplies(self) -> list[Supplies]:
        return [_supplies(material) for material in self._instance.materials]

    @cached_property
    def made(self) -> set[int]:
        """The materials that a step of any routing produces."""
        names = made_materials(self._instance) if self._features.production else ()
        return {self.material_numbers[name] for name in names if name in self.material_numbers}

    @cached_property
    def consumes(self) -> Quantities:
        """Of the materials that only deliveries bring."""
        if not self._features.materials:
            return {}
        return self._quantities("consumes", set(self.material_numbers.values()) - self.made)

    @cached_property
    def consumes_made(self) -> Quantities:
        return self._quantities("consumes", self.made)

    @cached_property
    def produces(self) -> Quantities:
        return self._quantities("produces", self.made)

    def _quantities(self, field: Literal["consumes", "produces"], materials: set[int]) -> Quantities:
        found: Quantities = defaultdict(lambda: defaultdict(float))
        for number, operation in enumerate(self._operations if materials else ()):
            for lot in getattr(operation, field):
                if (material := self.material_numbers.get(lot.material, NONE)) in materials:
                    found[number][material] += lot.quantity
        return {number: dict(quantities) for number, quantities in found.items()}

    @cached_property
    def late_costs(self) -> Floats:
        """By job; 0 for one without a due date."""
        jobs, usual = self._instance.jobs, self._instance.objective.late_cost
        if not self._features.late_costs:
            return np.zeros(len(jobs))
        return np.array(
            [(j.late_cost if j.HasField("late_cost") else usual) * j.HasField("due") for j in jobs]
        )

    @cached_property
    def mode_costs(self) -> Floats:
        """By row of the shop's modes."""
        if not self._features.mode_costs:
            return np.zeros(self._mode_count)
        return np.array([mode.cost for operation in self._operations for mode in operation.modes[:]])

    def material_name(self, material: int) -> str:
        return f"material {quoted(self.material_ids[material])}"

    def _filled(self, value: int) -> Column:
        return np.full(len(self._operations), value, dtype=np.int64)

    def _optional(self, field: Literal["size", "max_lag"], default: int, is_stated: bool) -> Column:
        if not is_stated:
            return self._filled(default)
        return column(
            [getattr(step, field) if step.HasField(field) else default for step in self._operations]
        )


def _supplies(material: Material) -> Supplies:
    deliveries = sorted((supply.time, supply.quantity) for supply in material.supplies)
    times, quantities = [time for time, _ in deliveries], [quantity for _, quantity in deliveries]
    return Supplies(column(times), np.cumsum(quantities, dtype=np.float64))
