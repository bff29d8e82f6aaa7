"""The modes that an operation can use at all, and why one has none."""

from collections.abc import Iterator

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.model.violations import violation
from glowshop_solver.presolve.proofs.shifts import Outlook, modes_within_shifts
from glowshop_solver.presolve.proofs.staffing import StaffingChecks
from glowshop_solver.replan.floor import Floor

_MOST_NAMED = 20


def allowed_modes(floor: Floor) -> Mask:
    """All, but for pinned work only those on its machine."""
    shop = floor.ways.shop
    pinned_to = np.full(len(shop.operations), NONE)
    pinned_to[list(floor.pins)] = [machine for machine, _ in floor.pins.values()]
    machines = pinned_to[shop.mode_operations]
    allowed: Mask = (machines == NONE) | (machines == shop.mode_machines)
    return allowed


class UsableModes:
    """The modes that fit somewhere after given times."""

    def __init__(self, floor: Floor, releases: Column) -> None:
        self._shop = shop = floor.ways.shop
        self._releases = releases
        outlook = Outlook(shop, floor.ways.hours, int(releases.max()))
        self._allowed = allowed_modes(floor)
        self._has_hours = modes_within_shifts(outlook, releases)
        self._is_too_big = self._too_big()
        self.mask: Mask = self._allowed & self._has_hours & ~self._is_too_big
        self._staffing = StaffingChecks(floor, outlook)
        self._staffing.rule_out(self.mask, releases)
        self.mask |= floor.has_started[shop.mode_operations]

    def _too_big(self) -> Mask:
        shop = self._shop
        room = shop.rules.batch_capacities[shop.mode_machines]
        too_big: Mask = (
            (room > 0) & (shop.rules.sizes[shop.mode_operations] > room) & (shop.mode_durations > 0)
        )
        return too_big

    def stranded(self) -> list[int]:
        """The operations that have no mode left."""
        operations: list[int] = np.flatnonzero(
            ~np.logical_or.reduceat(self.mask, self._shop.mode_begin[:-1])
        ).tolist()
        return operations

    def faults(self) -> Iterator[Violation]:
        shop = self._shop
        for operation in self.stranded():
            rows = [row for row in shop.mode_rows(operation) if self._allowed[row]][:_MOST_NAMED]
            causes = []
            for row in rows:
                machine = shop.mode_machines[row]
                if self._is_too_big[row]:
                    size, room = shop.rules.sizes[operation], shop.rules.batch_capacities[machine]
                    causes.append(f"room for size {size} on {shop.machine_name(machine)}, which takes {room}")
                elif self._has_hours[row]:
                    causes.append(self._staffing.shortfall(row, int(self._releases[operation])))
                else:
                    manner = "in all" if shop.pausable[operation] else "without a pause"
                    causes.append(
                        f"{shop.mode_durations[row]} time units on {shop.machine_name(machine)} {manner}"
                    )
            verdict = "cannot be done" if self._has_hours[rows].any() else "fits no shift after it is ready"
            needs = "; or ".join(dict.fromkeys(causes))
            yield violation(
                f"{shop.path(operation)}.modes", f"{shop.name(operation)} {verdict}: it needs {needs}"
            )
