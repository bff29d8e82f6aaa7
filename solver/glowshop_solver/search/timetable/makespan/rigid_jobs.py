"""Jobs that may never wait are rigid, so a schedule is an order of jobs, each placed at its first fit."""

import math
from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.randomness import RandomState, below, uniform
from glowshop_solver.jit.kernels import inlined, kernel
from glowshop_solver.model.arrays import Ints, Records, record
from glowshop_solver.model.columns import Column, offsets

# One job cannot start from `first` up to, but not including, `end` after another.
CLASH = record(first=np.int32, end=np.int32)


class RigidJobs(NamedTuple):
    """Direction 0 places jobs forwards from time 0, and direction 1 backwards from the makespan."""

    lengths: Column
    clashes: Records  # sorted, and followed by one that is never reached
    clashes_begin: Column  # [direction, placed job, new job]


class JobOrder(NamedTuple):
    order: Ints
    starts: Column  # by position
    trial_order: Ints
    trial_starts: Column
    best_starts: Column  # by job, forwards
    best_makespan: Column
    cursors: Column
    random: RandomState


def rigid_jobs(job_begin: Ints, machines: Ints, offsets_in_job: Column, durations: Column) -> RigidJobs:
    count, ends = len(job_begin) - 1, offsets_in_job + durations
    jobs, lengths = np.repeat(np.arange(count), np.diff(job_begin)), ends[job_begin[1:] - 1]
    placed, new = np.nonzero((machines[:, None] == machines) & (durations[:, None] > 0) & (durations > 0))
    first, end = offsets_in_job[placed] - ends[new] + 1, ends[placed] - offsets_in_job[new]
    mirror, pairs, never = lengths[jobs[placed]] - lengths[jobs[new]] + 1, 2 * count**2, 2**30
    pair = jobs[placed] * count + jobs[new]
    pair = np.concatenate((pair, pair + count**2, np.arange(pairs)))
    clashes = np.zeros(len(pair), CLASH)
    clashes["first"] = np.concatenate((first, mirror - end, np.full(pairs, never)))
    clashes["end"] = np.concatenate((end, mirror - first, np.full(pairs, never)))
    order = np.lexsort((clashes["first"], pair))
    clashes, pair = clashes[order], pair[order]
    # Merge those that touch, with each pair in a range of time of its own.
    reach = np.maximum.accumulate(clashes["end"] + pair * 4 * never)
    opens = np.append(True, clashes["first"][1:] + pair[1:] * 4 * never > reach[:-1])
    merged = clashes[opens]
    merged["end"] = (reach - pair * 4 * never)[np.append(opens[1:], True)]
    return RigidJobs(lengths, merged, offsets(np.bincount(pair[opens]))[:-1].reshape(2, count, count))


def job_order(count: int, generator: np.random.Generator, random: RandomState) -> JobOrder:
    order, times = generator.permutation(count).astype(np.int32), np.zeros((4, count), np.int64)
    return JobOrder(order, times[0], order.copy(), times[1], times[2], np.array([2**62]), times[3], random)


@inlined
def _place(jobs: RigidJobs, state: JobOrder, direction: int, since: int, limit: float) -> int:
    """Place the trial order from this position on. Returns the makespan, or stops past the limit."""
    order, starts, cursors, makespan = state.trial_order, state.trial_starts, state.cursors, 0
    for position in range(len(order)):
        if position >= since:
            for placed in range(position):
                cursors[placed] = jobs.clashes_begin[direction, order[placed], order[position]]
            start, placed, cleared = 0, 0, 0
            while cleared < position:
                row, gap = np.uint64(cursors[placed]), start - starts[placed]
                while jobs.clashes[row].end <= gap:
                    row += np.uint64(1)
                if jobs.clashes[row].first <= gap:
                    start, cleared = starts[placed] + jobs.clashes[row].end, 0
                cursors[placed], cleared = row, cleared + 1
                placed = placed + 1 if placed + 1 < position else 0
            starts[position] = start
        makespan = max(makespan, starts[position] + jobs.lengths[order[position]])
        if makespan > limit:
            break
    return makespan


@inlined
def _mirror(jobs: RigidJobs, state: JobOrder) -> None:
    """Order the jobs by falling end, which is by rising start in the other direction."""
    order, ends = state.trial_order, state.trial_starts
    for unsorted in range(len(order)):
        job, place = state.order[unsorted], unsorted
        end = state.starts[unsorted] + jobs.lengths[job]
        while place > 0 and ends[place - 1] < end:
            order[place], ends[place], place = order[place - 1], ends[place - 1], place - 1
        order[place], ends[place] = job, end


@inlined
def _shuffle(state: JobOrder) -> int:
    """Move a job or swap two, and return the first position that changes."""
    order = state.trial_order
    for position in range(len(order)):
        order[position], state.trial_starts[position] = state.order[position], state.starts[position]
    source, target = below(state.random, len(order)), below(state.random, len(order))
    if below(state.random, 2) == 0:
        order[source], order[target] = order[target], order[source]
    else:
        step = 1 if target > source else -1
        for position in range(source, target, step):
            order[position], order[position + step] = order[position + step], order[position]
    return min(source, target)


@kernel
def anneal_jobs(jobs: RigidJobs, state: JobOrder, direction: int, temperature: float, moves: int) -> int:
    """Go on from the order, which is in this direction, and return the direction that it has afterwards."""
    makespan = 0
    for move in range(moves):
        limit = makespan - temperature * math.log(uniform(state.random)) if move else math.inf
        turns, since = move > 0 and below(state.random, 20) == 0, 0
        if turns:
            _mirror(jobs, state)
        elif move:
            since = _shuffle(state)
        else:
            for position in range(len(state.order)):
                state.trial_order[position] = state.order[position]
        trial = _place(jobs, state, direction ^ turns, since, limit)
        if trial > limit:
            continue
        makespan, direction = trial, direction ^ turns
        for position in range(len(state.order)):
            job, start = state.trial_order[position], state.trial_starts[position]
            state.order[position], state.starts[position] = job, start
            if makespan < state.best_makespan[0]:
                state.best_starts[job] = makespan - start - jobs.lengths[job] if direction else start
        state.best_makespan[0] = min(state.best_makespan[0], makespan)
    return direction
