"""The ways in which a single operation can run, whatever other work there is."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from glowshop_solver.model.arcs import Arc
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.working_time import Hours, PlantHours
from glowshop_solver.model.needs import Assignment, Need, assigned
from glowshop_solver.model.shop import Shop
from glowshop_solver.replan.places import Place, Staffing


class Way(NamedTuple):
    """A mode with its resources. In an oven, the duration and the right to pause are those of the load."""

    mode: int
    machine: int
    duration: int
    pausable: bool
    assignment: Assignment = ()

    @property
    def resources(self) -> tuple[int, ...]:
        return tuple([resource for resource, _ in self.assignment])

    def staffed_by(self, assignment: Assignment) -> "Way":
        return Way(self.mode, self.machine, self.duration, self.pausable, assignment)


class Booking(NamedTuple):
    start: int
    end: int
    operation: int
    way: Way

    @property
    def place(self) -> Place:
        return Place(self.way.machine, self.start, self.end)


class Holding(NamedTuple):
    """A stretch of time in which an amount of a resource is in use."""

    resource: int
    amount: int
    start: int
    end: int


class Ways:
    def __init__(self, shop: Shop, hours: PlantHours) -> None:
        self.shop, self.hours = shop, hours
        self.is_oven: list[bool] = (shop.rules.batch_capacities > 0).tolist()
        self.is_shared: list[bool] = (shop.rules.machine_capacities > 1).tolist()
        self._planned: dict[tuple[int, Place, Staffing], Way | None] = {}

    @cached_property
    def _mode_columns(self) -> tuple[list[int], list[int], list[int], list[bool]]:
        shop = self.shop
        columns = shop.mode_begin, shop.mode_machines, shop.mode_durations, shop.pausable
        begin, machines, durations, pausable = (column.tolist() for column in columns)
        return begin, machines, durations, pausable

    @cached_property
    def _travel(self) -> tuple[list[int], list[int]]:
        return self.shop.travel.rows.tolist(), self.shop.travel.columns.tolist()

    def row(self, operation: int, way: Way) -> int:
        """The row of the shop's modes."""
        return self._mode_columns[0][operation] + way.mode

    def modes(self, operation: int, machine: int | None = None) -> list[Way]:
        """An operation's modes, or those on one machine, without resources."""
        begin, machines, durations, pausable = self._mode_columns
        return [
            Way(mode, machines[row], durations[row], pausable[operation])
            for mode, row in enumerate(range(begin[operation], begin[operation + 1]))
            if machine is None or machines[row] == machine
        ]

    def needs(self, operation: int, way: Way) -> tuple[Need, ...]:
        return () if way.mode == NONE else self.shop.needs.of_mode[self.row(operation, way)]

    def planned(self, operation: int, place: Place, staffing: Staffing) -> Way | None:
        """The way that comes nearest to a schedule's row, if the operation has a mode on that machine."""
        key = operation, place, staffing
        if key not in self._planned:
            self._planned[key] = self._nearest(operation, place, staffing)
        return self._planned[key]

    def _nearest(self, operation: int, place: Place, staffing: Staffing) -> Way | None:
        ways = self.modes(operation, place.machine)
        if self.shop.features.needs:
            ways = [self.with_familiar(operation, way, staffing.resources) for way in ways]
        if len(ways) <= 1:
            return ways[0] if ways else None

        def distance(way: Way) -> tuple[bool, bool, int]:
            worked = self.hours_of(way).worked(place.start, place.end)
            return way.resources != staffing.resources, way.mode != staffing.mode, abs(way.duration - worked)

        return min(ways, key=distance)

    def with_familiar(self, operation: int, way: Way, resources: Sequence[int]) -> Way:
        """A mode with as many of these resources as can serve it, and otherwise each need's first."""
        needs = self.needs(operation, way)
        assignment = assigned(needs, resources)
        if assignment is None:
            unused, chosen = list(resources), []
            for need in needs:
                resource = next((one for one in unused if one in need.any_of), need.any_of[0])
                if resource in unused:
                    unused.remove(resource)
                chosen.append((resource, need.amount))
            assignment = tuple(chosen)
        return way.staffed_by(assignment)

    def as_loads(self, members: Iterable[tuple[int, Way, int]]) -> dict[int, Way]:
        """The ways of operations, given with their starts, if those that share an oven run as loads."""
        ways, loads = {}, defaultdict(list)
        for operation, way, start in members:
            ways[operation] = way
            if self.is_oven[way.machine] and way.duration:
                loads[way.machine, start].append(operation)
        for load in loads.values():
            duration, pausable = max(ways[op].duration for op in load), all(ways[op].pausable for op in load)
            ways |= {op: ways[op]._replace(duration=duration, pausable=pausable) for op in load}
        return ways

    def hours_of(self, way: Way) -> Hours:
        return self.hours.with_resources(way.machine, way.assignment)

    def at(self, operation: int, way: Way, ready: int) -> Booking:
        """The operation as early as the hours of its machine and resources allow."""
        start, end = self.hours_of(way).earliest(ready, way.duration, way.pausable)
        return Booking(start, end, operation, way)

    def holdings(self, booking: Booking) -> list[Holding]:
        way = booking.way
        if not way.assignment or not way.duration:
            return []
        worked, holdings = self.hours_of(way).parts(booking.start, booking.end), []
        for resource, amount in way.assignment:
            parts = worked
            if worked != [booking[:2]] and self.shop.needs.held_while_paused[resource]:
                parts = self.hours.of_resource(resource, amount).parts(booking.start, booking.end)
            for start, end in parts:
                holdings.append(Holding(resource, amount, start, end))
        return holdings

    def absentee(self, way: Way, start: int) -> int:
        """A resource whose absence delays work that begins at this time, or NONE."""

        def end_with(*assignment: tuple[int, int]) -> int:
            hours = self.hours.with_resources(way.machine, assignment)
            return hours.earliest(start, way.duration, way.pausable)[1]

        ends = {NONE: end_with()} | {one[0]: end_with(one) for one in way.assignment}
        return max(ends, key=ends.__getitem__)

    def lag(self, arc: Arc, earlier: int, later: int) -> int:
        """With the travel between these machines."""
        if not (arc.is_trip and self.shop.features.transports):
            return arc.lag
        rows, columns = self._travel
        return arc.lag + int(self.shop.travel.cells[rows[earlier] + columns[later]])

    def first_batch_end(self, run: Booking, batches: int) -> int:
        if batches == 1:
            return run.end
        return min(self.hours_of(run.way).after_working(run.start, _batch(run.way, batches)), run.end)

    def handover(self, arc: Arc, before: Booking, machine: int) -> int:
        """When the first batch is at the later step's machine."""
        return self.first_batch_end(before, arc.batches) + self.lag(arc, before.way.machine, machine)

    def ready_after(self, arc: Arc, before: Booking, way: Way) -> int:
        """When the later step may start in this way, if it is not to run out of batches."""
        arrival = before.end + self.lag(arc, before.way.machine, way.machine)
        if arc.batches == 1:
            return arrival
        fed = self.hours_of(way).before_working(arrival, way.duration - _batch(way, arc.batches))
        return max(self.handover(arc, before, way.machine), fed)

    def end_after(self, arc: Arc, before: Booking, way: Way) -> int:
        """When the later step can end at the soonest, if it is under way and waits for its last batch."""
        if arc.batches == 1:
            return 0
        arrival = before.end + self.lag(arc, before.way.machine, way.machine)
        return self.hours_of(way).after_working(arrival, _batch(way, arc.batches))

    @cached_property
    def pegged_supplies(self) -> dict[int, tuple[int, int]]:
        """For work that is pegged to supplies of made materials, when the last arrives, and its material."""
        pegs = self.shop.pegs[self.shop.pegs["time"] > 0][["time", "material", "taker"]]
        return {taker: (time, material) for time, material, taker in sorted(pegs.tolist())}


def _batch(way: Way, batches: int) -> int:
    return -(-way.duration // batches)
