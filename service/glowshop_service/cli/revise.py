"""`glowshop runs revise`: a new run from an earlier one."""

from pathlib import Path

import click

from glowshop.v1.changes_pb2 import WORK_STATE_FINISHED, Change, Rework, WorkReport
from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_service.cli import mappings, times
from glowshop_service.cli.options import EXISTING_FILE, Remote, reading, remote, search
from glowshop_service.cli.retries import retry_key
from glowshop_service.cli.terminal import show, tell
from glowshop_solver.formats.messages import read_json


@click.command()
@click.argument("run_id")
@click.argument("export", nargs=-1, type=EXISTING_FILE)
@times.now
@click.option(
    "--changes", "files", type=EXISTING_FILE, multiple=True, help="A JSON list of changes. Repeatable."
)
@click.option(
    "--change", "texts", multiple=True, metavar="JSON", help='One change, as {"cancelJob": "WO-7"}.'
)
@click.option(
    "--good",
    type=(str, str, float),
    multiple=True,
    metavar="JOB STEP PIECES",
    help="The step has finished with so many good pieces; the rest is scrap. Repeatable.",
)
@click.option(
    "--repeat",
    type=(str, str, float),
    multiple=True,
    metavar="JOB STEP PIECES",
    help="Repeat the step for so many pieces; 0 means those that it spoiled. Repeatable.",
)
@click.option("--rework", multiple=True, metavar="JOB", help="Make anew what the order lacks. Repeatable.")
@click.option("--followed-plan/--only-reported", default=None, help="Whether unreported work ran as planned.")
@times.frozen_horizon
@click.option(
    "--run-id", "new_run_id", default="", metavar="ID", help="The new run's id, which makes a retry safe."
)
@click.option("--name", default="", help="The new run's name.")
@search
@reading
@remote
def revise(
    run_id: str,
    export: tuple[Path, ...],
    now: str | None,
    files: tuple[Path, ...],
    texts: tuple[str, ...],
    good: tuple[tuple[str, str, float], ...],
    repeat: tuple[tuple[str, str, float], ...],
    rework: tuple[str, ...],
    followed_plan: bool | None,
    frozen_horizon: int | None,
    new_run_id: str,
    name: str,
    options: SolveOptions,
    reading: ImportOptions,
    remote: Remote,
) -> None:
    """Queue a revision of a run, from changes or a fresh EXPORT, and print its id."""
    lists = [
        *(file.read_text("utf-8-sig", errors="replace") for file in files),
        *(f"[{text}]" for text in texts),
    ]
    changes = [
        change for text in lists for change in read_json(f'{{"changes": {text}}}', ReviseRunRequest).changes
    ]
    changes += [
        Change(report=WorkReport(job=job, operation=step, state=WORK_STATE_FINISHED, quantity_done=pieces))
        for job, step, pieces in good
    ]
    changes += [
        Change(rework=Rework(job=job, operation=step, quantity=pieces)) for job, step, pieces in repeat
    ]
    changes += [Change(rework=Rework(job=job)) for job in rework]
    with remote.connect() as client:
        run = client.get_run(run_id, include_instance=True)
        zone = run.instance.time_zone
        imported = mappings.read_files(client, run.plant, export, reading, zone) if export else None
        plant = imported.instance if imported else None
        settings = run_id, now, followed_plan, frozen_horizon, name, options, reading, *changes
        revised = client.revise_run(
            run_id,
            times.current_time(run.instance, now),
            changes,
            export=plant,
            warnings=imported.warnings if imported else (),
            followed_plan=followed_plan,
            frozen_horizon=frozen_horizon,
            options=options if options.ListFields() else None,
            new_run_id=new_run_id,
            name=name,
            retry_key=retry_key(export, plant, *settings),
        )
    for warning in revised.warnings:
        if not (imported and warning in imported.warnings):  # Those were shown on reading.
            tell(f"Warning: {warning}", style="yellow")
    show(revised.run.run_id)
