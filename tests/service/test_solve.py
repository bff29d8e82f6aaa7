import asyncio
import subprocess
import sys

import grpc
import pytest
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import ProtoReflectionDescriptorDatabase

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.schedule_pb2 import STOP_REASON_OPTIMAL, STOP_REASON_STOPPED, STOP_REASON_TIME_LIMIT
from glowshop.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from glowshop_service.limits import Limits
from glowshop_service.server import embedded_server
from glowshop_service.solving.searches import Searches
from glowshop_service.solving.stream import stream_solve
from tests.servers import Server, wait_for
from tests.service.helpers import (
    SERVICE,
    create,
    endless,
    is_feasible,
    options,
    refused,
    solve,
    tiny,
    violations_of,
    with_a_deadline,
)
from tests.support.instances import job, plan, shop


def test_progress_comes_first_and_one_schedule_last(server):
    *progress, last = solve(server, endless(), options(0.3))
    assert {response.WhichOneof("event") for response in progress} == {"progress"}
    objectives = [response.progress.objective for response in progress] + [last.schedule.objective]
    assert objectives == sorted(objectives, reverse=True)
    assert not any(response.progress.HasField("schedule") for response in progress)
    assert last.schedule.stop_reason == STOP_REASON_TIME_LIMIT
    assert is_feasible(server, endless(), last.schedule)


def test_progress_carries_schedules_on_request(server):
    first, *_ = solve(server, endless(), options(0.2, include_progress_schedules=True))
    assert is_feasible(server, endless(), first.progress.schedule)


@pytest.mark.parametrize(("asked", "given"), [(0, 2), (1, 1)])
def test_a_default_request_gets_every_free_core(server, asked, given):
    wait_for(lambda: server.metric("glowshop_cores_busy") == 0)
    *_, last = solve(server, tiny(), options(threads=asked))
    assert (last.schedule.effort.threads, last.schedule.stop_reason) == (given, STOP_REASON_OPTIMAL)


def test_an_iteration_limit_is_reproducible(server):
    first, second = (
        list(solve(server, endless(3), options(iteration_limit=1, seed=3)))[-1] for _ in range(2)
    )
    assert first.schedule.operations == second.schedule.operations


def last_response(server, timeout):
    call = solve(server, endless(), options(600), timeout=timeout)
    try:
        return list(call)[-1]
    except grpc.RpcError:
        assert call.code() == grpc.StatusCode.DEADLINE_EXCEEDED, call.details()
        raise TimeoutError from None


def test_the_schedule_arrives_before_a_short_deadline(server):
    last = with_a_deadline(lambda seconds: last_response(server, seconds))
    assert last.schedule.stop_reason == STOP_REASON_TIME_LIMIT


def test_a_call_that_gets_no_core_before_its_deadline_still_gets_a_schedule(server):
    hog = solve(server, endless(), options(600, threads=2))
    next(hog)
    try:
        last = with_a_deadline(lambda seconds: last_response(server, seconds))
    finally:
        hog.cancel()
    assert last.schedule.stop_reason == STOP_REASON_TIME_LIMIT
    assert is_feasible(server, endless(), last.schedule)
    wait_for(lambda: server.metric("glowshop_cores_busy") == 0)


def test_cancelling_frees_the_cores(server):
    call = solve(server, endless(), options(600))
    next(call)
    wait_for(lambda: server.metric("glowshop_solves_active") == 1)
    call.cancel()
    wait_for(lambda: server.metric("glowshop_cores_busy") == 0)
    assert server.metric("grpc_server_handled_total", grpc_method="Solve", grpc_code="Canceled") >= 1


def test_a_slow_reader_skips_to_the_latest_and_does_not_hold_the_search(warm_kernels):
    searches = Searches(Limits())
    searches.warm_up(1)
    request = api.SolveRequest(instance=endless(), options=options(0.6, include_progress_schedules=True))

    async def read_slowly():
        responses = stream_solve(searches, request, deadline=float("inf"))
        await anext(responses)
        await asyncio.to_thread(wait_for, lambda: not searches.unclosed)
        return [response async for response in responses]

    *progress, last = asyncio.run(read_slowly())
    assert [response.progress.objective for response in progress] in ([], [last.schedule.objective])


def test_bad_input_names_the_job_and_operation(server):
    with refused("INVALID_ARGUMENT") as caught:
        list(solve(server, shop(job("WO-7", {"saw": -1}))))
    (violation,) = violations_of(caught.value)
    assert violation.field == "jobs[0].operations[0].modes[0].duration"
    assert "WO-7" in violation.description and "WO-7" in caught.value.details()


def test_a_refusal_of_any_length_reaches_the_client(server):
    instance = shop(*(job(f"{'工单' * 100}{number}", {"saw": -1}) for number in range(300)))
    with refused("INVALID_ARGUMENT") as caught:
        list(solve(server, instance))
    assert violations_of(caught.value)


def test_validating_lists_violations(server):
    assert not server.stub.ValidateInstance(api.ValidateInstanceRequest(instance=tiny())).violations
    bad = shop(job("A", {"saw": -1}), job("B", {"saw": -2}))
    assert len(server.stub.ValidateInstance(api.ValidateInstanceRequest(instance=bad)).violations) == 2


def test_checking_scores_a_schedule_or_says_what_is_wrong(server):
    def check(second_start):
        schedule = plan(("A", "1", "saw", 0, 3), ("A", "2", "mill", second_start, second_start + 4))
        return server.stub.CheckSchedule(api.CheckScheduleRequest(instance=tiny(), schedule=schedule))

    assert check(5).schedule.objective == 9
    assert check(2).violations


def test_health_and_reflection(server):
    assert all(server.is_serving(name) for name in ("", SERVICE.full_name, "liveness"))
    database = ProtoReflectionDescriptorDatabase(server.channel)
    assert SERVICE.full_name in database.get_services()
    assert database.FindFileContainingSymbol(SERVICE.full_name).name == api.DESCRIPTOR.name


def test_a_node_that_still_compiles_is_alive_but_not_ready_and_stops_cleanly(tmp_path):
    node = Server(tmp_path, cache_dir=tmp_path / "empty")
    try:
        node.wait_until("Listening")
        assert node.is_serving("liveness") and not node.is_serving()
        assert create(node, tiny()).run_id
        assert node.terminate() == 0
    finally:
        node.close()


def test_metrics_count_a_solve(server):
    series = [
        ("grpc_server_handled_total", {"grpc_method": "Solve", "grpc_code": "OK"}),
        ("grpc_server_msg_sent_total", {"grpc_method": "Solve"}),
        ("glowshop_solves_finished_total", {"outcome": "time_limit"}),
        ("glowshop_solve_duration_seconds_count", {}),
        ("glowshop_search_evaluations_total", {}),
    ]
    before = [server.metric(name, **labels) for name, labels in series]
    list(solve(server, endless(), options(0.2)))
    for (name, labels), value in zip(series, before, strict=True):
        assert server.metric(name, **labels) > value, name


def test_leaving_the_embedded_server_delivers_the_best_schedule(warm_kernels):
    with embedded_server() as address:
        channel = grpc.insecure_channel(address)
        call = SchedulerServiceStub(channel).Solve(api.SolveRequest(instance=endless(), options=options(600)))
        next(call)
    with channel:
        assert list(call)[-1].schedule.stop_reason == STOP_REASON_STOPPED


def test_the_embedded_server_imports_nothing_heavy():
    code = "import sys, glowshop_service.embedded; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"dbos", "sqlalchemy", "uvicorn", "pydantic", "matplotlib", "openpyxl"} & set(modules.split())
