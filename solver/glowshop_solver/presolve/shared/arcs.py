"""The arcs that hold in every routing, each with the shortest trip that it can have."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache

import numpy as np

from glowshop_solver.model.arcs import Arc, ArcKind, are_trips
from glowshop_solver.model.arrays import FOREVER, Records
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.model.shop import Shop
from glowshop_solver.presolve.shared.routings import END, START, Outline
from glowshop_solver.replan.floor import Floor


class SharedArcs:
    """`outlines` is by job with a choice of routings, and `ends` has the operation that ends each job."""

    def __init__(self, shop: Shop, outlines: dict[int, Outline], is_void: Mask, ends: Column) -> None:
        self._shop, self._outlines, self._is_void, self._ends = shop, outlines, is_void, ends.tolist()
        self._jobs, self._places = shop.job_of.tolist(), shop.steps["listed"].tolist()
        # By job and place, the operations that stand for a step.
        self._members = defaultdict[int, dict[int, list[int]]](lambda: defaultdict(list))
        for operation in np.flatnonzero(~is_void & ~shop.is_join).tolist():
            self._members[self._jobs[operation]][self._places[operation]].append(operation)
        for job, outline in outlines.items():
            self._members[job][END] = [] if outline.has_one_last else [self._ends[job]]

    def all(self) -> Records:
        """Sorted by the later step."""
        arcs = self._shop.stated_arcs
        arcs = arcs[~self._is_void[arcs["before"]] & ~self._is_void[arcs["after"]]]
        if self._outlines:
            # Like a peg's, an implied arc bears no trip, no batches and no maximum lag.
            implied = [
                (*link, FOREVER, 1, ArcKind.PEG) for link in (*self._within_jobs(), *self._to_assemblies())
            ]
            kept = [arc for arc in arcs.tolist() if self._always_holds(Arc._make(arc))]
            arcs = np.array(kept + implied, arcs.dtype)
        return arcs[np.argsort(arcs["after"], kind="stable")]

    def entries(self, job: int) -> list[tuple[int, int]]:
        """Operations, each with the least time to its start from the job's beginning."""
        members = self._members[job]
        if outline := self._outlines.get(job):
            gaps = outline.gaps.items()
            return [(op, gap) for (origin, place), gap in gaps if origin == START for op in members[place]]
        return [(op, 0) for own in members.values() for op in own if self._shop.steps["first_share"][op]]

    def _exits(self, job: int) -> list[tuple[int, int]]:
        """Operations, each with the least time from its end to an assembly's beginning."""
        shop, outline = self._shop, self._outlines.get(job)
        if outline and not outline.has_one_last:
            return [(self._ends[job], outline.last_lag)]
        return [
            (op, shop.lags[op])
            for own in self._members[job].values()
            for op in own
            if shop.steps["is_last"][op]
        ]

    def _always_holds(self, arc: Arc) -> bool:
        earlier, later = (self._outlines.get(self._jobs[operation]) for operation in arc[:2])
        before, after = self._places[arc.before], self._places[arc.after]
        if arc.kind == ArcKind.ASSEMBLY:
            return (not earlier or before in earlier.lasts) and (not later or after in later.firsts)
        return not earlier or arc.kind == ArcKind.JOIN or (before, after) in earlier.links

    def _within_jobs(self) -> Iterator[tuple[int, int, int]]:
        for job, outline in self._outlines.items():
            members = self._members[job]
            followed = {origin for origin, place in (*outline.gaps, *outline.links) if place != END}
            for (origin, place), gap in outline.gaps.items():
                is_direct = (origin, place) in outline.links
                if not (is_direct or (place == END and not gap and origin in followed)):
                    yield from (
                        (before, after, gap) for before in members[origin] for after in members[place]
                    )

    def _to_assemblies(self) -> Iterator[tuple[int, int, int]]:
        for assembly, components in self._shop.components.items():
            for component in components:
                if assembly in self._outlines or component in self._outlines:
                    for before, lag in self._exits(component):
                        yield from ((before, after, lag + gap) for after, gap in self.entries(assembly))


def shortest_trips(floor: Floor, arcs: Records) -> Column:
    """By arc, over the machines that its two operations can be on."""
    shop, travel = floor.ways.shop, floor.ways.shop.travel
    # One machine stands for its location.
    _, firsts, locations = np.unique(travel.columns, return_index=True, return_inverse=True)
    machines, begins = firsts[locations][shop.mode_machines].tolist(), shop.mode_begin.tolist()
    choices = [frozenset(machines[begins[op] : begins[op + 1]]) for op in range(len(shop.operations))]
    for operation, (machine, *_) in (*floor.pins.items(), *floor.started.items()):
        choices[operation] = frozenset([machine])

    @cache
    def shortest(earlier: frozenset[int], later: frozenset[int]) -> int:
        return int(travel.between(column(list(earlier))[:, None], column(list(later))).min())

    pairs = arcs[["before", "after"]].tolist()
    return column([shortest(choices[before], choices[after]) for before, after in pairs]) * are_trips(arcs)
