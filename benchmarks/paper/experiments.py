"""The paper's makespan tables and its comparison of convergence."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean, median

from benchmarks.bench import Bench
from benchmarks.cases import Case, case_at, cases_in
from benchmarks.paper.curves import EVALUATION, costs_at, draw
from benchmarks.paper.rivals import SEARCHES, SWARM_SIZE, converge
from benchmarks.suite import instance_table
from benchmarks.tables import Table, number
from benchmarks.trials import Figures, Limits, Trial, solver_trial
from glowshop.v1.schedule_pb2 import ALGORITHM_PAPER

_CELL = Path(__file__).parents[2] / "examples" / "cell.json"
_LARGER = "due-dates/mk06-spread.json"
# Only for the estimate of the duration: these runs are counted, not timed.
_SECONDS_PER_ITERATION = 0.016


def run_makespans(bench: Bench, data: Path, limits: Limits) -> list[Table]:
    cases = cases_in(data / "fjsp/kacem") + cases_in(data / "fjsp/brandimarte")[:10]
    trials = [solver_trial(case, limits, "paper", algorithm=ALGORITHM_PAPER) for case in cases]
    bench.measure(trials)
    return [instance_table("paper", bench, [[trial] for trial in trials], limits.summary(1))]


def run_convergence(
    bench: Bench, data: Path, iterations: int, seeds: range, processes: int, plot: Path
) -> list[Table]:
    trials = {
        case.name: {method: [_trial(case, method, iterations, seed) for seed in seeds] for method in SEARCHES}
        for case in (case_at(_CELL), case_at(data / _LARGER))
    }
    bench.measure(
        [trial for methods in trials.values() for runs in methods.values() for trial in runs], processes
    )
    results = {
        name: {method: [bench[trial] for trial in runs] for method, runs in methods.items()}
        for name, methods in trials.items()
    }
    draw(results, iterations, plot)
    return [_table(results, iterations, len(seeds))]


def _trial(case: Case, method: str, iterations: int, seed: int) -> Trial:
    limits = Limits(iterations * _SECONDS_PER_ITERATION, 1, seed, iterations)
    search = functools.partial(converge, method, limits)
    return Trial(case, method, limits, search)


def _table(results: Mapping[str, Mapping[str, Sequence[Figures]]], iterations: int, seeds: int) -> Table:
    budget, rows = SWARM_SIZE * (iterations + 1), []
    for name, methods in results.items():
        for method, runs in methods.items():
            finals = [run["objective"] for run in runs]
            settled = median(run["improvements"][-1][0] for run in runs)
            figures = min(finals), fmean(finals), settled, round(fmean(run["evaluations"] for run in runs))
            at_budget = float(costs_at(runs, EVALUATION, [budget]).mean())
            rows.append([f"{name}: {method}", *map(number, (*figures, at_budget))])
    header = [
        "Search",
        "Best",
        "Mean",
        "Last gain, median iteration",
        "Evaluations",
        f"Mean after {budget:,}",
    ]
    return Table(
        "convergence", header, rows, f"{seeds} seeds, {iterations} iterations, swarms of {SWARM_SIZE}."
    )
