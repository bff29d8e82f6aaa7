"""A time before which the work cannot be done, from the load on machines and on resources."""

import heapq
import math
from bisect import bisect_left
from collections.abc import Iterator

import numpy as np

from glowshop_solver.bounds.relaxed import RelaxedShop
from glowshop_solver.model.arrays import FOREVER, Floats, Problem
from glowshop_solver.model.calendars.capacities import Capacity
from glowshop_solver.model.calendars.working_time import Hours
from glowshop_solver.model.columns import Column, column

# Machine sets times operations; keeps the bound to a few milliseconds.
_SET_EFFORT = 1_000_000
_MOST_SETS = 60
# Operations in all, on the busiest machines first.
_MOST_PREEMPTED = 20_000
# Sums of shares of a machine may exceed a whole number by rounding alone.
_SHRINK = 1 - 1e-11


def least_makespan(relaxed: RelaxedShop) -> int:
    longest_path = int((relaxed.earliest[1] + relaxed.tails).max())
    return max([longest_path, *_machine_bounds(relaxed), *_resource_bounds(relaxed)])


def _machine_bounds(relaxed: RelaxedShop) -> Iterator[int]:
    problem, rules, hours = relaxed.problem, relaxed.rules, relaxed.compiled.hours.of
    loads = relaxed.least(relaxed.loads * relaxed.shares)
    sets = sorted(_machine_sets(problem, relaxed.durations), key=lambda found: -loads[found[1]].sum())
    preempted = 0
    for machines, confined in sets:
        heads = np.maximum(relaxed.earliest[0][confined], problem.machines["ready"][machines].min())
        work, tails = relaxed.durations[confined], relaxed.tails[confined]
        yield _load_bound(len(machines), heads, loads[confined], tails)
        places = int(rules.machine_capacities[machines].sum())
        has_ovens = rules.batch_capacities[machines].any()
        if not has_ovens:
            yield _waiting_bound(places, heads, work, tails)
        if places == 1 and not has_ovens and preempted + len(confined) <= _MOST_PREEMPTED:
            preempted += len(confined)
            yield _preemptive_bound(hours[machines[0]], heads, loads[confined].astype(np.int64), tails)
        elif problem.has_downtimes:
            opening = [hours[machine] for machine in machines]
            yield _time_to_work(opening, int(heads.min()), loads[confined].sum()) + int(tails.min())


def _resource_bounds(relaxed: RelaxedShop) -> Iterator[int]:
    """For each set of resources that serves a need, and for all together, the work that only they can do."""
    if not relaxed.shop.features.needs:
        return
    needs, durations = relaxed.shop.needs.of_mode, relaxed.loads
    choices: dict[tuple[int, ...], int] = {}
    rows = [
        (mode, choices.setdefault(need.any_of, len(choices)), need.amount)
        for mode, row in enumerate(relaxed.compiled.mode_rows.tolist())
        for need in needs[row]
    ]
    modes, chosen, amounts = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    pools = dict.fromkeys(map(frozenset, [{one for choice in choices for one in choice}, *choices]))
    for pool in list(pools)[: min(_MOST_SETS, _SET_EFFORT // (len(rows) + 1) + 1)]:
        is_inside = np.array([pool.issuperset(choice) for choice in choices], dtype=np.bool_)
        loads = relaxed.least(np.bincount(modes, amounts * is_inside[chosen], len(durations)) * durations)
        if len(users := np.flatnonzero(loads)):
            capacities = [relaxed.usable_capacities[resource] for resource in pool]
            heads, tails = relaxed.earliest[0][users], relaxed.tails[users]
            peak = max(1, sum(int(capacity.values.max()) for capacity in capacities))
            yield _load_bound(peak, heads, loads[users], tails)
            yield _time_to_supply(capacities, int(heads.min()), loads.sum()) + int(tails.min())


def _machine_sets(problem: Problem, durations: Column) -> Iterator[tuple[list[int], Column]]:
    """Promising sets of machines, each with the operations that can run nowhere else."""
    machines = problem.modes["machine"].tolist()
    ranges = problem.operations[["modes_begin", "modes_end"]].tolist()
    by_choice: dict[frozenset[int], list[int]] = {}
    for operation in np.flatnonzero(durations).tolist():
        begin, end = ranges[operation]
        by_choice.setdefault(frozenset(machines[begin:end]), []).append(operation)

    # Machines that share work, directly or through others, are a work centre.
    centre_of: dict[int, frozenset[int]] = {}
    for choice in by_choice:
        if not choice <= centre_of.get(min(choice), frozenset()):
            centre = choice.union(*{centre_of[machine] for machine in choice if machine in centre_of})
            centre_of.update(dict.fromkeys(centre, centre))
    loads = {choice: int(durations[members].sum()) for choice, members in by_choice.items()}
    busiest = sorted(by_choice, key=lambda choice: -loads[choice] / len(choice))[:_MOST_SETS]
    candidates = list(dict.fromkeys([*centre_of.values(), *busiest]))
    for candidate in candidates[: max(1, _SET_EFFORT // max(len(by_choice), 1))]:
        confined = [op for choice, members in by_choice.items() if choice <= candidate for op in members]
        yield sorted(candidate), column(confined)


def _waiting_bound(places: int, heads: Column, work: Column, tails: Column) -> int:
    """Each place in use waits out one head and one tail; using fewer places saves those."""
    used = np.arange(1, min(places, len(work)) + 1)
    waits = np.cumsum(np.sort(heads)[: len(used)] + np.sort(tails)[: len(used)])
    return int((-(-(work.sum() + waits) // used)).min())


def _load_bound(capacity: int, heads: Column, loads: Floats, tails: Column) -> int:
    """The operations with the latest heads, or the longest tails, may bind more than all of them."""
    bound = 0
    for near, far in ((heads, tails), (tails, heads)):
        order = np.argsort(-near)
        busy = np.ceil(np.cumsum(loads[order]) / capacity * _SHRINK)
        bound = max(bound, int((near[order] + busy + np.minimum.accumulate(far[order])).max()))
    return bound


def _preemptive_bound(hours: Hours, heads: Column, work: Column, tails: Column) -> int:
    """Jackson's rule: optimal for one machine that may interrupt work, always taking the longest tail."""
    arrivals = sorted(zip(heads.tolist(), work.tolist(), tails.tolist(), strict=True), reverse=True)
    waiting: list[tuple[int, int]] = []
    time = bound = 0
    while arrivals or waiting:
        if not waiting:
            time = arrivals[-1][0]
        while arrivals and arrivals[-1][0] <= time:
            _, duration, tail = arrivals.pop()
            heapq.heappush(waiting, (-tail, duration))
        priority, left = heapq.heappop(waiting)
        end = hours.after_working(time, left)
        if arrivals and arrivals[-1][0] < end:
            end = arrivals[-1][0]
            heapq.heappush(waiting, (priority, left - hours.worked(time, end)))
        else:
            bound = max(bound, end - priority)
        time = end
    return bound


def _time_to_work(machines: list[Hours], start: int, load: float) -> int:
    """The first time by which the machines together have been open for this much work."""
    work = math.ceil(load * _SHRINK)
    times = range(start, machines[0].after_working(start, work))
    return start + bisect_left(times, work, key=lambda end: sum(one.worked(start, end) for one in machines))


def _time_to_supply(capacities: list[Capacity], start: int, load: float) -> int:
    """The first time by which the resources together could have carried this load."""
    times = np.unique(np.concatenate([[start, FOREVER], *(capacity.times for capacity in capacities)]))
    times = times[times >= start]
    rates = np.array([capacity.at(times[:-1]) for capacity in capacities], dtype=np.float64).sum(axis=0)
    supplied = np.concatenate(([0], np.cumsum(rates * np.diff(times))))
    last = int(np.searchsorted(supplied, load * _SHRINK)) - 1
    if last >= len(rates):
        return start
    return int(times[last]) + math.ceil(float((load * _SHRINK - supplied[last]) / rates[last]))
