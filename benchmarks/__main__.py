"""The command line. Heavy libraries load only with the command that needs them."""

import functools
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from benchmarks import tables
from benchmarks.bench import Bench
from benchmarks.bounds import run_bounds
from benchmarks.early_stop import run_early_stop
from benchmarks.records import collect_records, verify_records
from benchmarks.response import run_response
from benchmarks.scale import run_scale
from benchmarks.sets import SETS
from benchmarks.suite import run_folder, run_suite
from benchmarks.tables import Table
from benchmarks.trials import Limits
from benchmarks.twists import RULES, TWISTS, run_twists

_HERE = Path(__file__).parent
_PAGE = _HERE.parent / "docs" / "benchmarks.md"
_RECORDS = _HERE / "records"
_FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
_SECONDS = click.FloatRange(0, min_open=True)
_COUNT = click.IntRange(1)

Experiment = Callable[..., list[Table]]

_results = click.option(
    "--results",
    type=click.Path(file_okay=False, path_type=Path),
    default=_HERE / "results",
    show_default="benchmarks/results",
    help="Where results and schedules are kept.",
)
_publish = click.option("--publish", is_flag=True, help="Write the tables into docs/benchmarks.md.")
_match = click.option(
    "--match", default="", help="Solve only instances whose names hold this regular expression."
)
_no_solve = click.option(
    "--no-solve", is_flag=True, help="Only show the results so far, and the time still needed."
)


@click.group(context_settings={"show_default": True})
def main() -> None:
    """Measures the solver. Results are saved as they come, so a command resumes where it was stopped."""


def _command(
    seconds: float, *, published: bool = True, in_parts: bool = False
) -> Callable[[Experiment], click.Command]:
    """Gives an experiment its bench and limits, and shows the tables that it returns.

    One that can be run `in_parts` makes its tables of whichever trials have results.
    """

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
        @_results
        @click.option("--again", is_flag=True, help="Measure Glowshop anew, though results exist.")
        @click.option("--markdown", is_flag=True, help="Print the tables as Markdown, without targets.")
        @functools.wraps(experiment)
        def command(
            folder: Path,
            time_limit: float,
            threads: int,
            seed: int,
            checker: Path | None,
            results: Path,
            again: bool,
            markdown: bool,
            publish: bool = False,
            match: str = "",
            no_solve: bool = False,
            **others: Any,
        ) -> None:
            bench = Bench(
                results, checker, again, lambda t: not no_solve and bool(re.search(match, t.case.name))
            )
            found = experiment(bench, folder, Limits(time_limit, threads, seed), **others)
            _present(found, markdown, publish)

        for option in (_match, _no_solve) * in_parts + (_publish,) * published:
            command = option(command)
        return main.command()(command)

    return decorate


def _present(found: list[Table], markdown: bool, publish: bool) -> None:
    found = [table for table in found if table.rows]
    for table in found:
        if markdown:
            click.echo(f"{table.markdown()}\n")
        else:
            table.show()
    if publish:
        tables.publish(found, _PAGE)


def _seeds(default: int) -> Callable[[Experiment], Experiment]:
    return click.option("--seeds", type=_COUNT, default=default, help="Runs of each trial, from --seed on.")


@_command(seconds=10, published=False, in_parts=True)
@_seeds(1)
def run(bench: Bench, folder: Path, limits: Limits, seeds: int) -> list[Table]:
    """Solve every instance in and below a folder."""
    return run_folder(bench, folder, limits, seeds)


@_command(seconds=10, in_parts=True)
@_seeds(1)
@click.option("--quick", is_flag=True, help="Three instances of each set.")
@click.option("--only", type=click.Choice(list(SETS)), multiple=True, help="Run this set; may be repeated.")
def suite(
    bench: Bench, data: Path, limits: Limits, seeds: int, quick: bool, only: tuple[str, ...]
) -> list[Table]:
    """The standard sets against their targets. The set "large" gets twice the time."""
    return run_suite(bench, data, limits, only, quick, seeds)


@_command(seconds=5, in_parts=True)
@_seeds(3)
@click.option(
    "--only", type=click.Choice(list(TWISTS)), multiple=True, help="Run this twist; may be repeated."
)
def twists(bench: Bench, data: Path, limits: Limits, seeds: int, only: tuple[str, ...]) -> list[Table]:
    """What changes that cannot raise the best cost do to the cost that is found."""
    return run_twists(bench, data, limits, "twists", TWISTS, only, seeds)


@_command(seconds=10, in_parts=True)
@_seeds(3)
@click.option("--only", type=click.Choice(list(RULES)), multiple=True, help="Add this rule; may be repeated.")
def rules(bench: Bench, data: Path, limits: Limits, seeds: int, only: tuple[str, ...]) -> list[Table]:
    """What rules that the best plan keeps already, and other routings, do to the cost that is found."""
    return run_twists(bench, data, limits, "rules", RULES, only, seeds)


@_command(seconds=10)
@_seeds(2)
def early_stop(bench: Bench, data: Path, limits: Limits, seeds: int) -> list[Table]:
    """A run that is stopped early against one that was planned for that time."""
    return run_early_stop(bench, data, limits, seeds)


@_command(seconds=10, in_parts=True)
def bounds(bench: Bench, data: Path, limits: Limits) -> list[Table]:
    """The lower bound's share of the cost. Shares its solves with the suite."""
    return run_bounds(bench, data, limits)


@_command(seconds=10, in_parts=True)
def response(bench: Bench, data: Path, limits: Limits) -> list[Table]:
    """The wait for a first schedule and for a replan. Shares most solves with the suite."""
    return run_response(bench, data, limits)


@_command(seconds=1, in_parts=True)
@click.option("--people", is_flag=True, help="Take instances with operators, workers and shared machines.")
@click.option("--peer-time-limit", type=_SECONDS, default=60, help="Seconds for each run of CP-SAT.")
@click.option("--workers", type=_COUNT, multiple=True, default=[8], help="CP-SAT's workers; may be repeated.")
def peer(
    bench: Bench, data: Path, limits: Limits, people: bool, peer_time_limit: float, workers: tuple[int, ...]
) -> list[Table]:
    """Glowshop against CP-SAT on a sample of hard instances."""
    from benchmarks.peer.comparison import run_peer

    return run_peer(bench, data, limits, peer_time_limit, workers, people)


@main.command()
@click.argument("data", type=_FOLDER)
@click.option("--collect", is_flag=True, help="First keep every new record that is among the results.")
@_results
@_publish
def records(data: Path, collect: bool, results: Path, publish: bool) -> None:
    """Verify the schedules in benchmarks/records, which beat published values."""
    if collect:
        collect_records(Bench(results), data, _RECORDS)
    _present([verify_records(data, _RECORDS)], markdown=False, publish=publish)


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
@_seeds(2)
def ablation(bench: Bench, data: Path, limits: Limits, seeds: int) -> list[Table]:
    """The hybrid against plain restarts, and against a fixed step."""
    from benchmarks.ablation import run_ablation

    return run_ablation(bench, data, limits, seeds)


if __name__ == "__main__":
    main()
