"""Adds people, tools, materials, ovens, maximum lags and prices to a grid. Transfer batches are left out."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from glowshop_solver.engine.costs import due_owners
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.engine.timetable.space import TimetableSpace
from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Ints, Records
from glowshop_solver.model.columns import Column, column, offsets
from glowshop_solver.search.starts.relaxation.grid import CLAIM, STOCK, USE, Grid, calendar_tables

# The members of a load must be ready together, so it is seldom full.
_OVEN_FILL = 0.6
# The load of a large pool is less random, so each member counts as its size to this power.
_POOL_POWER = -0.3
# No schedule keeps all members of a pool busy. This share of them is on offer, apart from the first.
_POOL_FILL = 0.88
# Schedules stray from their routes, so a due date is met this many typical durations early for each doubling
# of its rate.
_MARGIN = 0.5
_MOST_CELLS = 2_000_000

Claim = tuple[tuple[int, ...], int, bool]  # its pools, its amount, and whether it is held through pauses


class Rules:
    """Resources that serve just the same needs form a pool, which is priced as one."""

    def __init__(self, space: TimetableSpace) -> None:
        self._space, problem = space, space.problem
        spans, kinds = np.unique(problem.needs, return_inverse=True)
        serving = [problem.candidates[begin:end] for begin, end in spans.tolist()]
        served, members = defaultdict(list), defaultdict(list)
        for number, candidates in enumerate(serving):
            for resource in candidates["resource"].tolist():
                served[resource].append(number)
        for resource, numbers in served.items():
            members[tuple(numbers)].append(resource)
        self.pools: list[list[int]] = list(members.values())
        pool_of = {resource: pool for pool, own in enumerate(self.pools) for resource in own}
        claims = [
            (
                tuple(dict.fromkeys(pool_of[resource] for resource in own["resource"].tolist())),
                int(own["amount"][0]),
                bool(own["is_held"].all()),
            )
            for own in serving
        ]
        self._claims: list[Claim] = [claims[kind] for kind in kinds.tolist()]
        self._bounds = bounds = offsets(column([len(pools) for pools, _, _ in self._claims]))
        named = column([own[0] if len(own) == 1 else NONE for own in self.pools])
        self._named = named[column([pool for pools, _, _ in self._claims for pool in pools])]
        self._digits = np.zeros(len(problem.candidates), np.int64)
        for (begin, end), (pools, _, _), own in zip(spans.tolist(), claims, serving, strict=True):
            self._digits[begin:end] = [pools.index(pool_of[each]) for each in own["resource"].tolist()]

        modes, operations = problem.modes, problem.operations
        machines = problem.machines[modes["machine"]]
        self.candidate_count = sum(
            int((bounds[own["needs_begin"] + own["need_count"]] - bounds[own["needs_begin"]]).sum())
            for own in (modes, machines)
        )
        sizes = np.repeat(operations["size"], operations["modes_end"] - operations["modes_begin"])
        in_load = np.minimum(sizes / np.maximum(_OVEN_FILL * machines["batch_capacity"], 1), 1)
        # By mode. The places of a shared machine are a pool.
        self.machine_shares = np.where(machines["batch_capacity"], in_load, ~machines["is_shared"])

    def add_to(self, grid: Grid, routed: SearchSpace, boundaries: Floats) -> Grid:
        """`routed` is the grid's. It must have a due date wherever a late cost begins."""
        problem, width = self._space.problem, boundaries[1] - boundaries[0]
        demands, modes, operations = grid.demands, problem.modes, problem.operations
        taken = demands["fill"] * demands["slots"]
        demands["work_fill"] = modes["duration"] / width / np.maximum(demands["work_slots"], 1)
        setups = np.maximum(taken - modes["duration"] / width, 0)
        has_setters = problem.machines["need_count"][modes["machine"]] > 0
        demands["setter_ticks"] = np.clip(setups.round(), 1, demands["slots"]) * has_setters
        demands["setter_fill"] = setups / np.maximum(demands["setter_ticks"], 1)
        demands["fill"] *= self.machine_shares
        grid.reserved[problem.machines["is_shared"]] = 0
        demands["cost"] = modes["cost"] / routed.typical_rate / width
        dated = due_owners(routed.problem)
        rows = np.flatnonzero(routed.problem.dues["time"] == operations["late_after"][dated])
        priced, firsts = np.unique(dated[rows], return_index=True)
        grid.targets["late_cost"][rows[firsts]] = (
            operations["late_cost"][priced] / routed.typical_rate / width
        )
        dear = np.log2(np.maximum(grid.targets["tardiness_cost"], 1))
        grid.targets["tick"] -= grid.fineness * _MARGIN * dear

        arcs = problem.arcs
        only = arcs[(arcs["max_lag"] < FOREVER) & (np.bincount(arcs["before"])[arcs["before"]] == 1)]
        grid.waits[only["before"]] = np.maximum(only["max_lag"] - only["lag"], 0) / width
        return self._with_crews(self._with_stock(grid, boundaries), boundaries)

    def _with_stock(self, grid: Grid, boundaries: Floats) -> Grid:
        """Quantities are in typical uses of their material."""
        problem, periods = self._space.problem, self._space.blank.periods
        taken, stock = problem.consumptions, np.zeros(len(periods), STOCK)
        uses, units = np.zeros(len(taken), USE), np.ones(len(periods))
        for begin, end in np.unique(taken[["periods_begin", "periods_end"]]).tolist():
            units[begin:end] = max(taken["quantity"][taken["periods_begin"] == begin].mean(), 1)
        uses["deliveries_begin"], uses["deliveries_end"] = taken["periods_begin"] + 1, taken["periods_end"]
        uses["quantity"] = taken["quantity"] / units[taken["periods_begin"]]
        stock["tick"] = np.searchsorted(boundaries, periods["start"] - (boundaries[1] - boundaries[0]) / 2)
        stock["shortage"][1:] = -(periods["left"] / units)[:-1]
        begins = np.append(problem.operations["consumptions_begin"], np.int32(len(taken)))
        return grid._replace(uses=uses, uses_begin=begins, stock=stock)

    def _with_crews(self, grid: Grid, boundaries: Floats) -> Grid:
        """A mode works while its machine is open, and each of its needs has somebody who could serve it."""
        problem, demands, first_row = self._space.problem, grid.demands, len(grid.calendars)
        if not self.pools:
            return grid
        present, supply = self._supplies((boundaries[:-1] + boundaries[1:]) / 2)
        hours = _Hours(np.diff(grid.slots_before) > 0)
        always = hours.number(np.ones(grid.ticks, np.bool_))
        keys = problem.modes[["machine", "needs_begin", "need_count"]]
        _, examples, kinds = np.unique(keys, return_index=True, return_inverse=True)
        spans: dict[tuple[tuple[tuple[int, ...], int, int, bool], ...], tuple[int, int]] = {}
        rows, count = [], 0
        for mode in problem.modes[examples]:
            own, machine = self._claims_of(mode), int(grid.calendars[mode["machine"]])
            calendar = hours.narrowed(machine, own, present)
            claims = [
                (pools, amount, always if is_held else calendar, False) for pools, amount, is_held in own
            ]
            claims += [
                (claim[0], claim[1], hours.narrowed(calendar, [claim], present), True)
                for claim in self._claims_of(problem.machines[mode["machine"]])
            ]
            if tuple(claims) not in spans:
                spans[tuple(claims)], count = (count, count + len(claims)), count + len(claims)
            rows.append((calendar, *spans[tuple(claims)]))
        demands["calendar"], demands["claims_begin"], demands["claims_end"] = np.array(rows)[kinds].T
        is_join = demands["slots"] == 0
        demands["calendar"][is_join], demands["claims_end"][is_join] = (
            always,
            demands["claims_begin"][is_join],
        )

        listed = list(itertools.chain(*spans))
        bounds = offsets(column([len(claim[0]) for claim in listed])).tolist()
        usual = np.maximum(supply.sum(axis=1) / np.maximum((supply > 0).sum(axis=1), 1), 1)
        amounts = np.ones(len(self.pools))
        for pools, amount, _ in self._claims:
            amounts[list(pools)] = np.maximum(amounts[list(pools)], amount / 2)
        scales = (usual / amounts).clip(1) ** _POOL_POWER / amounts
        reserved = 1 - scales[:, None] * np.minimum(
            supply, amounts[:, None] + _POOL_FILL * (supply - amounts[:, None])
        )
        is_open, slots_before, tick_of, shift_left = calendar_tables(np.array(hours.rows))
        return grid._replace(
            is_open=is_open,
            slots_before=slots_before,
            tick_of=tick_of,
            shift_left=shift_left,
            calendars=np.append(grid.calendars, np.full(len(self.pools), always, np.int32)),
            reserved=np.vstack((grid.reserved, np.pad(reserved, ((0, 0), (0, 1)))), dtype=np.float32),
            scales=np.concatenate((grid.scales, scales), dtype=np.float32),
            claims=np.array([(*bounds[n : n + 2], *claim[1:]) for n, claim in enumerate(listed)], CLAIM),
            candidates=np.array([first_row + pool for claim in listed for pool in claim[0]], np.int32),
        )

    def _claims_of(self, owner: Records) -> list[Claim]:
        return self._claims[owner["needs_begin"] : owner["needs_begin"] + owner["need_count"]]

    def _supplies(self, times: Floats) -> tuple[Floats, Floats]:
        """By pool and time: the most that one member has, and what running work leaves of all."""
        blank, shape = self._space.blank, (len(self.pools), len(times))
        present, supply = np.zeros(shape), np.zeros(shape)
        for pool, members in enumerate(self.pools):
            for begin, end in blank.level_ranges[members].tolist():
                levels = blank.levels[begin:end]
                levels = levels[np.maximum(np.searchsorted(levels["time"], times, side="right") - 1, 0)]
                present[pool] = np.maximum(present[pool], levels["capacity"])
                supply[pool] += levels["capacity"] - levels["used"]
        return present, supply

    def resources_of(self, modes: Ints, crews: Column) -> Ints:
        """By operation and need, who serves it on these routes; NONE for any member of a pool."""
        resources, crews = (
            np.full((len(modes), self._space.problem.setup_crew_column), NONE, np.int32),
            crews.copy(),
        )
        for place, needy, needs in self._needs_by_place(modes):
            crews[needy], digits = np.divmod(crews[needy], self._bounds[needs + 1] - self._bounds[needs])
            resources[needy, place] = self._named[self._bounds[needs] + digits]
        return resources

    def crews_of(self, modes: Ints, candidates: Ints) -> Column:
        """The other way round, from a timetable's crews."""
        crews, units = np.zeros(len(modes), np.int64), np.ones(len(modes), np.int64)
        for place, needy, needs in self._needs_by_place(modes):
            crews[needy] += units[needy] * self._digits[candidates[needy, place]]
            units[needy] *= self._bounds[needs + 1] - self._bounds[needs]
        return crews

    def _needs_by_place(self, modes: Ints) -> Iterator[tuple[int, Column, Column]]:
        problem = self._space.problem
        counts, begins = problem.modes["need_count"][modes], problem.modes["needs_begin"][modes]
        for place in range(problem.setup_crew_column):
            needy = np.flatnonzero(counts > place)
            yield place, needy, begins[needy] + place


class _Hours:
    """Numbers the different sets of open ticks."""

    def __init__(self, known: NDArray[np.bool_]) -> None:
        self.rows = list(known)
        self._numbers = {row.tobytes(): number for number, row in enumerate(self.rows)}

    def number(self, is_open: NDArray[np.bool_]) -> int:
        if self._numbers.setdefault(is_open.tobytes(), len(self.rows)) == len(self.rows):
            self.rows.append(is_open)
        return self._numbers[is_open.tobytes()]

    def narrowed(self, calendar: int, claims: list[Claim], present: Floats) -> int:
        """To the ticks in which somebody could serve each claim. Without room for that, prices must tell."""
        is_open = self.rows[calendar]
        if len(self.rows) * len(is_open) > _MOST_CELLS:
            return calendar
        for pools, amount, _ in claims:
            is_open = is_open & (present[list(pools)] >= amount).any(axis=0)
        return self.number(is_open)
