"""The timetable kernels behind a Python face."""

import copy
import math
import time
from collections.abc import Callable

import numpy as np

from glowshop_solver.engine.randomness import RandomState, random_state
from glowshop_solver.engine.space import Stage
from glowshop_solver.engine.tallies import TALLY
from glowshop_solver.engine.timetable.annealing.chain import anneal
from glowshop_solver.engine.timetable.annealing.moves import Move
from glowshop_solver.engine.timetable.annealing.perturbations import add_perturbations
from glowshop_solver.engine.timetable.lists import insert_list, postpone_list, restore
from glowshop_solver.engine.timetable.policy import apply_policy, delay_setups, pull_jobs
from glowshop_solver.engine.timetable.space import TimetableSpace
from glowshop_solver.engine.timetable.state import STATUS, TimetableChain, TimetableSnapshot
from glowshop_solver.model.arrays import NONE, Ints, Placement

_INSERTIONS_PER_SLICE = 4000
_PROBES = 6
# Of the makespan's rate.
_WORK_SHARE = 0.15
_TINY_PLANT = 30


class Inserter:
    """Holds one timetable. Each thread needs its own."""

    def __init__(self, space: TimetableSpace) -> None:
        self.space = space
        self.table = table = copy.deepcopy(space.blank, {id(space.problem): space.problem})
        self._live = TimetableSnapshot(table.bookings, table.crews, table.totals)
        count = space.size
        self.crews = table.crews.reshape(count + 2, space.problem.crew_width)[:count]
        status = np.zeros(1, STATUS)
        status["typical_duration"], status["penalty"] = space.typical_duration, space.penalty
        # In a small plant the greedy choices are soon exhausted, and inserting most of it anew is cheap.
        movable = len(space.movable)
        status["period_share"] = max(min(0.4, 10 / movable), 0.15 * (space.problem.makespan_cost > 0))
        status["perturbation_chance"] = np.clip(6 / movable, 0.2, 0.6)
        status["work_cost"] = _WORK_SHARE * space.problem.makespan_cost * (movable > _TINY_PLANT)
        self._chain = TimetableChain(
            status=status,
            tallies=np.zeros(len(Move), TALLY),
            random=np.zeros(16, np.uint64),
            movable=space.movable,
            order=np.zeros(count, np.int32),
            entries=np.zeros(count, np.int64),
            best=self._live.copy(),
            unsaved=np.zeros(count, np.int32),
            is_unsaved=np.zeros(count, np.bool_),
        )

    def snapshot(self) -> TimetableSnapshot:
        return self._live.copy()

    def restore(self, snapshot: TimetableSnapshot) -> None:
        """Make the timetable hold this schedule, by rolling back to it."""
        table = self.table
        table.old_bookings[:], table.old_crews[:], table.totals[1] = (
            snapshot.bookings,
            snapshot.crews,
            snapshot.totals[0],
        )
        # Adding afresh keeps rounding errors from piling up.
        for field in ("cost", "move_cost"):
            table.totals[field][1] = snapshot.bookings[field].sum()
        table.changed[:], table.journal["length"] = np.arange(self.space.size), self.space.size
        restore(table)

    def clear(self) -> None:
        blank = self.space.blank
        self.restore(TimetableSnapshot(blank.bookings, blank.crews, blank.totals))

    def ask_for(self, operations: Ints, modes: Ints, resources: Ints | None) -> None:
        """Hint at these modes for work that is not inserted, and at these resources if all can serve."""
        space, hints = self.space, self.table.hints
        hints["mode"][operations] = modes
        if resources is not None:
            width = space.problem.setup_crew_column
            crews, serves = space.candidates_for(space.problem.modes[modes], _padded(resources, width))
            self.crews[operations, :width], hints["keeps_crew"][operations] = crews, serves & (modes != NONE)

    def insert(
        self, order: Ints, machine_time_weight: float = 0.0, *, postpones: bool = True
    ) -> TimetableSnapshot:
        """Insert these operations in this order, as the timetable's hints say."""
        self.table.choice["machine_time_weight"], self.table.choice["price_weight"] = machine_time_weight, 1.0
        insert_list(self.table, order)
        return self.spend_slack(order) if postpones else self.snapshot()

    def spend_slack(self, order: Ints | None = None) -> TimetableSnapshot:
        """Move early work towards its due dates, from the last in this order, or in that of time."""
        order = self.space.plain.order_by(self.table.bookings["start"]) if order is None else order
        postpone_list(self.table, order, _PROBES)
        return self.snapshot()

    def add_perturbations(self, random: RandomState) -> None:
        """Have a few operations, or none, depart from the greedy choice when they are next inserted."""
        add_perturbations(self.table, self._chain._replace(random=random))

    def follow(self, plan: Placement, *, limits_first: bool = False) -> TimetableSnapshot:
        """Insert each operation as the plan has it, or as soon after as possible."""
        space, problem, table = self.space, self.space.problem, self.table
        self.clear()
        is_planned, modes, table.hints["not_before"] = plan.mode != NONE, problem.modes[plan.mode], plan.start
        self.ask_for(np.arange(space.size, dtype=np.int32), plan.mode, plan.crews and plan.crews.resources)
        if plan.crews is not None:
            of_setup = self.crews[:, problem.setup_crew_column :]
            machines, resources = problem.machines[modes["machine"]], plan.crews.setup_resources
            of_setup[:], serves = space.candidates_for(machines, _padded(resources, of_setup.shape[1]))
            table.hints["keeps_setup_crew"] = serves & is_planned & (plan.crews.setup_start != NONE)
            table.hints["setup_not_before"] = np.where(
                table.hints["keeps_setup_crew"], plan.crews.setup_start, 0
            )
        # Unplanned work comes last, and a load begins with its longest member.
        keys = np.where(
            is_planned, plan.start - modes["duration"] / (modes["duration"].max() + 1.0), math.inf
        )
        order = np.lexsort((np.argsort(space.plain.routing_order), keys)).astype(np.int32)
        return self.insert(space.limits_first(order) if limits_first else order, postpones=False)

    def anneal(
        self,
        best: TimetableSnapshot,
        stage: Stage,
        ceiling: float,
        generator: np.random.Generator,
        keep_going: Callable[[int], bool],
    ) -> TimetableSnapshot:
        """Anneal the timetable. Returns the best schedule met, or `best` itself if none was better."""
        chain, space = self._chain, self.space
        status = chain.status
        for own, known in zip(chain.best, best, strict=True):
            own[:] = known
        chain.random[:] = random_state(generator)
        chain.unsaved[:], chain.is_unsaved[:], status["unsaved"] = np.arange(space.size), True, space.size
        status["temperature"] = stage.temperature
        status["ceiling"] = ceiling - space.sunk_modes - space.sunk_setups
        left, deadline = stage.work, time.monotonic() + stage.seconds
        while left > 0:
            status["moves"] = 0
            anneal(self.table, chain, int(min(left, _INSERTIONS_PER_SLICE)))
            left -= _INSERTIONS_PER_SLICE
            if not keep_going(int(status["moves"][0])) or time.monotonic() >= deadline:
                break
        space.plain.tallies.collect(Move, chain.tallies)
        return best if chain.best.totals[0] == best.totals[0] else chain.best.copy()

    def apply_policy(self, is_late: bool, keep_going: Callable[[], bool]) -> TimetableSnapshot:
        """The timetable's schedule, with work as early, or as late, as its cost allows."""
        bookings, machines = self.table.bookings, self.space.problem.modes["machine"]
        for direction in (1, -1) if is_late else (1,):
            moved = 1
            while moved and keep_going():
                order = np.lexsort((machines[bookings["mode"]], bookings["start"]))[::direction].astype(
                    np.int32
                )
                order = order[~self.space.problem.operations["pinned"][order]]
                moved = apply_policy(self.table, order, direction < 0)
                if direction > 0:
                    moved += pull_jobs(
                        self.table, self._unhurried_jobs(), np.arange(self.space.size, dtype=np.int32)
                    )
        delay_setups(self.table, np.argsort(-bookings["start"], kind="stable").astype(np.int32))
        return self.snapshot()

    def _unhurried_jobs(self) -> Ints:
        """Where work in progress costs, those that could end sooner without being early, by their ends."""
        problem = self.space.problem
        lasts = problem.job_begin[1:] - 1
        ends, is_pinned = self.table.bookings["end"][lasts], problem.operations["pinned"]
        is_free = ~np.logical_or.reduceat(is_pinned, problem.job_begin[:-1]) & problem.prices_flow
        jobs = np.flatnonzero(is_free & (problem.operations["first_cheapest_end"][lasts] < ends))
        return jobs[np.argsort(ends[jobs], kind="stable")].astype(np.int32)


def _padded(table: Ints, width: int) -> Ints:
    return np.pad(table[:, :width], ((0, 0), (0, max(width - table.shape[1], 0))), constant_values=NONE)
