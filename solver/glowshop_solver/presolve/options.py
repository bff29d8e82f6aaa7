"""The routings and the numbers of parts that a plan may choose among, with the likeliest first."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from glowshop.v1.instance_pb2 import Job
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.model.arrays import NONE, Floats
from glowshop_solver.model.columns import Column
from glowshop_solver.model.layout import Options, route, routings_of
from glowshop_solver.model.limits import MAX_PARTS
from glowshop_solver.model.parts import Part, parts_in, parts_reported
from glowshop_solver.model.shop import Shop

Option = TypeVar("Option")

# An hour on a machine counts as one and, on top, this many times this power of its share of the highest load.
_CROWDING_WEIGHT, _CROWDING_POWER = 8, 4
_BALANCING_PASSES = 3


def options_of(listed: Shop) -> Options:
    """What pins and the floor's reports leave open. A replan's previous plan comes first."""
    routings, parts = {}, {}
    for number, job in enumerate(listed.jobs):
        steps = job.operations[:]
        if names := routings_of(job):
            pinned = {step.routing for step in steps if step.HasField("pinned")}
            routings[number] = [name for name in names if name in pinned] or names
        for place, step in enumerate(steps):
            if step.max_parts > 1 and not step.HasField("pinned"):
                parts[number, place] = list(range(1, step.max_parts + 1))
    replan = listed.instance.replan
    options = as_planned(listed, Options(_by_promise(listed, routings), parts), replan.previous)
    started = _used(listed, parts_reported(replan))
    reported = {(actual.job, actual.operation) for actual in replan.actuals}
    done = reported | {(row.job, row.operation) for row in replan.previous.operations if replan.followed_plan}
    routings, begun = {**options.routings, **started.routings}, {name for name, _ in reported}
    for number in (number for number in routings if listed.job_ids[number] in begun):
        routings[number] = sorted(
            routings[number], key=partial(_skips_steps, listed.jobs[number], reported, done)
        )
    # What has started is a fact, even where the instance would now rule it out.
    return Options(routings, {**options.parts, **started.parts})


def _skips_steps(job: Job, reported: set[tuple[str, str]], done: set[tuple[str, str]], routing: str) -> bool:
    keys = [(job.id, step.id) for step in job.operations[:]]
    follows = route(job, routing).items()
    return any(
        keys[place] in reported and keys[one] not in done for place, befores in follows for one in befores
    )


def as_planned(shop: Shop, options: Options, plan: Schedule) -> Options:
    """The same options, with those first that the plan takes."""
    used = _used(shop, parts_in(plan.operations[:]))
    return Options(
        {job: _led_by(used.routings.get(job, ()), names) for job, names in options.routings.items()},
        {step: _led_by(used.parts.get(step, ()), counts) for step, counts in options.parts.items()},
    )


def settled(options: Options, shop: Shop, operations: Iterable[int]) -> Options:
    """Without those that would take any of these selected operations away, or put other work before them."""
    routings, parts = dict(options.routings), dict(options.parts)
    for operation in (operation for operation in operations if not shop.is_join[operation]):
        job, place = int(shop.job_of[operation]), int(shop.steps["listed"][operation])
        if shop.operations[operation].routing:
            routings[job] = routings[job][:1]
        elif len(names := routings.get(job, ())) > 1:
            # A step of all routings may follow other steps in each.
            befores = {name: set(route(shop.jobs[job], name)[place]) for name in names}
            routings[job] = [name for name in names if befores[name] <= befores[names[0]]]
        if (job, place) in parts:
            parts[job, place] = parts[job, place][:1]
    return Options(routings, parts)


def without(options: Options, shop: Shop, operations: Iterable[int]) -> Options | None:
    """Without those that have any of these operations; None if that leaves a job without any."""
    routings, parts = dict(options.routings), dict(options.parts)
    for operation in operations:
        job, row = int(shop.job_of[operation]), shop.steps[operation]
        step, routing = (job, int(row["listed"])), shop.operations[operation].routing
        if counts := [count for count in parts.get(step, ()) if count != row["parts"]]:
            parts[step] = counts
        elif routing and (names := [name for name in routings[job] if name != routing]):
            routings[job] = names
        else:
            return None
    return Options(routings, parts)


def _led_by(leaders: Sequence[Option], options: Sequence[Option]) -> list[Option]:
    return sorted(options, key=lambda option: option not in leaders)


def _used(shop: Shop, work: Iterable[Part]) -> Options:
    routings: dict[int, list[str]] = {}
    parts: dict[tuple[int, int], list[int]] = {}
    counts: dict[str, dict[str, int]] = defaultdict(dict)
    for part in work:
        counts[part.job].setdefault(part.operation, part.of)
    for number, job in enumerate(shop.jobs):
        for place, step in enumerate(job.operations[:] if job.id in counts else ()):
            if count := counts[job.id].get(step.id):
                if step.routing:
                    routings.setdefault(number, [step.routing])
                if step.max_parts > 1 or 1 < count <= MAX_PARTS:
                    parts[number, place] = [min(max(count, 1), MAX_PARTS)]
    return Options(routings, parts)


class _Routing(NamedTuple):
    """By mode of its steps."""

    machines: Column
    durations: Column
    prices: Floats  # with the step's lag, in time units of its job's delay
    work: Floats  # spread evenly over a step's modes
    steps: Column  # the first mode of each


def _by_promise(shop: Shop, routings: dict[int, list[str]]) -> dict[int, list[str]]:
    """Quick and cheap routings come first, and those that spare the machines with the most work.

    Each job in turn takes the routing that suits it best beside those of the others.
    """
    if not routings:
        return routings
    owners, dues, count = shop.mode_operations, shop.due_dates, len(shop.machine_ids)
    rates = np.bincount(shop.job_of[dues["operation"]], dues["tardiness_cost"], len(shop.jobs))
    rates = np.where(rates > 0, rates, shop.makespan_cost or max(rates.max(), 1e-9))
    prices = shop.rules.mode_costs / rates[shop.job_of[owners]] + shop.lags[owners]
    places = np.maximum(shop.rules.machine_capacities, shop.rules.batch_capacities)[shop.mode_machines]
    work = shop.mode_durations / places / shop.mode_counts[owners]
    rows: dict[tuple[int, str], list[int]] = defaultdict(list)
    for operation, (job, step) in enumerate(zip(shop.job_of.tolist(), shop.operations, strict=True)):
        rows[job if step.routing else NONE, step.routing] += shop.mode_rows(operation)
    by_mode = shop.mode_machines, shop.mode_durations, prices, work
    known = {
        key: _Routing._make(
            (*(each[own] for each in by_mode), np.flatnonzero(np.diff(owners[own], prepend=NONE)))
        )
        for key, own in rows.items()
    }
    loads = np.zeros(count)
    for (job, name), routing in known.items():
        if job == NONE or name == routings[job][0]:
            np.add.at(loads, routing.machines, routing.work)
    for _ in range(_BALANCING_PASSES):
        for job, names in routings.items():
            highest = max(loads.max(), 1)
            np.subtract.at(loads, known[job, names[0]].machines, known[job, names[0]].work)
            burdens = {name: _burden(known[job, name], loads, highest) for name in names}
            names.sort(key=burdens.__getitem__)
            np.add.at(loads, known[job, names[0]].machines, known[job, names[0]].work)
    return routings


def _burden(routing: _Routing, loads: Floats, highest: float) -> float:
    shares = (loads[routing.machines] + routing.work / 2) / highest
    by_mode = routing.durations * (1 + _CROWDING_WEIGHT * shares**_CROWDING_POWER) + routing.prices
    return float(np.minimum.reduceat(by_mode, routing.steps).sum())
