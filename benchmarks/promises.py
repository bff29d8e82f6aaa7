"""Compares promises with long solves under the same limits on the other orders.

usage: python -m benchmarks.promises INSTANCE [--products P1 F1] [--quantity 40] [--days 0 3.5]
"""

import argparse
import sys
import time
from datetime import timedelta
from pathlib import Path

import numpy as np

from benchmarks.tables import Table
from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import PromiseJobRequest, PromiseJobResponse
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import promise, solve
from glowshop_solver.formats import read_instance
from glowshop_solver.model.calendars.clock import Clock
from glowshop_solver.planning.kept_rates import with_rates_kept
from glowshop_solver.planning.promising.aims import Aims
from glowshop_solver.planning.promising.limits import Limits
from glowshop_solver.planning.revising import at_time
from glowshop_solver.presolve.compile import compile_instance

MOST_SECONDS, MOST_DAYS_LATER = 1.5, 1


def solved(instance: Instance, seconds: float, threads: int) -> Schedule:
    options = SolveOptions(threads=threads, seed=1)
    options.time_limit.FromTimedelta(timedelta(seconds=seconds))
    return solve(instance, options)


def under_limits(instance: Instance, plan: Schedule, answer: PromiseJobResponse, now: int) -> Instance:
    """A replan that has only the new order's end to gain, and the other orders' limits as deadlines."""
    floor = at_time(with_rates_kept(instance, plan), plan, now).instance
    limits = Limits(floor, plan, keeps_makespan=bool(plan.rates.makespan_cost))
    order, *components = (change.add_job for change in answer.changes if change.HasField("add_job"))
    floor.jobs.extend([*components, order])
    floor.jobs[-1].ClearField("promised")
    rival = Aims(floor, limits).sparing()
    # It need not keep the plan calm. Moves only break ties.
    rival.replan.shift_cost = 1e-4
    rival.replan.machine_change_cost = rival.replan.resource_change_cost = 0.1
    return rival


def working_days(instance: Instance, earlier: int, later: int) -> float:
    """Between two times, in the hours of the machine with the fewest, at five working days to a week."""
    hours, week = compile_instance(instance, max(earlier, later)).hours, Clock(instance).units(7)
    machines = np.arange(len(instance.machines))
    first, last, weekly = (
        hours.worked(machines, np.full(len(machines), at)) for at in (earlier, later, week)
    )
    machine = np.where(weekly > 0, weekly, week).argmin()
    return float(5 * (last - first)[machine] / weekly[machine])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("instance", type=Path)
    add("--products", nargs="+", help="products or orders to copy; by default three of the orders")
    add("--quantity", type=float, default=0)
    add("--days", type=float, nargs="+", default=[0, 3.5], help="into the plan, when a date is asked for")
    add("--seconds", type=float, default=10, help="for the plan and for each solve")
    add("--threads", type=int, default=2)
    given = parser.parse_args()

    instance = read_instance(given.instance.read_bytes(), given.instance.name).instance
    plan, rows, is_met = solved(instance, given.seconds, given.threads), [], True
    for product in given.products or [job.id for job in instance.jobs[1 :: len(instance.jobs) // 3 + 1]]:
        for now in (int(days * Clock(instance).units(1)) for days in given.days):
            request = PromiseJobRequest(job=Job(id="new"), now=now, product=product, quantity=given.quantity)
            began = time.monotonic()
            answer = promise(instance, plan, request)
            seconds = time.monotonic() - began
            rival = solved(under_limits(instance, plan, answer, now), given.seconds, given.threads)
            end = rival.jobs[-1].completion
            later = working_days(instance, end, answer.completion)
            is_met &= seconds <= MOST_SECONDS and later <= MOST_DAYS_LATER
            rows.append(
                (product, str(now), f"{seconds:.2f}", str(answer.completion), str(end), f"{later:+.1f}")
            )
    columns = "Like", "Now", "Seconds", "Promise", "Solve", "Working days later"
    Table("promises", columns, rows, f"The solves have {given.seconds:g} s.").show()
    return int(not is_met)


if __name__ == "__main__":
    sys.exit(main())
