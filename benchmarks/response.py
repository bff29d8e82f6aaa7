"""How long a planner of a large plant waits: for a first feasible schedule, and for a replan."""

import functools
import multiprocessing
import re
import time
from concurrent.futures import ProcessPoolExecutor
from datetime import timedelta
from pathlib import Path

from benchmarks.assembly_plant import assembly_plant
from benchmarks.bench import Bench
from benchmarks.cases import case_at
from benchmarks.tables import Table, number, verdict
from benchmarks.trials import Limits, Outcome, Trial, solver_trial, timed_solve
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver import solve

_STAFFED, _HUGE = "workshop/workshop-800-people.json", "plant/plant-5000.json"
_GENERATED, _GENERATED_OPERATIONS = "assembly plant", 5000
_MOST_SECONDS = {
    "plant/factory-500.json": 1,
    _HUGE: 1,
    _STAFFED: 1,
    "workshop/workshop-200-rules.json": 2,
    "workshop/workshop-800-rules.json": 2,
    _GENERATED: 1,
}
_MOST_MEGABYTES = 1000
# The target is for the whole call, which ends a little after its time limit.
_REPLAN_SECONDS, _REPLAN_TIME_LIMIT = 2, 1.8


def run_response(bench: Bench, data: Path, limits: Limits) -> list[Table]:
    cases = {file: case_at(data / file) for file in _MOST_SECONDS if file != _GENERATED}
    cases[_GENERATED] = bench.case_of(_GENERATED, assembly_plant(_GENERATED_OPERATIONS))
    trials = {file: solver_trial(case, limits) for file, case in cases.items()}
    trials[_HUGE] = Trial(
        trials[_HUGE].case, "in its own process", limits, functools.partial(_solve_apart, limits)
    )
    bench.measure(list(trials.values()))
    tables = [
        _first_schedules(bench, {file: trial for file, trial in trials.items() if bench.has(trial)}, limits)
    ]
    if bench.has(plan := trials[_STAFFED]):
        tables.append(_sick_day(bench, plan, limits._replace(seconds=_REPLAN_TIME_LIMIT)))
    return tables


def _first_schedules(bench: Bench, trials: dict[str, Trial], limits: Limits) -> Table:
    rows, caption, verdicts = [], limits.summary(1), ""
    for file, trial in trials.items():
        figures, most = bench[trial], _MOST_SECONDS[file]
        wait = figures.get("first_seconds", trial.limits.seconds)
        costs = number(figures.get("first_objective")), number(figures["objective"])
        rows.append([trial.case.name, *costs, f"{wait:.2f} s", f"≤ {most} s", verdict(wait <= most)])
        if peak := figures.get("megabytes"):
            caption += f" The process that solves {trial.case.name} peaks at {peak:.0f} MB."
            verdicts = f"The target of {_MOST_MEGABYTES} MB is {verdict(peak < _MOST_MEGABYTES)}."
    header = ["Instance", "First cost", "Final cost", "First schedule after", "Target", "Result"]
    return Table("first-schedules", header, rows, caption, target_columns=2, verdicts=verdicts)


def _solve_apart(limits: Limits, instance: Instance) -> Outcome:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_solve_and_weigh, limits, instance).result()


def _solve_and_weigh(limits: Limits, instance: Instance) -> Outcome:
    schedule, figures = timed_solve(limits.options(), instance)
    # Unlike getrusage, this leaves out the peak of the parent process.
    status = Path("/proc/self/status")
    if peak := status.exists() and re.search(r"VmHWM:\s*(\d+) kB", status.read_text()):
        figures["megabytes"] = int(peak[1]) * 1024 / 1e6
    return Outcome(schedule, figures)


def _sick_day(bench: Bench, plan: Trial, limits: Limits) -> Table:
    previous = bench.schedule(plan)
    request, person = with_sick_day(plan.case.instance(), previous)
    trial = Trial(
        bench.case_of(f"{plan.case.name}, sick day", request),
        "replan",
        limits,
        functools.partial(_replan, limits),
    )
    bench.measure([trial])
    rows = []
    if bench.has(trial) and bench[trial]["objective"] is not None:
        pairs = zip(previous.operations, bench.schedule(trial).operations, strict=True)
        kept = [
            (old.machine, old.resources) == (new.machine, new.resources)
            for old, new in pairs
            if new.start >= request.replan.now
        ]
        seconds, costs = bench[trial]["seconds"], map(number, (previous.objective, bench.cost(trial)))
        result = verdict(seconds <= _REPLAN_SECONDS)
        rows.append([plan.case.name, *costs, f"{sum(kept) / len(kept):.1%}", f"{seconds:.2f} s", result])
    header = [
        "Instance",
        "Cost before",
        "Cost after",
        "Same machine and people",
        "Took",
        f"≤ {_REPLAN_SECONDS:g} s",
    ]
    return Table(
        "sick-day",
        header,
        rows,
        f"The busiest person, {person}, is away for a day. {limits.summary(1)}",
        target_columns=1,
    )


def with_sick_day(instance: Instance, previous: Schedule) -> tuple[Instance, str]:
    """A replan in which the busiest named person falls ill a fifth of the way through their work."""
    people = {one.id: one for one in instance.resources if one.capacity <= 1 and not one.held_while_paused}
    person = max(
        (use for use in previous.resources if use.resource in people), key=lambda use: use.processing
    ).resource
    starts = sorted(row.start for row in previous.operations if person in row.resources)
    now, unit = starts[len(starts) // 5], instance.time_unit.ToTimedelta() or timedelta(minutes=1)
    people[person].downtimes.add(start=now, end=now + timedelta(days=1) // unit)
    instance.replan.now, instance.replan.followed_plan = now, True
    instance.replan.previous.operations.extend(previous.operations)
    return instance, person


def _replan(limits: Limits, instance: Instance) -> Outcome:
    began = time.monotonic()
    schedule = solve(instance, limits.options())
    return Outcome(schedule, {"seconds": time.monotonic() - began})
