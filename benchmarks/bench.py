"""Runs trials, verifies their schedules and keeps their results, so that a run can be resumed."""

import hashlib
import json
import math
import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from rich import progress
from rich.console import Console

import glowshop_solver
from benchmarks.cases import BenchmarkError, Case
from benchmarks.trials import Figures, Outcome, Trial
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.formats import write_instance, write_schedule


class Bench:
    def __init__(
        self,
        folder: Path,
        checker: Path | None = None,
        again: bool = False,
        is_wanted: Callable[[Trial], bool] = lambda _: True,
    ) -> None:
        self.folder = folder
        self._checker = checker
        self._again = again
        self._is_wanted = is_wanted
        self._fresh: set[str] = set()
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._solver = _solver_fingerprint()
        self._journal = folder / "results.jsonl"
        for part in ("schedules", "instances"):
            (folder / part).mkdir(parents=True, exist_ok=True)
        self._journal.touch()
        entries = map(json.loads, self._journal.read_text(encoding="utf-8").splitlines())
        self._results: dict[str, Figures] = {entry["key"]: entry for entry in entries}

    def has(self, trial: Trial) -> bool:
        return trial.key in self._results

    def __getitem__(self, trial: Trial) -> Figures:
        """The trial's figures. Their "objective" is verified, or None if the trial found no schedule."""
        return self._results[trial.key]

    def cost(self, trial: Trial) -> float:
        """The trial's objective; infinite if it found no schedule."""
        objective: float | None = self[trial]["objective"]
        return math.inf if objective is None else objective

    def schedule(self, trial: Trial) -> Schedule:
        return Schedule.FromString(self._schedule_file(trial.key).read_bytes())

    def best_schedule(self, case: Case) -> Schedule | None:
        """Of all that Glowshop has found for the instance, with any limits."""
        found = [
            (entry["objective"], key)
            for key, entry in self._results.items()
            if key.startswith(f"{case.path}: hybrid,") and self._schedule_file(key).exists()
        ]
        return Schedule.FromString(self._schedule_file(min(found)[1]).read_bytes()) if found else None

    def case_of(self, name: str, instance: Instance) -> Case:
        """An instance that an experiment has made. Its file, and so its results, are named by content."""
        path = (
            self.folder.resolve()
            / "instances"
            / f"{_digest(instance.SerializeToString(deterministic=True))}.json"
        )
        if not path.exists():
            path.write_bytes(write_instance(instance))
        return Case(path, name, {})

    def measure(self, trials: Sequence[Trial], processes: int = 1, *, keep: bool = False) -> None:
        """Run the trials that have no result yet. `keep` spares results that do not depend on the solver."""
        done = self._fresh if self._again and not keep else self._results
        missing = list({trial.key: trial for trial in trials if trial.key not in done}.values())
        pending = list(filter(self._is_wanted, missing))
        plan = f"{len(pending)} of {len(trials)} trials to run: up to {_minutes(pending) / processes:.1f} min"
        if skipped := len(missing) - len(pending):
            plan += (
                f"; {skipped} more would take {(_minutes(missing) - _minutes(pending)) / processes:.1f} min"
            )
        self._console.print(plan)
        reused = [] if self._again or keep else filter(self.has, trials)
        if stale := sum(self[trial]["solver"] != self._solver for trial in reused):
            self._console.print(f"{stale} results predate a change of the solver; --again measures them anew")
        if not pending:
            return
        glowshop_solver.warm_up()
        columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
        # Drawing takes the GIL from the search that is being timed.
        with progress.Progress(*columns, console=self._console, refresh_per_second=1, transient=True) as bar:
            for trial, outcome in bar.track(
                zip(pending, _outcomes(pending, processes), strict=True), len(pending), update_period=1
            ):
                self._record(trial, outcome)

    def _record(self, trial: Trial, outcome: Outcome) -> None:
        objective = None
        if outcome.schedule is not None:
            schedule = self._verify(trial.case, outcome.schedule)
            objective = schedule.objective
            self._schedule_file(trial.key).write_bytes(schedule.SerializeToString())
        self._fresh.add(trial.key)
        entry = {"key": trial.key, "solver": self._solver, "objective": objective, **outcome.figures}
        self._results[trial.key] = entry
        with self._journal.open("a", encoding="utf-8") as journal:
            journal.write(json.dumps(entry) + "\n")
        gap = None if objective is None else trial.case.gap(objective)
        found = "no schedule" if objective is None else f"{objective:.10g}"
        found += "" if gap is None else f" ({gap:+.2f}%)"
        self._console.print(f"{trial.case.name}, {trial.method}, {trial.limits}: {found}")

    def _verify(self, case: Case, schedule: Schedule) -> Schedule:
        """The schedule with its objective recomputed from the operations."""
        instance = case.instance()
        verdict = glowshop_solver.check_schedule(instance, schedule)
        if verdict.violations:
            raise BenchmarkError(f"{case.name}: infeasible schedule: {verdict.violations[0].description}")
        # An outside checker knows nothing of what has happened on the floor.
        if self._checker and not instance.HasField("replan"):
            _check_externally(self._checker, case, write_schedule(instance, verdict.schedule, ".json"))
        return verdict.schedule

    def _schedule_file(self, key: str) -> Path:
        return self.folder / "schedules" / f"{_digest(key.encode())}.binpb"


def _minutes(trials: Sequence[Trial]) -> float:
    return sum(trial.limits.seconds for trial in trials) / 60


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:12]


def _outcomes(trials: Sequence[Trial], processes: int) -> Iterator[Outcome]:
    """With one process, a trial starts only when it is asked for, so no check runs beside a timed search."""
    if processes == 1:
        yield from map(Trial.run, trials)
        return
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(Trial.run, trials)


def _check_externally(checker: Path, case: Case, schedule: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "schedule.json")
        path.write_bytes(schedule)
        check = subprocess.run([sys.executable, checker, case.path, path], capture_output=True, text=True)
    if check.returncode:
        raise BenchmarkError(
            f"{case.name}: {checker.name} refuses the schedule: {check.stdout}{check.stderr}"
        )


def _solver_fingerprint() -> str:
    sources = sorted(Path(glowshop_solver.__file__).parent.rglob("*.py"))
    return _digest(b"".join(path.read_bytes() for path in sources))
