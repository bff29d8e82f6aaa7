"""What a timetable costs."""

from typing import NamedTuple

import numpy as np

from glowshop.v1.schedule_pb2 import Costs
from glowshop_solver.model.arrays import NONE, Floats
from glowshop_solver.model.columns import Column
from glowshop_solver.model.flow import times_on_floor
from glowshop_solver.model.shop import Shop
from glowshop_solver.report.timetable import Timetable


class TimeCosts(NamedTuple):
    """The costs that depend on when operations end, by job."""

    earliness: Floats
    tardiness: Floats
    late: Floats


def time_costs(shop: Shop, ends: Column) -> TimeCosts:
    dues, count = shop.due_dates, len(shop.jobs)
    jobs, at = shop.job_of[dues["operation"]], ends[dues["operation"]]
    earliness = np.bincount(jobs, dues["earliness_cost"] * np.maximum(dues["due_from"] - at, 0), count)
    tardiness = np.bincount(jobs, dues["tardiness_cost"] * np.maximum(at - dues["time"], 0), count)
    late = shop.rules.late_costs
    if shop.features.late_costs:
        late = late * (ends[shop.last_operations] > [job.due for job in shop.jobs])
    return TimeCosts(earliness.astype(np.float64), tardiness.astype(np.float64), late)


def costs_of(table: Timetable) -> tuple[Costs, Floats]:
    """The costs by kind, and those that belong to each job."""
    shop, modes = table.shop, table.work.modes
    timed = time_costs(shop, table.ends)
    prices = np.bincount(shop.job_of, np.where(modes == NONE, 0.0, shop.rules.mode_costs[modes]))
    changeover_time = int(table.setups[~table.started].sum())
    flows = _work_in_progress_costs(shop, table.ends)
    costs = Costs(
        makespan=shop.makespan_cost * table.makespan,
        earliness=timed.earliness.sum(),
        tardiness=timed.tardiness.sum(),
        late_jobs=timed.late.sum(),
        modes=prices.sum(),
        setups=_setup_prices(table) + shop.rates.changeover_cost * changeover_time,
        work_in_progress=flows.sum(),
    )
    return costs, timed.earliness + timed.tardiness + timed.late + prices + flows


def _work_in_progress_costs(shop: Shop, ends: Column) -> Floats:
    rate = shop.rates.work_in_progress_cost
    return rate * times_on_floor(shop, ends) if rate else np.zeros(len(shop.jobs))


def _setup_prices(table: Timetable) -> float:
    if not table.shop.features.setup_costs:
        return 0.0
    prices = table.shop.setups
    changes = zip(table.machines[table.queue].tolist(), table.changeovers, strict=True)
    return sum(prices[machine].price(*change) for machine, change in changes)
