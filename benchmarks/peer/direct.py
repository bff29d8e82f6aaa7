"""A CP-SAT model written for the purpose, with a tight horizon and a complete hint."""

import math
import threading
from collections import defaultdict

from ortools.sat.python import cp_model

from benchmarks.cases import BenchmarkError
from benchmarks.peer.costs import Step, WholeCosts, whole_costs
from benchmarks.trials import Limits, Outcome
from glowshop.v1.instance_pb2 import Instance, Operation
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, solve

# With due dates, a cheaper schedule may end later than the hint does.
_HORIZON_MARGIN = 1.2


def solve_directly(limits: Limits, instance: Instance) -> Outcome:
    """The hint and the model take none of CP-SAT's time, and the hint stands unless it is beaten."""
    at_once = threading.Event()
    at_once.set()
    hint = solve(instance, SolveOptions(threads=1), stop=at_once)
    model = _Model(instance, hint)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limits.seconds
    solver.parameters.num_workers = limits.threads
    solver.parameters.random_seed = limits.seed
    status = solver.solve(model.model)
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise BenchmarkError(f"the direct model is {solver.status_name(status)}")
    found = hint if status == cp_model.UNKNOWN else model.schedule(solver)
    is_worse = check_schedule(instance, found).schedule.objective > hint.objective
    return Outcome(hint if is_worse else found, {"hint": hint.objective})


class _Model:
    def __init__(self, instance: Instance, hint: Schedule) -> None:
        self.model = cp_model.CpModel()
        costs = whole_costs(instance)
        self._hinted = {(row.job, row.operation): row for row in hint.operations}
        self._horizon = hint.makespan
        if costs.dues:
            self._horizon = math.ceil(_HORIZON_MARGIN * max(hint.makespan, *(due.time for due in costs.dues)))
        self._starts: dict[Step, cp_model.IntVar] = {}
        self._ends: dict[Step, cp_model.IntVar] = {}
        self._choices: dict[Step, dict[str, cp_model.IntVar]] = defaultdict(dict)
        self._queues: dict[str, list[cp_model.IntervalVar]] = defaultdict(list)

        for job in instance.jobs:
            ready: cp_model.LinearExprT = job.release
            for operation in job.operations:
                step = job.id, operation.id
                self._add_operation(step, operation)
                self.model.add(self._starts[step] >= ready)
                ready = self._ends[step] + operation.lag
        for queue in self._queues.values():
            self.model.add_no_overlap(queue)
        self._minimize(costs, [(job.id, job.operations[-1].id) for job in instance.jobs], hint.makespan)

    def schedule(self, solver: cp_model.CpSolver) -> Schedule:
        return Schedule(
            operations=[
                ScheduledOperation(
                    job=step[0],
                    operation=step[1],
                    machine=next(machine for machine, chosen in choices.items() if solver.value(chosen)),
                    start=solver.value(self._starts[step]),
                    end=solver.value(self._ends[step]),
                )
                for step, choices in self._choices.items()
            ]
        )

    def _variable(self, least: int, most: int, hint: int) -> cp_model.IntVar:
        variable = self.model.new_int_var(least, most, "")
        self.model.add_hint(variable, hint)
        return variable

    def _add_operation(self, step: Step, operation: Operation) -> None:
        model, hinted = self.model, self._hinted[step]
        durations = [mode.duration for mode in operation.modes]
        start = self._starts[step] = self._variable(0, self._horizon, hinted.start)
        end = self._ends[step] = self._variable(0, self._horizon, hinted.end)
        duration = self._variable(min(durations), max(durations), hinted.end - hinted.start)
        model.new_interval_var(start, duration, end, "")
        for mode in operation.modes:
            chosen = self._choices[step][mode.machine] = self._variable(
                0, 1, int(mode.machine == hinted.machine)
            )
            if mode.duration:
                self._queues[mode.machine].append(
                    model.new_optional_interval_var(start, mode.duration, end, chosen, "")
                )
        choices = list(self._choices[step].values())
        model.add_exactly_one(choices)
        model.add(duration == cp_model.LinearExpr.weighted_sum(choices, durations))

    def _minimize(self, costs: WholeCosts, last_steps: list[Step], hinted_makespan: int) -> None:
        terms = []
        if costs.makespan_cost:
            makespan = self._variable(0, self._horizon, hinted_makespan)
            self.model.add_max_equality(makespan, [self._ends[step] for step in last_steps])
            terms.append(costs.makespan_cost * makespan)
        for due in costs.dues:
            hinted_lateness = self._hinted[due.step].end - due.time
            early = self._variable(0, max(due.time, 0), max(-hinted_lateness, 0))
            late = self._variable(0, self._horizon - due.time, max(hinted_lateness, 0))
            self.model.add(self._ends[due.step] + early - late == due.time)
            terms.append(due.earliness_cost * early + due.tardiness_cost * late)
        self.model.minimize(sum(terms))
