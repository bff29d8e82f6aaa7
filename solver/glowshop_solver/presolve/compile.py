"""From an Instance to the arrays that the search works on.

A replan needs nothing special from the search. Work that has started becomes a pin of no duration at its end,
frozen work an ordinary pin, and the cost of moving becomes due dates and costs on modes.
"""

import copy
from collections.abc import Callable
from functools import cached_property

import numpy as np

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.collector import collector_paused
from glowshop_solver.model.arcs import are_trips
from glowshop_solver.model.arrays import (
    ARC,
    DUE,
    MACHINE,
    MODE,
    OPERATION,
    Placement,
    Problem,
    Records,
)
from glowshop_solver.model.calendars.buckets import index_windows
from glowshop_solver.model.columns import Column, Mask, point_to
from glowshop_solver.model.features import Features
from glowshop_solver.model.flow import flow_of
from glowshop_solver.model.layout import Options
from glowshop_solver.model.paths import earliest_times
from glowshop_solver.model.setups import SetupTables
from glowshop_solver.presolve.options import as_planned, settled
from glowshop_solver.presolve.placements import placement_from, staffed
from glowshop_solver.presolve.selection import (
    Selection,
    first_selection,
    has_other_peggings,
    is_viable,
    reselection,
)
from glowshop_solver.presolve.turns import pegged_as_planned
from glowshop_solver.replan.move_costs import MoveCosts
from glowshop_solver.replan.places import Place, Staffing, places_in, staffing_in
from glowshop_solver.replan.repair import Repair
from glowshop_solver.replan.undisturbed import undisturbed_places

# An order without a due date would wait for an empty plant, in which it runs through soonest. But no plant
# stays empty, so where the search seeks an expected cost, the wait costs this share of time on the floor.
_NUDGE = 0.1


@collector_paused()
def compile_instance(instance: Instance, horizon: int | None = None) -> "CompiledInstance":
    """Validate and compile an instance, with its weekly calendars expanded up to the horizon.

    Of several routings, parts or pegs, the likeliest are taken; see `CompiledInstance.following`.
    Raises InvalidInputError if it is malformed, and ImpossibleError if it is proven to have no schedule.
    """
    compiled = CompiledInstance(first_selection(instance, horizon))
    if instance.replan.frozen_horizon and not instance.replan.accepted and compiled.is_viable:
        repair = compiled.repair
        staffing = {operation: repair.staffing[operation] for operation in repair.frozen}
        compiled.frozen, compiled.frozen_staffing, compiled.reasons = repair.frozen, staffing, repair.reasons
    held = [*compiled.floor.started, *compiled.frozen]
    if compiled.has_options and held:
        held += compiled.shop.ancestors(compiled.frozen, compiled.floor.started)
        compiled.options = settled(compiled.options, compiled.shop, held)
    _ = compiled.problem
    return compiled


def needs_booking(features: Features) -> bool:
    """Whether an instance has resources or rules that a `Problem` leaves out."""
    return any(features._replace(step_releases=False, windows=False, branches=False, production=False))


class CompiledInstance:
    """One selection of an instance's steps, the search's view of it, and the way between the two."""

    def __init__(self, selection: Selection) -> None:
        self.floor, self.options, self.usable = selection
        self.shop, self.hours = self.floor.ways.shop, self.floor.ways.hours
        self.instance = self.shop.instance
        self.move_costs = MoveCosts(self.shop, self.floor)
        # The places that frozen work keeps, and the reason that each frozen operation has if it moves.
        self.frozen: dict[int, Place] = {}
        self.frozen_staffing: dict[int, Staffing] = {}
        self.reasons: dict[int, str] = {}

    @property
    def has_options(self) -> bool:
        """Whether a schedule may take other routings or parts."""
        return self.options.leave_a_choice

    @cached_property
    def has_choices(self) -> bool:
        """Whether a schedule may take other routings, parts or pegs. Then it need not fit `problem`."""
        return self.has_options or has_other_peggings(self.shop)

    @cached_property
    def is_viable(self) -> bool:
        """False if this selection plainly has no schedule, though another may."""
        return not self.has_choices or is_viable(self.floor, self.shop)

    @collector_paused()
    def following(self, plan: Schedule, options: Options | None = None) -> "CompiledInstance":
        """The instance with the routings, parts and pegs of a plan, as far as it allows them.

        `options` selects other routings and parts, and must hold the instance's own.
        """
        if not self.has_choices:
            return self
        options = options or as_planned(self.shop, self.options, plan)
        return self._derived(reselection(self.floor, options, options.selected(), None), plan)

    def reaching(self, horizon: int) -> "CompiledInstance":
        """The same selection, with the calendars expanded further."""
        if not self.has_choices:
            return compile_instance(self.instance, horizon)
        return self._derived(reselection(self.floor, self.options, self.options.selected(), horizon), None)

    @collector_paused()
    def with_alternatives(self, laid_out: Options, plan: Schedule) -> "CompiledInstance":
        """With the operations of some other options as well. No arcs tie them until `opened`."""
        return self._derived(reselection(self.floor, self.options, laid_out, None), plan)

    def _derived(self, selection: Selection, plan: Schedule | None) -> "CompiledInstance":
        """It has the plan's pegs, or else these."""
        other, floor, shop = CompiledInstance(selection), selection.floor, selection.floor.ways.shop
        if plan is None:
            other.shop = shop.pegged(self.shop.pegs)
        else:
            other.shop = pegged_as_planned(shop, places_in(shop, plan), floor.started, floor.lost)
        numbers, keys = other.shop.operation_numbers, self.shop.keys
        kept = {op: numbers[keys[op]] for op in (*self.frozen, *self.reasons) if keys[op] in numbers}
        other.frozen = {kept[op]: place for op, place in self.frozen.items()}
        other.frozen_staffing = {kept[op]: staffing for op, staffing in self.frozen_staffing.items()}
        other.reasons = {kept[op]: reason for op, reason in self.reasons.items() if op in kept}
        _ = other.problem
        return other

    def opened(self) -> "CompiledInstance":
        """For a timetable that makes the choices itself: with the arcs of all options, and no pegs."""
        view, operations = copy.copy(self), self.problem.operations.copy()
        view.shop = self.shop.with_all_options()
        operations["job"] = view.shop.chain_of
        operations["release"] = np.where(operations["pinned"], operations["release"], view._releases)
        arcs = view._arcs(operations)
        view.problem = self.problem._replace(
            job_begin=view.shop.chain_begin.astype(np.int32),
            operations=operations,
            arcs=arcs,
            outgoing=np.argsort(arcs["before"], kind="stable").astype(np.int32),
        )
        return view

    @property
    def _releases(self) -> Column:
        return np.maximum(self.shop.operation_releases, self.floor.now) * ~self.shop.is_join

    @property
    def needs_booking(self) -> bool:
        return needs_booking(self.shop.features)

    @cached_property
    def repair(self) -> Repair:
        return Repair(self.floor, self.usable)

    @cached_property
    @collector_paused()
    def repaired(self) -> Placement | None:
        """A replan's previous plan, shifted right around the frozen work, with new work after it.

        It is feasible, unless it misses one of the instance's own pins.
        """
        if not (self.instance.HasField("replan") and self.is_viable):
            return None
        return self._placement(self.repair.whole_plan(), lambda: self.repair.staffing)

    @cached_property
    @collector_paused()
    def undisturbed(self) -> Placement | None:
        """A replan's previous plan without the jobs that no longer fit their places."""
        if not self.instance.HasField("replan"):
            return None
        return self._placement(undisturbed_places(self.floor), lambda: self.floor.previous_staffing)

    @cached_property
    def earliest(self) -> tuple[Column, Column]:
        """The times before which each operation could not start, and not end, even in an empty plant."""
        return earliest_times(self.problem)

    @property
    def earliest_ends(self) -> Column:
        return self.earliest[1]

    def placement_of(self, schedule: Schedule) -> Placement:
        """A schedule as arrays. The mode is NONE for missing work, and where the machine is ruled out."""
        return self._placement(places_in(self.shop, schedule), lambda: staffing_in(self.shop, schedule))

    def _placement(self, places: dict[int, Place], staffing: Callable[[], dict[int, Staffing]]) -> Placement:
        placement = placement_from(self.problem, self.floor, self.hours, places)
        if not self.needs_booking:
            return placement
        indices = self.mode_rows - self.shop.mode_begin[self.shop.mode_operations[self.mode_rows]]
        return staffed(self.problem, indices, placement, staffing())

    @cached_property
    def problem(self) -> Problem:
        shop, floor = self.shop, self.floor
        operations = np.zeros(len(shop.operations), dtype=OPERATION)
        operations["job"], operations["pausable"] = shop.chain_of, shop.pausable
        operations["release"], operations["is_join"] = self._releases, shop.is_join
        starts = {operation: start for operation, (_, start) in floor.pins.items()}
        starts |= {operation: place.start for operation, place in self.frozen.items()}
        starts |= {operation: place.end for operation, place in floor.started.items()}
        operations["release"][list(starts)] = list(starts.values())
        operations["pinned"][list(starts)] = True

        self.setup_tables = tables = SetupTables(shop)
        modes = self._modes(operations, self._usable_modes(), tables)
        machines = np.zeros(len(shop.machine_ids), dtype=MACHINE)
        machines["ready"] = floor.ready
        machines["travel_row"], machines["travel_column"] = shop.travel.rows, shop.travel.columns
        machines["initial_setup_row"] = [
            tables.add_row(machine, durations, floor.mounted[machine])
            for machine, durations in enumerate(floor.first_setups)
        ]
        machines["windows_begin"], machines["windows_end"] = self.hours.begins, self.hours.ends
        buckets = index_windows(machines, self.hours.windows)
        arcs = self._arcs(operations)
        return Problem(
            job_begin=shop.chain_begin.astype(np.int32),
            operations=operations,
            modes=modes,
            dues=self._dues(operations),
            arcs=arcs,
            outgoing=np.argsort(arcs["before"], kind="stable").astype(np.int32),
            machines=machines,
            windows=self.hours.windows,
            buckets=buckets,
            setups=tables.durations(),
            travel=shop.travel.cells,
            makespan_cost=shop.makespan_cost,
            changeover_cost=shop.rates.changeover_cost * any(shop.setups),
            horizon=self.hours.horizon,
            has_downtimes=self.hours.has_downtimes,
            has_setups=any(shop.setups),
        )

    def _usable_modes(self) -> Mask:
        shop = self.shop
        usable = self.usable & ~self.floor.has_started[shop.mode_operations]
        usable[shop.mode_begin[:-1][self.floor.has_started]] = True
        for operation, staffing in self.frozen_staffing.items():
            usable[shop.mode_rows(operation)] = np.arange(shop.mode_counts[operation]) == staffing.mode
        for operation in () if self.needs_booking else self.floor.pins:
            # Its modes on the pinned machine are all alike.
            rows = shop.mode_rows(operation)
            usable[rows] = np.arange(len(rows)) == usable[rows].argmax()
        return usable

    def _modes(self, operations: Records, usable: Mask, tables: SetupTables) -> Records:
        shop, started = self.shop, self.floor.started
        # The row of the shop's modes that each of the problem's stands for.
        self.mode_rows = np.flatnonzero(usable)
        owners = shop.mode_operations[usable]
        _point_to(operations, "modes", owners)
        modes = np.zeros(len(owners), dtype=MODE)
        modes["machine"], modes["duration"] = shop.mode_machines[usable], shop.mode_durations[usable]
        stubs = operations["modes_begin"][list(started)]
        modes["machine"][stubs] = [place.machine for place in started.values()]
        modes["duration"][stubs] = 0
        modes["move_cost"] = self.move_costs.of_machines(owners, modes["machine"])
        tables.index(modes, owners)
        return modes

    def _dues(self, operations: Records) -> Records:
        stated, moves = _with_windows_split(self.shop.due_dates), self.move_costs
        tied = np.flatnonzero(moves.movable & (moves.shift_cost > 0))
        dues = np.zeros(len(stated) + len(tied), dtype=DUE)
        dues["time"] = np.concatenate((stated["time"], moves.previous_ends[tied]))
        dues["is_move"][len(stated) :] = True
        for rate in ("earliness_cost", "tardiness_cost"):
            dues[rate] = np.concatenate((stated[rate], moves.shift_costs[tied]))
        flowing, flows = self._flow_dues()
        owners = np.concatenate((stated["operation"], tied, flowing))
        _point_to(operations, "dues", owners)
        return np.concatenate((dues, flows), dtype=DUE)[np.argsort(owners, kind="stable")]

    def _flow_dues(self) -> tuple[Column, Records]:
        """Work in progress costs an order's first step for being early, and repays its last step for it."""
        shop = self.shop
        if not (rate := shop.rates.work_in_progress_cost):
            return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=DUE)
        flow = flow_of(shop)
        owners = np.flatnonzero(flow.weights)
        dues, slopes = np.zeros(len(owners), dtype=DUE), rate * flow.weights[owners]
        dues["time"], dues["is_flow"] = self.hours.last_useful_time, True
        dues["earliness_cost"], dues["tardiness_cost"] = -slopes, np.maximum(slopes, 0)
        if shop.makespan_cost or not shop.spreads.any():
            return owners, dues
        undated = np.setdiff1d(flow.last_steps, shop.due_dates["operation"])
        nudges = np.zeros(len(undated), dtype=DUE)
        nudges["is_flow"], nudges["tardiness_cost"] = True, _NUDGE * rate
        return np.concatenate((owners, undated)), np.concatenate((dues, nudges), dtype=DUE)

    def _arcs(self, operations: Records) -> Records:
        waiting = self.shop.open_arcs(self.floor.has_started)
        arcs = np.zeros(len(waiting), dtype=ARC)
        for field in ("before", "after", "lag"):
            arcs[field] = waiting[field]
        arcs["is_trip"] = are_trips(waiting)
        _point_to(operations, "incoming", arcs["after"])
        _point_to(operations, "outgoing", arcs["before"])
        return arcs


def _with_windows_split(dues: Records) -> Records:
    """A delivery window is two due dates: one that charges only earliness, and one only tardiness."""
    is_window = dues["due_from"] < dues["time"]
    openings, closings = dues[is_window], dues.copy()
    openings["time"], openings["tardiness_cost"] = openings["due_from"], 0
    closings["earliness_cost"][is_window] = 0
    return np.concatenate((openings, closings))


def _point_to(operations: Records, name: str, owners: Column) -> None:
    """Give each operation its range of an array that is, or will be, sorted by these owners."""
    point_to(operations, name, np.bincount(owners, minlength=len(operations)))
