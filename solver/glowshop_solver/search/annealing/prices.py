"""What a delay of each operation costs. That tells which are worth moving, and which moves are hopeless."""

import numpy as np

from glowshop_solver.kernels import inlined, subroutine
from glowshop_solver.problem.arrays import Ints, Problem, Records, record
from glowshop_solver.timing.costs import marginal_cost
from glowshop_solver.timing.plan import Plan
from glowshop_solver.timing.quick import Times, job_ready, makespan_of

PRICE = record(
    total=np.float64,  # per time unit of delay: its own tardiness, and that of what waits for it
    via_machine=np.float64,  # the part of that which a delay of its machine predecessor incurs
    via_job=np.float64,  # likewise for its job predecessor, unless it has several
    beyond_slack=np.float64,  # per time unit that it starts after its slid start; at least `total`
    relief=np.float64,  # earliness saved per time unit, if it could slide later
)


@inlined
def _pass_upstream(problem: Problem, plan: Plan, end: Ints, prices: Records, operation: int) -> None:
    """Charge an operation's price to the predecessor that it waits for; to both by halves in a tie."""
    slot, price = plan.slots[operation], prices[operation]
    ready, free = job_ready(problem, operation, slot, end), end[slot.machine_previous] + slot.setup
    price.via_machine = price.total * (0.5 * (free > ready) + 0.5 * (free >= ready))
    prices[slot.machine_previous].total += price.via_machine
    rest = price.total - price.via_machine
    if slot.has_more_predecessors:
        routing = problem.operations[operation]
        for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
            if end[arc.before] + arc.lag == ready:
                prices[arc.before].total += rest
                break
    else:
        price.via_job = rest * (ready > slot.not_before)
        prices[slot.job_previous].total += price.via_job


@inlined
def _price_beyond_slack(plan: Plan, times: Times, prices: Records, operation: int) -> None:
    """The dearer of the successors that the slid operation touches; a sum could count a job twice."""
    slot, price, end = plan.slots[operation], prices[operation], times.end[operation]
    touches_job = end + slot.lag_after >= times.start[slot.job_next]
    touches_machine = end + plan.slots[slot.machine_next].setup >= times.start[slot.machine_next]
    via_job = prices[slot.job_next].beyond_slack * touches_job
    via_machine = prices[slot.machine_next].beyond_slack * touches_machine
    price.beyond_slack = max(price.total, price.beyond_slack + max(via_job, via_machine))


@subroutine
def renew_prices(problem: Problem, plan: Plan, times: Times, prices: Records) -> None:
    for price in prices:
        price.total = price.beyond_slack = price.via_job = price.relief = 0.0
    makespan, makespan_rate = makespan_of(times, times.early_end), problem.makespan_cost
    for operation in times.costly:
        routing, price, end = (
            problem.operations[operation],
            prices[operation],
            int(times.early_end[operation]),
        )
        if end > plan.slots[operation].ideal_end:
            price.total = -marginal_cost(problem.dues, routing, end, -1)
        if end == makespan:
            price.total, makespan_rate = price.total + makespan_rate, 0.0
        slope = marginal_cost(problem.dues, routing, times.end[operation], 1)
        price.beyond_slack, price.relief = max(0.0, slope), max(0.0, -slope)

    for operation in plan.order[::-1]:
        _pass_upstream(problem, plan, times.early_end, prices, operation)
        _price_beyond_slack(plan, times, prices, operation)

    for operation in plan.order:
        slot, price = plan.slots[operation], prices[operation]
        if price.relief > 0 and times.end[operation] < slot.ideal_end:
            held_by_job = times.start[slot.job_next] - slot.lag_after < times.start[slot.machine_next]
            prices[slot.job_next if held_by_job else slot.machine_next].relief += price.relief
