"""A CP-SAT model of every rule but weekly calendars and replans, for costs of up to three decimals."""

import itertools
import math
from collections import defaultdict
from functools import partial

from ortools.sat.python import cp_model

from glowshop.v1.schedule_pb2 import Schedule
from tests.support.exact.choices import Task
from tests.support.exact.machines import add_machine
from tests.support.exact.routes import last_steps, part_of, selections_of
from tests.support.exact.runs import Timeline
from tests.support.exact.terms import (
    due_cost,
    floor_times,
    horizon_of,
    job_cost,
    makespan_cost,
    travel_between,
)

# Thousandths, also when they are shared out among first steps and parts.
_COST_SCALE = 36_000
# Likewise millionths, of which the stock may lack one.
_QUANTITY_SCALE, _TOLERANCE = 6 * 10**6, 6


def exact_optimum(instance):
    """The least objective; None if there is no schedule."""
    schedule = exact_schedule(instance)
    return None if schedule is None else schedule.objective


def exact_schedule(instance):
    """An optimal schedule, with its objective, makespan, modes and resources; None if there is none."""
    assert not instance.HasField("replan")
    timeline, best = Timeline(instance, horizon_of(instance)), None
    for selection in itertools.product(*map(selections_of, instance.jobs)):
        best = _best_of(instance, timeline, selection, best) or best
    return best


class _Order:
    """One job's tasks by step, with those that begin and end it."""

    def __init__(self, model, timeline, instance, job, selection):
        self.job, (self.route, counts) = job, selection
        self.tasks = {
            step.id: [Task(model, timeline, instance, job, part_of(step, count)) for _ in range(count)]
            for (step, _), count in zip(self.route, counts, strict=True)
        }
        self.firsts = [self.tasks[step.id] for step, befores in self.route if not befores]
        self.lasts = [task for name in last_steps(self.route) for task in self.tasks[name]]


def _best_of(instance, timeline, selection, rival):
    """The best schedule with these routes and parts, if it beats the rival."""
    model = cp_model.CpModel()
    orders = {
        job.id: _Order(model, timeline, instance, job, own)
        for job, own in zip(instance.jobs, selection, strict=True)
    }
    tasks = [task for order in orders.values() for parts in order.tasks.values() for task in parts]
    if not all(task.runs for task in tasks):
        return None

    makespan = _latest_end(model, timeline, tasks)
    ends = {name: _latest_end(model, timeline, order.lasts) for name, order in orders.items()}
    prices = [(makespan, makespan_cost(instance))]
    for name, order in orders.items():
        _add_route(model, instance, order, orders)
        if order.job.HasField("deadline"):
            model.add(ends[name] <= order.job.deadline)
    for machine in instance.machines:
        own = [task for task in tasks if machine.id in task.occupies]
        for flag, setup in add_machine(model, timeline, instance, machine, own):
            prices.append((flag, setup.cost + instance.objective.changeover_cost * setup.duration))
    rate = instance.objective.work_in_progress_cost
    for order, beginning, share in floor_times(instance) if rate else ():
        firsts = orders[beginning].firsts
        prices.append((ends[order], rate * share))
        prices += [(task.end, -rate * share / len(firsts) / len(parts)) for parts in firsts for task in parts]
    for material in instance.materials:
        _add_stock(model, material, tasks)
    choices = [*tasks, *(setup for task in tasks for setup in task.setups.values())]
    _add_resources(model, timeline, choices)
    costs = [cost for order in orders.values() for cost in _own_costs(model, timeline, instance, order)]
    total = sum(costs) + sum(round(_COST_SCALE * price) * variable for variable, price in prices)
    model.minimize(total)
    if rival is not None:
        model.add(total < round(_COST_SCALE * rival.objective))
    for choice in choices:
        choice.close()

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # On models this small, presolving takes longer than solving.
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.linearization_level = 0
    solver.parameters.symmetry_level = 0
    solver.parameters.use_sat_inprocessing = False
    # Staying near the last solution makes these proofs several times slower.
    solver.parameters.use_phase_saving = False
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    if status == cp_model.INFEASIBLE:
        return None
    return Schedule(
        objective=round(solver.objective_value) / _COST_SCALE,
        makespan=solver.value(makespan),
        operations=[_row(solver, task, tasks) for task in tasks],
    )


def _latest_end(model, timeline, tasks):
    if len(tasks) == 1:
        return tasks[0].end
    end = model.new_int_var(0, timeline.horizon, "")
    model.add_max_equality(end, [task.end for task in tasks])
    return end


def _add_route(model, instance, order, orders):
    components = [(task, 1) for name in order.job.after for task in orders[name].lasts]
    for step, befores in order.route:
        feeds = [(task, task.operation.transfer_batches) for name in befores for task in order.tasks[name]]
        for task in order.tasks[step.id]:
            model.add(task.start >= max(order.job.release, step.release))
            for before, batches in feeds or components:
                _add_handover(
                    model, before, task, batches, before.operation.lag + _trip(model, instance, before, task)
                )
        # Parts are alike, so they may as well start in their order.
        for earlier, later in itertools.pairwise(order.tasks[step.id]):
            model.add(earlier.start <= later.start)


def _trip(model, instance, before, after):
    if not instance.transports:
        return 0
    machines = list(instance.machines)
    numbers = {machine.id: number for number, machine in enumerate(machines)}
    ends = [task.column(numbers[run.machine] for run in task.runs) for task in (before, after)]
    table = [
        (numbers[a.id], numbers[b.id], travel_between(instance, a, b)) for a in machines for b in machines
    ]
    trip = model.new_int_var(0, max(row[2] for row in table), "")
    model.add_allowed_assignments([*ends, trip], table)
    return trip


def _add_handover(model, before, after, batches, lag):
    if batches > 1:
        model.add(after.start >= before.column(run.first_batch_end(batches) for run in before.runs) + lag)
        model.add(after.column(run.last_batch_start(batches) for run in after.runs) >= before.end + lag)
    else:
        model.add(after.start >= before.end + lag)
    if before.operation.HasField("max_lag"):
        model.add(after.start <= before.end + before.operation.max_lag)


def _add_stock(model, material, tasks):
    """What is taken before each delivery, and in the end, has been supplied or made by then."""
    takers = [(task, use) for task in tasks for use in task.operation.consumes if use.material == material.id]
    lots = [(task, lot) for task in tasks for lot in task.operation.produces if lot.material == material.id]
    if lots:
        moves = [(supply.time, supply.quantity) for supply in material.supplies]
        moves += [(task.end + task.operation.lag, lot.quantity) for task, lot in lots]
        moves += [(task.start, -use.quantity) for task, use in takers]
        changes = [round(_QUANTITY_SCALE * quantity) for _, quantity in moves]
        model.add_reservoir_constraint(
            [time for time, _ in moves], changes, -_TOLERANCE, sum(map(abs, changes))
        )
        return
    for time in {math.inf, *(supply.time for supply in material.supplies)}:
        supplied = sum(supply.quantity for supply in material.supplies if supply.time < time)
        taken = sum(
            round(_QUANTITY_SCALE * use.quantity) * task.flag(run.start < time for run in task.runs)
            for task, use in takers
        )
        model.add(taken <= round(_QUANTITY_SCALE * supplied) + _TOLERANCE)


def _add_resources(model, timeline, choices):
    loads = defaultdict(list)
    for choice in choices:
        if any(run.crew for run in choice.runs):
            flags = [model.new_bool_var("") for _ in choice.runs]
            model.add_map_domain(choice.index, flags)
            for run, flag in zip(choice.runs, flags, strict=True):
                for place, amount in timeline.uses(run).items():
                    loads[place].append((flag, amount))
    for (name, time), load in loads.items():
        flags, amounts = zip(*load, strict=True)
        model.add(cp_model.LinearExpr.weighted_sum(flags, amounts) <= timeline.capacities[name][time])


def _own_costs(model, timeline, instance, order):
    """The prices of the modes, and the costs of the steps' ends and of the job's."""
    dated = [
        (partial(due_cost, instance, step), order.tasks[step.id])
        for step, _ in order.route
        if step.HasField("due")
    ]
    for cost_at, tasks in [*dated, (partial(job_cost, instance, order.job), order.lasts)]:
        costs = [round(_COST_SCALE * cost_at(end)) for end in range(timeline.horizon + 1)]
        if len(tasks) == 1:
            yield tasks[0].column(costs[run.end] for run in tasks[0].runs)
        else:
            cost = model.new_int_var_from_domain(cp_model.Domain.from_values(costs), "")
            model.add_element(_latest_end(model, timeline, tasks), costs, cost)
            yield cost
    for task in (task for parts in order.tasks.values() for task in parts):
        yield task.column(round(_COST_SCALE * task.operation.modes[number].cost) for number in task.modes)


def _row(solver, task, tasks):
    run = task.chosen(solver)
    row = {"job": task.job.id, "operation": task.operation.id, "mode": task.modes[solver.value(task.index)]}
    row |= {"machine": run.machine, "start": run.start, "end": run.end, "resources": run.resources}
    # All in an oven's load state the load's setup.
    for other in tasks:
        if run.units and run.machine in other.setups and other.chosen(solver) == run:
            setup = other.setups[run.machine].chosen(solver)
            if setup.units:
                row |= {"setup_start": setup.start, "setup_resources": setup.resources}
    return row
