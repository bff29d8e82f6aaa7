"""How robust the search is: solve, change the instance so that its best cost cannot rise, solve again."""

import random
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks import changes, rule_changes
from benchmarks.bench import Bench
from benchmarks.cases import Case, case_at, cases_in
from benchmarks.tables import Table, percent, verdict
from benchmarks.trials import Limits, Trial, solver_trial
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule

_OPEN_SHOPS = [
    *(f"due-dates/{name}-spread.json" for name in ("mk10", "mk15", "dpp13a", "behnke15")),
    "plant/plant-100.json",
]
_DUE_DATES = [*_OPEN_SHOPS, "plant/factory-100.json"]
_WITHOUT_DOWNTIMES = [*_OPEN_SHOPS, "due-dates/mk10-shipments.json"]
_MAKESPAN = [
    f"fjsp/{name}.fjs"
    for name in (
        *("brandimarte/mk10", "brandimarte/mk15", "dauzere/dpp13a"),
        *("barnes/seti5xyz", "hurink/rdata/abz8", "behnke/behnke60"),
    )
]


class Twist(NamedTuple):
    title: str
    change: Callable[[Instance, Schedule, random.Random], None]
    files: Sequence[str]
    """A folder stands for all its instances."""
    target: float
    """The mean rise of the cost stays under this, in per cent."""
    copies: int = 1
    time_factor: int = 1
    is_same_problem: bool = False
    """Then the published bound still ends a solve."""


TWISTS = {
    "dear": Twist("One dear order", changes.add_dear_order, _DUE_DATES, 2),
    "long": Twist("One long step", changes.add_long_step, _DUE_DATES, 2),
    "far": Twist("One far order", changes.add_far_order, _WITHOUT_DOWNTIMES, 2),
    "pinned": Twist("10% pinned", changes.pin_some, _DUE_DATES, 5),
    "pinned-makespan": Twist("10% pinned, makespan", changes.pin_some, _MAKESPAN, 2),
    "maintenance": Twist("Maintenance in gaps, makespan", changes.add_maintenance, _MAKESPAN, 1),
    "repeated": Twist(
        f"Repeated {changes.COPIES} times, twice the time",
        changes.repeat,
        _OPEN_SHOPS[:1],
        8,
        changes.COPIES,
        2,
    ),
}

_WORKSHOPS = ["workshop/workshop-200.json", "workshop/workshop-800.json"]
_PLANTS = ["plant/plant-100.json", *_WORKSHOPS]
RULES = {
    "far-deadline": Twist("One far deadline", rule_changes.add_far_deadline, _PLANTS, 1),
    "deadlines": Twist("10% deadlines", rule_changes.add_deadlines, _PLANTS, 4),
    "pins": Twist("10% pinned", changes.pin_some, _PLANTS, 8),
    "maximum-lags": Twist("10% maximum waits", rule_changes.add_maximum_lags, _PLANTS, 8),
    "deliveries": Twist("Deliveries just in time", rule_changes.add_deliveries, _PLANTS, 4),
    "crew": Twist("A crew just large enough", rule_changes.add_crew, _PLANTS, 4),
    "skills": Twist("Named people with skills", rule_changes.add_skills, _PLANTS, 25),
    "made": Twist(
        "Components as materials",
        rule_changes.make_components,
        ["plant/factory-100.json", "plant/factory-500.json"],
        4,
    ),
    "one-order": Twist(
        "Assemblies as one order",
        rule_changes.merge_orders,
        ["outside/assemblies", "outside/projects"],
        0.5,
        is_same_problem=True,
    ),
    "routings": Twist("30% with another routing", rule_changes.add_routings, _WORKSHOPS, 0),
    "splitting": Twist("Long steps may be split", rule_changes.allow_splitting, _WORKSHOPS, 0),
}


def run_twists(
    bench: Bench,
    data: Path,
    limits: Limits,
    title: str,
    twists: Mapping[str, Twist],
    only: Sequence[str],
    seeds: int,
) -> list[Table]:
    """Seed by seed, so that a run that is cut short has covered every twist."""
    rises: dict[str, dict[str, list[float]]] = {name: {} for name in twists}
    cases = {
        name: [case for file in twist.files for case in _cases(data / file)] for name, twist in twists.items()
    }
    for run in limits.runs(seeds):
        plain = {(name, case.path): solver_trial(case, run) for name in twists for case in cases[name]}
        chosen = [key for key in plain if not only or key[0] in only]
        bench.measure(list({file: plain[name, file] for name, file in chosen}.values()))
        twisted = {
            key: _twisted(bench, twists[key[0]], trial) for key, trial in plain.items() if bench.has(trial)
        }
        bench.measure([twisted[key] for key in chosen if key in twisted])
        for (name, file), trial in twisted.items():
            if bench.has(trial):
                known = twists[name].copies * bench.cost(plain[name, file])
                rises[name].setdefault(file.stem, []).append(100 * (bench.cost(trial) / known - 1))

    header = ["Twist", "Runs", "Mean rise", "Worst instance", "Target", "Result"]
    rows = [_row(twists[name], found, seeds * len(cases[name])) for name, found in rises.items() if found]
    return [Table(title, header, rows, limits.summary(seeds), target_columns=2)]


def _cases(path: Path) -> list[Case]:
    return cases_in(path) if path.is_dir() else [case_at(path)]


def _twisted(bench: Bench, twist: Twist, plain: Trial) -> Trial:
    instance, limits = plain.case.instance(), plain.limits
    twist.change(instance, bench.schedule(plain), random.Random(limits.seed))
    case = bench.case_of(f"{plain.case.name}, {twist.title}", instance)
    if twist.is_same_problem:
        case = case._replace(references=plain.case.references)
    return solver_trial(case, limits._replace(seconds=limits.seconds * twist.time_factor))


def _row(twist: Twist, rises: dict[str, list[float]], planned: int) -> list[str]:
    means = {instance: fmean(own) for instance, own in rises.items()}
    mean, worst = fmean(means.values()), max(means, key=means.__getitem__)
    runs = sum(map(len, rises.values()))
    count = str(runs) if runs == planned else f"{runs} of {planned}"
    result = verdict(mean < twist.target, runs == planned)
    return [
        twist.title,
        count,
        percent(mean),
        f"{worst} {percent(means[worst])}",
        f"< {twist.target:g}%",
        result,
    ]
