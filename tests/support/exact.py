"""Optima of tiny instances, by two methods that share no code with the solver."""

import functools
import itertools
import math

from ortools.sat.python import cp_model

_SCALE = 1000


def exact_optimum(instance):
    """The least objective, from a CP-SAT model that lists every start; None if there is no schedule.

    Takes every feature but weekly calendars and replans, and costs of up to three decimals.
    """
    assert not instance.calendars and not instance.HasField("replan")
    model, horizon = cp_model.CpModel(), _horizon(instance)
    worked = {machine.id: _worked_until(machine, horizon) for machine in instance.machines}
    tasks = {
        job.id: [_Task(model, step, worked, horizon) for step in job.operations] for job in instance.jobs
    }
    everything = [task for steps in tasks.values() for task in steps]

    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, [task.end for task in everything])
    cost = round(_SCALE * _makespan_cost(instance)) * makespan
    for job in instance.jobs:
        steps = tasks[job.id]
        model.add(steps[0].start >= job.release)
        for before, after in [
            *itertools.pairwise(steps),
            *((tasks[part][-1], steps[0]) for part in job.after),
        ]:
            model.add(after.start >= before.end + before.operation.lag)
        for item, task in [(job, steps[-1]), *((task.operation, task) for task in steps)]:
            if item.HasField("due"):
                early, late = (round(_SCALE * rate) for rate in _rates(instance, item))
                penalty = model.new_int_var(0, (early + late) * (horizon + abs(item.due)), "")
                model.add_max_equality(penalty, [early * (item.due - task.end), late * (task.end - item.due)])
                cost += penalty
    for machine in instance.machines:
        _add_sequence(model, machine, [task for task in everything if machine.id in task.occupies])
    model.minimize(cost)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # On models this small, presolving takes longer than solving.
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.linearization_level = 0
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return solver.objective_value / _SCALE if status == cp_model.OPTIMAL else None


class _Task:
    """An operation's times, both on the clock and in its machine's working time."""

    def __init__(self, model, operation, worked, horizon):
        self.operation = operation
        times = [model.new_int_var(0, horizon, "") for _ in range(4)]
        self.start, self.end, self.work_start, self.work_end = times
        names = sorted({mode.machine for mode in operation.modes if mode.duration})
        self.occupies = {name: model.new_bool_var("") for name in names}
        rows = [
            (start, end, clock[start], clock[end], *(name == mode.machine and start < end for name in names))
            for mode in operation.modes
            for clock in [worked[mode.machine]]
            for start, end in _runs(operation, mode, clock)
        ]
        model.add_allowed_assignments([*times, *self.occupies.values()], rows)


def _runs(operation, mode, worked):
    pin = operation.pinned if operation.HasField("pinned") else None
    for start in range(len(worked) - 1):
        if pin and (pin.machine, pin.start) != (mode.machine, start):
            continue
        if not mode.duration:
            yield start, start
        elif worked[start + 1] > worked[start] and worked[start] + mode.duration <= worked[-1]:
            end = worked.index(worked[start] + mode.duration)
            if operation.pausable or end - start == mode.duration:
                yield start, end


def _add_sequence(model, machine, tasks):
    """A circuit through the machine's operations, so that setups bind neighbours only."""
    setups = {(setup.from_family, setup.to_family): setup.duration for setup in machine.setups}
    arcs = [(0, 0, model.new_bool_var(""))]
    for node, task in enumerate(tasks, 1):
        arcs += [(node, node, ~task.occupies[machine.id]), (node, 0, model.new_bool_var(""))]
        earlier = [(number, other.work_end, other.operation.family) for number, other in enumerate(tasks, 1)]
        for number, free, family in [(0, 0, machine.initial_family), *earlier]:
            if number != node:
                follows = model.new_bool_var("")
                arcs.append((number, node, follows))
                setup = setups.get((family, task.operation.family), 0)
                model.add(task.work_start >= free + setup).only_enforce_if(follows)
    model.add_circuit(arcs)


def brute_force_optimum(instance):
    """The least objective over every choice at every time step. Takes modes, releases and due dates only."""
    jobs, rate = list(instance.jobs), _makespan_cost(instance)
    idle = "", 0

    def penalty(item, end):
        early, late = _rates(instance, item)
        return max(early * (item.due - end), late * (end - item.due)) if item.HasField("due") else 0

    @functools.cache
    def choices(number, time, done):
        """The ways in which an idle job can spend a time step: cost, steps begun, machine and time left."""
        job, options = jobs[number], [(0, (done, *idle))]
        if time >= job.release and done < len(job.operations):
            step = job.operations[done]
            dated = [step, job] if done + 1 == len(job.operations) else [step]
            for mode in step.modes:
                cost = sum(penalty(item, time + mode.duration) for item in dated)
                options.append((cost, (done + 1, mode.machine, mode.duration)))
        return options

    finished = tuple((len(job.operations), *idle) for job in jobs)
    costs, best = {tuple((0, *idle) for _ in jobs): 0}, math.inf
    for time in range(_horizon(instance)):
        following = {}
        for state, cost in costs.items():
            options = [[(0, now)] if now[2] else choices(job, time, now[0]) for job, now in enumerate(state)]
            for choice in itertools.product(*options):
                busy = [machine for _, (_, machine, _) in choice if machine]
                total = cost + rate + sum(extra for extra, _ in choice)
                if len(set(busy)) == len(busy) and total < best:
                    then = tuple(
                        (done, m, left - 1) if left > 1 else (done, *idle) for _, (done, m, left) in choice
                    )
                    following[then] = min(total, following.get(then, math.inf))
        best, costs = following.pop(finished, best), following
    return best


def _horizon(instance):
    """After the last date that matters, an optimal schedule need never leave the whole plant idle."""
    operations = [operation for job in instance.jobs for operation in job.operations]
    dates = [time for job in instance.jobs for time in (job.release, job.due)]
    dates += [time for operation in operations for time in (operation.due, operation.pinned.start)]
    dates += [downtime.end for machine in instance.machines for downtime in machine.downtimes]
    setups = [setup for machine in instance.machines for setup in machine.setups]
    return (
        max(dates)
        + 1
        + sum(
            max(mode.duration for mode in operation.modes)
            + max((setup.duration for setup in setups if setup.to_family == operation.family), default=0)
            + operation.lag
            for operation in operations
        )
    )


def _worked_until(machine, horizon):
    is_open = [
        not any(down.start <= time < down.end for down in machine.downtimes) for time in range(horizon)
    ]
    return list(itertools.accumulate(is_open, initial=0))


def _rates(instance, item):
    for name, default in (("earliness_cost", 0.3), ("tardiness_cost", 0.7)):
        yield next(
            (getattr(source, name) for source in (item, instance.objective) if source.HasField(name)), default
        )


def _makespan_cost(instance):
    if instance.objective.HasField("makespan_cost"):
        return instance.objective.makespan_cost
    return 0 if any(item.HasField("due") for job in instance.jobs for item in (job, *job.operations)) else 1
