"""Real processes that are killed, frozen and drained, and a real PostgreSQL that crashes."""

import signal

import pytest

from glowshop.v1.run_pb2 import RUN_STATE_FAILED, RUN_STATE_QUEUED, RUN_STATE_SUCCEEDED
from glowshop.v1.schedule_pb2 import STOP_REASON_STOPPED, STOP_REASON_TIME_LIMIT
from tests.postgres import PASSWORD
from tests.servers import Server, wait_for
from tests.service.helpers import (
    checkpointed,
    create,
    ended,
    endless,
    get,
    http_request,
    is_feasible,
    never_worse,
    options,
    refused,
    solve,
    stop,
    tiny,
    watch,
)


@pytest.fixture
def start(warm_kernels, tmp_path):
    """Starts nodes on one database, and returns each when it is ready."""
    nodes = []

    def start(**settings):
        nodes.append(Server(tmp_path, **{"cores": 1, **settings}))
        return nodes[-1].wait_until()

    yield start
    for node in nodes:
        node.kill()


def seconds_in(states):
    """How long the search has run, by the latest state."""
    return states[-1].progress.elapsed.ToMilliseconds() / 1000 if states else 0


def follow(watcher, seen, until_seconds):
    while seconds_in(seen) < until_seconds:
        seen.append(next(watcher))


def until_cut_off(watcher, seen):
    with refused("UNAVAILABLE"):
        for run in watcher:
            seen.append(run)


def times_ended(run_id, *nodes):
    def count():
        return sum(entry["run_id"] == run_id for node in nodes for entry in node.entries("Run succeeded"))

    return wait_for(count)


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


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGSTOP], ids=["killed", "frozen"])
def test_the_other_node_takes_over_on_postgres(start, postgres, fate):
    settings = {"database": postgres.new_url(), "takeover_after": 3}
    owner = start(**settings)
    run_id = checkpointed(owner, create(owner, endless(), options(600)).run_id).run_id
    survivor = start(**settings, cores=2)
    # The busy node takes nothing from the queue, and answers for a run that the other solves.
    assert ended(owner, create(owner, tiny()).run_id).schedule.objective == 7
    assert wait_for(lambda: survivor.entries("Run succeeded"))
    seen, watcher = [], watch(survivor, run_id)
    follow(watcher, seen, until_seconds=0.01)

    owner.process.send_signal(fate)
    while seen[-1].attempts < 2:
        seen.append(next(watcher))
    if fate == signal.SIGSTOP:
        owner.process.send_signal(signal.SIGCONT)
        wait_for(lambda: owner.entries("Another attempt has taken the run over"))
        wait_for(lambda: owner.metric("glowshop_cores_busy") == 0 and owner.is_serving())
    run = stop(owner if fate == signal.SIGSTOP else survivor, run_id)
    seen.extend(watcher)
    assert seen[-1] == run and (run.state, run.attempts) == (RUN_STATE_SUCCEEDED, 2)
    assert never_worse(seen) and times_ended(run_id, owner, survivor) == 1


def test_a_database_outage_shows_and_heals_without_a_restart(start, postgres):
    node = start(database=postgres.new_url(), cores=2, takeover_after=1)
    long_id, short_id = (create(node, endless(), options(seconds)).run_id for seconds in (600, 3))
    queued_id = create(node, tiny()).run_id
    checkpointed(node, short_id)
    seen, watcher = [], watch(node, long_id)
    follow(watcher, seen, until_seconds=0.01)

    postgres.crash()
    try:
        until_cut_off(watcher, seen)
        with refused("UNAVAILABLE"):
            get(node, long_id)
        with refused("UNAVAILABLE"):
            create(node, tiny())
        wait_for(lambda: not node.is_serving())
        assert node.is_serving("liveness") and http_request(node, "GET", "/healthz").status == 503
        assert node.metric("glowshop_database_up") == 0
        # The short run's search ends meanwhile, and Solve needs no database.
        assert list(solve(node, tiny()))[-1].schedule.objective == 7
    finally:
        postgres.start()

    wait_for(node.is_serving)
    runs = [ended(node, short_id), ended(node, queued_id), stop(node, long_id)]
    assert [(run.state, run.attempts) for run in runs] == [(RUN_STATE_SUCCEEDED, 1)] * 3
    assert never_worse([*seen, runs[-1]])
    assert [times_ended(run.run_id, node) for run in runs] == [1, 1, 1]
    assert PASSWORD[:4] not in node.log and "p%40ss" not in node.log


def test_a_node_starts_and_stops_while_its_database_is_away(warm_kernels, postgres, tmp_path):
    postgres.crash()
    node = Server(tmp_path, database=postgres.new_url())
    try:
        try:
            node.wait_until("Listening")
            with refused("UNAVAILABLE"):
                create(node, tiny())
            assert not node.is_serving()
        finally:
            postgres.start()
        checkpointed(node.wait_until("Ready"), create(node, endless(), options(600)).run_id)
        postgres.crash()
        try:
            assert node.terminate() == 0
        finally:
            postgres.start()
    finally:
        node.kill()
