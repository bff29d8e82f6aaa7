import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.run_pb2 import RUN_STATE_FAILED, RUN_STATE_QUEUED, RUN_STATE_RUNNING, RUN_STATE_SUCCEEDED
from glowshop.v1.schedule_pb2 import STOP_REASON_STOPPED, STOP_REASON_TIME_LIMIT
from tests.servers import wait_for
from tests.service.helpers import (
    checkpointed,
    create,
    ended,
    endless,
    get,
    is_feasible,
    list_ids,
    never_worse,
    options,
    refused,
    solve,
    stop,
    tiny,
    watch,
)
from tests.support.instances import job, shop


def test_a_run_is_stored_solved_and_fetched(node):
    created = create(node, tiny(), run_id="")
    assert created.run_id and created.state == RUN_STATE_QUEUED
    ended(node, created.run_id)
    run = get(node, created.run_id, include_instance=True)
    assert (run.state, run.attempts, run.instance_name) == (RUN_STATE_SUCCEEDED, 1, "tiny")
    assert run.schedule.objective == run.progress.objective == run.history[-1].objective == 7
    assert (run.instance, run.options) == (tiny(), options())
    assert run.create_time.ToDatetime() <= run.start_time.ToDatetime() <= run.end_time.ToDatetime()
    assert not get(node, run.run_id).HasField("instance")
    wait_for(lambda: run.run_id in [entry["run_id"] for entry in node.entries("Run succeeded")])


def test_creating_is_idempotent_even_at_the_same_moment(node):
    run_id = f"工单 'x'; --{uuid.uuid4()}"
    with ThreadPoolExecutor(6) as threads:
        runs = list(threads.map(lambda _: create(node, tiny(), run_id=run_id), range(6)))
    assert len({run.create_time.ToMicroseconds() for run in runs}) == 1
    assert ended(node, run_id).attempts == 1
    assert create(node, tiny(), run_id=run_id).schedule.objective == 7


@pytest.mark.parametrize(
    "other", [(endless(2), options()), (tiny(), options(seed=1))], ids=["instance", "options"]
)
def test_other_content_under_the_same_id_is_refused(node, other):
    run_id = ended(node, create(node, tiny()).run_id).run_id
    with refused("ALREADY_EXISTS"):
        create(node, *other, run_id=run_id)


def test_bad_input_is_not_stored(node):
    with refused("INVALID_ARGUMENT"):
        create(node, shop(job("A", {"saw": -1})), run_id="bad")
    with refused("NOT_FOUND"):
        get(node, "bad")


def test_watchers_join_late_resume_and_all_see_the_end(node):
    run_id = create(node, endless(), options(600)).run_id
    with ThreadPoolExecutor(4) as threads:
        early = [threads.submit(list, watch(node, run_id, include_schedules=n % 2 == 1)) for n in range(4)]
        checkpointed(node, run_id)
        dropped = next(watch(node, run_id, include_schedules=True))
        wait_for(lambda: node.metric("glowshop_watchers") == 4)
        resumed = watch(node, run_id)
        seen = [dropped, next(resumed), next(resumed)]
        final = stop(node, run_id)
        histories = [future.result() for future in early] + [seen + list(resumed)]

    assert dropped.schedule.objective == dropped.progress.objective
    assert all(never_worse(states) and states[-1] == final for states in histories)
    assert not any(run.HasField("schedule") for run in histories[0][:-1])
    assert any(run.HasField("schedule") for run in histories[1][:-1])
    assert list(watch(node, run_id)) == [final]


def test_stopping_keeps_the_best(node):
    before = checkpointed(node, create(node, endless(), options(600)).run_id)
    run = stop(node, before.run_id)
    assert (run.state, run.schedule.stop_reason, run.attempts) == (
        RUN_STATE_SUCCEEDED,
        STOP_REASON_STOPPED,
        1,
    )
    assert run.schedule.objective <= before.schedule.objective
    assert stop(node, run.run_id) == run


def test_stopping_straight_after_creation_gives_a_schedule(node):
    for _ in range(5):
        run = stop(node, create(node, endless(), options(600)).run_id)
        assert (run.state, run.attempts) == (RUN_STATE_SUCCEEDED, 1)
        assert is_feasible(node, endless(), run.schedule)


def test_runs_share_a_node_and_a_queued_one_stops_without_waiting(node):
    first, second, third = (create(node, endless(), options(600)).run_id for _ in range(3))
    checkpointed(node, first), checkpointed(node, second)
    wait_for(lambda: node.metric("glowshop_runs_queued") == 1)
    assert list_ids(node, states=[RUN_STATE_QUEUED]) == [third]
    assert is_feasible(node, endless(), stop(node, third).schedule)
    assert list_ids(node, states=[RUN_STATE_RUNNING]) == [second, first]
    stop(node, first), stop(node, second)


def test_a_run_waits_for_the_cores_that_a_solve_holds(server):
    call = solve(server, endless(), options(600, threads=2))
    next(call)
    run_id = create(server, endless(), options(0.1)).run_id
    wait_for(lambda: server.metric("glowshop_solves_waiting") == 1)
    assert get(server, run_id).state == RUN_STATE_QUEUED
    call.cancel()
    assert ended(server, run_id).schedule.stop_reason == STOP_REASON_TIME_LIMIT


def test_listing_is_paged_and_filtered(node):
    ids = [ended(node, create(node, tiny(), run_id=f"page_%{n}").run_id).run_id for n in range(5)]
    ended(node, create(node, tiny(), run_id="PAGE_%").run_id)
    pages, request = [], api.ListRunsRequest(page_size=2, run_id_prefix="page_%")
    while not pages or request.page_token:
        page = node.stub.ListRuns(request)
        pages.append([run.run_id for run in page.runs])
        assert all(run.progress.objective and not run.HasField("schedule") for run in page.runs)
        request.page_token = page.next_page_token
    assert pages == [[ids[4], ids[3]], [ids[2], ids[1]], [ids[0]]]
    assert list_ids(node, run_id_prefix="page", states=[RUN_STATE_FAILED]) == []
    assert list_ids(node, run_id_prefix="%") == []


def test_only_an_ended_run_is_deleted_and_its_id_is_then_free(node):
    run_id = create(node, endless(), options(600)).run_id
    request = api.DeleteRunRequest(run_id=run_id)
    with refused("FAILED_PRECONDITION"):
        node.stub.DeleteRun(request)
    stop(node, run_id)
    node.stub.DeleteRun(request)
    for call in (get, stop, ended):
        with refused("NOT_FOUND"):
            call(node, run_id)
    assert ended(node, create(node, tiny(), run_id=run_id).run_id).schedule.objective == 7


def test_checkpoints_and_results_keep_people_and_labels(node):
    plant = endless()
    plant.resources.add(id="setter", downtimes=[{"start": 0, "end": 3}])
    press = plant.machines.add(id="press", initial_family="a", setup_needs=[{"any_of": ["setter"]}])
    press.setups.add(from_family="a", to_family="b", duration=5)
    order = plant.jobs.add(id="pressed", labels={"product": "lid", "customer": "工厂"})
    order.operations.add(
        id="1", family="b", needs=[{"any_of": ["setter"]}], modes=[{"machine": "press", "duration": 2}]
    )

    under_way = checkpointed(node, create(node, plant, options(600)).run_id)
    for schedule in (under_way.schedule, stop(node, under_way.run_id).schedule):
        (pressed,) = (each for each in schedule.operations if each.job == "pressed")
        assert pressed.HasField("mode") and pressed.resources == pressed.setup_resources == ["setter"]
        assert 3 <= pressed.setup_start <= pressed.start - 5 and is_feasible(node, plant, schedule)
    assert get(node, under_way.run_id, include_instance=True).instance == plant


def test_a_retry_key_stands_for_the_content(node):
    run_id = create(node, tiny(), retry_key="monday").run_id
    assert create(node, endless(), run_id=run_id, retry_key="monday").instance_name == "tiny"
    assert create(node, tiny(), run_id=run_id).run_id == run_id
    for key in ("tuesday", ""):
        with refused("ALREADY_EXISTS"):
            create(node, endless(), run_id=run_id, retry_key=key)
    ended(node, run_id)
