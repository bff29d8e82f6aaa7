"""From a compiled instance to the problem of a timetable."""

import numpy as np

from glowshop_solver.engine.costs import CANCELLING, due_owners
from glowshop_solver.engine.timetable.arrays import (
    TIMETABLE_ARC,
    TIMETABLE_MACHINE,
    TIMETABLE_MODE,
    TIMETABLE_OPERATION,
    TimetableProblem,
)
from glowshop_solver.engine.timetable.materials import consumptions_of, lots_of
from glowshop_solver.engine.timetable.needs import NeedTables
from glowshop_solver.model.arrays import FOREVER, NONE, Floats, Ints, Records
from glowshop_solver.model.calendars.capacities import Capacity
from glowshop_solver.model.columns import Column, column, point_to
from glowshop_solver.model.needs import Need
from glowshop_solver.presolve.compile import CompiledInstance

# Work that nothing waits for still counts this share of the usual urgency.
_LEAST_URGENCY = 1e-3


def capacities_of(compiled: CompiledInstance) -> list[Capacity]:
    """Each resource's capacity, and after them each machine's, whose places are held like a tool."""
    places = compiled.shop.rules.machine_capacities.tolist()
    return compiled.hours.capacities + [Capacity(column([0]), column([count])) for count in places]


def timetable_problem(compiled: CompiledInstance) -> TimetableProblem:
    shop, plain = compiled.shop, compiled.problem
    is_held = shop.needs.held_while_paused.tolist() + [True] * len(plain.machines)
    tables = NeedTables(capacities_of(compiled), is_held, plain.windows)

    machines = _widened(plain.machines, TIMETABLE_MACHINE)
    machines["batch_capacity"] = shop.rules.batch_capacities
    machines["is_shared"] = shop.rules.machine_capacities > 1
    tables.point(machines, shop.needs.of_setup)
    modes = _widened(plain.modes, TIMETABLE_MODE)
    is_started = compiled.floor.has_started[shop.mode_operations[compiled.mode_rows]]
    modes["cost"] = np.where(is_started, 0, shop.rules.mode_costs[compiled.mode_rows])
    tables.point(modes, _mode_needs(compiled))
    needs, candidates, windows = tables.tables()

    operations = _operations(compiled)
    previous = [compiled.move_costs.previous_resources.get(number, ()) for number in range(len(operations))]
    point_to(operations, "previous", column([len(resources) for resources in previous]))
    consumptions, counts = consumptions_of(compiled)
    point_to(operations, "consumptions", counts)
    lots = lots_of(compiled)
    own_lots = np.flatnonzero(lots["operation"] != NONE)
    point_to(operations, "lots", np.bincount(lots["operation"][own_lots], minlength=len(operations)))
    return TimetableProblem(
        job_begin=plain.job_begin,
        operations=operations,
        modes=modes,
        dues=plain.dues,
        arcs=_arcs(compiled),
        outgoing=plain.outgoing,
        machines=machines,
        windows=windows,
        buckets=plain.buckets,
        setups=plain.setups,
        setup_costs=compiled.setup_tables.costs(),
        needs=needs,
        candidates=candidates,
        consumptions=consumptions,
        lots=lots,
        own_lots=own_lots[np.argsort(lots["operation"][own_lots], kind="stable")].astype(np.int32),
        travel=plain.travel,
        previous_resources=np.array([each for resources in previous for each in resources], np.int32),
        resource_change_cost=float(compiled.move_costs.resource_change_cost) if any(previous) else 0.0,
        makespan_cost=float(plain.makespan_cost),
        prices_flow=bool(plain.dues["is_flow"].any()),
        horizon=int(plain.horizon),
        setup_crew_column=int(modes["need_count"].max()),
        crew_width=int(modes["need_count"].max() + machines["need_count"].max()),
    )


def _widened(rows: Records, kind: np.dtype[np.void]) -> Records:
    wide = np.zeros(len(rows), kind)
    for name in rows.dtype.names:
        wide[name] = rows[name]
    return wide


def _mode_needs(compiled: CompiledInstance) -> list[tuple[Need, ...]]:
    shop, firsts = compiled.shop, compiled.problem.operations["modes_begin"]
    lists = [shop.needs.of_mode[row] for row in compiled.mode_rows.tolist()]
    for operation in compiled.frozen:
        kept = zip(lists[firsts[operation]], compiled.frozen_staffing[operation].resources, strict=True)
        lists[firsts[operation]] = tuple([Need((resource,), need.amount) for need, resource in kept])
    machines = compiled.problem.modes["machine"]
    for row in np.flatnonzero(shop.rules.machine_capacities[machines] > 1).tolist():
        lists[row] += (Need((len(shop.needs.resource_ids) + int(machines[row]),), 1),)
    for operation in compiled.floor.started:
        lists[firsts[operation]] = ()
    return lists


def _operations(compiled: CompiledInstance) -> Records:
    shop, rules, lasts = compiled.shop, compiled.shop.rules, compiled.shop.last_operations
    operations = _widened(compiled.problem.operations, TIMETABLE_OPERATION)
    operations["deadline"] = np.where(compiled.floor.has_started, FOREVER, shop.operation_deadlines)
    operations["is_deadline_breakable"] = compiled.floor.is_replan
    if shop.features.ovens:
        numbers = {family: number for number, family in enumerate(dict.fromkeys(shop.families))}
        operations["family"], operations["size"] = [numbers[name] for name in shop.families], rules.sizes
    operations["batches_out"] = rules.transfer_batches
    operations["batches_in"] = shop.batches_in
    shortest = np.minimum.reduceat(
        compiled.problem.modes["duration"], operations["modes_begin"], dtype=np.int64
    )
    done = np.cumsum(shortest // operations["batches_in"])
    at_chain_ends = done[compiled.problem.job_begin[1:] - 1][operations["job"]]
    operations["tail"] = np.where(compiled.floor.has_started, 0, at_chain_ends - done)
    operations["lag"] = shop.lags
    for field in ("step_begin", "step_end", "routing_begin", "routing_end", "parts"):
        operations[field] = shop.steps[field]
    operations["order_begin"] = shop.job_begin[shop.job_of]
    operations["order_end"] = (lasts + ~shop.is_join[lasts])[shop.job_of]
    if shop.features.late_costs:
        operations["late_cost"][lasts] = rules.late_costs
        operations["late_after"][lasts] = [job.due for job in shop.jobs]
    dues, owners = compiled.problem.dues, due_owners(compiled.problem)
    ends = _cheapest_ends(dues[~dues["is_flow"]], owners[~dues["is_flow"]], len(operations))
    operations["first_cheapest_end"], operations["last_cheapest_end"] = ends
    operations["first_free_end"], _ = _cheapest_ends(dues, owners, len(operations))
    is_priced = operations["late_cost"] > 0
    is_priced &= operations["first_cheapest_end"] <= operations["late_after"]
    operations["last_cheapest_end"][is_priced] = np.minimum(
        operations["last_cheapest_end"], operations["late_after"]
    )[is_priced]
    _aim_members_as_their_joins(operations, compiled.problem.arcs)
    operations["urgency"] = _urgencies(compiled, operations)
    return operations


def _aim_members_as_their_joins(operations: Records, arcs: Records) -> None:
    """A join is early only if all its members are, so each that has no date of its own aims at the join's."""
    joining = arcs[operations["is_join"][arcs["after"]]]
    joining = joining[operations["first_cheapest_end"][joining["before"]] == -FOREVER]
    np.maximum.at(
        operations["first_cheapest_end"],
        joining["before"],
        operations["first_cheapest_end"][joining["after"]],
    )


def _cheapest_ends(dues: Records, owners: Ints, count: int) -> tuple[Column, Column]:
    """The first and the last end at which each operation's due dates cost least."""
    dues = dues[np.lexsort((dues["time"], owners))]
    slopes = -np.bincount(owners, dues["earliness_cost"], count)
    slopes[np.abs(slopes) <= CANCELLING * np.bincount(owners, np.abs(dues["earliness_cost"]), count)] = 0
    first, last = np.where(slopes < 0, FOREVER, -FOREVER), np.full(count, FOREVER)
    ranks = np.arange(len(dues)) - np.searchsorted(owners, owners)
    for rank in range(ranks.max(initial=-1) + 1):
        passed, whose = dues[ranks == rank], owners[ranks == rank]
        rise = passed["earliness_cost"] + passed["tardiness_cost"]
        slopes[whose] += rise
        # Rates that cancel out may leave a rounding error behind.
        level = np.where(np.abs(slopes[whose]) <= CANCELLING * rise, 0, slopes[whose])
        slopes[whose] = level
        first[whose] = np.minimum(first[whose], np.where(level >= 0, passed["time"], FOREVER))
        last[whose] = np.minimum(last[whose], np.where(level > 0, passed["time"], FOREVER))
    return first, last


def _urgencies(compiled: CompiledInstance, operations: Records) -> Floats:
    """The tardiness rates of each operation's job, or of the dearest assembly that the job goes into."""
    shop, problem = compiled.shop, compiled.problem
    jobs = operations["job"]
    stated = np.bincount(jobs[due_owners(problem)], problem.dues["tardiness_cost"], jobs[-1] + 1)
    shortest = np.minimum.reduceat(problem.modes["duration"], operations["modes_begin"])
    rates = stated + problem.makespan_cost
    rates[jobs[shop.last_operations]] += shop.rules.late_costs / (np.bincount(shop.job_of, shortest) + 1)
    arcs = shop.arcs[jobs[shop.arcs["before"]] != jobs[shop.arcs["after"]]]
    for before, after in sorted(
        arcs[["before", "after"]].tolist(), key=lambda arc: -shop.precedence_rank[arc[1]]
    ):
        rates[jobs[before]] = max(rates[jobs[before]], rates[jobs[after]])
    usual = float(np.median(rates[rates > 0])) if rates.any() else 1.0
    urgencies: Floats = np.maximum(rates, max(_LEAST_URGENCY * usual, 1e-100))[jobs]
    return urgencies


def _arcs(compiled: CompiledInstance) -> Records:
    arcs, floor = _widened(compiled.problem.arcs, TIMETABLE_ARC), compiled.floor
    stated = compiled.shop.open_arcs(floor.has_started)
    arcs["max_lag"], arcs["has_batches"] = stated["max_lag"], stated["batches"] > 1
    arcs["is_breakable"] = floor.has_started[arcs["before"]]
    for row in np.flatnonzero(arcs["is_breakable"] & arcs["has_batches"]).tolist():
        before = int(arcs["before"][row])
        arcs["head_start"][row] = floor.started[before].end + arcs["lag"][row] - floor.handovers[before]
    return arcs
