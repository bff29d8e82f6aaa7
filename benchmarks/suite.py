"""The gap to the best known values, on any folder and on the standard sets."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.bench import Bench
from benchmarks.cases import Case, cases_in, spread
from benchmarks.tables import Table, number, percent, verdict
from benchmarks.trials import Limits, Trial, solver_trial

_QUICK_SAMPLE = 3
_RECENT = "unverified_2026"


class InstanceSet(NamedTuple):
    folder: str
    target: float | None
    """The greatest mean gap, in per cent."""
    pattern: str = "*"
    sample: int | None = None
    ceilings: Mapping[str, float] = {}
    """Targets for single instances."""

    def cases(self, data: Path) -> list[Case]:
        cases = cases_in(data / self.folder, self.pattern)
        return spread(cases, self.sample or len(cases))


SETS = {
    "kacem": InstanceSet("fjsp/kacem", 0),
    "fattahi": InstanceSet("fjsp/fattahi", 0),
    "brandimarte": InstanceSet("fjsp/brandimarte", 0.25, ceilings={"mk07": 139, "mk10": 195}),
    "dauzere": InstanceSet("fjsp/dauzere", 0.6),
    "barnes": InstanceSet("fjsp/barnes", 0.15),
    "hurink": InstanceSet("fjsp/hurink", 0.15, sample=12),
    "behnke": InstanceSet("fjsp/behnke", 0.5, sample=6),
    "due-dates": InstanceSet("due-dates", 0),
    "just-in-time": InstanceSet("just-in-time", 0),
    "plant": InstanceSet("plant", -3, "plant-?00.json"),
    "factory": InstanceSet("plant", None, "factory-*"),
}
_EVERY_BEST_KNOWN = {"kacem", "fattahi"}


def run_folder(bench: Bench, folder: Path, limits: Limits) -> list[Table]:
    trials = [solver_trial(case, limits) for case in cases_in(folder)]
    bench.measure(trials)
    return [instance_table("folder", bench, trials)]


def run_suite(bench: Bench, data: Path, limits: Limits, only: Sequence[str], quick: bool) -> list[Table]:
    """The tables also hold what earlier runs measured with the same limits."""
    names = [name for name in SETS if not only or name in only or (data / SETS[name].folder).is_dir()]
    cases = {name: SETS[name].cases(data) for name in names}
    chosen = [spread(cases[name], _QUICK_SAMPLE) if quick else cases[name] for name in only or names]
    bench.measure([solver_trial(case, limits) for sample in chosen for case in sample])

    done = {
        name: [*filter(bench.has, (solver_trial(case, limits) for case in cases[name]))] for name in names
    }
    factories = done.pop("factory", [])
    rows = [
        row for name in done if done[name] for row in _set_rows(name, bench, done[name], len(cases[name]))
    ]
    header = ["Set", "Instances", "At or below best known", "Below", "Mean gap", "Target", "Result"]
    tables = [
        instance_table("instances", bench, [trial for trials in done.values() for trial in trials]),
        Table("suite", header, rows, f"One run each: {limits}."),
        _factory_table(bench, factories, limits),
    ]
    return [table for table in tables if table.rows]


def instance_table(name: str, bench: Bench, trials: Sequence[Trial]) -> Table:
    rows = [
        [
            trial.case.name,
            number(trial.case.references.get("best_known")),
            number(bench[trial]["objective"]),
            percent(trial.case.gap(bench[trial]["objective"])),
            f"{bench[trial]['seconds']:.1f}",
        ]
        for trial in trials
    ]
    gaps = _gaps(bench, trials)
    caption = (
        f"Mean gap {percent(fmean(gaps))} over {len(gaps)} instances: {trials[0].limits}." if gaps else ""
    )
    return Table(name, ["Instance", "Best known", "Found", "Gap", "Seconds"], rows, caption)


def _gaps(bench: Bench, trials: Sequence[Trial], column: str = "best_known") -> list[float]:
    gaps = (trial.case.gap(bench[trial]["objective"], column) for trial in trials)
    return [gap for gap in gaps if gap is not None]


def _set_rows(name: str, bench: Bench, trials: Sequence[Trial], size: int) -> list[list[str]]:
    target, is_whole = SETS[name].target or 0, len(trials) == size
    count = str(size) if is_whole else f"{len(trials)} of {size}"
    rows = []
    for title, column in ((name, "best_known"), (f"{name}, against {_RECENT}", _RECENT)):
        if gaps := _gaps(bench, trials, column):
            judged, goal = (max(gaps), "each") if name in _EVERY_BEST_KNOWN else (fmean(gaps), "mean")
            counts = str(sum(gap <= 0 for gap in gaps)), str(sum(gap < 0 for gap in gaps))
            result = verdict(judged <= target) if is_whole else "partial"
            rows.append([title, count, *counts, percent(fmean(gaps)), f"{goal} ≤ {target:g}%", result])
    for trial in trials:
        if ceiling := SETS[name].ceilings.get(trial.case.path.stem):
            found = bench[trial]["objective"]
            title, gap = f"{trial.case.path.stem}, at {number(found)}", percent(trial.case.gap(found))
            rows.append([title, "", "", "", gap, f"≤ {ceiling:g}", verdict(found <= ceiling)])
    return rows


def _factory_table(bench: Bench, trials: Sequence[Trial], limits: Limits) -> Table:
    rows = []
    for trial in trials:
        first, final = bench[trial]["first_objective"], bench[trial]["objective"]
        wait, change = f"{1000 * bench[trial]['first_seconds']:.0f} ms", percent(100 * (final / first - 1))
        rows.append([trial.case.name, wait, number(first), number(final), change])
    header = ["Instance", "First schedule after", "Its cost", "Final cost", "Change"]
    return Table("factories", header, rows, f"One run each: {limits}.")
