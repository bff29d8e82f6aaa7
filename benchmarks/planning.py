"""Times promises and remedies through a real server, and checks every promise.

usage: python -m benchmarks.planning INSTANCE [--plan-seconds 10] [--orders 8]
"""

import argparse
import statistics
import sys
import tempfile
import time
from pathlib import Path

from glowshop.client import Client, GlowshopError
from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import PromiseJobResponse
from glowshop.v1.run_pb2 import Run
from glowshop.v1.search_pb2 import SolveOptions
from tests.servers import running_server

MOST_PROMISE_SECONDS = 1
MOST_REMEDY_SECONDS = 15
# The share of the plan that has passed when the questions are asked.
ELAPSED = 0.02


def is_harmless(run: Run, answer: PromiseJobResponse, now: int) -> bool:
    """Whether the past is unchanged, and no other order is late or later."""
    rows = zip(run.schedule.operations, answer.schedule.operations, strict=False)
    jobs = zip(run.instance.jobs, run.schedule.jobs, answer.schedule.jobs, strict=False)
    return all(new == old if old.start < now else new.start >= now for old, new in rows) and all(
        new.completion <= max(old.completion, job.due) for job, old, new in jobs
    )


def time_promises(client: Client, run: Run, now: int, orders: int) -> list[float]:
    """Copies of the plant's own orders. Every other one is wanted at once, which adds a rush."""
    patterns = [job for job in run.instance.jobs if not job.after]
    seconds = []
    print("| Like | Wanted | Seconds | Earliest | Rushed | Orders delayed |\n|---|---|---|---|---|---|")
    for number, pattern in enumerate(patterns[:: max(1, len(patterns) // orders)][:orders]):
        job = Job(id="promised", due=now if number % 2 else None)
        began = time.monotonic()
        try:
            answer = client.promise_job(run.run_id, job, now, product=pattern.id)
        except GlowshopError as refusal:  # As when the stock is all spoken for.
            print(f"| {pattern.id} | | | {refusal.message} | | |")
            continue
        finally:
            seconds.append(time.monotonic() - began)

        with_order = Instance()
        with_order.CopyFrom(run.instance)
        with_order.jobs.append(answer.changes[0].add_job)
        if client.check_schedule(with_order, answer.schedule).violations or not is_harmless(run, answer, now):
            raise SystemExit(f"The promise of an order like {pattern.id} is wrong.")
        rush = (
            f"{answer.rush.completion} | {len(answer.rush.delayed_jobs)}" if answer.HasField("rush") else "|"
        )
        print(f"| {pattern.id} | {job.due or ''} | {seconds[-1]:.2f} | {answer.completion} | {rush} |")
    return seconds


def time_remedies(client: Client, run: Run, now: int) -> float:
    began, messages = time.monotonic(), []
    result = client.suggest_remedies(run.run_id, now, on_progress=lambda _: messages.append(time.monotonic()))
    seconds = time.monotonic() - began
    print(
        f"\nWithout a remedy: cost {result.baseline.objective:.0f}, {result.baseline.late_jobs} orders late."
    )
    print("\n| Remedy | Cost saved | Late orders saved |\n|---|---|---|")
    for remedy in result.remedies:
        print(f"| {remedy.description} | {remedy.cost_saved:.0f} | {remedy.late_jobs_saved} |")
    print(f"\n{len(messages)} messages, the first after {messages[0] - began:.1f} s.")
    return seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--plan-seconds", type=int, default=10)
    parser.add_argument("--orders", type=int, default=8)
    arguments = parser.parse_args()

    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(folder) as server,
        Client(server.address) as client,
    ):
        instance = client.import_instance(arguments.instance).instance
        options = SolveOptions()
        options.time_limit.FromSeconds(arguments.plan_seconds)
        *_, run = client.watch_run(client.create_run(instance, options).run_id)
        run.instance.CopyFrom(instance)
        now = int(ELAPSED * run.schedule.makespan)
        promises = time_promises(client, run, now, arguments.orders)
        remedies = time_remedies(client, run, now)
    print(f"Promise: median {statistics.median(promises):.2f} s, slowest {max(promises):.2f} s.")
    print(f"Remedies: {remedies:.1f} s.")
    return int(max(promises) > MOST_PROMISE_SECONDS or remedies > MOST_REMEDY_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
