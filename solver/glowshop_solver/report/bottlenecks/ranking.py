"""Ranks machines and resources by what one more of each would save.

A late job is late through a chain of operations that each wait for the one before. Where a link of that chain
is a machine or a resource, one more of those would shorten it. The same holds, mirrored, for early jobs.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import Bottleneck, Schedule
from glowshop_solver.model.arrays import FOREVER, NONE, Floats
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.report.bottlenecks.arcs import MACHINE, arcs_of, slack_before
from glowshop_solver.report.bottlenecks.chains import Chains, Pulls
from glowshop_solver.report.obstacles import Obstacles
from glowshop_solver.report.timetable import Timetable
from glowshop_solver.report.usage import Usage

_MOST_RANKED = 5
# Of the objective and of the greatest saving. Less than this is lost in the roughness of the estimate.
_LEAST_OF_COST, _LEAST_OF_FIRST = 0.001, 0.05
# The share of a saving that goes to a machine or resource which could do the work, but was not chosen for it.
_STAND_IN = 0.8
_LEAST_USE_WHEN_ON_TIME = 1 / 3


class _Reliefs(NamedTuple):
    """What one more of a machine or a resource would save on an operation."""

    candidates: Column  # the resources are numbered after the machines
    operations: Column
    savings: Floats


def ranked_bottlenecks(
    table: Timetable, usage: Usage, obstacles: Obstacles, schedule: Schedule
) -> list[Bottleneck]:
    """Each saves on work that those before it do not help, so one of several like machines stands for all."""
    shop, objective = table.shop, schedule.objective
    ranked: list[Bottleneck] = []
    parts = [*_chain_reliefs(table, usage, obstacles), _price_reliefs(table)]
    candidates, operations, savings = map(np.concatenate, zip(*parts, strict=True))
    savings = savings * _may_be_scarce(table, schedule)[candidates]
    while len(ranked) < _MOST_RANKED and len(candidates):
        sums = np.bincount(candidates, savings)
        best = int(sums.argmax())
        if sums[best] <= max(_LEAST_OF_COST * objective, _LEAST_OF_FIRST * ranked[0].saving if ranked else 0):
            break
        saving, resource = min(sums[best], objective), best - len(shop.machine_ids)
        if resource < 0:
            ranked.append(Bottleneck(machine=shop.machine_ids[best], saving=saving))
        else:
            ranked.append(Bottleneck(resource=shop.needs.resource_ids[resource], saving=saving))
        is_helped = np.zeros(len(shop.operations), dtype=np.bool_)
        is_helped[operations[candidates == best]] = True
        is_left = ~is_helped[operations]
        candidates, operations, savings = candidates[is_left], operations[is_left], savings[is_left]
    return ranked


def _may_be_scarce(table: Timetable, schedule: Schedule) -> Mask:
    """Where all due dates are kept, a little less stock is no reason to call an idle machine a bottleneck."""
    dues = table.shop.due_dates
    keeps_dates = len(dues) > 0 and (table.ends[dues["operation"]] <= dues["time"]).all()
    used = [one.utilization for one in schedule.machines] + [one.utilization for one in schedule.resources]
    return np.array(used) >= _LEAST_USE_WHEN_ON_TIME * keeps_dates


def _is_free(table: Timetable) -> Mask:
    is_free = ~table.started
    is_free[[*table.compiled.floor.pins, *table.compiled.frozen]] = False
    return is_free


def _chain_reliefs(table: Timetable, usage: Usage, obstacles: Obstacles) -> Iterator[_Reliefs]:
    shop, dues = table.shop, table.shop.due_dates
    arcs = arcs_of(table, usage, obstacles)
    is_free = _is_free(table)
    # By operation, the one that must move for it to end at another time.
    movers = table.leaders[obstacles.handovers.work_behind(np.arange(len(is_free)))]
    if len((pulls := _pulls_to_sooner(table, movers)).operations):
        chains = Chains(arcs, slack_before(table, obstacles) * is_free, table.starts)
        yield from _reliefs(table, chains, pulls)

    ends = table.ends[dues["operation"]]
    earliness = dues["due_from"] - ends
    pulls = _pulls(movers[dues["operation"]], dues["earliness_cost"] * earliness, earliness)
    if len(pulls.operations):
        room = np.full(len(shop.operations), FOREVER)
        np.minimum.at(room, movers[dues["operation"]], np.maximum(dues["time"] - ends, 0))
        chains = Chains(arcs._replace(before=arcs.after, after=arcs.before), room * is_free, -table.ends)
        yield from _reliefs(table, chains, pulls)


def _pulls_to_sooner(table: Timetable, movers: Column) -> Pulls:
    shop, dues, last = table.shop, table.shop.due_dates, table.shop.last_operations
    tardiness = table.ends[dues["operation"]] - dues["time"]
    overdue = table.ends[last] - column([job.due for job in shop.jobs])
    final = last[table.ends[last] == table.makespan]
    makespan = np.full(len(final), table.makespan)
    costs = (
        dues["tardiness_cost"] * tardiness,
        shop.rules.late_costs,
        shop.makespan_cost * makespan / len(final),
    )
    operations, distances = (dues["operation"], last, final), (tardiness, overdue, makespan)
    return _pulls(
        movers[np.concatenate(operations)], np.concatenate(costs, dtype=np.float64), np.concatenate(distances)
    )


def _pulls(operations: Column, costs: Floats, distances: Column) -> Pulls:
    real = (costs > 0) & (distances > 0)
    return Pulls(operations[real], costs[real], distances[real])


def _reliefs(table: Timetable, chains: Chains, pulls: Pulls) -> Iterator[_Reliefs]:
    """One more beside n that can do the work takes one part in n + 1 of it."""
    shop, durations = table.shop, table.work.durations
    rows = _quickest_modes(table, (chains.gains > 0) & (chains.links == MACHINE))
    shares = 1 / (1 + np.bincount(shop.mode_operations[rows], minlength=len(durations)))
    staffed: list[int] = []
    resources: list[int] = []
    greatest = [int(capacity.values.max()) for capacity in table.hours.capacities]
    for operation in np.flatnonzero((chains.gains > 0) & (chains.links >= 0)).tolist():
        any_of, amount = _need_served(table, operation, int(chains.links[operation]))
        shares[operation] = amount / max(amount + sum(greatest[one] for one in any_of), 1)
        staffed += [operation] * len(any_of)
        resources += any_of
    savings = chains.savings(shares, pulls)

    rows = rows[savings[shop.mode_operations[rows]] > 0]
    queued, machines = shop.mode_operations[rows], shop.mode_machines[rows]
    speeds = np.minimum((durations[queued] + 1) / (shop.mode_durations[rows] + 1), 1)
    fit = speeds * np.where(machines == table.machines[queued], 1, _STAND_IN)
    yield _Reliefs(machines, queued, savings[queued] * fit)
    fit = np.where(column(resources) == chains.links[staffed], 1, _STAND_IN)
    yield _Reliefs(column(resources) + len(shop.machine_ids), column(staffed), savings[staffed] * fit)


def _quickest_modes(table: Timetable, operations: Mask) -> Column:
    """For some operations, one row of the shop's modes for each machine that can do them."""
    shop = table.shop
    rows = np.flatnonzero(operations[shop.mode_operations])
    pairs = shop.mode_operations[rows] * len(shop.machine_ids) + shop.mode_machines[rows]
    order = np.argsort(pairs * (shop.mode_durations.max() + 1) + shop.mode_durations[rows], kind="stable")
    return np.compress(np.diff(pairs[order], prepend=NONE) != 0, rows[order])


def _need_served(table: Timetable, operation: int, resource: int) -> tuple[tuple[int, ...], int]:
    """The resources that could stand in for one at an operation or its setup, and the amount."""
    needs, mode = table.shop.needs, table.work.modes[operation]
    for need in (*(needs.of_mode[mode] if mode != NONE else ()), *needs.of_setup[table.machines[operation]]):
        if resource in need.any_of:
            return need.any_of, need.amount
    return (resource,), 1


def _price_reliefs(table: Timetable) -> _Reliefs:
    """Work that pays for a dear mode, though a cheaper one is as quick, lacks room on that one's machine."""
    shop = table.shop
    if not shop.features.mode_costs:
        return _Reliefs(column([]), column([]), np.zeros(0))
    owners, prices = shop.mode_operations, shop.rules.mode_costs
    premiums = prices[table.work.modes[owners]] - prices
    rows = (premiums > 0) & _is_free(table)[owners] & (shop.mode_durations <= table.work.durations[owners])
    rows &= shop.mode_machines != table.machines[owners]
    return _Reliefs(shop.mode_machines[rows], owners[rows], premiums[rows] / 2)
