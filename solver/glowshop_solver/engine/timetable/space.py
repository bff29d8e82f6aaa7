"""A timetable's problem, with what every thread of its search shares."""

import numpy as np

from glowshop_solver.engine.costs import cost_parts
from glowshop_solver.engine.space import SearchSpace, Solution
from glowshop_solver.engine.timetable.blank import blank_timetable
from glowshop_solver.engine.timetable.compile import timetable_problem
from glowshop_solver.engine.timetable.state import HARDNESS, TimetableSnapshot
from glowshop_solver.model.arrays import FOREVER, NONE, Crews, Ints, Placement, Records
from glowshop_solver.presolve.compile import CompiledInstance


class TimetableSpace:
    def __init__(self, compiled: CompiledInstance, space: SearchSpace) -> None:
        self.compiled, self.plain, self.features = compiled, space, compiled.shop.features
        self.problem = problem = timetable_problem(compiled)
        self.blank = blank_timetable(compiled, problem)
        self.size = space.size
        is_fixed = compiled.floor.has_started.copy()
        is_fixed[list(compiled.frozen)] = True
        self.movable: Ints = np.flatnonzero(~is_fixed | is_fixed.all()).astype(np.int32)

        durations = space.least_duration[self.movable]
        self.typical_duration = float(np.median(durations[durations > 0])) if durations.any() else 1.0
        self.typical_rate = float(np.median(problem.operations["urgency"][self.movable]))
        prices = problem.modes["cost"].max() + problem.modes["move_cost"].max() + problem.setup_costs.max()
        rates = problem.dues["tardiness_cost"].sum() + problem.dues["earliness_cost"].sum()
        # More than one time unit can save, as a rule; the best schedule is chosen by its limits first anyway.
        self.penalty = float(
            (rates + problem.makespan_cost) * 4 * self.typical_duration
            + 4 * (prices + problem.resource_change_cost + problem.operations["late_cost"].max())
            + self.typical_rate
        )
        self.sunk_modes, self.sunk_setups = _sunk_costs(compiled)

    def pins_first(self, order: Ints) -> Ints:
        return order[np.argsort(~self.problem.operations["pinned"][order], kind="stable")]

    def limits_first(self, order: Ints) -> Ints:
        """Pins, then deadlines. What must precede a deadline is inserted along with it."""
        return self.pins_first(
            order[np.argsort(self.problem.operations["deadline"][order] >= FOREVER, kind="stable")]
        )

    def cost(self, snapshot: TimetableSnapshot) -> float:
        """What the search minimises."""
        totals = snapshot.totals[0]
        own = totals["cost"] + self.problem.makespan_cost * totals["makespan"]
        return float(own + self.sunk_modes + self.sunk_setups)

    def penalised_cost(self, snapshot: TimetableSnapshot) -> float:
        violation, excess, cost = self.rank(snapshot)
        return cost + self.penalty * (HARDNESS * violation + excess)

    def rank(self, snapshot: TimetableSnapshot) -> tuple[int, int, float]:
        return int(snapshot.totals[0]["violation"]), int(snapshot.totals[0]["excess"]), self.cost(snapshot)

    def solution(self, snapshot: TimetableSnapshot) -> Solution:
        problem, bookings = self.problem, snapshot.bookings
        mode, start, end = (bookings[field].copy() for field in ("mode", "start", "end"))
        placement = Placement(mode, start, end, self._crews(snapshot))
        is_late = end > problem.operations["late_after"]
        parts = cost_parts(self.compiled.problem._replace(changeover_cost=0.0), placement)._replace(
            moves=float(bookings["move_cost"].sum()),
            late_jobs=float(problem.operations["late_cost"][is_late].sum()),
            modes=float(problem.modes["cost"][mode].sum()) + self.sunk_modes,
            setups=float(bookings["setup_cost"].sum()) + self.sunk_setups,
        )
        return Solution(parts.total, parts, placement, int(snapshot.totals[0]["excess"]))

    def _crews(self, snapshot: TimetableSnapshot) -> Crews:
        problem, bookings = self.problem, snapshot.bookings
        crews = snapshot.crews.reshape(self.size + 2, problem.crew_width)[: self.size]
        resources = np.append(problem.candidates["resource"], np.int32(NONE))[crews]
        resources[resources >= len(self.compiled.shop.needs.resource_ids)] = NONE
        own, of_setup = np.hsplit(resources, [problem.setup_crew_column])
        modes = problem.modes[bookings["mode"]]
        setup_need_count = problem.machines["need_count"][modes["machine"]] * (
            bookings["setup_start"] != NONE
        )
        return Crews(
            _first_columns(own, modes["need_count"]),
            bookings["setup_start"].copy(),
            _first_columns(of_setup, setup_need_count),
        )

    def candidates_for(self, owners: Records, resources: Ints) -> tuple[Ints, np.ndarray]:
        """The candidates that these resources are for each owner's needs, and whether all can serve."""
        problem = self.problem
        crews, serves = np.full(resources.shape, NONE, np.int32), np.ones(len(owners), np.bool_)
        for column in range(resources.shape[1]):
            rows = np.flatnonzero(owners["need_count"] > column)
            needs = problem.needs[owners["needs_begin"][rows] + column]
            counts = needs["candidates_end"] - needs["candidates_begin"]
            found = np.where(counts == 1, needs["candidates_begin"], NONE)
            for offset in range(counts.max(initial=0)):
                candidates = needs["candidates_begin"] + np.minimum(offset, counts - 1)
                found = np.where(
                    problem.candidates["resource"][candidates] == resources[rows, column], candidates, found
                )
            crews[rows, column] = found
            serves[rows] &= found != NONE
        return crews, serves


def _first_columns(table: Ints, counts: Ints) -> Ints:
    return np.where(np.arange(table.shape[1]) < counts[:, None], table, np.int32(NONE))


def _sunk_costs(compiled: CompiledInstance) -> tuple[float, float]:
    """The prices of the modes and of the changeovers of work that has started."""
    shop, floor = compiled.shop, compiled.floor
    rows = [
        shop.mode_begin[op] + staffing.mode
        for op, staffing in floor.staffing.items()
        if staffing.mode != NONE
    ]
    mounted, setups = [machine.initial_family for machine in shop.instance.machines], 0.0
    loads = {place: shop.families[op] for op, place in floor.started.items() if place.start < place.end}
    for place, family in sorted(loads.items()) if shop.features.setup_costs else ():
        setups += shop.setups[place.machine].price(mounted[place.machine], family)
        mounted[place.machine] = family
    return float(shop.rules.mode_costs[rows].sum()), setups
