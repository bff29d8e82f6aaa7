"""One selection's operations, weakened until every schedule of every selection keeps their rules.

A step that may be split stands for its part that ends last, and is as short as a part can be. The steps of
a choice of routings are void: the least time of any routing lies on the arcs, and the least price on one of
those steps. The numbers stay, so the floor and the field paths still apply.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from glowshop.v1.instance_pb2 import Instance, Machine, Mode, Operation
from glowshop_solver.model.arrays import Records
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.model.layout import Options, part_of
from glowshop_solver.model.shop import Shop
from glowshop_solver.model.transports import Travel
from glowshop_solver.model.violations import quoted
from glowshop_solver.presolve.shared.arcs import SharedArcs, shortest_trips
from glowshop_solver.presolve.shared.materials import Totals, certain_pegs, totals_of
from glowshop_solver.presolve.shared.routings import Outline, outline_of
from glowshop_solver.replan.floor import Floor

NO_OPTIONS = Options({}, {})
# What a shop has worked out that does not depend on its operations.
_OF_THE_PLANT = "components", "features", "folded", "rates", "setups", "spreads"


class SharedView(NamedTuple):
    floor: Floor  # its arcs' lags include the travel
    most_parts: dict[int, int]  # by operation that stands for a part
    loads: Column  # by mode: the work of the whole step
    totals: Totals


def shared_view(floor: Floor, options: Options) -> SharedView:
    """`floor` has the options' first selection. Without anything to weaken, it is the view's floor."""
    shop, totals = floor.ways.shop, totals_of(floor, options)
    if not (options.leave_a_choice or shop.features.transports or shop.features.production):
        return SharedView(floor, {}, shop.mode_durations, totals)
    view = _SharedShop(floor, options)
    if shop.features.transports:
        view.stated_arcs["lag"] += shortest_trips(floor, view.stated_arcs)
        view.travel = Travel(Instance(machines=[Machine()] * len(shop.machine_ids)))
    view = view.pegged(certain_pegs(floor, view.rules, totals))
    loads = view.mode_durations.copy()
    for operation in view.most_parts:
        loads[view.mode_rows(operation)] = [mode.duration for mode in view.listed(operation).modes]
    return SharedView(floor.seen_as(view), view.most_parts, loads, totals)


class _SharedShop(Shop):
    def __init__(self, floor: Floor, options: Options) -> None:
        shop = floor.ways.shop
        vars(self).update(vars(shop.unpegged()))
        self.most_parts: dict[int, int] = {}
        self._job_ends: set[int] = set()
        self._heads = np.zeros(len(shop.operations), np.int64)
        self.stated_arcs = (
            self._weaken(shop, options, floor.now) if options.leave_a_choice else shop.stated_arcs.copy()
        )

    def listed(self, operation: int) -> Operation:
        return self.jobs[int(self.job_of[operation])].operations[int(self.steps["listed"][operation])]

    @cached_property
    def operation_releases(self) -> Column:
        return np.maximum(super().operation_releases, self._heads)

    def name(self, operation: int) -> str:
        if operation in self._job_ends:
            return f"job {quoted(self.job_ids[self.job_of[operation]])}"
        return super().name(operation)

    def _weaken(self, shop: Shop, options: Options, now: int) -> Records:
        """Returns the arcs."""
        for name in [name for name in vars(self) if isinstance(getattr(Shop, name, None), cached_property)]:
            if name not in _OF_THE_PLANT:
                del vars(self)[name]
        most: dict[int, dict[int, int]] = {}
        for (job, place), counts in options.parts.items():
            most.setdefault(job, {})[place] = max(counts)
        outlines = {
            job: outline_of(self.jobs[job], names, most.get(job, {}))
            for job, names in options.routings.items()
            if len(names) > 1
        }
        self.operations, self.last_operations = self.operations.copy(), self.last_operations.copy()
        is_void = np.zeros(len(self.operations), np.bool_)
        for job, outline in outlines.items():
            self._void_routing(job, outline, is_void)
        self._shorten(options, is_void)
        self.mode_counts = np.array([len(step.modes) for step in self.operations])
        self.pins = {operation: pin for operation, pin in self.pins.items() if not is_void[operation]}
        self.lags = self.lags * ~is_void
        self.due_dates = self._kept_dues(shop, is_void)

        arcs = SharedArcs(shop, outlines, is_void, self.last_operations)
        for job in outlines:
            for operation, gap in arcs.entries(job):
                self._heads[operation] = max(self.releases[job], now) + gap
        return arcs.all()

    def _kept_dues(self, shop: Shop, is_void: Mask) -> Records:
        """The jobs' due dates come last, and move with their ends."""
        dated = [number for number, job in enumerate(self.jobs) if job.HasField("due")]
        of_steps, of_jobs = np.split(shop.due_dates.copy(), [len(shop.due_dates) - len(dated)])
        of_jobs["operation"] = self.last_operations[dated]
        return np.concatenate((of_steps[~is_void[of_steps["operation"]]], of_jobs), dtype=of_jobs.dtype)

    def _void_routing(self, job: int, outline: Outline, is_void: Mask) -> None:
        own = range(self.job_begin[job], self.job_begin[job + 1])
        routed = [operation for operation in own if self.listed(operation).routing]
        has_spare_join = self.is_join[own[-1]] and not outline.has_one_last
        for operation in routed + [own[-1]] * bool(has_spare_join):
            self._void(operation, is_void)
        self.operations[routed[0]].modes[0].cost = outline.price
        if not outline.has_one_last:
            self.last_operations[job] = routed[0]
            self._job_ends.add(routed[0])

    def _shorten(self, options: Options, is_void: Mask) -> None:
        steps = zip(self.job_of.tolist(), self.steps["listed"].tolist(), strict=True)
        for operation, step in enumerate(steps):
            if (
                len(counts := options.parts.get(step, ())) < 2
                or is_void[operation]
                or self.is_join[operation]
            ):
                continue
            if self.steps["part"][operation] > 1:
                self._void(operation, is_void)
                continue
            self.operations[operation] = part_of(self.listed(operation), max(counts))
            self.most_parts[operation] = max(counts)

    def _void(self, operation: int, is_void: Mask) -> None:
        step, is_void[operation] = self.operations[operation], True
        self.operations[operation] = Operation(id=step.id, modes=[Mode(machine=step.modes[0].machine)])
