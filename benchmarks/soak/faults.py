"""One function for each fault. Each yields the nodes that should serve by then, and afterwards repairs."""

import contextlib
import random
import signal
import time
from collections.abc import Iterator

import psycopg

from benchmarks.soak.deployment import Deployment
from tests.servers import Server


@contextlib.contextmanager
def kill(deployment: Deployment, victim: Server, numbers: random.Random) -> Iterator[list[Server]]:
    victim.kill()
    yield _others(deployment, victim)
    deployment.replace(victim, same_port=numbers.random() < 0.5)


@contextlib.contextmanager
def freeze(deployment: Deployment, victim: Server, numbers: random.Random) -> Iterator[list[Server]]:
    """The node thaws at about the time that the others give it up."""
    victim.process.send_signal(signal.SIGSTOP)
    time.sleep(numbers.uniform(0.2, 1.5) * deployment.takeover_after)
    victim.process.send_signal(signal.SIGCONT)
    yield deployment.nodes


@contextlib.contextmanager
def freeze_in_transaction(
    deployment: Deployment, victim: Server, numbers: random.Random
) -> Iterator[list[Server]]:
    """The node is stopped as it waits for a row, gets the row, and thaws once the others have recovered."""
    with psycopg.connect(deployment.url) as blocker:
        blocker.execute(f"SELECT FROM {numbers.choice(['glowshop_nodes', 'glowshop_runs'])} FOR UPDATE")
        time.sleep(min(1, deployment.takeover_after / 5) * 1.2)
        victim.process.send_signal(signal.SIGSTOP)
    yield _others(deployment, victim)
    victim.process.send_signal(signal.SIGCONT)


@contextlib.contextmanager
def database_restart(deployment: Deployment, _: Server, numbers: random.Random) -> Iterator[list[Server]]:
    with deployment.postgres.away():
        time.sleep(numbers.uniform(0, 1.2) * deployment.takeover_after)
    yield deployment.nodes


@contextlib.contextmanager
def read_only_spell(deployment: Deployment, _: Server, numbers: random.Random) -> Iterator[list[Server]]:
    with deployment.postgres.read_only():
        time.sleep(numbers.uniform(0.1, 1.2) * deployment.takeover_after)
    yield deployment.nodes


@contextlib.contextmanager
def long_outage(deployment: Deployment, _: Server, numbers: random.Random) -> Iterator[list[Server]]:
    """Long enough for any pause between retries to have grown to a minute."""
    with deployment.postgres.away():
        time.sleep(numbers.uniform(80, 90))
    yield deployment.nodes


def _others(deployment: Deployment, victim: Server) -> list[Server]:
    return [node for node in deployment.nodes if node is not victim]
