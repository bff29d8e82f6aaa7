"""What a user loses by stopping a long run early, instead of asking for a short one."""

import functools
import threading
from pathlib import Path
from statistics import fmean

from benchmarks.bench import Bench
from benchmarks.cases import Case, cases_in
from benchmarks.tables import Table, number, percent, verdict
from benchmarks.trials import Limits, Outcome, Trial, solver_trial
from glowshop.v1.instance_pb2 import Instance
from glowshop_solver import solve

_SHARE_RUN = 0.2
_MOST_LOSS = 10


def run_early_stop(bench: Bench, data: Path, limits: Limits, seeds: int) -> list[Table]:
    short = limits._replace(seconds=_SHARE_RUN * limits.seconds)
    rows = [_row(bench, case, limits, short, seeds) for case in cases_in(data / "workshop")]
    runs = f"Planned for {short.seconds:g} s", f"Stopped at {short.seconds:g} s of {limits.seconds:g}"
    header = ["Instance", *runs, "Loss", "Target", "Result"]
    return [Table("early-stop", header, rows, short.summary(seeds), target_columns=2)]


def _row(bench: Bench, case: Case, limits: Limits, short: Limits, seeds: int) -> list[str]:
    planned = [solver_trial(case, run) for run in short.runs(seeds)]
    stopped = [
        Trial(
            case,
            f"stopped short of {limits.seconds:g} s",
            run,
            functools.partial(_stop_after, run, limits.seconds),
        )
        for run in short.runs(seeds)
    ]
    bench.measure([trial for pair in zip(planned, stopped, strict=True) for trial in pair])

    costs = [fmean(map(bench.cost, trials)) for trials in (planned, stopped)]
    loss = 100 * (costs[1] / costs[0] - 1)
    return [case.name, *map(number, costs), percent(loss), f"≤ {_MOST_LOSS}%", verdict(loss <= _MOST_LOSS)]


def _stop_after(run: Limits, time_limit: float, instance: Instance) -> Outcome:
    stop = threading.Event()
    timer = threading.Timer(run.seconds, stop.set)
    timer.start()
    try:
        return Outcome(solve(instance, run._replace(seconds=time_limit).options(), stop=stop), {})
    finally:
        timer.cancel()
