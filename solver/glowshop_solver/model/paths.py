"""How early each operation could run if it had the machines to itself."""

import numpy as np

from glowshop_solver.model.arcs import chain_ranks
from glowshop_solver.model.arrays import FOREVER, Floats, Problem
from glowshop_solver.model.calendars.working_time import Hours, hours_by_machine
from glowshop_solver.model.columns import Column, column


def machine_hours(problem: Problem) -> list[Hours]:
    machines = problem.machines
    return hours_by_machine(problem.windows, machines["windows_begin"], machines["windows_end"])


def shortest_durations(problem: Problem) -> Column:
    return np.minimum.reduceat(problem.modes["duration"], problem.operations["modes_begin"], dtype=np.int64)


def precedence_order(problem: Problem) -> list[int]:
    """The operations job by job, with components before their assemblies."""
    jobs = problem.operations["job"].astype(np.int64)
    ranks = chain_ranks(jobs, problem.arcs["before"], problem.arcs["after"])
    order: list[int] = np.argsort(ranks[jobs], kind="stable").tolist()
    return order


def longest_paths(times: Floats, sources: Column, targets: Column, lengths: Floats) -> Floats:
    """The times, each raised to its sources' plus the lengths. Arcs into a node come before those out."""
    raised = times.tolist()
    for source, target, length in zip(sources.tolist(), targets.tolist(), lengths.tolist(), strict=True):
        raised[target] = max(raised[target], raised[source] + length)
    return np.array(raised)


def earliest_times(problem: Problem) -> tuple[Column, Column]:
    """When each operation's predecessors and release could let it start, and when it could then end.

    A pinned operation ends where its pin puts it, even if it is ready later.
    """
    operations, arcs = problem.operations, problem.arcs
    releases, pinned, pausable = (operations[name].tolist() for name in ("release", "pinned", "pausable"))
    incoming = [*operations["incoming_begin"].tolist(), len(arcs)]
    befores, lags = arcs["before"].tolist(), arcs["lag"].tolist()
    shortest = shortest_durations(problem).tolist()
    always_ready = not problem.has_downtimes and not problem.machines["ready"].any()
    hours, machine_ready = machine_hours(problem), problem.machines["ready"].tolist()
    mode_begin = [*operations["modes_begin"].tolist(), len(problem.modes)]
    machines, durations = problem.modes["machine"].tolist(), problem.modes["duration"].tolist()

    readies, ends = releases.copy(), [0] * len(operations)
    for operation in precedence_order(problem):
        for arc in range(incoming[operation], incoming[operation + 1]):
            if (handover := ends[befores[arc]] + lags[arc]) > readies[operation]:
                readies[operation] = handover
        start = releases[operation] if pinned[operation] else readies[operation]
        if always_ready or not shortest[operation]:
            ends[operation] = start + shortest[operation]
            continue
        end = FOREVER
        for mode in range(mode_begin[operation], mode_begin[operation + 1]):
            machine, duration = machines[mode], durations[mode]
            if start + duration < end:
                ready = max(start, machine_ready[machine])
                end = min(end, hours[machine].earliest(ready, duration, pausable[operation])[1])
        ends[operation] = end
    return column(readies), column(ends)
