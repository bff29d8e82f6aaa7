"""A cost below which no schedule exists, quick enough to find before every search."""

import numpy as np

from glowshop_solver.bounds.makespan import least_makespan
from glowshop_solver.bounds.relaxed import RelaxedShop
from glowshop_solver.model.arcs import ArcKind
from glowshop_solver.model.columns import Mask
from glowshop_solver.model.flow import flow_of
from glowshop_solver.presolve.compile import CompiledInstance


def lower_bound(compiled: CompiledInstance) -> float:
    """The unavoidable costs of the makespan, the flow, due dates and modes, which no schedule undercuts."""
    relaxed = RelaxedShop(compiled)
    return least_makespan_cost(relaxed) + least_flow_cost(relaxed) + least_own_cost(relaxed)


def least_makespan_cost(relaxed: RelaxedShop) -> float:
    rate = relaxed.problem.makespan_cost
    return rate * least_makespan(relaxed) if rate else 0.0


def least_flow_cost(relaxed: RelaxedShop) -> float:
    """The work in progress of orders that never wait."""
    if not (rate := relaxed.shop.rates.work_in_progress_cost):
        return 0.0
    shop, arcs = relaxed.shop, relaxed.arcs
    earlier, later = shop.job_of[arcs["before"]], shop.job_of[arcs["after"]]
    sources = np.where(
        arcs["kind"] == ArcKind.ASSEMBLY, [len(shop.components.get(job, ())) for job in later], 1
    )
    # Along branches, the time of one arc need not add to that of another.
    is_in_series = ~(shop.is_branched[earlier] | shop.is_branched[later]) & (arcs["kind"] != ArcKind.PEG)
    return rate * float((flow_of(shop).counts[later] / sources * is_in_series) @ relaxed.end_lags)


def least_own_cost(relaxed: RelaxedShop) -> float:
    """What the jobs would cost if each had the plant to itself."""
    costs = relaxed.end_costs
    ends = relaxed.earliest[1][costs["operation"]]
    late = np.maximum(ends - costs["time"], 0)
    early = np.maximum(costs["opens"] - ends, 0) * _has_known_end(relaxed)[costs["operation"]]
    by_end = (
        costs["earliness_cost"] * early + costs["tardiness_cost"] * late + costs["late_cost"] * (late > 0)
    )
    return float(by_end.sum() + relaxed.least(relaxed.prices).sum())


def _has_known_end(relaxed: RelaxedShop) -> Mask:
    """Only a pin is forced to be early, and only if no slower mode, load or absent person can delay it."""
    operations = relaxed.problem.operations
    modes = operations["modes_begin"]
    is_known: Mask = operations["pinned"] & (operations["modes_end"] == modes + 1) & ~relaxed.in_oven[modes]
    for operation in np.flatnonzero(is_known & (relaxed.durations > 0)).tolist():
        is_known[operation] = not relaxed.shop.needs.of_mode[relaxed.compiled.mode_rows[modes[operation]]]
    return is_known
