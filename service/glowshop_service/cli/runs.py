"""`glowshop runs`: durable runs on a server."""

import itertools
import warnings
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import click
from google.protobuf import json_format

from glowshop.client import Client, GlowshopError, GlowshopWarning
from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.run_pb2 import RUN_STATE_FAILED, Run, RunState
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_service.cli import disk, exits, mappings, progress, summary
from glowshop_service.cli.options import EnumChoice, Remote, label, reading, remote, search
from glowshop_service.cli.retries import retry_key
from glowshop_service.cli.terminal import number, show, tell

_run_id = click.argument("run_id")
_json = click.option("--json", "as_json", is_flag=True, help="Print each run as one line of JSON.")


@click.group()
def runs() -> None:
    """Create and follow durable runs on a server.

    The server is localhost:50051 unless --server or GLOWSHOP_SERVER names another.
    """


@runs.command()
@disk.inputs
@click.option("--run-id", default="", metavar="ID", help="The run's id, which makes a retry safe.")
@click.option("--name", default="", help="What people call the run.")
@mappings.plant_option
@search
@reading
@remote
def create(
    files: Sequence[Path],
    run_id: str,
    name: str,
    plant: str,
    options: SolveOptions,
    reading: ImportOptions,
    remote: Remote,
) -> None:
    """Queue a run and print its id."""
    with remote.connect() as client, warnings.catch_warnings(record=True) as remarks:
        warnings.simplefilter("always", GlowshopWarning)
        imported = mappings.read_files(client, plant, files, reading)
        try:
            run = client.create_run(
                imported.instance,
                options,
                run_id=run_id,
                name=name,
                plant=plant,
                warnings=imported.warnings,
                retry_key=retry_key(files, imported.instance, plant, options, reading),
            )
        except GlowshopError as error:
            error.violations = imported.locate(error.violations)
            raise
    for remark in remarks:
        tell(f"Warning: {remark.message}", style="yellow")
    show(run.run_id)


@runs.command()
@_run_id
@disk.outputs
@_json
@remote
def get(run_id: str, outputs: Sequence[Path], as_json: bool, remote: Remote) -> None:
    """Show a run and its best schedule so far."""
    disk.check_outputs(outputs)
    with remote.connect() as client:
        _report(client, client.get_run(run_id), outputs, as_json)


@runs.command()
@_run_id
@disk.outputs
@_json
@remote
def watch(run_id: str, outputs: Sequence[Path], as_json: bool, remote: Remote) -> None:
    """Follow a run to its end, through restarts of the server.

    Ctrl-C ends the watch, not the run.
    """
    disk.check_outputs(outputs)
    with remote.connect() as client:
        # The watch itself would keep trying a mistyped address.
        run = client.get_run(run_id)
        with progress.display() as show_progress:
            for run in client.watch_run(run_id):
                if run.HasField("progress"):
                    show_progress(run.progress)
        _report(client, run, outputs, as_json)


@runs.command()
@_run_id
@disk.outputs
@_json
@remote
def stop(run_id: str, outputs: Sequence[Path], as_json: bool, remote: Remote) -> None:
    """End a run early and keep its best schedule."""
    disk.check_outputs(outputs)
    with remote.connect() as client:
        run = client.stop_run(run_id)
        if not run.HasField("end_time"):
            tell("Waiting for the run to end.")
            *_, run = client.watch_run(run_id)
        _report(client, run, outputs, as_json)


@runs.command("list")
@click.option("--state", "states", type=EnumChoice(RunState), multiple=True, help="Only runs in this state.")
@click.option("--prefix", default="", help="Only runs whose id starts with this.")
@click.option("--plant", help="Only this plant's runs.")
@click.option("--released", "released_only", is_flag=True, help="Only each plant's released run.")
@click.option("--limit", type=click.IntRange(0), default=50, metavar="N", help="At most N runs; 0 for all.")
@_json
@remote
def list_runs(
    states: Sequence[RunState.ValueType],
    prefix: str,
    plant: str | None,
    released_only: bool,
    limit: int,
    as_json: bool,
    remote: Remote,
) -> None:
    """List runs, newest first."""
    with remote.connect() as client:
        matches = client.list_runs(
            states=states, run_id_prefix=prefix, plant=plant, released_only=released_only
        )
        found = list(itertools.islice(matches, limit or None))
    if as_json:
        for run in found:
            _print_json(run)
    elif found:
        _print_table(found)
    else:
        tell("There are no such runs.")


@runs.command()
@_run_id
@click.argument("name")
@remote
def rename(run_id: str, name: str, remote: Remote) -> None:
    """Change what people call a run."""
    with remote.connect() as client:
        client.rename_run(run_id, name)
    tell(f"Renamed {run_id}")


@runs.command()
@_run_id
@click.option("--replaces", default="", metavar="ID", help="The plant's released run, if it has one.")
@click.option(
    "--accept-losses", is_flag=True, help="Even if it lacks orders, reports or promises of that run."
)
@remote
def release(run_id: str, replaces: str, accept_losses: bool, remote: Remote) -> None:
    """Make a run the one that its plant works to.

    Nothing changes unless --replaces names the run that is released now, so nobody's release is
    overwritten unawares.
    """
    with remote.connect() as client:
        try:
            _warn(client.release_run(run_id, replaces, accept_losses=accept_losses))
        except GlowshopError as error:
            verdict, *losses = error.message.split("\n")
            if error.violations or not losses:
                raise
            exits.fail(exits.FAILED, verdict, [*losses, "To accept them, add --accept-losses."])
    tell(f"Released {run_id}")


@runs.command()
@mappings.plant_option
@disk.outputs
@_json
@remote
def released(plant: str, outputs: Sequence[Path], as_json: bool, remote: Remote) -> None:
    """Show the run that a plant works to."""
    disk.check_outputs(outputs)
    with remote.connect() as client:
        run = client.get_released_run(plant)
        if run is None:
            exits.fail(exits.FAILED, "The plant has no released run.")
        _report(client, run, outputs, as_json)


@runs.command()
@_run_id
@click.option("--force", is_flag=True, help="Even if it is its plant's released run.")
@remote
def delete(run_id: str, force: bool, remote: Remote) -> None:
    """Remove a run that has ended."""
    with remote.connect() as client:
        client.delete_run(run_id, force=force)
    tell(f"Deleted {run_id}")


def _report(client: Client, run: Run, outputs: Sequence[Path], as_json: bool) -> None:
    instance = cache(lambda: client.get_run(run.run_id, include_instance=True).instance)
    if as_json:
        _print_json(run)
    else:
        summary.print_row("Run", run.run_id)
        for heading, text in (("Name", run.name), ("Plant", run.plant), ("Revises", run.parent_run_id)):
            if text:
                summary.print_row(heading, text)
        summary.print_row("State", label(RunState, run.state) + ", released" * run.released)
        if run.HasField("schedule"):
            summary.print_summary(instance(), run.schedule)
    _warn(run)
    if run.state == RUN_STATE_FAILED:
        exits.fail(exits.FAILED, run.error)
    if outputs:
        if not run.HasField("schedule"):
            exits.fail(exits.FAILED, "The run has no schedule to write yet.")
        disk.write_schedules(outputs, instance(), run.schedule)


def _warn(run: Run) -> None:
    for warning in run.warnings:
        tell(f"Warning: {warning}", style="yellow")


def _print_json(run: Run) -> None:
    click.echo(json_format.MessageToJson(run, indent=None, always_print_fields_with_no_presence=True))


def _print_table(found: Sequence[Run]) -> None:
    width = max(len("ID"), *(len(run.run_id) for run in found))
    row = f"{{:<{width}}}  {{:<9}}  {{:<19}}  {{:>12}}  {{}}".format
    show(row("ID", "STATE", "CREATED (UTC)", "OBJECTIVE", "NAME"), style="bold")
    for run in found:
        created = f"{run.create_time.ToDatetime():%Y-%m-%d %H:%M:%S}"
        objective = number(run.progress.objective) if run.HasField("progress") else "-"
        name = (run.name or run.instance_name) + " (released)" * run.released
        show(row(run.run_id, label(RunState, run.state), created, objective, name))
