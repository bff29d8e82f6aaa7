"""What one step owes another. Every precedence of a shop is built here."""

from enum import IntEnum
from graphlib import TopologicalSorter
from typing import NamedTuple, TypeVar

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE, Ints, Records, record
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.model.layout import Layout
from glowshop_solver.model.rules import Rules


class ArcKind(IntEnum):
    STEP = 0  # within a job
    ASSEMBLY = 1  # from a component's last step to a first step of a job that comes after it
    JOIN = 2
    PEG = 3  # from the step that makes a material to one that this plan gives it to


class Arc(NamedTuple):
    before: int
    after: int
    lag: int  # start(after) >= the end of before's first batch + lag + travel
    max_lag: int  # start(after) <= end(before) + max_lag; FOREVER for none
    batches: int  # the start of after's last batch >= end(before) + lag + travel
    kind: int

    @property
    def is_trip(self) -> bool:
        """Whether the travel between the two machines counts."""
        return self.kind <= ArcKind.ASSEMBLY


_ARC = record(**dict.fromkeys(Arc._fields, np.int64))
_Times = TypeVar("_Times", Column, Ints)


def are_trips(arcs: Records) -> Mask:
    trips: Mask = arcs["kind"] <= ArcKind.ASSEMBLY
    return trips


def closed_up(ends: _Times, joining: Records) -> _Times:
    """The ends, with each join at the latest end that it stands for. `joining` are the arcs into joins."""
    closed = ends.copy()
    closed[joining["after"]] = 0
    np.maximum.at(closed, joining["after"], ends[joining["before"]])
    return closed


def stated_arcs(layout: Layout, components: dict[int, list[int]], lags: Column, rules: Rules) -> Records:
    """Those of every option, sorted by the later step."""
    pairs = np.concatenate((layout.links, _assembly_links(layout, components)))
    arcs = np.zeros(len(pairs), _ARC)
    arcs["before"], arcs["after"] = before, after = pairs.T
    arcs["lag"], arcs["batches"] = lags[before], rules.transfer_batches[before]
    arcs["max_lag"] = np.minimum(rules.max_lags[before], FOREVER)
    arcs["kind"][len(layout.links) :] = ArcKind.ASSEMBLY
    joining = layout.steps["is_join"][after]
    for field, value in (("lag", 0), ("max_lag", FOREVER), ("batches", 1), ("kind", ArcKind.JOIN)):
        arcs[field][joining] = value
    return arcs[np.argsort(after, kind="stable")]


def _assembly_links(layout: Layout, components: dict[int, list[int]]) -> Column:
    if not components:
        return np.zeros((0, 2), np.int64)
    firsts, lasts = (
        _by_job(layout, np.flatnonzero(layout.steps[field])) for field in ("first_share", "is_last")
    )
    links = [
        (last, first)
        for job, parts in components.items()
        for part in parts
        for last in lasts[part]
        for first in firsts[job]
    ]
    return np.array(links, np.int64)


def _by_job(layout: Layout, operations: Column) -> list[list[int]]:
    lists: list[list[int]] = [[] for _ in layout.is_branched]
    for operation, job in zip(operations.tolist(), layout.job_of[operations].tolist(), strict=True):
        lists[job].append(operation)
    return lists


def with_pegs(arcs: Records, pegs: Records, lags: Column) -> Records:
    """The arcs, and one for each pair that a made material ties and that no other arc ties as firmly."""
    count, made = len(lags), pegs[pegs["maker"] != NONE]
    firm = arcs[arcs["batches"] == 1]
    pairs = np.setdiff1d(made["maker"] * count + made["taker"], firm["before"] * count + firm["after"])
    added = np.zeros(len(pairs), _ARC)
    added["before"], added["after"] = np.divmod(pairs, count)
    added["lag"], added["max_lag"] = lags[added["before"]], FOREVER
    added["batches"], added["kind"] = 1, ArcKind.PEG
    arcs = np.concatenate((arcs, added), dtype=_ARC)
    return arcs[np.argsort(arcs["after"], kind="stable")]


def chain_bounds(job_of: Column, arcs: Records) -> Column:
    """Where each run of steps begins that nothing enters or leaves on the way, then their number."""
    count, before, after = len(job_of), arcs["before"], arcs["after"]
    is_only = (np.bincount(before, minlength=count)[before] == 1) & (
        np.bincount(after, minlength=count)[after] == 1
    )
    begins = np.ones(count + 1, np.bool_)
    begins[after[is_only & (after == before + 1) & (arcs["kind"] == ArcKind.STEP)]] = False
    return np.flatnonzero(begins)


def chain_ranks(chain_of: Column, before: Column, after: Column) -> Column:
    """A number for each chain that is greater than those of the chains that it waits for.

    Raises graphlib.CycleError if there is none.
    """
    crossing = (chain_of[before] != chain_of[after]) | (after <= before)
    sorter: TopologicalSorter[int] = TopologicalSorter()
    for earlier, later in zip(*(chain_of[side[crossing]].tolist() for side in (before, after)), strict=True):
        sorter.add(later, earlier)
    linked = column(list(sorter.static_order()))
    ranks = np.zeros(chain_of[-1] + 1, dtype=np.int64)
    ranks[linked] = np.arange(1, len(linked) + 1)
    return ranks
