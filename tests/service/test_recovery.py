"""Real processes that are killed, frozen and drained."""

import signal

import psycopg
import pytest

from glowshop.v1.run_pb2 import RUN_STATE_FAILED, RUN_STATE_QUEUED, RUN_STATE_SUCCEEDED
from glowshop.v1.schedule_pb2 import STOP_REASON_STOPPED, STOP_REASON_TIME_LIMIT
from tests.servers import wait_for
from tests.service.helpers import (
    checkpointed,
    create,
    ended,
    endless,
    follow,
    is_feasible,
    never_worse,
    options,
    refused,
    seconds_in,
    solve,
    stop,
    times_ended,
    tiny,
    until_cut_off,
    watch,
)


def test_a_killed_node_continues_its_runs_after_a_restart(start):
    first = start(takeover_after=600)
    running, queued = create(first, endless(), options(4)).run_id, create(first, tiny()).run_id
    seen, watcher = [], watch(first, running)
    follow(watcher, seen, until_seconds=1.5)
    first.kill()
    until_cut_off(watcher, seen)
    used = seconds_in(seen)

    second = start(takeover_after=600, port=first.port)
    seen.extend(watch(second, running))
    run = seen[-1]
    assert (run.state, run.attempts, run.schedule.stop_reason) == (
        RUN_STATE_SUCCEEDED,
        2,
        STOP_REASON_TIME_LIMIT,
    )
    assert never_worse(seen) and is_feasible(second, endless(), run.schedule)
    assert 3.9 < seconds_in(seen) < 4 + used, "the second attempt has only the time that was left"
    assert ended(second, queued).schedule.objective == 7
    assert times_ended(running, first, second) == times_ended(queued, first, second) == 1
    assert second.metric("glowshop_run_recoveries_total") == 1


def test_a_run_that_keeps_crashing_fails_with_a_reason(start):
    node = start(max_attempts=2)
    run_id = create(node, endless(), options(600)).run_id
    for attempt in (1, 2):
        best = checkpointed(node, run_id, attempt).schedule.objective
        node.kill()
        node = start(max_attempts=2, port=node.port)
    run = ended(node, run_id)
    assert (run.state, run.attempts) == (RUN_STATE_FAILED, 2) and "crashed 2 times" in run.error
    assert 0 < run.schedule.objective <= best
    assert node.metric("glowshop_runs_finished_total", outcome="failed") == 1


def test_sigterm_delivers_solves_and_hands_runs_back(start):
    first = start(cores=2, drain_timeout=1, max_attempts=1)
    run_id = checkpointed(first, create(first, endless(), options(600)).run_id).run_id
    running = solve(first, endless(), options(600))
    next(running)
    waiting = solve(first, tiny())
    seen, watcher = [], watch(first, run_id)
    follow(watcher, seen, until_seconds=0.01)
    wait_for(lambda: first.metric("glowshop_solves_waiting") == 1)

    first.process.send_signal(signal.SIGTERM)
    with refused("UNAVAILABLE"):
        list(waiting)
    assert list(running)[-1].schedule.stop_reason == STOP_REASON_STOPPED
    until_cut_off(watcher, seen)
    assert seen[-1].state == RUN_STATE_QUEUED
    assert first.process.wait(60) == 0
    assert all(line.startswith("{") and '"error"' not in line for line in first.log.splitlines()), first.log

    # A drain is no crash, and needs no takeover.
    second = start(max_attempts=1, takeover_after=600)
    seen += [checkpointed(second, run_id, attempt=2), stop(second, run_id)]
    assert seen[-1].state == RUN_STATE_SUCCEEDED and never_worse(seen)


def test_the_other_node_takes_over_on_postgres(start, postgres):
    settings = {"database": postgres.new_url(), "takeover_after": 3}
    owner = start(**settings)
    run_id = checkpointed(owner, create(owner, endless(), options(600)).run_id).run_id
    survivor = start(**settings, cores=2)
    # The busy node takes nothing from the queue, and answers for a run that the other solves.
    assert ended(owner, create(owner, tiny()).run_id).schedule.objective == 7
    assert wait_for(lambda: survivor.entries("Run succeeded"))
    seen, watcher = [], watch(survivor, run_id)
    follow(watcher, seen, until_seconds=0.01)

    owner.kill()
    while seen[-1].attempts < 2:
        seen.append(next(watcher))
    run = stop(survivor, run_id)
    seen.extend(watcher)
    assert seen[-1] == run and (run.state, run.attempts) == (RUN_STATE_SUCCEEDED, 2)
    assert never_worse(seen) and times_ended(run_id, owner, survivor) == 1


def freeze_holding_a_row(node, url, table):
    """Stop the node inside a transaction that has written to the table."""

    def sessions(condition):
        query = f"SELECT FROM pg_stat_activity WHERE query LIKE 'UPDATE {table} %' AND {condition}"
        return observer.execute(f"{query} AND datname = current_database()").rowcount

    def attempt():
        node.process.send_signal(signal.SIGCONT)
        with psycopg.connect(url) as blocker:
            blocker.execute(f"SELECT FROM {table} FOR UPDATE")
            wait_for(lambda: sessions("wait_event_type = 'Lock'"))
            node.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: not sessions("state = 'active'"))
        return sessions("state = 'idle in transaction'")

    with psycopg.connect(url, autocommit=True) as observer:
        wait_for(attempt)  # The node may tire of waiting just before it is stopped.


@pytest.mark.parametrize(
    ("table", "parameters"),
    [
        ("glowshop_nodes", ""),
        # As when the node stalls within a message, which PostgreSQL does not count as idle.
        ("glowshop_runs", "?options=-cidle_in_transaction_session_timeout%3D0"),
    ],
    ids=["heartbeat", "checkpoint"],
)
def test_a_node_frozen_inside_a_transaction_holds_nobody_up(start, postgres, table, parameters):
    url = postgres.new_url()
    frozen = start(database=url + parameters, takeover_after=2)
    run_id = checkpointed(frozen, create(frozen, endless(), options(600)).run_id).run_id
    freeze_holding_a_row(frozen, url, table)

    newcomer = start(database=url, takeover_after=2)
    checkpointed(newcomer, run_id, attempt=2)
    assert newcomer.entries("A node has fallen silent")[0]["address"].endswith(frozen.address)

    frozen.process.send_signal(signal.SIGCONT)
    wait_for(lambda: frozen.entries("Another attempt has taken the run over"))
    wait_for(frozen.is_serving)
    assert stop(frozen, run_id).state == RUN_STATE_SUCCEEDED
    assert times_ended(run_id, frozen, newcomer) == 1 and "Traceback" not in frozen.log + newcomer.log
