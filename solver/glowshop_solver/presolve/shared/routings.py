"""What the routings of one job have in common. Steps go by their place in its list."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Job, Operation
from glowshop_solver.model.layout import part_of, route

# In place of a step: the job's own beginning and its end.
START, END = -1, -2


class Outline(NamedTuple):
    """It speaks only of the steps without a routing."""

    links: set[tuple[int, int]]  # one directly follows the other
    firsts: set[int]
    lasts: set[int]
    has_one_last: bool  # the same step ends the job
    gaps: dict[tuple[int, int], int]  # the least time from the end of one to the start of the other
    last_lag: int  # the least after any last step
    price: float  # the least of the steps with a routing


def outline_of(job: Job, routings: Sequence[str], most_parts: Mapping[int, int]) -> Outline:
    steps = job.operations[:]
    first, *others = (_outline(steps, route(job, routing), most_parts) for routing in routings)
    for other in others:
        first = Outline(
            first.links & other.links,
            first.firsts & other.firsts,
            first.lasts & other.lasts,
            first.has_one_last and other.has_one_last and first.lasts == other.lasts,
            {pair: min(gap, other.gaps[pair]) for pair, gap in first.gaps.items() if pair in other.gaps},
            min(first.last_lag, other.last_lag),
            min(first.price, other.price),
        )
    return first


def _outline(steps: list[Operation], follows: dict[int, list[int]], most_parts: Mapping[int, int]) -> Outline:
    common = {place for place in follows if not steps[place].routing}
    lasts = follows.keys() - {before for befores in follows.values() for before in befores}
    return Outline(
        {(before, place) for place in common for before in follows[place] if before in common},
        {place for place in common if not follows[place]},
        lasts & common,
        len(lasts) == 1 and lasts <= common,
        _gaps(steps, follows, most_parts),
        min(steps[place].lag for place in lasts),
        sum(min(mode.cost for mode in steps[place].modes[:]) for place in follows.keys() - common),
    )


def _gaps(
    steps: list[Operation], follows: dict[int, list[int]], most_parts: Mapping[int, int]
) -> dict[tuple[int, int], int]:
    """The longest paths that pass only through steps with a routing."""
    gaps: dict[tuple[int, int], int] = {}
    # By step, the time to its end from each origin.
    ends: dict[int, dict[int, int]] = {}
    for place, befores in follows.items():
        step = steps[place]
        starts, overlaps = dict[int, int]() if befores else {START: 0}, dict[int, int]()
        for before in befores:
            # Transfer batches bind the end of the later step, but hardly its start.
            bound = overlaps if steps[before].transfer_batches > 1 else starts
            for origin, time in ends[before].items():
                bound[origin] = max(bound.get(origin, 0), time + steps[before].lag)
        if step.routing:
            part = part_of(step, most_parts[place]) if place in most_parts else step
            shortest = min(mode.duration for mode in part.modes[:])
            ends[place] = overlaps | {origin: time + shortest for origin, time in starts.items()}
        else:
            ends[place] = {place: 0}
            gaps |= {(origin, place): time for origin, time in starts.items()}
        for origin, time in ends[place].items():
            gaps[origin, END] = max(gaps.get((origin, END), 0), time)
    return gaps
