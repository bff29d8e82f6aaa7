"""How the working times that the floor has reported compare with the planned ones."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev

import numpy as np

from glowshop.v1.instance_pb2 import Actual
from glowshop.v1.schedule_pb2 import ObservedDurations
from glowshop_solver.report.departed import Departed
from glowshop_solver.report.timetable import Timetable

# Fewer say nothing about a spread.
_LEAST_COUNT = 5


def observed_durations(table: Timetable, departed: Departed | None) -> dict[int, ObservedDurations]:
    """By machine, where enough work has been reported."""
    sources: list[tuple[Timetable | Departed, Sequence[Actual]]] = [
        (table, table.shop.instance.replan.actuals)
    ]
    sources += [(departed, departed.actuals)] if departed else []
    # An oven load is one piece of work, planned to take as long as its longest step.
    pieces: dict[tuple[int, object], tuple[int, int]] = {}
    for source, actuals in sources:
        for actual, machine, worked, planned in _timed(table, source, actuals):
            is_load = table.shop.rules.batch_capacities[machine]
            key = machine, (actual.start, actual.end) if is_load else (actual.job, actual.operation)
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
    table: Timetable, source: Timetable | Departed, actuals: Sequence[Actual]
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
    for actual in actuals:
        key = actual.job, actual.operation, 0, 1
        if actual.assumed or actual.estimated or not actual.HasField("end"):
            continue
        if (step := shop.operation_numbers.get(key)) is not None and is_known[step]:
            yield actual, int(source.machines[step]), int(worked[step]), int(work.durations[step])
