"""Proofs that a well-formed instance has no schedule. None of them refuses an instance that has one."""

from collections.abc import Callable, Iterable
from itertools import chain

import numpy as np

from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_solver.errors import ImpossibleError, InvalidInputError
from glowshop_solver.model.columns import Column, Mask
from glowshop_solver.model.layout import Options
from glowshop_solver.model.violations import quoted, refuse, violation
from glowshop_solver.presolve.proofs.cycles import assembly_cycles, component_cycles
from glowshop_solver.presolve.proofs.demands import Demands, total_shortages
from glowshop_solver.presolve.proofs.earliest import EarliestTimes
from glowshop_solver.presolve.proofs.modes import UsableModes, allowed_modes
from glowshop_solver.presolve.proofs.pins import pin_faults
from glowshop_solver.presolve.proofs.shifts import Outlook
from glowshop_solver.presolve.proofs.time_limits import (
    contradictory_lags,
    endless_waits,
    hard_deadlines,
    missed_limits,
)
from glowshop_solver.presolve.shared import NO_OPTIONS, SharedView, shared_view
from glowshop_solver.replan.floor import Floor

__all__ = ["assembly_cycles", "earliest_completions", "possible_modes", "refute_all_options"]

# Jobs are tried routing by routing until their number times the plant's operations comes to this.
_PROBING_EFFORT = 3000


def possible_modes(floor: Floor) -> Mask:
    """Which of the shop's modes a schedule could use. Raises ImpossibleError if its selection has none."""
    return _possible_modes(shared_view(floor, NO_OPTIONS))


def refute_all_options(floor: Floor, options: Options, floor_with: Callable[[Options], Floor]) -> None:
    """Raises ImpossibleError if no selection has a schedule. A floor has the first of its options."""
    if not (faults := _faults(lambda _: floor, NO_OPTIONS)):
        return
    _possible_modes(shared_view(floor, options))
    # A job's routings may each fail for a reason of its own.
    shop, named = floor.ways.shop, {fault.field.partition(".")[0] for fault in faults}
    jobs = sorted(
        (job for job, names in options.routings.items() if len(names) > 1),
        key=lambda job: f"jobs[{job}]" not in named,
    )
    for job in jobs[: _PROBING_EFFORT // len(shop.operations)]:
        found = []
        for name in options.routings[job]:
            if not (faults := _faults(floor_with, Options({**options.routings, job: [name]}, options.parts))):
                break
            premise = f"if job {quoted(shop.job_ids[job])} takes routing {quoted(name)}"
            found += [violation(fault.field, f"{premise}, {fault.description}") for fault in faults]
        else:
            _refuse(found)


def earliest_completions(floor: Floor, options: Options, jobs: list[int]) -> dict[int, int]:
    """By job, a time before which no choice of routings, parts and pegs lets it end."""
    view = shared_view(floor, options)
    lasts = view.floor.ways.shop.last_operations[jobs].tolist()
    ends = EarliestTimes(view.floor, floor.ways.hours, allowed_modes(view.floor), lasts, view.most_parts).ends
    return {job: ends[last] for job, last in zip(jobs, lasts, strict=True)}


def _faults(floor_with: Callable[[Options], Floor], options: Options) -> list[Violation]:
    try:
        _possible_modes(shared_view(floor_with(options), options))
    except InvalidInputError as error:
        return error.violations
    return []


def _possible_modes(view: SharedView) -> Mask:
    """The proofs come in stages, so that a fault is not reported again through what follows from it."""
    floor, shop = view.floor, view.floor.ways.shop
    releases = np.maximum(shop.operation_releases, floor.now)
    modes = UsableModes(floor, releases)
    _refuse(modes.faults(), contradictory_lags(floor), total_shortages(floor, view.totals))
    _refuse(component_cycles(view))

    fleeting, deadlines = _with_fleeting_modes(floor, releases), hard_deadlines(floor)
    limited = [*floor.pins, *deadlines, *(after for _, after in floor.ties), *fleeting]
    if not limited:
        return modes.mask
    earliest = EarliestTimes(floor, floor.ways.hours, modes.mask, limited, view.most_parts)
    if fleeting:
        releases = releases.copy()
        releases[fleeting] = [min(earliest.readies[op], floor.ways.hours.calendars.reach) for op in fleeting]
        _refuse(UsableModes(floor, releases).faults())
    _refuse(endless_waits(view, earliest, modes.mask) if floor.ties else ())
    _refuse(pin_faults(floor, earliest), missed_limits(floor, earliest))
    if floor.pins or deadlines:
        demands = Demands(view, earliest)
        _refuse(demands.shortages(), demands.overloads())
    return modes.mask


def _refuse(*proofs: Iterable[Violation]) -> None:
    refuse(chain(*proofs), ImpossibleError)


def _with_fleeting_modes(floor: Floor, releases: Column) -> list[int]:
    """The operations that need an extra shift or a passing capacity, which may be over too soon."""
    shop, calendars = floor.ways.shop, floor.ways.hours.calendars
    has_extras = any(week.extras for week in calendars.weeks.values())
    if not has_extras and not any(resource.capacities for resource in shop.instance.resources):
        return []
    regular_from = Outlook(shop, floor.ways.hours, int(releases.max())).regular_from
    return UsableModes(floor, np.full(len(releases), min(regular_from, calendars.reach))).stranded()
