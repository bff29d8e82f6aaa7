"""What has happened on the floor by the time of a replan."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.model.arcs import ArcKind
from glowshop_solver.model.arrays import FOREVER, NONE
from glowshop_solver.model.calendars.conversion import on_clock_of
from glowshop_solver.model.calendars.working_time import PlantHours
from glowshop_solver.model.needs import assigned
from glowshop_solver.model.rules import Supplies
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.violations import refuse, violation
from glowshop_solver.replan.history import History
from glowshop_solver.replan.opening import Opening
from glowshop_solver.replan.places import Place, Staffing, places_in, staffing_in
from glowshop_solver.replan.replay import Replay
from glowshop_solver.replan.ways import Ways


class _Use(NamedTuple):
    """A stretch of a machine's past."""

    end: int
    start: int
    family: str
    completed: bool = True


class Floor(Opening):
    """The work that has started, and the state in which it leaves the plant.

    Without a replan nothing has started, and the time is 0.
    """

    def __init__(self, shop: Shop, hours: PlantHours) -> None:
        super().__init__(Ways(shop, hours))
        self._shop, self._hours = shop, hours
        replan = shop.instance.replan
        self.is_replan, self.now = shop.instance.HasField("replan"), replan.now
        self.previous_plan = on_clock_of(shop.instance, replan.previous)
        self.previous = places_in(shop, self.previous_plan)
        self.previous_staffing = staffing_in(shop, self.previous_plan)

        history = History(self)
        if replan.followed_plan:
            Replay(self, history).run()
        history.await_last_batches()
        history.close_joins()
        self.runs, self.staffing = history.runs, history.staffing
        self.resumed, self.redone, self.slipped = history.resumed, history.redone, history.slipped
        # The spoiled attempts whose materials are still among the supplies, each with its start.
        scrapped = {(draw.job, draw.operation, draw.time) for draw in replan.ledger.scrap}
        self.spoiled = {
            operation: start
            for operation, start in history.spoiled.items()
            if (shop.operation_job_ids[operation], shop.operation_ids[operation], start) not in scrapped
        }
        self.started = {operation: run.place for operation, run in self.runs.items()}
        self.has_started = np.zeros(len(shop.operations), dtype=np.bool_)
        self.has_started[list(self.started)] = True
        refuse(self._skipped_steps())

        self.pins = {operation: pin for operation, pin in shop.pins.items() if self._holds(operation, pin)}
        if self.is_replan:
            self._take_over_machines(history)
            self._take_over_resources()

    @cached_property
    def handovers(self) -> dict[int, int]:
        """For started work, when its first batch has been made and its lag is over."""
        lags, batches = self._shop.lags.tolist(), self._shop.rules.transfer_batches.tolist()
        return {op: self.ways.first_batch_end(run, batches[op]) + lags[op] for op, run in self.runs.items()}

    @cached_property
    def ties(self) -> list[tuple[int, int]]:
        """The earlier and the later step of each maximum lag between work that is still to come."""
        if not self._shop.features.max_lags:
            return []
        befores, afters = self._shop.precedences
        is_tie = (
            (self._shop.arcs["max_lag"] < FOREVER) & ~self.has_started[befores] & ~self.has_started[afters]
        )
        return list(zip(befores[is_tie].tolist(), afters[is_tie].tolist(), strict=True))

    @cached_property
    def lost(self) -> dict[int, float]:
        """By material, what spoiled attempts have used up."""
        return dict(self.taken_by(self.spoiled))

    def seen_as(self, shop: Shop) -> Self:
        """The same past, for a shop with the same started work but other arcs or other waiting work."""
        if shop is self._shop:
            return self
        floor = copy.copy(self)
        floor._shop, floor.ways = shop, Ways(shop, self._hours)
        floor.pins = {operation: pin for operation, pin in self.pins.items() if operation in shop.pins}
        vars(floor).pop("ties", None)
        return floor

    def taken_by(self, operations: Iterable[int]) -> dict[int, float]:
        """By material, one lot for each time that an operation is listed."""
        rules, taken = self._shop.rules, defaultdict[int, float](float)
        for operation in operations if rules.material_ids else ():
            for lots in (rules.consumes, rules.consumes_made):
                for material, quantity in lots.get(operation, {}).items():
                    taken[material] += quantity
        return taken

    def _holds(self, operation: int, pin: tuple[int, int]) -> bool:
        """A pin lapses when its work has begun, or when the plan kept it and the floor could not."""
        is_missed = operation in self.slipped and self.previous[operation][:2] == pin
        return not (operation in self.started or operation in self.redone or is_missed)

    def _skipped_steps(self) -> Iterator[Violation]:
        shop = self._shop
        for number, operation in enumerate(shop.reported):
            for before, *_, kind in shop.incoming[operation] if operation != NONE else ():
                # The floor may have found a made material elsewhere.
                if before not in self.started and before not in self.redone and kind != ArcKind.PEG:
                    yield violation(
                        f"replan.actuals[{number}]",
                        f"{shop.name(operation)} has started, so {shop.name(before)} needs an actual too",
                    )

    def _take_over_resources(self) -> None:
        for run in self.runs.values():
            if run.end > self.now:
                self.holdings += self.ways.holdings(run._replace(start=self.now))
        used = self.taken_by([*self.runs, *self.spoiled])
        self.supplies = [
            Supplies(times, np.maximum(totals - used[material], 0))
            for material, (times, totals) in enumerate(self.supplies)
        ]

    def _take_over_machines(self, history: History) -> None:
        shop = self._shop
        logs = [[_Use(0, NONE, family)] for family in self.mounted]
        for mount in shop.instance.replan.mounts:
            logs[shop.machine_numbers[mount.machine]].append(_Use(mount.since, mount.since, mount.family))
        for start, end, operation, way in (*self.runs.values(), *history.attempts):
            if start < end:
                logs[way.machine].append(_Use(end, start, shop.families[operation], operation in self.runs))
        upcoming = self._upcoming()
        for machine, log in enumerate(logs):
            ends = [use.end for use in log if use.end > self.now]
            if self.ways.is_shared[machine]:
                self.places_taken[machine], ends = ends, []
            self.ready[machine] = max(ends, default=self.now)
            self.mounted[machine] = max(use for use in log if use.completed).family
            if shop.setups[machine]:
                self.first_setups[machine] = self._first_setups(machine, log, upcoming.get(machine, []))

    def _upcoming(self) -> dict[int, list[int]]:
        """The operation, or the load, that the previous plan has next on each machine."""
        queues: dict[int, list[int]] = defaultdict(list)
        for operation, place in sorted(self.previous.items(), key=lambda item: item[1].start):
            if place.start < place.end and operation not in self.started:
                queue = queues[place.machine]
                if not queue or self.previous[queue[0]] == place:
                    queue.append(operation)
        return queues

    def _first_setups(self, machine: int, log: list[_Use], upcoming: list[int]) -> dict[str, int]:
        """The setup that a machine still needs, once it is free, by the family that comes next."""
        last = max(use for use in log if use.completed)
        latest = max(log, key=lambda use: use.start)
        first = self.setups_from(machine, last.family)
        if not latest.completed:
            # The schedule will not show the abandoned attempt, and must hold without it too.
            idle = self._hours.of[machine].worked(last.end, self.ready[machine])
            first = {family: max(duration - idle, 0) for family, duration in first.items()}
            for family, duration in self.setups_from(machine, latest.family).items():
                first[family] = max(first.get(family, 0), duration)
        elif upcoming and (family := self._shop.families[upcoming[0]]) in first:
            staffing = max(
                (self.previous_staffing[op] for op in upcoming), key=lambda one: one.setup_resources
            )
            left = self._setup_left(first[family], last.end, self.previous[upcoming[0]], staffing)
            # It serves all families with the same attributes.
            columns = self._shop.setups[machine].columns
            first |= {other: left for other in first if columns[other] == columns[family]}
        return first

    def _setup_left(self, duration: int, free_since: int, place: Place, staffing: Staffing) -> int:
        """The setup that the plan needed by now is taken to be under way, if its people were there."""
        ready, needs = self.ready[place.machine], self._shop.needs.of_setup[place.machine]
        crew = assigned(needs, staffing.setup_resources)
        hours = self._hours.with_resources(place.machine, crew or ())
        left = hours.worked(ready, place.start)
        if crew:
            done = hours.worked(max(staffing.setup_start, free_since), ready)
            left = (staffing.setup_duration or duration) - max(done, 0)
        elif needs and not staffing.setup_resources:
            # An earlier replan found the setup done.
            left = 0 if staffing.mode != NONE else left
        return max(min(duration, left), duration - hours.worked(free_since, ready), 0)
