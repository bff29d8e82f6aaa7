import base64
import http.client
import json

import pytest
from google.protobuf.json_format import MessageToJson
from google.rpc.error_details_pb2 import BadRequest

from glowshop.v1 import scheduler_service_pb2 as api
from tests.servers import wait_for
from tests.service.helpers import (
    SERVICE,
    connect_code,
    ended,
    endless,
    frame,
    frames,
    grpc_code,
    http_request,
    options,
    post,
    tiny,
    with_a_deadline,
)
from tests.support.instances import job, shop

SOLVE = api.SolveRequest(instance=tiny(), options=options())


def test_a_run_is_created_and_fetched_in_plain_json(server):
    request = MessageToJson(api.CreateRunRequest(run_id="by-json", instance=tiny()))
    assert post(server, "CreateRun", request, "application/json; charset=utf-8").status == 200
    ended(server, "by-json")
    run = json.loads(post(server, "GetRun", '{"runId": "by-json"}', "application/json").body)["run"]
    assert (run["state"], run["schedule"]["objective"]) == ("RUN_STATE_SUCCEEDED", 7)


def test_a_misspelt_json_field_is_refused(server):
    response = post(server, "ValidateInstance", '{"instance": {"jbos": []}}', "application/json")
    assert response.status == 400 and "jbos" in json.loads(response.body)["message"]


def test_every_fault_in_json_names_its_job_and_field(server):
    request = {"instance": {"jobs": [{"id": "WO-7", "due": "soon"}]}, "options": {"seed": -1}}
    error = json.loads(post(server, "CreateRun", json.dumps(request), "application/json").body)
    assert (error["code"], error["details"][0]["type"]) == ("invalid_argument", "google.rpc.BadRequest")
    assert 'instance.jobs[0].due: Job "WO-7"' in error["message"] and "options.seed" in error["message"]


@pytest.mark.parametrize(
    ("content_type", "ending"),
    [("application/connect+proto", b"{}"), ("application/grpc-web+proto", b"grpc-status: 0")],
)
def test_solve_streams(server, content_type, ending):
    *messages, end = frames(post(server, "Solve", frame(SOLVE.SerializeToString()), content_type).body)
    assert api.SolveResponse.FromString(messages[0]).HasField("progress")
    assert api.SolveResponse.FromString(messages[-1]).schedule.objective == 7
    assert ending in end


def test_the_schedule_arrives_before_a_short_deadline(server):
    request = api.SolveRequest(instance=endless(), options=options(600)).SerializeToString()

    def code_within(seconds):
        code = connect_code(server, "Solve", request, {"connect-timeout-ms": str(round(seconds * 1000))})
        if code == "DEADLINE_EXCEEDED":
            raise TimeoutError
        return code

    assert with_a_deadline(code_within) == "OK"


def test_closing_the_connection_frees_the_cores(server):
    request = api.SolveRequest(instance=endless(), options=options(600)).SerializeToString()
    connection = http.client.HTTPConnection(server.url.removeprefix("http://"))
    headers = {"content-type": "application/connect+proto"}
    connection.request("POST", f"/{SERVICE.full_name}/Solve", frame(request), headers)
    connection.getresponse().read(5)
    wait_for(lambda: server.metric("glowshop_cores_busy") == 1)
    connection.close()
    wait_for(lambda: server.metric("glowshop_cores_busy") == 0)


def test_violations_travel_as_details(server):
    request = api.CreateRunRequest(instance=shop(job("WO-7", {"saw": -1})))
    error = json.loads(post(server, "CreateRun", request.SerializeToString(), "application/proto").body)
    (detail,) = error["details"]
    assert (error["code"], detail["type"]) == ("invalid_argument", "google.rpc.BadRequest")
    assert (
        "WO-7"
        in BadRequest.FromString(base64.b64decode(detail["value"] + "==")).field_violations[0].description
    )


def test_the_dashboard_and_the_probe_are_served(server):
    assert b"<html" in http_request(server, "GET", "/").body
    assert http_request(server, "GET", "/healthz").status == 200
    assert http_request(server, "GET", "/nothing").status == 404


@pytest.mark.parametrize(
    ("headers", "code"),
    [
        ({"host": "localhost:8080", "origin": "http://localhost:8080"}, "OK"),
        ({"host": "[::1]:8080", "origin": "http://[::1]:8080"}, "OK"),
        ({"host": "localhost:8080", "origin": "http://localhost:3000"}, "PERMISSION_DENIED"),
        ({"origin": "https://other.example"}, "PERMISSION_DENIED"),
        ({"origin": "null"}, "PERMISSION_DENIED"),
        ({"host": "rebound.example:8080", "origin": "http://rebound.example:8080"}, "PERMISSION_DENIED"),
        ({"host": "localhost.other.example"}, "PERMISSION_DENIED"),
    ],
)
def test_without_tokens_only_the_dashboards_own_page_may_call(server, headers, code):
    assert connect_code(server, "ListRuns", headers=headers) == code
    assert connect_code(server, "Solve", SOLVE.SerializeToString(), headers) == code


def test_requests_that_need_no_preflight_do_nothing(server):
    request = MessageToJson(api.CreateRunRequest(run_id="by-form", instance=tiny()))
    for content_type in ("text/plain", "application/x-www-form-urlencoded", "multipart/form-data"):
        assert post(server, "CreateRun", request, content_type).status == 415
    assert (
        http_request(server, "GET", f"/{SERVICE.full_name}/ListRuns?encoding=json&message=%7B%7D").status
        == 405
    )


def test_the_grpc_port_refuses_pages_too(server):
    assert (
        grpc_code(server.channel, "ListRuns", headers={"origin": "https://other.example"})
        == "PERMISSION_DENIED"
    )
