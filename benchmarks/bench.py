"""Runs trials, verifies their schedules and keeps their results, so that a run can be resumed."""

import hashlib
import json
import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from rich import progress
from rich.console import Console

import glowshop_solver
from benchmarks.cases import ROUNDING, BenchmarkError, Case
from benchmarks.trials import Figures, Outcome, Trial
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.formats import write_schedule


class Bench:
    def __init__(self, folder: Path, checker: Path | None = None, again: bool = False) -> None:
        self.folder = folder
        self._checker = checker
        self._again = again
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._solver = _solver_fingerprint()
        self._journal = folder / "results.jsonl"
        folder.mkdir(parents=True, exist_ok=True)
        self._journal.touch()
        entries = map(json.loads, self._journal.read_text(encoding="utf-8").splitlines())
        self._results: dict[str, Figures] = {entry["key"]: entry for entry in entries}

    def has(self, trial: Trial) -> bool:
        return trial.key in self._results

    def __getitem__(self, trial: Trial) -> Figures:
        """The trial's figures. Their "objective" is verified, or None if the trial found no schedule."""
        return self._results[trial.key]

    def measure(self, trials: Sequence[Trial], processes: int = 1, *, keep: bool = False) -> None:
        """Run the trials that have no result yet. `keep` spares results that do not depend on the solver."""
        pending = [trial for trial in trials if not self.has(trial) or (self._again and not keep)]
        seconds = sum(trial.limits.seconds for trial in pending) / processes
        self._console.print(f"{len(pending)} of {len(trials)} trials to run: up to {seconds / 60:.1f} min")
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
        objective = None if outcome.schedule is None else self._verify(trial.case, outcome.schedule)
        entry = {"key": trial.key, "solver": self._solver, "objective": objective, **outcome.figures}
        self._results[trial.key] = entry
        with self._journal.open("a", encoding="utf-8") as journal:
            journal.write(json.dumps(entry) + "\n")
        gap = None if objective is None else trial.case.gap(objective)
        found = "no schedule" if objective is None else f"{objective:.10g}"
        found += "" if gap is None else f" ({gap:+.2f}%)"
        self._console.print(f"{trial.case.name}, {trial.method}, {trial.limits}: {found}")

    def _verify(self, case: Case, schedule: Schedule) -> float:
        """The objective as recomputed from the operations. A schedule that beats the record is saved."""
        instance = case.instance()
        verdict = glowshop_solver.check_schedule(instance, schedule)
        if verdict.violations:
            raise BenchmarkError(f"{case.name}: infeasible schedule: {verdict.violations[0].description}")
        objective = verdict.schedule.objective
        is_record = objective < case.references.get("best_known", 0) - ROUNDING
        if self._checker or is_record:
            file = write_schedule(instance, verdict.schedule, ".json")
            if self._checker:
                _check_externally(self._checker, case, file)
            if is_record:
                path = self.folder / "records" / f"{case.name}-{objective:.10g}.json"
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(file)
        return objective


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
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
