"""CP-SAT through PyJobShop, as that library's users would run it."""

import math

import pyjobshop

from benchmarks.cases import BenchmarkError
from benchmarks.peer.costs import Due, Step, whole_costs
from benchmarks.trials import Limits, Outcome
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule


def solve_with_pyjobshop(limits: Limits, instance: Instance) -> Outcome:
    model, costs = pyjobshop.Model(), whole_costs(instance)
    machines = {machine.id: model.add_machine() for machine in instance.machines}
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
    for job in instance.jobs:
        previous = None
        for operation in job.operations:
            step = job.id, operation.id
            tasks[step] = model.add_task(orders.get(step), earliest_start=job.release)
            for mode in operation.modes:
                model.add_mode(tasks[step], machines[mode.machine], mode.duration)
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
        machine = instance.machines[task.resources[0]].id
        schedule.operations.add(
            job=job_id, operation=operation_id, machine=machine, start=task.start, end=task.end
        )
    return Outcome(schedule, {})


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
