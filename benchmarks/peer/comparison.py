"""Our short run against the best of CP-SAT's long ones."""

import functools
import math
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from benchmarks.bench import Bench
from benchmarks.cases import ROUNDING, Case, case_at
from benchmarks.peer.direct import solve_directly
from benchmarks.peer.library import solve_with_pyjobshop
from benchmarks.tables import Table, number, verdict
from benchmarks.trials import Limits, Trial, solver_trial

# From the large end of every set but Kacem and Fattahi, which are small.
_SAMPLE = [
    "fjsp/brandimarte/mk10.fjs",
    "fjsp/brandimarte/mk15.fjs",
    "fjsp/dauzere/dpp13a.fjs",
    "fjsp/dauzere/dpp18a.fjs",
    "fjsp/barnes/seti5xyz.fjs",
    "fjsp/hurink/rdata/abz8.fjs",
    "fjsp/behnke/behnke60.fjs",
    "due-dates/mk10-spread.json",
    "due-dates/dpp13a-shipments.json",
    "just-in-time/tight-equal-20x10-1.json",
    "just-in-time/loose-tard-20x10-1.json",
    "plant/plant-100.json",
]
_MODELS = {"PyJobShop": solve_with_pyjobshop, "Direct": solve_directly}
_LEAST_SHARE = 0.9


def run_peer(
    bench: Bench, data: Path, limits: Limits, peer_seconds: float, workers: Sequence[int]
) -> list[Table]:
    cases = [case_at(data / file) for file in _SAMPLE]
    ours = [solver_trial(case, limits) for case in cases]
    peer_limits = [Limits(peer_seconds, count, limits.seed) for count in workers]
    theirs = [_peer_trials(case, peer_limits) for case in cases]
    bench.measure(ours)
    bench.measure([trial for trials in theirs for trial in trials], keep=True)

    rows, wins = [], 0
    for own, others in zip(ours, theirs, strict=True):
        found, rivals = bench[own]["objective"], [bench[trial]["objective"] for trial in others]
        lead = min((rival for rival in rivals if rival is not None), default=math.inf) - found
        wins += lead > -ROUNDING
        better = "tie" if abs(lead) < ROUNDING else "Glowshop" if lead > 0 else "CP-SAT"
        rows.append(
            [own.case.name, *map(number, [own.case.references.get("best_known"), found, *rivals]), better]
        )
    peers = [f"{trial.method}, {trial.limits.threads} workers" for trial in theirs[0]]
    caption = (
        f"Glowshop ({limits}) is at least as good as the best of CP-SAT's runs of {peer_seconds:g} s "
        f"on {wins} of {len(cases)}; the target of {_LEAST_SHARE:.0%} is "
        f"{verdict(wins >= _LEAST_SHARE * len(cases))}. "
        f"OR-Tools {version('ortools')}, PyJobShop {version('pyjobshop')}."
    )
    return [Table("peer", ["Instance", "Best known", "Glowshop", *peers, "Better"], rows, caption)]


def _peer_trials(case: Case, all_limits: Sequence[Limits]) -> list[Trial]:
    return [
        Trial(case, method, limits, functools.partial(search, limits))
        for method, search in _MODELS.items()
        for limits in all_limits
    ]
