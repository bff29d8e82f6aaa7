"""What the planner's RPCs add to the library: stored runs, retries and refusals."""

import uuid

import pytest

from glowshop.v1 import planning_pb2 as api
from tests.service.helpers import create, delete, ended, get, options, refused, tiny, violations_of
from tests.support.instances import job


@pytest.fixture
def monday(server):
    return ended(server, create(server, tiny(), options(iteration_limit=1), plant="hall").run_id)


def breakdown(run, **fields):
    change = {"downtime": {"machine": tiny().machines[0].id, "add": {"start": 1, "end": 3}}}
    return api.ReviseRunRequest(**{"run_id": run.run_id, "now": 1, "changes": [change], **fields})


def test_a_revision_knows_where_it_came_from(server, monday):
    run = ended(server, server.stub.ReviseRun(breakdown(monday)).run.run_id)
    assert (run.parent_run_id, run.plant, run.options) == (monday.run_id, "hall", monday.options)
    assert run.name == f"{tiny().machines[0].id} down"


def test_a_retry_gets_the_same_run_even_once_the_earlier_one_is_gone(server, monday):
    request = breakdown(monday, new_run_id=str(uuid.uuid4()))
    first = ended(server, server.stub.ReviseRun(request).run.run_id)
    assert server.stub.ReviseRun(request).run.create_time == first.create_time
    delete(server, monday.run_id)
    assert server.stub.ReviseRun(request).run.create_time == first.create_time
    with refused("ALREADY_EXISTS"):
        server.stub.ReviseRun(breakdown(monday, new_run_id=first.run_id, now=2))


def test_validating_stores_nothing(server, monday):
    run = server.stub.ReviseRun(breakdown(monday, new_run_id="only-checked", validate_only=True)).run
    assert run.instance.replan.now == 1
    with refused("NOT_FOUND"):
        get(server, "only-checked")


def test_a_refusal_names_the_change(server, monday):
    with refused("INVALID_ARGUMENT") as error:
        server.stub.ReviseRun(breakdown(monday, changes=[{"cancel_job": "nobody"}]))
    assert [violation.field for violation in violations_of(error.value)] == ["changes[0].cancel_job"]


def test_every_call_needs_a_run_that_exists(server, monday):
    for call in (
        lambda: server.stub.ReviseRun(breakdown(monday, run_id="none")),
        lambda: server.stub.PromiseJob(api.PromiseJobRequest(run_id="none", job=job("new"))),
        lambda: list(server.stub.SuggestRemedies(api.SuggestRemediesRequest(run_id="none"))),
        lambda: server.stub.CompareRuns(api.CompareRunsRequest(base_run_id="none", run_id=monday.run_id)),
    ):
        with refused("NOT_FOUND"):
            call()
