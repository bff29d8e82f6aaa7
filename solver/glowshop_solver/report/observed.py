"""How the working times that the floor has reported compare with the planned ones."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean, stdev

import numpy as np

from glowshop.v1.instance_pb2 import Actual
from glowshop.v1.schedule_pb2 import ObservedDurations
from glowshop_solver.model.arrays import NONE
from glowshop_solver.report.departed import Departed
from glowshop_solver.report.timetable import Timetable

# Fewer say nothing about a spread.
_LEAST_COUNT = 5


def observed_durations(table: Timetable, departed: Departed | None) -> dict[int, ObservedDurations]:
    """By machine, where enough work has been reported."""
    actuals = table.shop.instance.replan.actuals
    timed = list(_timed(table, dict(zip(table.shop.reported, actuals, strict=True))))
    timed += _timed(departed, dict(enumerate(departed.actuals))) if departed else []
    # An oven load is one piece of work, planned to take as long as its longest step.
    pieces: dict[tuple[int, object], tuple[int, int]] = {}
    for number, (actual, machine, worked, planned) in enumerate(timed):
        key = machine, (actual.start, actual.end) if table.shop.rules.batch_capacities[machine] else number
        pieces[key] = max(pieces.get(key, (0, 0)), (planned, worked))
    ratios = defaultdict(list)
    for (machine, _), (planned, worked) in pieces.items():
        ratios[machine].append(worked / planned)
    return {
        machine: ObservedDurations(count=len(some), bias=fmean(some) - 1, spread=stdev(some))
        for machine, some in ratios.items()
        if len(some) >= _LEAST_COUNT
    }


def _timed(
    source: Timetable | Departed, actuals: dict[int, Actual]
) -> Iterator[tuple[Actual, int, int, int]]:
    """Finished work whose length is known, with its machine, its working time and its planned duration."""
    if not actuals:
        return
    shop, work, starts, ends = source.shop, source.work, source.starts, source.ends
    spans = work.parts.spans()
    is_within_hours = np.zeros(len(starts), dtype=np.bool_)
    is_within_hours[spans.owners] = spans.lengths == (ends - starts)[spans.owners]
    # Work that cannot pause runs on after closing. Of other work reported then, the pause is unknown.
    ran_on = (
        ~shop.pausable
        & (spans.last_ends(starts) < ends)
        & (np.bincount(work.parts.owners, minlength=len(ends)) <= 1)
    )
    worked = np.where(ran_on, ends - starts, work.worked)
    is_known = (is_within_hours | ran_on) & (work.durations > 0)
    for step, actual in actuals.items():
        if actual.assumed or actual.estimated or not actual.HasField("end"):
            continue
        if step != NONE and is_known[step]:
            yield actual, int(source.machines[step]), int(worked[step]), int(work.durations[step])
