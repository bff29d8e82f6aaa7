"""Strikes the node that holds a run, or the database; waits for the recovery; and at last takes stock."""

import collections
import contextlib
import functools
import random
import statistics
import sys
import time
from pathlib import Path

import grpc

from benchmarks.load.figures import Figure
from benchmarks.soak import faults
from benchmarks.soak.deployment import Deployment
from benchmarks.soak.traffic import Traffic
from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED, Run
from tests.postgres import Postgres
from tests.servers import Server, wait_for
from tests.service.helpers import get, is_feasible

_KINDS = (
    faults.kill,
    faults.freeze,
    faults.freeze_in_transaction,
    faults.database_restart,
    faults.read_only_spell,
)
_LONG_OUTAGE_EVERY = 100
_GIVE_UP_SECONDS = 180


def soak(postgres: Postgres, folder: Path, count: int, seed: int, takeover_after: float = 10) -> list[Figure]:
    numbers = random.Random(seed)
    kinds = [_KINDS[number % len(_KINDS)] for number in range(count - count // _LONG_OUTAGE_EVERY)]
    kinds += [faults.long_outage] * (count // _LONG_OUTAGE_EVERY)
    numbers.shuffle(kinds)
    recoveries = []
    with contextlib.closing(Deployment(postgres, folder, takeover_after)) as deployment:
        deployment.start(3)
        with contextlib.closing(Traffic(deployment, seed)) as traffic:
            for number, fault in enumerate(kinds, 1):
                with fault(deployment, _node_with_a_run(deployment, traffic, numbers), numbers) as healthy:
                    recoveries.append(_seconds_to_recover(healthy, traffic))
                print(
                    f"{number:>4} {fault.__name__:<22} {recoveries[-1]:5.1f} s", file=sys.stderr, flush=True
                )
        _seconds_to_recover(deployment.nodes, traffic)
        return [
            *_stock(deployment, traffic),
            Figure(f"Slowest recovery, of {count} faults", max(recoveries), "s", 30),
            Figure("Median recovery", statistics.median(recoveries), "s"),
        ]


def _node_with_a_run(deployment: Deployment, traffic: Traffic, numbers: random.Random) -> Server:
    request, entry = traffic.new_request(numbers.uniform(0.3, 1.5)), numbers.choice(deployment.nodes)
    wait_for(lambda: traffic.offer(entry, request), _GIVE_UP_SECONDS)

    def owners() -> list[Server]:
        return [node for node in deployment.nodes if request.run_id in _logged(node, "Run started")]

    owner: Server = wait_for(owners, _GIVE_UP_SECONDS, interval=0.1)[0]
    return owner


def _seconds_to_recover(healthy: list[Server], traffic: Traffic) -> float:
    """Until each healthy node has accepted a new run, and those and all earlier runs have ended."""
    began = time.monotonic()
    for node in healthy:
        wait_for(
            functools.partial(traffic.offer, node, traffic.new_request()), _GIVE_UP_SECONDS, interval=0.25
        )
    due = set(traffic.accepted)

    def all_ended() -> bool:
        unfinished = traffic.unfinished(healthy[0])
        return unfinished is not None and not unfinished & due

    wait_for(all_ended, _GIVE_UP_SECONDS, interval=0.25)
    return time.monotonic() - began


def _stock(deployment: Deployment, traffic: Traffic) -> list[Figure]:
    node, started = deployment.nodes[0], deployment.ever_started
    runs = [run for run_id in traffic.accepted if (run := _stored(node, run_id))]
    good = [
        run
        for run in runs
        if run.state == RUN_STATE_SUCCEEDED and is_feasible(node, run.instance, run.schedule)
    ]
    said = [run_id for each in started for run_id in _logged(each, "Run succeeded")]
    twice = {
        run_id
        for endings in (deployment.endings(), said)
        for run_id, times in collections.Counter(endings).items()
        if times > 1
    }
    for answer in set(traffic.wrong_answers):
        print(answer, file=sys.stderr)
    return [
        Figure("Accepted", len(traffic.accepted), "runs"),
        Figure("Continued by a later attempt", sum(run.attempts > 1 for run in runs), "runs"),
        Figure("Lost", len(traffic.accepted) - len(runs), "runs", 1),
        Figure("Ended twice", len(twice), "runs", 1),
        Figure("Failed, or without a feasible schedule", len(runs) - len(good), "runs", 1),
        Figure("Refused with a code that does not invite a retry", len(traffic.wrong_answers), "calls", 1),
        Figure("Tracebacks in the logs", sum(each.log.count("Traceback") for each in started), "", 1),
    ]


def _stored(node: Server, run_id: str) -> Run | None:
    try:
        run: Run = get(node, run_id, include_instance=True)
    except grpc.RpcError as error:
        if error.code() == grpc.StatusCode.NOT_FOUND:
            return None
        raise
    return run


def _logged(node: Server, message: str) -> list[str]:
    return [entry["run_id"] for entry in node.entries(message)]
