"""A problem whose cost is what can be expected on a floor where work takes more or less time than planned.

The search needs nothing special for it. Each due date is spread over a few earlier ones, which makes the cost
of an order convex, and work is padded, which leaves the machines room to catch up.
"""

import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from glowshop_solver.engine.costs import due_owners, stated_dues, with_dues
from glowshop_solver.model.arrays import DUE, FOREVER, NONE, Floats, Problem, Records
from glowshop_solver.model.calendars.working_time import Hours
from glowshop_solver.model.columns import Column, Mask, column
from glowshop_solver.model.paths import shortest_durations
from glowshop_solver.model.shop import Shop
from glowshop_solver.presolve.compile import CompiledInstance
from glowshop_solver.search.hedging.routes import Routes


@dataclass(frozen=True)
class HedgingParameters:
    # Lists that wait for late work waste capacity, so work is padded by this share of its standard deviation.
    padding: float = 0.55
    # More than this share of a duration makes the search give up on orders for which there is room.
    most_padding: float = 0.14
    # An order's delay grows with the deviations of its own steps, and of typical work ahead of each.
    own_weight: float = 0.6
    queue_weight: float = 0.85
    # A floor starts what it can at once, so only a late start keeps an order from ending early. It is charged
    # for starting before a lead time of so many times its work, and so many times the scale of its delay.
    lead_per_work: float = 3.0
    lead_per_delay: float = 25.0
    # An order is tight if, padded and alone in the plant, it can spare less than this many such scales.
    tightness: float = 1.5
    # Each of its steps is then charged this share of the order's rate for waiting.
    hurry: float = 0.1
    # Being late for a deadline or a promise counts as this many times being late for a usual due date.
    limit_weight: float = 30.0
    # Delays, in multiples of that scale, each with its probability. The tail is long, as delays pile up.
    delays: tuple[tuple[float, float], ...] = (
        (0, 0.4),
        (1, 0.35),
        (2.2, 0.18),
        (4, 0.055),
        (7, 0.012),
        (11, 0.003),
    )


HEDGING = HedgingParameters()


class Hedges(NamedTuple):
    """Two views of one instance, with the same operations and modes."""

    padded: CompiledInstance  # to search
    timed: CompiledInstance  # with the planned durations, to time the result


def hedges_of(compiled: CompiledInstance) -> Hedges | None:
    """None where durations are certain, or nothing is due."""
    shop, problem = compiled.shop, compiled.problem
    if not (shop.spreads.any() and len(shop.due_dates)):
        return None
    routes = Routes(compiled)
    scales = _delay_scales(compiled, routes)
    timed = _with_lead_times(routes, _with_margins(routes, _with_limits_as_dues(compiled), scales), scales)
    modes = problem.modes.copy()
    owners = shop.mode_operations[compiled.mode_rows]
    padding = _padding(shop.spreads)[modes["machine"]] * modes["duration"]
    padding *= _may_pad(compiled, routes)[owners]
    modes["duration"] += (
        (padding * ~(shop.rules.batch_capacities[modes["machine"]] > 0)).round().astype(np.int32)
    )
    # The search would give up on an order that is late only because it is padded.
    soonest = routes.earliest_ends(problem)
    safe = routes.earliest_ends(problem._replace(modes=modes)) + HEDGING.tightness * scales
    rates = _tight_rates(routes.shop, soonest, safe)
    modes["duration"] = np.where(rates[owners] > 0, problem.modes["duration"], modes["duration"])
    timed = _hurried(timed, soonest, rates / shop.steps["parts"])
    padded = _viewed_as(compiled, timed._replace(modes=modes))
    _stretch_limits(padded, compiled)
    return Hedges(padded, _viewed_as(compiled, timed))


def _padding(spreads: Floats) -> Floats:
    return np.minimum(HEDGING.padding * spreads, HEDGING.most_padding)


def _stretch_limits(padded: CompiledInstance, compiled: CompiledInstance) -> None:
    """Padded work seems to miss deadlines that the plan keeps, and any fresh plan would then be preferred.

    They stretch as the work does. If the result misses one after all, the previous plan is still there.
    """
    deadlines = padded.shop.operation_deadlines
    if not padded.shop.features.deadlines or (previous := compiled.repaired) is None:
        return
    if ((previous.end > deadlines) & ~padded.floor.has_started).any():
        return
    ahead = np.where(deadlines < FOREVER, deadlines - padded.floor.now, 0).clip(min=0)
    padded.shop = copy.copy(padded.shop)
    padded.shop.operation_deadlines = deadlines + np.ceil(_padding(padded.shop.spreads).max() * ahead).astype(
        np.int64
    )


def _viewed_as(compiled: CompiledInstance, problem: Problem) -> CompiledInstance:
    view = copy.copy(compiled)
    view.problem = problem
    return view


def _may_pad(compiled: CompiledInstance, routes: Routes) -> Mask:
    """Work that can grow without ruling out a schedule, and shrink again without breaking a rule."""
    shop = routes.shop
    is_limited = compiled.problem.operations["pinned"] | (shop.operation_deadlines < FOREVER)
    limited = np.flatnonzero(is_limited & ~compiled.floor.has_started).tolist()
    is_limited[shop.ancestors(limited, compiled.floor.started)] = True
    tied = shop.arcs[(shop.arcs["max_lag"] < FOREVER) | (shop.arcs["batches"] > 1)]
    is_limited[tied["before"]] = is_limited[tied["after"]] = True
    may_pad: Mask = shop.pausable & ~is_limited
    return may_pad


def _tight_rates(shop: Shop, soonest: Column, safe: Floats) -> Floats:
    """For work towards a due date that even an empty plant barely meets, the rate of missing it; else 0."""
    dues, rates = shop.due_dates, np.zeros(len(shop.operations))
    for due in dues[(soonest[dues["operation"]] <= dues["time"]) & (dues["time"] < safe[dues["operation"]])]:
        operation = int(due["operation"])
        rates[[operation, *shop.ancestors([operation])]] += due["tardiness_cost"]
    return rates


def _hurried(problem: Problem, soonest: Column, rates: Floats) -> Problem:
    """Any wait of a tight order lowers its chance, also where closed hours hide it from the order's end."""
    steps = np.flatnonzero(rates).astype(np.int32)
    dues = np.zeros(len(steps), DUE)
    dues["time"], dues["tardiness_cost"] = soonest[steps], HEDGING.hurry * rates[steps]
    dues["is_flow"] = True
    return with_dues(problem, steps, dues)


def _delay_scales(compiled: CompiledInstance, routes: Routes) -> Floats:
    """For each operation, the scale of the working time by which its end may slip."""
    shop, problem = compiled.shop, compiled.problem
    firsts, durations = problem.operations["modes_begin"], problem.modes["duration"].astype(np.float64)
    # Margins that shrank with the parts, or with other orders' choices, would have steps split for nothing.
    durations *= shop.steps["parts"][shop.mode_operations[compiled.mode_rows]]
    listed = shop.mode_durations
    if shop.features.branches:
        listed = column(
            [m.duration for job in shop.jobs for step in job.operations[:] for m in step.modes[:]]
        )
    working = listed[listed > 0].astype(np.float64)
    typical = float(np.mean(working**2)) if len(working) else 0.0
    by_mode = (HEDGING.own_weight * durations) ** 2 + HEDGING.queue_weight**2 * typical * (durations > 0)
    variances = np.minimum.reduceat(shop.spreads[problem.modes["machine"]] ** 2 * by_mode, firsts)
    scales: Floats = np.sqrt(routes.up_to(variances))
    return scales


def _with_limits_as_dues(compiled: CompiledInstance) -> Problem:
    """A plan that only just keeps a deadline or a promise would break it half of the time."""
    shop = compiled.shop
    limited = np.flatnonzero((shop.operation_deadlines < FOREVER) & ~compiled.floor.has_started).astype(
        np.int32
    )
    dues = np.zeros(len(limited), DUE)
    dues["time"] = shop.operation_deadlines[limited]
    dues["tardiness_cost"] = HEDGING.limit_weight * np.median(shop.due_dates["tardiness_cost"])
    return with_dues(compiled.problem, limited, dues)


def _with_margins(routes: Routes, problem: Problem, scales: Floats) -> Problem:
    """Ending a delay before the due date is due at that time, with the delay's probability."""
    operations, owners = problem.operations.copy(), due_owners(problem)
    is_hedged = stated_dues(problem) & (scales[owners] > 0) & ~operations["pinned"][owners]
    dues, whose = problem.dues[is_hedged], owners[is_hedged]
    hours = [routes.hours(operation) for operation in whose.tolist()]
    pieces, piece_owners = [problem.dues[~is_hedged]], [owners[~is_hedged]]
    tail, is_open = 1.0, np.ones(len(dues), np.bool_)
    for multiple, probability in HEDGING.delays:
        # A margin that costs more in earliness than it can save is never taken, so the pieces end there.
        is_last = is_open & ((tail - probability) * dues["tardiness_cost"] <= dues["earliness_cost"] / 2)
        rows = np.flatnonzero(is_open)
        piece = dues[rows]
        piece["time"] = _earlier(
            piece, (multiple * scales[whose[rows]]).astype(np.int64), [hours[r] for r in rows]
        )
        for rate in ("earliness_cost", "tardiness_cost"):
            piece[rate] *= np.where(is_last[rows], tail, probability)
        pieces.append(piece)
        piece_owners.append(whose[rows])
        tail, is_open = tail - probability, is_open & ~is_last
    operations["dues_begin"] = operations["dues_end"] = 0
    bare = problem._replace(operations=operations, dues=problem.dues[:0])
    return with_dues(bare, np.concatenate(piece_owners), np.concatenate(pieces, dtype=DUE))


def _with_lead_times(routes: Routes, problem: Problem, scales: Floats) -> Problem:
    """Unless work in progress has a price, which holds first steps back already."""
    shop, stated = routes.shop, routes.shop.due_dates
    stated = stated[np.isin(stated["operation"], shop.last_operations) & (stated["earliness_cost"] > 0)]
    rows = np.full(len(shop.jobs), NONE)
    rows[shop.job_of[stated["operation"]]] = np.arange(len(stated))
    is_held = (shop.steps["first_share"] > 0) & ~shop.steps["is_last"] & ~problem.operations["pinned"]
    firsts = np.flatnonzero(is_held & (rows[shop.job_of] != NONE))
    if shop.rates.work_in_progress_cost or not len(firsts):
        return problem
    stated, work = stated[rows[shop.job_of[firsts]]], routes.work_from(shortest_durations(problem))[firsts]
    leads = HEDGING.lead_per_work * work + HEDGING.lead_per_delay * scales[stated["operation"]]
    dues = np.zeros(len(stated), DUE)
    dues["time"], dues["is_flow"] = stated["due_from"], True
    dues["earliness_cost"] = stated["earliness_cost"] * shop.steps["first_share"][firsts]
    hours = [routes.hours(operation) for operation in stated["operation"].tolist()]
    dues["time"] = np.maximum(_earlier(dues, leads.astype(np.int64), hours) - routes.waits_from()[firsts], -1)
    return with_dues(problem, firsts.astype(np.int32), dues)


def _earlier(dues: Records, delays: Column, hours: list[Hours]) -> list[int]:
    """Delays count in working time: ten minutes' overrun before a weekend is two and a half days."""
    rows = zip(dues["time"].tolist(), delays.tolist(), hours, strict=True)
    return [min(time, own.before_working(time, delay)) for time, delay, own in rows]
