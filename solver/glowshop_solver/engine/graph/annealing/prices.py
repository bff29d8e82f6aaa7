"""What a delay of each operation costs. That tells which are worth moving, and which moves are hopeless."""

import numpy as np

from glowshop_solver.engine.calendars import latest_setup_start
from glowshop_solver.engine.costs import cost_of_end, marginal_cost
from glowshop_solver.engine.graph.timing.plan import Indices, Plan, lag_of, nobody
from glowshop_solver.engine.graph.timing.quick import Times, job_ready
from glowshop_solver.jit.kernels import inlined, subroutine
from glowshop_solver.model.arrays import NONE, Ints, Problem, Records, record

PRICE = record(
    total=np.float64,  # per time unit of delay: its own tardiness, and that of what waits for it
    via_machine=np.float64,  # the part of that which a delay of its machine predecessor incurs
    via_job=np.float64,  # likewise for its job predecessor, unless it has several
    beyond_slack=np.float64,  # per time unit that it starts after its slid start; at least `total`
    relief=np.float64,  # earliness saved per time unit, if it could slide later
    awaited=np.int64,  # the job predecessor or component that it waits for, if any
)


@inlined
def _price_own_end(problem: Problem, plan: Plan, times: Times, price: Records, operation: int) -> None:
    routing, end = problem.operations[operation], int(times.early_end[operation])
    ideal_end = plan.slots[operation].ideal_end
    if end > ideal_end and routing.pinned:
        # The mean rate, since the last moments of a miss cost least.
        missing = cost_of_end(problem.dues, routing, end) - cost_of_end(problem.dues, routing, ideal_end)
        price.total = missing / (end - ideal_end)
    elif end > ideal_end:
        price.total = -marginal_cost(problem.dues, routing, end, -1)
    slope = marginal_cost(problem.dues, routing, times.end[operation], 1)
    price.beyond_slack, price.relief = max(0.0, slope), max(0.0, -slope)


@inlined
def price_via(successor: Records, operation: int) -> float:
    """The part of a later step's price that a delay of the operation incurs."""
    return float((successor.total - successor.via_machine) * (successor.awaited == operation))


@inlined
def _collect_downstream(problem: Problem, plan: Plan, prices: Records, operation: int) -> None:
    """Add the prices of what waits for the operation."""
    slot = plan.slots[operation]
    total = prices[slot.machine_next].via_machine + price_via(prices[slot.job_next], operation)
    if slot.has_more_successors:
        routing = problem.operations[operation]
        for index in range(routing.outgoing_begin + 1, routing.outgoing_end):
            total += price_via(prices[problem.arcs[problem.outgoing[index]].after], operation)
    prices[operation].total += total


@inlined
def _machine_share(problem: Problem, slot: Records, end: Ints, operation: int, ready: int) -> float:
    """1 if the operation waits for its machine, 0 if for its job, which is `ready` then; a half in a tie."""
    previous_end = end[slot.machine_previous]
    free = previous_end + slot.setup
    # A setup that runs into closed hours ends later than its length says.
    if problem.has_downtimes and slot.setup > 0 and free <= ready < end[operation] - slot.duration:
        machine = problem.machines[slot.machine]
        if previous_end > latest_setup_start(problem, machine, ready, slot.setup):
            return 1.0
    return float(0.5 * (free > ready) + 0.5 * (free >= ready))


@inlined
def _split_upstream(problem: Problem, plan: Plan, end: Ints, price: Records, operation: int) -> None:
    """Charge an operation's price to the predecessor that it waits for."""
    slot = plan.slots[operation]
    ready = job_ready(problem, plan, operation, end)
    price.via_machine = price.total * _machine_share(problem, slot, end, operation, ready)
    price.awaited = NONE
    if slot.has_more_predecessors:
        routing = problem.operations[operation]
        for arc in problem.arcs[routing.incoming_begin : routing.incoming_end]:
            if end[arc.before] + lag_of(problem, plan, arc) == ready:
                price.awaited = arc.before
    else:
        # Without a branch, which could not be predicted.
        waits = ready > slot.not_before
        price.awaited += waits * (slot.job_previous - NONE)
        price.via_job = waits * (price.total - price.via_machine)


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
def renew_prices(
    problem: Problem, plan: Plan, times: Times, prices: Records, part: Indices, makespan: int
) -> None:
    """Renew the prices of a part of the list, from those of the operations after it."""
    makespan_rate = problem.makespan_cost
    for operation in part[::-1]:
        price = prices[operation]
        price.total = price.beyond_slack = price.via_job = price.relief = 0.0
        if plan.slots[operation].has_dues:
            _price_own_end(problem, plan, times, price, operation)
        if times.early_end[operation] == makespan:
            price.total, makespan_rate = price.total + makespan_rate, 0.0
        _collect_downstream(problem, plan, prices, operation)
        _split_upstream(problem, plan, times.early_end, price, operation)
        _price_beyond_slack(plan, times, prices, operation)

    last_position = plan.slots[part[-1]].position
    for operation in part:
        slot, price = plan.slots[operation], prices[operation]
        if price.relief > 0 and times.end[operation] < slot.ideal_end:
            held_by_job = times.start[slot.job_next] - slot.lag_after < times.start[slot.machine_next]
            holder = slot.job_next if held_by_job else slot.machine_next
            if holder < nobody(plan) and plan.slots[holder].position <= last_position:
                prices[holder].relief += price.relief
