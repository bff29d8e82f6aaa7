"""The command line. Heavy libraries load only with the command that needs them."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from benchmarks import tables
from benchmarks.bench import Bench
from benchmarks.cases import BenchmarkError
from benchmarks.scale import run_scale
from benchmarks.suite import SETS, run_folder, run_suite
from benchmarks.tables import Table
from benchmarks.trials import Limits

_HERE = Path(__file__).parent
_PAGE = _HERE.parent / "docs" / "benchmarks.md"
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_SECONDS = click.FloatRange(0, min_open=True)
_COUNT = click.IntRange(1)

Experiment = Callable[..., list[Table]]


@click.group(context_settings={"show_default": True})
def main() -> None:
    """Measures the solver. Results are saved as they come, so a command resumes where it was stopped."""


def _command(seconds: float, *, published: bool = True) -> Callable[[Experiment], click.Command]:
    """Gives an experiment its bench and limits, and shows the tables that it returns."""

    def decorate(experiment: Experiment) -> click.Command:
        @click.argument("folder", type=_FOLDER, metavar="DATA" if published else "FOLDER")
        @click.option("--time-limit", type=_SECONDS, default=seconds, help="Seconds for each solve.")
        @click.option("--threads", type=_COUNT, default=2, help="Threads for each solve.")
        @click.option("--seed", type=click.IntRange(0), default=0, help="The seed, or the first of several.")
        @click.option(
            "--checker",
            type=click.Path(exists=True, dir_okay=False, path_type=Path),
            help="A Python script that takes INSTANCE and SCHEDULE.json, and fails if the schedule is wrong.",
        )
        @click.option(
            "--results",
            type=click.Path(file_okay=False, path_type=Path),
            default=_HERE / "results",
            show_default="benchmarks/results",
            help="Where results and record schedules are kept.",
        )
        @click.option("--again", is_flag=True, help="Measure Glowshop anew, though results exist.")
        @functools.wraps(experiment)
        def command(
            folder: Path,
            time_limit: float,
            threads: int,
            seed: int,
            checker: Path | None,
            results: Path,
            again: bool,
            publish: bool = False,
            **others: Any,
        ) -> None:
            try:
                bench = Bench(results, checker, again)
                found = experiment(bench, folder, Limits(time_limit, threads, seed), **others)
                for table in found:
                    table.show()
                if publish:
                    tables.publish(found, _PAGE)
            except BenchmarkError as error:
                raise click.ClickException(str(error)) from error

        publishing = click.option("--publish", is_flag=True, help="Write the tables into docs/benchmarks.md.")
        return main.command()(publishing(command) if published else command)

    return decorate


@_command(seconds=10, published=False)
def run(bench: Bench, folder: Path, limits: Limits) -> list[Table]:
    """Solve every instance in and below a folder."""
    return run_folder(bench, folder, limits)


@_command(seconds=10)
@click.option("--quick", is_flag=True, help="Three instances of each set: about five minutes.")
@click.option("--only", type=click.Choice(list(SETS)), multiple=True, help="Run this set; may be repeated.")
def suite(bench: Bench, data: Path, limits: Limits, quick: bool, only: tuple[str, ...]) -> list[Table]:
    """The standard sets against their targets."""
    return run_suite(bench, data, limits, only, quick)


@_command(seconds=1)
@click.option("--peer-time-limit", type=_SECONDS, default=60, help="Seconds for each run of CP-SAT.")
@click.option("--workers", type=_COUNT, multiple=True, default=[8], help="CP-SAT's workers; may be repeated.")
def peer(
    bench: Bench, data: Path, limits: Limits, peer_time_limit: float, workers: tuple[int, ...]
) -> list[Table]:
    """Glowshop against CP-SAT on a dozen hard instances."""
    from benchmarks.peer.comparison import run_peer

    return run_peer(bench, data, limits, peer_time_limit, workers)


@_command(seconds=6)
def scale(bench: Bench, data: Path, limits: Limits) -> list[Table]:
    """The cost of a move as plants grow, and --threads against one."""
    return run_scale(bench, data, limits)


@_command(seconds=10)
@click.option("--only", type=click.Choice(["makespan", "convergence"]), help="Run one of the two parts.")
@click.option("--iterations", type=_COUNT, default=60, help="Iterations of each convergence run.")
@click.option(
    "--seeds", type=_COUNT, default=20, help="Convergence runs of each method, --threads at a time."
)
def paper(
    bench: Bench, data: Path, limits: Limits, only: str | None, iterations: int, seeds: int
) -> list[Table]:
    """The paper's experiments: makespans, and convergence against other searches."""
    from benchmarks.paper.experiments import run_convergence, run_makespans

    found = [] if only == "convergence" else run_makespans(bench, data, limits)
    if only != "makespan":
        is_published = click.get_current_context().params["publish"]
        plot = (_PAGE.parent / "images" if is_published else bench.folder) / "convergence.png"
        first = limits.seed
        found += run_convergence(bench, data, iterations, range(first, first + seeds), limits.threads, plot)
        click.echo(f"The curves are in {plot}", err=True)
    return found


@_command(seconds=3)
@click.option("--seeds", type=_COUNT, default=2, help="Runs of each variant on each instance.")
def ablation(bench: Bench, data: Path, limits: Limits, seeds: int) -> list[Table]:
    """The hybrid against plain restarts, and against a fixed step."""
    from benchmarks.ablation import run_ablation

    return run_ablation(bench, data, limits, seeds)


if __name__ == "__main__":
    main()
