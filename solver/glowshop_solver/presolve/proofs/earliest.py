"""Times before which operations cannot start or end, even if no other work is in their way."""

from collections import defaultdict
from collections.abc import Container, Iterable
from heapq import heappop, heappush
from typing import NamedTuple

from glowshop_solver.model.arcs import Arc
from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.calendars.working_time import Hours, PlantHours
from glowshop_solver.model.columns import Mask
from glowshop_solver.presolve.proofs.staffing import crews
from glowshop_solver.replan.floor import Floor
from glowshop_solver.replan.ways import Way

# Each crew that could serve an operation is timed on its own, up to this many. Among very many operations
# that takes too long, so there only pins get such care, and needs with a choice count as always met.
_MOST_CREWS, _MOST_OPERATIONS_WITH_CREWS = 16, 5000
# Maximum lags can push steps later without end. The times hold whenever the pushing is cut short.
_MOST_PUSHES = 20_000


class Option(NamedTuple):
    way: Way
    hours: Hours
    # Otherwise the work may last longer: in a load, in fewer parts, or with people whom the way leaves out.
    is_exact: bool


class EarliestTimes:
    """For some operations and all that precedes them. A pinned operation is where its pin puts it."""

    def __init__(
        self,
        floor: Floor,
        hours: PlantHours,
        usable: Mask,
        operations: Iterable[int],
        parts: Container[int] = (),
    ) -> None:
        """`parts` are the operations that stand for a part of any size."""
        self._parts = parts
        self._floor, self._hours, self._usable, self._shop = floor, hours, usable, floor.ways.shop
        shop, wanted = self._shop, {operation for operation in operations if operation not in floor.started}
        # In an order in which they can run.
        self.operations = sorted(
            {*wanted, *shop.ancestors(wanted, floor.started)}, key=shop.precedence_rank.__getitem__
        )
        self._releases: list[int] = shop.operation_releases.clip(min=floor.now).tolist()
        self._batches = shop.rules.transfer_batches.tolist()
        self.options = {operation: self._options(operation) for operation in self.operations}
        self.readies: dict[int, int] = {}
        self.starts: dict[int, int] = {}
        self.ends = {operation: place.end for operation, place in floor.started.items()}
        self._first_batch_ends = {op: time - int(shop.lags[op]) for op, time in floor.handovers.items()}
        # Steps that must end later than they could, each with that end and the step that it must wait for.
        self.pushed: dict[int, tuple[int, int]] = {}
        for operation in self.operations:
            self._time(operation)

    def _options(self, operation: int) -> list[Option]:
        ways, options = self._floor.ways, []
        is_careful = len(self.operations) <= _MOST_OPERATIONS_WITH_CREWS or operation in self._floor.pins
        for way in ways.modes(operation):
            if self._usable[ways.row(operation, way)]:
                needs = ways.needs(operation, way) if way.duration else ()
                known = crews(needs, _MOST_CREWS if is_careful else 1) if needs else [()]
                certain = tuple((need.any_of[0], need.amount) for need in needs if len(need.any_of) == 1)
                is_exact = known is not None and not (ways.is_oven[way.machine] and way.duration)
                is_exact &= operation not in self._parts
                for crew in known or [certain]:
                    staffed = way.staffed_by(crew) if crew else way
                    options.append(Option(staffed, self._hours.with_resources(way.machine, crew), is_exact))
        return options

    def delivery(self, operation: int) -> tuple[int, int]:
        """When enough has arrived for this operation alone, and which material comes last."""
        supplies, quantities = self._floor.supplies, self._shop.rules.consumes.get(operation, {})
        return max(((supplies[one].time_of(q), one) for one, q in quantities.items()), default=(0, NONE))

    def latest_pinned_end(self, operation: int) -> int:
        """FOREVER if that is not known."""
        start, options = self._floor.pins[operation][1], self.options[operation]
        end = max(hours.earliest(start, way.duration, way.pausable)[1] for way, hours, _ in options)
        return end if end <= self._hours.horizon and all(option.is_exact for option in options) else FOREVER

    def handover(self, arc: Arc) -> int:
        return (self._first_batch_ends if arc.batches > 1 else self.ends)[arc.before] + arc.lag

    def _time(self, operation: int) -> None:
        floor, arcs = self._floor, self._shop.incoming[operation]
        ready = max([self._releases[operation], *map(self.handover, arcs)])
        if floor.supplies:
            ready = max(ready, self.delivery(operation)[0])
        pin, least_end = floor.pins.get(operation), self.pushed.get(operation, (0, NONE))[0]
        batched = [arc for arc in arcs if arc.batches > 1 and not pin]
        times = []
        for way, hours, is_exact in self.options[operation]:
            duration = way.duration
            since, end = max(ready, floor.ready[way.machine] if duration else 0), least_end
            # Work that must end late must start late, as far as its hours are known.
            if least_end and is_exact:
                last_unit = min(least_end, self._hours.horizon) - 1
                since = max(since, hours.before_working(last_unit, duration - 1) if duration else least_end)
            for arc in batched:
                arrival, batch = self.ends[arc.before] + arc.lag, -(-duration // arc.batches)
                end = max(end, hours.after_working(arrival, batch))
                if is_exact:
                    since = max(
                        since, hours.before_working(min(arrival, self._hours.horizon), duration - batch)
                    )
            start, own_end = hours.earliest(pin[1] if pin else since, duration, way.pausable)
            end = passed_on = max(end, own_end)
            if self._batches[operation] > 1:
                passed_on = hours.after_working(start, -(-duration // self._batches[operation]))
            times.append((start, end, passed_on))
        start, end, passed_on = (min(FOREVER, *column) for column in zip(*times, strict=True))
        self.readies[operation], self.starts[operation] = ready, pin[1] if pin else start
        self.ends[operation], self._first_batch_ends[operation] = end, passed_on

    def close_waits(self, give_up_after: int) -> int:
        """Push steps later until none is followed by too long a wait.

        Returns NONE, or the first step that this pushes past the given time.
        """
        shop, floor, rank = self._shop, self._floor, self._shop.precedence_rank
        successors = defaultdict[int, list[int]](list)
        for operation in self.operations:
            for before in shop.predecessors[operation]:
                successors[before].append(operation)
        pending = [(rank[operation], operation) for operation in self.operations]
        queued = set(self.operations)
        for _ in range(4 * len(pending) + _MOST_PUSHES):
            if not pending:
                break
            operation = heappop(pending)[1]
            queued.remove(operation)
            was = self.ends[operation], self._first_batch_ends[operation]
            self._time(operation)
            if operation in self.pushed and self.starts[operation] >= give_up_after:
                return operation
            stale = (
                list(successors[operation])
                if was != (self.ends[operation], self._first_batch_ends[operation])
                else []
            )
            for before, _, _, max_lag, _, _ in shop.incoming[operation]:
                least_end = self.starts[operation] - max_lag
                if least_end > self.ends[before] and before not in floor.started and before not in floor.pins:
                    self.pushed[before] = max(self.pushed.get(before, (0, NONE)), (least_end, operation))
                    stale.append(before)
            for other in set(stale) - queued:
                queued.add(other)
                heappush(pending, (rank[other], other))
        return NONE
