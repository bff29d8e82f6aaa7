"""A cost below which no schedule exists. Setups and move costs are left out, so it stays a bound."""

import heapq
from collections.abc import Iterator

import numpy as np

from glowshop_solver.problem.arrays import Problem
from glowshop_solver.problem.hours.working_time import Hours
from glowshop_solver.problem.paths import earliest_times, machine_hours, precedence_order, shortest_durations
from glowshop_solver.problem.shop import Column, column

# Machine sets times operations; keeps the bound to a few milliseconds.
_SET_EFFORT = 1_000_000
_MOST_SETS = 60
_MOST_PREEMPTED = 5_000


def lower_bound(problem: Problem) -> float:
    """The unavoidable makespan and due-date costs, which no schedule can undercut together."""
    heads, ends = earliest_times(problem)
    makespan = _least_makespan(problem, heads, ends) if problem.makespan_cost else 0
    return problem.makespan_cost * makespan + _least_due_cost(problem, ends)


def _least_due_cost(problem: Problem, ends: Column) -> float:
    operations = problem.operations
    owners = np.repeat(np.arange(len(operations)), operations["dues_end"] - operations["dues_begin"])
    stated = ~problem.dues["is_move"]
    dues, owners = problem.dues[stated], owners[stated]
    overdue = ends[owners] - dues["time"]
    # Only a pin is forced to be early.
    early = np.maximum(-overdue, 0) * operations["pinned"][owners]
    return float((dues["tardiness_cost"] * np.maximum(overdue, 0) + dues["earliness_cost"] * early).sum())


def _least_makespan(problem: Problem, heads: Column, ends: Column) -> int:
    durations = shortest_durations(problem)
    tails = _tails(problem, durations)
    hours = machine_hours(problem)
    bound = int((ends + tails).max())
    for machines, confined in _machine_sets(problem, durations):
        starts = np.maximum(heads[confined], problem.machines["ready"][machines].min())
        work, after = durations[confined], tails[confined]
        bound = max(bound, _load_bound(len(machines), starts, work, after))
        if len(machines) == 1 and len(confined) <= _MOST_PREEMPTED:
            bound = max(bound, _preemptive_bound(hours[machines[0]], starts, work, after))
        elif problem.has_downtimes:
            opening = [hours[machine] for machine in machines]
            bound = max(bound, _time_to_work(opening, int(starts.min()), int(work.sum())) + int(after.min()))
    return bound


def _tails(problem: Problem, durations: Column) -> Column:
    """The least time that must follow each operation's end."""
    incoming = [*problem.operations["incoming_begin"].tolist(), len(problem.arcs)]
    befores, lags = problem.arcs["before"].tolist(), problem.arcs["lag"].tolist()
    tails, shortest = [0] * len(durations), durations.tolist()
    for operation in reversed(precedence_order(problem)):
        for arc in range(incoming[operation], incoming[operation + 1]):
            tails[befores[arc]] = max(tails[befores[arc]], lags[arc] + shortest[operation] + tails[operation])
    return column(tails)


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


def _load_bound(machines: int, heads: Column, work: Column, tails: Column) -> int:
    """Machines that share some work end no sooner than on average."""
    # Each machine in use waits out one head and one tail; using fewer machines saves those.
    used = np.arange(1, min(machines, len(work)) + 1)
    waits = np.cumsum(np.sort(heads)[: len(used)] + np.sort(tails)[: len(used)])
    bound = int((-(-(work.sum() + waits) // used)).min())
    # The operations with the latest heads, or the longest tails, may bind more than all of them.
    for near, far in ((heads, tails), (tails, heads)):
        order = np.argsort(-near)
        spans = near[order] - (-np.cumsum(work[order]) // machines) + np.minimum.accumulate(far[order])
        bound = max(bound, int(spans.max()))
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


def _time_to_work(machines: list[Hours], start: int, work: int) -> int:
    """The first time by which the machines together have been open for this much work."""
    low, high = start, machines[0].after_working(start, work)
    while low < high:
        middle = (low + high) // 2
        if sum(hours.worked(start, middle) for hours in machines) >= work:
            high = middle
        else:
            low = middle + 1
    return low
