"""The routings that a search tries first."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from glowshop_solver.model.arrays import FOREVER, NONE, Floats
from glowshop_solver.model.columns import Column
from glowshop_solver.model.shop import Shop

# An hour on a machine counts as one and, on top, this many times this power of its share of the highest load.
_CROWDING_WEIGHT, _CROWDING_POWER = 8, 4
_BALANCING_PASSES = 3


class _Routing(NamedTuple):
    """By mode of its steps."""

    machines: Column
    durations: Column
    prices: Floats  # with the step's lag, in time units of its job's delay
    work: Floats  # spread evenly over a step's modes
    steps: Column  # the first mode of each


def likeliest_first(shop: Shop, routings: dict[int, list[str]]) -> dict[int, list[str]]:
    """First those that have their materials, then quick and cheap ones that spare the busiest machines.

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
    loads, stock, gains = np.zeros(count), _supplies(shop), _gains(shop)

    def take(job: int, name: str, sign: int) -> None:
        np.add.at(loads, known[job, name].machines, sign * known[job, name].work)
        for material, quantity in gains[job, name].items():
            stock[material] += sign * quantity

    def shortage(job: int, name: str) -> float:
        changes = ((stock[material], quantity) for material, quantity in gains[job, name].items())
        return round(sum(max(-left - quantity, 0) - max(-left, 0) for left, quantity in changes), 6)

    for job, name in known:
        if job == NONE or name == routings[job][0]:
            take(job, name, 1)
    for _ in range(_BALANCING_PASSES):
        for job, names in routings.items():
            highest = max(loads.max(), 1)
            take(job, names[0], -1)
            ranks = {name: (shortage(job, name), _burden(known[job, name], loads, highest)) for name in names}
            names.sort(key=ranks.__getitem__)
            take(job, names[0], 1)
    return routings


def _supplies(shop: Shop) -> list[float]:
    return [supplies.total_by(FOREVER) for supplies in shop.rules.supplies]


def _gains(shop: Shop) -> dict[tuple[int, str], dict[int, float]]:
    """By job and routing, what its own steps make of each material, less what they take."""
    gains: dict[tuple[int, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for lots, sign in ((shop.rules.produces, 1), (shop.rules.consumes_made, -1), (shop.rules.consumes, -1)):
        for operation, quantities in lots.items():
            name = shop.operations[operation].routing
            for material, quantity in quantities.items():
                gains[int(shop.job_of[operation]) if name else NONE, name][material] += sign * quantity
    return gains


def _burden(routing: _Routing, loads: Floats, highest: float) -> float:
    shares = (loads[routing.machines] + routing.work / 2) / highest
    by_mode = routing.durations * (1 + _CROWDING_WEIGHT * shares**_CROWDING_POWER) + routing.prices
    return float(np.minimum.reduceat(by_mode, routing.steps).sum())
