"""`glowshop runs promise`, `remedies` and `compare`: questions about stored runs."""

import json
import shlex
from pathlib import Path

import click
from google.protobuf import json_format
from google.protobuf.message import Message

from glowshop.v1 import instance_pb2
from glowshop.v1.changes_pb2 import Change
from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import (
    JobDifference,
    PlanFigures,
    PromiseJobResponse,
    Rush,
    SuggestRemediesResponse,
)
from glowshop_service.cli import disk, exits, times
from glowshop_service.cli.options import Remote, remote
from glowshop_service.cli.summary import print_row
from glowshop_service.cli.terminal import count, number, show, tell
from glowshop_solver.planning.wording import length, moment, some

_MOST_ORDERS_SHOWN = 10
_DEPARTURES = {
    instance_pb2.DEPARTURE_FINISHED: "Finished",
    instance_pb2.DEPARTURE_ASSUMED: "Assumed",
    instance_pb2.DEPARTURE_CANCELLED: "Cancelled",
    instance_pb2.DEPARTURE_NOT_EXPORTED: "Unlisted",
    instance_pb2.DEPARTURE_UNSPECIFIED: "Missing",
}

_run_id = click.argument("run_id")
_json = click.option("--json", "as_json", is_flag=True, help="Print the whole answer as JSON.")


@click.command()
@_run_id
@click.argument("product")
@click.argument("quantity", type=float, default=0)
@click.option("--order", default="new", metavar="ID", help='The id of the new order; "new" by default.')
@click.option("--wanted", metavar="TIME", help="The date that the customer wants.")
@times.now
@times.frozen_horizon
@click.option(
    "--save", type=disk.FILE, help="Write the changes that accept the order, for `revise --changes`."
)
@click.option("--rush", is_flag=True, help="With --wanted, save the rush instead, which delays other orders.")
@_json
@remote
def promise(
    run_id: str,
    product: str,
    quantity: float,
    order: str,
    wanted: str | None,
    now: str | None,
    frozen_horizon: int | None,
    save: Path | None,
    rush: bool,
    as_json: bool,
    remote: Remote,
) -> None:
    """Find the earliest date for a QUANTITY of a PRODUCT that delays no other order.

    PRODUCT is the "product" label, or else the id, of an order in the run.
    """
    if rush and not (wanted and save):
        raise click.UsageError("--rush needs --wanted and --save.")
    disk.check_outputs([save] if save else [], [".json"])
    with remote.connect() as client:
        instance = client.get_run(run_id, include_instance=True).instance
        job = Job(id=order, due=times.time_of(instance, wanted, "--wanted") if wanted else None)
        current = times.current_time(instance, now)
        answer = client.promise_job(
            run_id, job, current, product=product, quantity=quantity, frozen_horizon=frozen_horizon or 0
        )
    if as_json:
        _print_json(answer)
    else:
        for warning in answer.warnings:
            tell(f"Warning: {warning}", style="yellow")
        print_row("Earliest", moment(instance, answer.completion))
        _print_promise(instance, answer)
        if components := [_lot(one.add_job) for one in answer.changes[1:] if one.HasField("add_job")]:
            print_row("Components", some(components))
        if answer.HasField("rush"):
            delayed = answer.rush.delayed_jobs
            print_row(
                "Rushed",
                f"{moment(instance, answer.rush.completion)}, delaying {count(len(delayed), 'order')}",
            )
            _print_orders(instance, list(delayed))
            _print_promise(instance, answer.rush)
    if save:
        offer = answer.rush if rush and answer.HasField("rush") else answer
        if rush and offer is answer:
            tell("There is no rush to offer, so the earliest date is saved.")
        _save(save, list(offer.changes), run_id, current)


@click.command()
@_run_id
@times.now
@times.frozen_horizon
@click.option(
    "--time-limit", type=click.FloatRange(0, 10**6, min_open=True), metavar="SECONDS", help="For all trials."
)
@click.option("--save", type=disk.FILE, help="Write the best remedy's changes, for `revise --changes`.")
@_json
@remote
def remedies(
    run_id: str,
    now: str | None,
    frozen_horizon: int | None,
    time_limit: float | None,
    save: Path | None,
    as_json: bool,
    remote: Remote,
) -> None:
    """Try overtime and more people on a run's bottlenecks, and rank them."""

    def show_progress(trials: SuggestRemediesResponse) -> None:
        if trials.trials_done < trials.trial_count:
            tell(f"Trial {trials.trials_done + 1} of {trials.trial_count}", style="dim")

    disk.check_outputs([save] if save else [], [".json"])
    with remote.connect() as client:
        run = client.get_run(run_id, include_instance=True)
        instance, has_spread = run.instance, run.schedule.rates.duration_spread > 0
        current = times.current_time(instance, now)
        answer = client.suggest_remedies(
            run_id, current, time_limit=time_limit, frozen_horizon=frozen_horizon, on_progress=show_progress
        )
    helpful = [remedy for remedy in answer.remedies if remedy.cost_saved > 0]
    if as_json:
        _print_json(answer)
    else:
        print_row("As it is", _figures(answer.baseline))
        counted = ", risk cost included" if has_spread else ""
        for remedy in helpful:
            show(
                f"{remedy.description}: {_figures(remedy.figures)}; "
                f"saves {number(remedy.cost_saved)}{counted}"
            )
            _print_orders(instance, list(remedy.delayed_jobs))
    if not helpful:
        tell("No remedy was found that helps.")
        if save:
            exits.fail(exits.FAILED, f"There is nothing to write to {save}.")
    elif save:
        _save(save, list(helpful[0].changes), run_id, current)


@click.command()
@click.argument("base_run_id")
@_run_id
@_json
@remote
def compare(base_run_id: str, run_id: str, as_json: bool, remote: Remote) -> None:
    """Show how a run differs from a base run."""
    with remote.connect() as client:
        answer = client.compare_runs(base_run_id, run_id)
        if as_json:
            _print_json(answer)
            return
        instance = client.get_run(run_id, include_instance=True).instance
    print_row("Before", _figures(answer.base))
    print_row("After", _figures(answer.figures))
    print_row("Moved", count(len(answer.operations), "operation"))
    if answer.rerouted_jobs:
        print_row("Rerouted", some(answer.rerouted_jobs))
    if answer.added_jobs:
        print_row("Added", some(answer.added_jobs))
    gone = list(zip(answer.removed_jobs, answer.departures, strict=False))
    for departure, label in _DEPARTURES.items():
        if names := [name for name, reason in gone if reason == departure]:
            print_row(label, some(names))
    for loss in answer.losses:
        print_row("Lost", loss.description)
    undated = {job.id for job in instance.jobs if not job.HasField("due")}
    ranked = sorted(answer.jobs, key=lambda job: -_setback(job, undated))
    worse = [job for job in ranked if _setback(job, undated) > 0]
    better = [job for job in reversed(ranked) if _setback(job, undated) < 0]
    for label, jobs in (("Worse", worse), ("Better", better)):
        if jobs:
            print_row(label, count(len(jobs), "order"))
            _print_orders(instance, jobs)


def _print_promise(instance: Instance, offer: PromiseJobResponse | Rush) -> None:
    """With a margin or a wanted date, accepting binds the plant to a later date than the earliest."""
    if (promised := offer.changes[0].add_job.promised) > offer.completion:
        print_row("Promise", moment(instance, promised))


def _lot(job: Job) -> str:
    lot = " ".join(job.labels[label] for label in ("quantity", "product") if label in job.labels)
    return f"{job.id} ({lot})" if lot else job.id


def _setback(job: JobDifference, undated: set[str]) -> int:
    """How much more late an order is or, without a due date, how much later it ends."""
    delay = job.completion - job.base_completion if job.job in undated else 0
    return job.tardiness - job.base_tardiness or delay


def _figures(figures: PlanFigures) -> str:
    return f"cost {number(figures.objective)}, {figures.late_jobs} of {count(figures.jobs, 'order')} late"


def _print_orders(instance: Instance, jobs: list[JobDifference]) -> None:
    for job in jobs[:_MOST_ORDERS_SHOWN]:
        before, after = moment(instance, job.base_completion), moment(instance, job.completion)
        if job.completion == job.base_completion:
            lateness = [length(instance, late) for late in (job.tardiness, job.base_tardiness)]
            print_row("", f"{job.job} is {lateness[0]} late instead of {lateness[1]}")
        else:
            print_row("", f"{job.job} ends at {after} instead of {before}")
    if len(jobs) > _MOST_ORDERS_SHOWN:
        print_row("", f"and {len(jobs) - _MOST_ORDERS_SHOWN:,} more, which --json lists")


def _print_json(answer: Message) -> None:
    click.echo(json_format.MessageToJson(answer, indent=None, always_print_fields_with_no_presence=True))


def _save(path: Path, changes: list[Change], run_id: str, now: int) -> None:
    disk.write(path, json.dumps([json_format.MessageToDict(change) for change in changes]).encode())
    command = ["glowshop", "runs", "revise", run_id, f"--now={now}", f"--changes={path}"]
    tell(f"To apply it: {shlex.join(command)}")
