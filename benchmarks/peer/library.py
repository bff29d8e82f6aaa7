"""CP-SAT through PyJobShop, as that library's users would run it."""

import itertools
import math
from typing import Any

import pyjobshop

from benchmarks.cases import BenchmarkError
from benchmarks.peer.costs import Due, Step, whole_costs
from benchmarks.trials import Limits, Outcome
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule


def solve_with_pyjobshop(limits: Limits, instance: Instance) -> Outcome:
    model, costs = pyjobshop.Model(), whole_costs(instance)
    machines = {machine.id: _add_station(model, machine.capacity) for machine in instance.machines}
    resources = {resource.id: _add_station(model, resource.capacity) for resource in instance.resources}
    ratio = _common_ratio(costs.dues)
    earliness, tardiness = ratio or (1, 1)
    model.set_objective(
        weight_makespan=costs.makespan_cost,
        weight_total_earliness=earliness if costs.dues else 0,
        weight_total_tardiness=tardiness if costs.dues else 0,
    )
    orders = {
        due.step: model.add_job(math.gcd(due.earliness_cost, due.tardiness_cost), due_date=due.time)
        for due in (costs.dues if ratio else [])
    }

    tasks: dict[Step, pyjobshop.Task] = {}
    # PyJobShop has a mode for each of ours and each choice of resources.
    modes: list[dict[str, Any]] = []
    for job in instance.jobs:
        previous = None
        for operation in job.operations:
            step = job.id, operation.id
            tasks[step] = model.add_task(orders.get(step), earliest_start=job.release)
            for number, mode in enumerate(operation.modes):
                needs = [*operation.needs, *mode.needs]
                for crew in itertools.product(*(need.any_of for need in needs)):
                    stations = [machines[mode.machine], *(resources[name] for name in crew)]
                    amounts = zip(stations, [1, *(need.amount or 1 for need in needs)], strict=True)
                    demands = [
                        amount * isinstance(station, pyjobshop.Renewable) for station, amount in amounts
                    ]
                    model.add_mode(tasks[step], stations, mode.duration, demands)
                    modes.append({"machine": mode.machine, "mode": number, "resources": crew})
            if previous is not None:
                model.add_end_before_start(tasks[job.id, previous.id], tasks[step], previous.lag)
            previous = operation
    for due in [] if ratio else costs.dues:
        _price_by_markers(model, tasks[due.step], due)

    result = model.solve(
        time_limit=limits.seconds, display=False, num_workers=limits.threads, random_seed=limits.seed
    )
    if result.status in (pyjobshop.SolveStatus.INFEASIBLE, pyjobshop.SolveStatus.UNKNOWN):
        raise BenchmarkError("PyJobShop's model is infeasible or invalid")
    if not result.best.tasks:
        return Outcome(None, {})
    schedule = Schedule()
    for (job_id, operation_id), task in zip(tasks, result.best.tasks, strict=False):
        schedule.operations.add(
            job=job_id, operation=operation_id, start=task.start, end=task.end, **modes[task.mode]
        )
    return Outcome(schedule, {})


def _add_station(model: pyjobshop.Model, capacity: int) -> pyjobshop.Machine | pyjobshop.Renewable:
    """One thing at a time propagates best as a machine, whether it is one or a person."""
    return model.add_renewable(capacity) if capacity > 1 else model.add_machine()


def _common_ratio(dues: list[Due]) -> tuple[int, int] | None:
    """PyJobShop gives a job one weight, which does only if earliness and tardiness keep one ratio."""
    ratios = set()
    for due in dues:
        weight = math.gcd(due.earliness_cost, due.tardiness_cost) or 1
        ratios.add((due.earliness_cost // weight, due.tardiness_cost // weight))
    return ratios.pop() if len(ratios) == 1 and len({due.step for due in dues}) == len(dues) else None


def _price_by_markers(model: pyjobshop.Model, task: pyjobshop.Task, due: Due) -> None:
    """Two empty tasks want to end at the due date: one may not end after the task, the other not before."""
    early = model.add_task(model.add_job(due.earliness_cost, due_date=due.time), latest_end=due.time)
    late = model.add_task(model.add_job(due.tardiness_cost, due_date=due.time), earliest_end=due.time)
    for marker in (early, late):
        model.add_mode(marker, [], 0)
    model.add_end_before_end(early, task)
    model.add_end_before_end(task, late)
