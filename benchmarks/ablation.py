"""What the swarm and its adaptive step add to the local searches."""

import functools
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.bench import Bench
from benchmarks.cases import Case, case_at
from benchmarks.harness import run_search
from benchmarks.tables import Table, percent
from benchmarks.trials import Limits, Trial, solver_trial
from glowshop_solver.search.context import Context
from glowshop_solver.search.starts.rule_swarm import RuleSwarm
from glowshop_solver.search.tabu import MakespanStrategy

_MAKESPAN = ["brandimarte/mk10.fjs", "dauzere/dpp13a.fjs", "barnes/seti5xyz.fjs", "hurink/rdata/abz8.fjs"]
_DUE_DATES = [
    "due-dates/mk10-spread.json",
    "due-dates/dpp13a-shipments.json",
    "due-dates/behnke15-spread.json",
    "just-in-time/tight-equal-20x10-1.json",
]
_LONGER = 10


class Restarts(MakespanStrategy):
    """Tabu searches from random starts, on every thread, until the time is up."""

    def __init__(self, context: Context, length: int) -> None:
        super().__init__(context, RuleSwarm(context).first_solution())
        self._budget = self._budget._replace(effort=self._budget.effort * length)

    def restart_for_ever(self, thread: int, generator: np.random.Generator) -> None:
        self.hatch(thread, generator)
        while self._context.keep_going():
            self.hatch(thread, generator)


def restart(length: int, context: Context) -> None:
    context.map(Restarts(context, length).restart_for_ever, range(context.options.threads))


def run_ablation(bench: Bench, data: Path, limits: Limits, seeds: int) -> list[Table]:
    runs = limits.runs(seeds)
    groups = {
        "makespan": [
            [_makespan_trials(case_at(data / "fjsp" / file), run) for run in runs] for file in _MAKESPAN
        ],
        "due-dates": [[_due_date_trials(case_at(data / file), run) for run in runs] for file in _DUE_DATES],
    }
    bench.measure([trial for group in groups.values() for case in group for run in case for trial in run])
    caption = (
        f"Mean gap to the best known value: {seeds} seeds, {limits.seconds:g} s, {limits.threads} threads."
    )
    return [_table(f"ablation-{name}", bench, group, caption) for name, group in groups.items()]


def _swarm_trials(case: Case, limits: Limits) -> list[Trial]:
    fixed_step = solver_trial(case, limits, "fixed step", swarm={"min_step": 0.5, "max_step": 0.5})
    return [solver_trial(case, limits), fixed_step]


def _makespan_trials(case: Case, limits: Limits) -> list[Trial]:
    return _swarm_trials(case, limits) + [
        Trial(
            case,
            method,
            limits,
            functools.partial(run_search, functools.partial(restart, length), limits.options()),
        )
        for method, length in (("restarts", 1), (f"restarts, {_LONGER} times as long", _LONGER))
    ]


def _due_date_trials(case: Case, limits: Limits) -> list[Trial]:
    return [*_swarm_trials(case, limits), solver_trial(case, limits, "no flights", swarm={"sensor_range": 0})]


def _table(name: str, bench: Bench, trials: list[list[list[Trial]]], caption: str) -> Table:
    """`trials` is indexed by instance, seed and method."""
    gaps = [[[trial.case.gap(bench[trial]["objective"]) for trial in run] for run in case] for case in trials]
    means = np.array(gaps, np.float64).mean(axis=1)
    rows = [[case[0][0].case.name, *map(percent, row)] for case, row in zip(trials, means, strict=True)]
    rows.append(["Mean", *(percent(fmean(column)) for column in means.T)])
    return Table(name, ["Instance", *(trial.method for trial in trials[0][0])], rows, caption)
