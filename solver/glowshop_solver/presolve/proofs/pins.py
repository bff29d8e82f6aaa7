"""Why pinned operations cannot all keep their places."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.violations import quoted, violation
from glowshop_solver.presolve.proofs.earliest import EarliestTimes, Option
from glowshop_solver.presolve.proofs.pinned_resources import overbooked_resources
from glowshop_solver.presolve.proofs.staffing import routed_work
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.ways import Booking


def pin_faults(floor: Floor, earliest: EarliestTimes) -> Iterator[Violation]:
    shop = floor.ways.shop
    for operation, cause in _Pins(floor, earliest).faults():
        machine, start = floor.pins[operation]
        pin = f"{shop.name(operation)} is pinned to {shop.machine_name(machine)} at time {start}"
        yield violation(f"{shop.path(operation)}.pinned", f"{pin}, but {cause}")


class _Pins:
    def __init__(self, floor: Floor, earliest: EarliestTimes) -> None:
        self._floor, self._earliest, self._ways, self._shop = floor, earliest, floor.ways, floor.ways.shop
        # Each way in which a pinned operation can start on time.
        self._bookings: dict[int, list[Booking]] = {}
        for operation, (_, start) in sorted(floor.pins.items(), key=lambda pin: pin[1][1]):
            bookings = [self._ways.at(operation, option.way, start) for option in earliest.options[operation]]
            self._bookings[operation] = [one for one in bookings if one.start == start and one.end < FOREVER]

    def faults(self) -> Iterator[tuple[int, str]]:
        queues, placed = defaultdict[int, list[Booking]](list), {}
        for operation, bookings in self._bookings.items():
            yield from ((operation, cause) for cause in self._unreachable(operation))
            if not bookings:
                yield operation, self._closed(operation, self._earliest.options[operation][0])
            elif all(booking.way.duration for booking in bookings):
                queues[bookings[0].way.machine].append(min(bookings))
                placed[operation] = bookings
        for machine, queue in queues.items():
            yield from (self._crowded if self._ways.is_shared[machine] else self._clashes)(machine, queue)
        if self._shop.features.needs:
            exact = {
                op: placed[op] for op in placed if all(one.is_exact for one in self._earliest.options[op])
            }
            yield from overbooked_resources(self._floor, exact)

    def _unreachable(self, operation: int) -> Iterator[str]:
        shop, floor, earliest = self._shop, self._floor, self._earliest
        start, release = floor.pins[operation][1], shop.operation_releases[operation]
        delivery, material = max(
            earliest.delivery(operation), self._ways.pegged_supplies.get(operation, (0, NONE))
        )
        if start < floor.now:
            yield f"it has not started and it is now time {floor.now}"
        elif start < release == shop.rules.step_releases[operation]:
            yield f"it is released only at time {release}"
        elif start < release == shop.releases[shop.job_of[operation]]:
            yield f"its job is released only at time {release}"
        elif start < delivery:
            yield f"enough of {shop.rules.material_name(material)} arrives only at time {delivery}"
        elif start < release:
            yield f"in no routing can the steps before it end before time {release}"
        for arc in shop.incoming[operation]:
            name, end, handover = shop.name(arc.before), earliest.ends[arc.before], earliest.handover(arc)
            wait = "a lag" if arc.lag == shop.lags[arc.before] else "travel, lags or other steps"
            ends = f"{name} cannot end before time {end}"
            ends += f" and is followed by {wait} of {arc.lag} time units" if arc.lag else ""
            if handover > start:
                yield f"{name} passes on its first batch only at time {handover}" if arc.batches > 1 else ends
            elif arc.batches > 1 and self._runs_dry(operation, end + arc.lag, arc.batches):
                yield f"it would run out of batches: {ends}"

    def _runs_dry(self, operation: int, arrival: int, batches: int) -> bool:
        """Whether pinned work comes to its last batch before that arrives, in whichever way it runs."""
        start = self._floor.pins[operation][1]
        for way, hours, is_exact in self._earliest.options[operation]:
            last_batch = way.duration - -(-way.duration // batches)
            begins = hours.after_working(start, last_batch + 1) - 1 if way.duration else start
            if not is_exact or begins >= min(arrival, self._ways.hours.horizon):
                return False
        return True

    def _closed(self, operation: int, option: Option) -> str:
        start, way = self._floor.pins[operation][1], option.way
        bare = self._ways.at(operation, way._replace(assignment=()), start)
        if bare.start != start:
            is_open = self._ways.hours.of[way.machine].worked(start, start + 1)
            return "the machine closes before it would end" if is_open else "the machine is closed then"
        absentee = self._ways.absentee(way, start)
        name = "a resource that it needs" if absentee == NONE else self._shop.needs.resource_name(absentee)
        return (
            f"{name} leaves before it would end"
            if option.hours.worked(start, start + 1)
            else f"{name} is away then"
        )

    def _crowded(self, machine: int, queue: list[Booking]) -> Iterator[tuple[int, str]]:
        capacity, ends = self._shop.rules.machine_capacities[machine], self._floor.places_taken[machine]
        for booking in queue:
            ends = [end for end in ends if end > booking.start]
            if len(ends) >= capacity:
                yield (
                    booking.operation,
                    f"pinned and running work takes all {capacity} places until time {min(ends)}",
                )
            else:
                ends.append(booking.end)

    def _clashes(self, machine: int, queue: list[Booking]) -> Iterator[tuple[int, str]]:
        shop, hours = self._shop, self._ways.hours.of[machine]
        free, earlier, is_oven = self._floor.ready[machine], NONE, self._ways.is_oven[machine]
        for _, members in groupby(queue, lambda booking: booking.start if is_oven else booking.operation):
            load = list(members)
            start, operation = load[0].start, load[0].operation
            yield from self._load_faults(load) if is_oven else ()
            if self._floor.now <= start < free:
                other = "running work" if earlier == NONE else f"the pinned {shop.name(earlier)}"
                yield operation, f"{other} holds the machine until time {free}"
            elif start >= free and shop.setups[machine]:
                gap = hours.worked(free, start)
                if gap < (needed := self._quickest_change(machine, earlier, shop.families[operation], gap)):
                    since = "" if earlier == NONE else f" after the pinned {shop.name(earlier)}"
                    yield operation, f"its setup{since} needs {needed} time units and has {gap} time units"
            if (end := max(member.end for member in load)) > free:
                free, earlier = end, operation

    def _load_faults(self, load: list[Booking]) -> Iterator[tuple[int, str]]:
        shop, first, longest = self._shop, load[0].operation, max(load, key=lambda member: member.end)
        room, size = shop.rules.batch_capacities[longest.way.machine], 0
        for _, _, operation, way in load:
            size += shop.rules.sizes[operation]
            if shop.families[operation] != shop.families[first]:
                yield (
                    operation,
                    f"that load is for family {quoted(shop.families[first])}: {shop.name(first)} is in it",
                )
            elif size > room:
                yield operation, f"the pins in that load have a size of {size}, and it takes {room}"
            elif not way.pausable and longest.end - longest.start > longest.way.duration:
                yield (
                    operation,
                    f"it cannot pause, and the load with the pinned {shop.name(longest.operation)} must",
                )

    def _quickest_change(self, machine: int, earlier: int, family: str, enough: int) -> int:
        """The least working time from pinned work to a family, or any that is no more than enough.

        Setups may break the triangle inequality, so running other work in between can beat the direct setup.
        """
        shop, setups, first = self._shop, self._shop.setups[machine], self._floor.first_setups[machine]

        def direct(after: str) -> int:
            return first.get(after, 0) if earlier == NONE else setups.duration(shop.families[earlier], after)

        quickest = direct(family)
        if quickest <= enough:
            return quickest
        bridges = self._bridges(machine)
        ends = {other: direct(other) + duration for other, duration in bridges.items()}
        while ends and ends[nearest := min(ends, key=ends.__getitem__)] < quickest and quickest > enough:
            end = ends.pop(nearest)
            quickest = min(quickest, end + setups.duration(nearest, family))
            ends = {
                one: min(time, end + setups.duration(nearest, one) + bridges[one])
                for one, time in ends.items()
            }
        return quickest

    def _bridges(self, machine: int) -> dict[str, int]:
        """The shortest work of each family that could run between two pins on a machine."""
        shop, floor, shortest = self._shop, self._floor, routed_work(self._shop, machine)
        rows = np.flatnonzero((shop.mode_machines == machine) & (shop.mode_durations > 0))
        for operation, duration in zip(
            shop.mode_operations[rows].tolist(), shop.mode_durations[rows].tolist(), strict=True
        ):
            is_queued = operation in floor.pins and all(one.way.duration for one in self._bookings[operation])
            if not is_queued and operation not in floor.started:
                shortest[shop.families[operation]] = min(
                    duration, shortest.get(shop.families[operation], FOREVER)
                )
        return shortest
