"""What a schedule says of each operation, in the shop's numbers."""

from typing import NamedTuple

from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.shop import Shop


class Place(NamedTuple):
    """Where and when an operation runs."""

    machine: int
    start: int
    end: int


class Staffing(NamedTuple):
    """How and by whom an operation is done. A resource that is gone reads as NONE."""

    mode: int = NONE  # an index into the operation's modes
    resources: tuple[int, ...] = ()
    setup_start: int = NONE  # only for a setup that needs resources
    setup_resources: tuple[int, ...] = ()
    setup_duration: int = 0


def rows_in(shop: Shop, schedule: Schedule) -> dict[int, ScheduledOperation]:
    rows = schedule.operations[:]
    found = dict(zip(shop.numbers_of(rows), rows, strict=True)) if rows else {}
    found.pop(NONE, None)
    return found


def places_in(shop: Shop, schedule: Schedule) -> dict[int, Place]:
    """The places that a schedule gives to the shop's operations. A machine that is gone reads as NONE."""
    return {
        operation: Place(shop.machine_numbers.get(row.machine, NONE), row.start, row.end)
        for operation, row in rows_in(shop, schedule).items()
    }


def staffing_in(shop: Shop, schedule: Schedule) -> dict[int, Staffing]:
    def staffing(row: ScheduledOperation) -> Staffing:
        mode = row.mode if row.HasField("mode") else NONE
        if not shop.needs.resource_ids:
            return Staffing(mode)
        # A slice is much quicker to go through than the field itself.
        resources = shop.needs.numbers(row.resources[:])
        if not row.setup_resources:
            return Staffing(mode, resources)
        setters = shop.needs.numbers(row.setup_resources[:])
        return Staffing(mode, resources, row.setup_start, setters, row.setup_duration)

    return {operation: staffing(row) for operation, row in rows_in(shop, schedule).items()}
