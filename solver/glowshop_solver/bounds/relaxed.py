"""The facts that every bound rests on: what holds for each schedule, whatever rules the shop has.

They hold for all routings, parts and pegs. Setups, maximum lags and a replan's move costs are left out,
as they can only add to the cost.
"""

from collections import Counter
from functools import cached_property

import numpy as np

from glowshop_solver.model.arrays import FOREVER, Floats, Problem, Records, record
from glowshop_solver.model.calendars.capacities import Capacity
from glowshop_solver.model.calendars.working_time import Hours, PlantHours
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.model.paths import earliest_times, precedence_order, shortest_durations
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.presolve.proofs.modes import UsableModes
from glowshop_solver.presolve.selection import Selection
from glowshop_solver.presolve.shared import NO_OPTIONS, shared_view
from glowshop_solver.replan.floor import Floor

# What an operation's end costs: a rate before `opens`, and after `time` another rate and a fixed charge.
END_COST = record(
    operation=np.int64,
    opens=np.int64,
    time=np.int64,
    earliness_cost=np.float64,
    tardiness_cost=np.float64,
    late_cost=np.float64,
)


def _compiled_on(floor: Floor, compiled: CompiledInstance) -> CompiledInstance:
    usable = compiled.usable
    if compiled.has_options:
        usable = UsableModes(floor, np.full(len(floor.has_started), floor.now)).mask
    shared = CompiledInstance(Selection(floor, NO_OPTIONS, usable))
    shared.frozen, shared.frozen_staffing = compiled.frozen, compiled.frozen_staffing
    return shared


def _capped(capacity: Capacity, hours: PlantHours, amounts: Counter[int]) -> Capacity:
    """`amounts` is what each machine can take while it is open."""
    by_hours = Counter[Hours]()
    for machine, amount in amounts.items():
        by_hours[hours.of[machine]] += amount
    edges = [own.windows[edge] for own in by_hours for edge in ("start", "end")]
    times = np.unique(np.concatenate((capacity.times, *edges)))
    demand = np.zeros_like(times)
    for own, amount in by_hours.items():
        opened, closed = (
            np.searchsorted(own.windows[edge], times, side="right") for edge in ("start", "end")
        )
        demand += amount * (opened - closed)
    return Capacity(times, np.minimum(capacity.at(times), demand))


class RelaxedShop:
    """Columns are by operation, by row of the problem's modes, or by row of its arcs."""

    def __init__(self, compiled: CompiledInstance) -> None:
        view = shared_view(compiled.floor, compiled.options)
        if view.floor is not compiled.floor:
            compiled = _compiled_on(view.floor, compiled)
        self.compiled, self.problem = compiled, compiled.problem
        self.shop, self.rules = compiled.shop, compiled.shop.rules
        self.mode_operations = self.shop.mode_operations[compiled.mode_rows]
        self.arcs = self.shop.open_arcs(compiled.floor.has_started)
        self.durations = shortest_durations(self.problem)
        # By mode, the work of all parts.
        self.loads: Floats = np.where(self.problem.modes["duration"] > 0, view.loads[compiled.mode_rows], 0.0)

    def least(self, by_mode: Floats) -> Floats:
        """For each operation, the least of its modes' values."""
        return np.minimum.reduceat(by_mode, self.problem.operations["modes_begin"])

    @cached_property
    def first_batches(self) -> Column:
        """By mode, the work after which the next step may start."""
        batches: Column = -(
            -self.problem.modes["duration"] // self.rules.transfer_batches[self.mode_operations]
        )
        return batches

    @cached_property
    def shares(self) -> Floats:
        """By mode, the part of its machine that it takes."""
        machines = self.problem.modes["machine"]
        rooms = self.rules.batch_capacities[machines]
        in_oven = self.rules.sizes[self.mode_operations] / np.maximum(rooms, 1)
        shares: Floats = np.where(rooms > 0, in_oven, 1 / self.rules.machine_capacities[machines])
        return shares

    @cached_property
    def prices(self) -> Floats:
        """By mode. Of started work, the problem does not tell which mode it ran in."""
        has_started = self.compiled.floor.has_started[self.mode_operations]
        return np.where(has_started, 0.0, self.rules.mode_costs[self.compiled.mode_rows])

    @cached_property
    def in_oven(self) -> Mask:
        """By mode, whether a longer operation in its load could hold it up."""
        modes = self.problem.modes
        held: Mask = (self.rules.batch_capacities[modes["machine"]] > 0) & (modes["duration"] > 0)
        return held

    @cached_property
    def usable_capacities(self) -> list[Capacity]:
        """By resource, no more than the work on the machines that are open could take."""
        hours, needs = self.compiled.hours, self.shop.needs.of_mode
        rows = zip(self.problem.modes["machine"].tolist(), self.compiled.mode_rows.tolist(), strict=True)
        most: list[Counter[int]] = [Counter() for _ in hours.capacities]
        for machine, own in {(machine, needs[row]) for machine, row in rows}:
            amounts = Counter[int]()
            for any_of, amount in own:
                amounts.update(dict.fromkeys(any_of, amount * int(self.rules.machine_capacities[machine])))
            for resource, amount in amounts.items():
                most[resource][machine] = max(most[resource][machine], amount)
        return [_capped(capacity, hours, own) for capacity, own in zip(hours.capacities, most, strict=True)]

    @cached_property
    def end_costs(self) -> Records:
        """Sorted by operation."""
        dues, late = self.shop.due_dates, np.flatnonzero(self.rules.late_costs)
        costs, charges = np.zeros(len(dues), END_COST), np.zeros(len(late), END_COST)
        costs["opens"] = dues["due_from"]
        for field in ("operation", "time", "earliness_cost", "tardiness_cost"):
            costs[field] = dues[field]
        charges["operation"], charges["late_cost"] = (
            self.shop.last_operations[late],
            self.rules.late_costs[late],
        )
        charges["time"] = [self.shop.jobs[job].due for job in late.tolist()]
        rows = np.concatenate((costs, charges), dtype=END_COST)
        return rows[np.argsort(rows["operation"], kind="stable")]

    @cached_property
    def start_lags(self) -> Column:
        """By arc, the least time from the earlier step's first batch to the later step's start."""
        befores = self.problem.arcs["before"]
        # Started work is known by its end alone, and its first batch may have left long before.
        is_unknown = self.compiled.floor.has_started[befores] & (self.arcs["batches"] > 1)
        lags: Column = self.arcs["lag"].copy()
        lags[is_unknown] = -self.problem.operations["release"][befores[is_unknown]]
        return lags

    @cached_property
    def end_lags(self) -> Column:
        """By arc, the least time from the earlier step's end to the later step's."""
        lags: Column = self.arcs["lag"] - (-self.durations[self.arcs["after"]] // self.arcs["batches"])
        return lags

    @cached_property
    def order(self) -> list[int]:
        return precedence_order(self.problem)

    @cached_property
    def earliest(self) -> tuple[Column, Column]:
        """The times before which each operation cannot start, and cannot end."""
        problem = self._with_material_releases()
        if not self.shop.features.transfer_batches:
            return self.compiled.earliest if problem is self.problem else earliest_times(problem)
        modes, arcs = problem.modes.copy(), problem.arcs.copy()
        modes["duration"], arcs["lag"] = self.first_batches, self.start_lags
        heads, _ = earliest_times(problem._replace(modes=modes, arcs=arcs))
        operations = problem.operations.copy()
        operations["release"], arcs["lag"] = heads, -FOREVER
        ends = earliest_times(problem._replace(operations=operations, arcs=arcs))[1].tolist()
        for before, after, lag in self._arcs_in_order():
            ends[after] = max(ends[after], ends[before] + lag)
        return heads, column(ends)

    @cached_property
    def tails(self) -> Column:
        """The least time that must follow each operation's end."""
        tails = [0] * len(self.durations)
        for before, after, lag in reversed(self._arcs_in_order()):
            tails[before] = max(tails[before], lag + tails[after])
        return column(tails)

    def _arcs_in_order(self) -> list[tuple[int, int, int]]:
        arcs = self.problem.arcs
        rows = np.argsort(np.argsort(self.order)[arcs["after"]], kind="stable")
        fields = arcs["before"], arcs["after"], self.end_lags
        return list(zip(*(field[rows].tolist() for field in fields), strict=True))

    def _with_material_releases(self) -> Problem:
        """Even if it were alone, work could not start before enough of each material has come."""
        if not self.rules.consumes:
            return self.problem
        operations = self.problem.operations.copy()
        releases, pinned = operations["release"], operations["pinned"]
        for operation, quantities in self.rules.consumes.items():
            arrival = max(self.rules.supplies[material].time_of(own) for material, own in quantities.items())
            if not pinned[operation] and arrival < FOREVER:
                releases[operation] = max(releases[operation], arrival)
        return self.problem._replace(operations=operations)
