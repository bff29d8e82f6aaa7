import contextlib
import http.client
import json
import random
import struct
import uuid

import grpc
import pytest
from google.rpc.error_details_pb2 import BadRequest
from grpc_status import rpc_status

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.release_pb2 import GetReleasedRunRequest, ReleaseRunRequest, RenameRunRequest
from glowshop.v1.run_pb2 import RUN_STATE_RUNNING
from glowshop.v1.search_pb2 import SolveOptions
from tests.servers import wait_for
from tests.support.instances import job, shop

SERVICE = api.DESCRIPTOR.services_by_name["SchedulerService"]


def tiny():
    """Its optimum of 7 is proven at once."""
    return shop(job("A", {"saw": 3}, {"mill": 4}), name="tiny")


def endless(jobs=15):
    """Its optimum lies far above any simple bound, so only a limit ends its search."""
    numbers = random.Random(7)
    machines = [f"M{number}" for number in range(15)]

    def route():
        return [{name: numbers.randint(1, 99)} for name in numbers.sample(machines, len(machines))]

    return shop(*(job(f"J{number}", *route()) for number in range(jobs)), name="endless")


def options(seconds=None, threads=1, **fields):
    made = SolveOptions(threads=threads, **fields)
    if seconds is not None:
        made.time_limit.FromMilliseconds(round(seconds * 1000))
    return made


def solve(server, instance, solve_options=None, **call):
    return server.stub.Solve(api.SolveRequest(instance=instance, options=solve_options or options()), **call)


def create(server, instance, run_options=None, run_id=None, **fields):
    request = api.CreateRunRequest(
        run_id=uuid.uuid4().hex if run_id is None else run_id,
        instance=instance,
        options=run_options or options(),
        **fields,
    )
    return server.stub.CreateRun(request).run


def get(server, run_id, **fields):
    return server.stub.GetRun(api.GetRunRequest(run_id=run_id, **fields)).run


def stop(server, run_id):
    return server.stub.StopRun(api.StopRunRequest(run_id=run_id)).run


def release(server, run_id, replaces=""):
    return server.stub.ReleaseRun(ReleaseRunRequest(run_id=run_id, replaces_run_id=replaces)).run


def released(server, plant="", **fields):
    return server.stub.GetReleasedRun(GetReleasedRunRequest(plant=plant, **fields)).run


def rename(server, run_id, name):
    return server.stub.RenameRun(RenameRunRequest(run_id=run_id, name=name)).run


def delete(server, run_id, **fields):
    server.stub.DeleteRun(api.DeleteRunRequest(run_id=run_id, **fields))


def list_ids(server, **fields):
    return [run.run_id for run in server.stub.ListRuns(api.ListRunsRequest(**fields)).runs]


def watch(server, run_id, **fields):
    call = server.stub.WatchRun(api.WatchRunRequest(run_id=run_id, **fields), timeout=120)
    try:
        yield from (response.run for response in call)
    finally:
        call.cancel()


def ended(server, run_id):
    return list(watch(server, run_id))[-1]


def checkpointed(server, run_id, attempt=1):
    """The run, once this attempt is under way and a schedule is stored."""

    def running():
        run = get(server, run_id)
        return run.state == RUN_STATE_RUNNING and run.attempts >= attempt and run.HasField("schedule") and run

    return wait_for(running)


def is_feasible(server, instance, schedule):
    checked = server.stub.CheckSchedule(api.CheckScheduleRequest(instance=instance, schedule=schedule))
    return not checked.violations and checked.schedule.objective == schedule.objective


def never_worse(states):
    objectives = [run.progress.objective for run in states if run.HasField("progress")]
    return bool(objectives) and objectives == sorted(objectives, reverse=True)


@contextlib.contextmanager
def refused(code):
    with pytest.raises(grpc.RpcError) as caught:
        yield caught
    assert caught.value.code().name == code, caught.value.details()


def violations_of(error):
    details = BadRequest()
    assert rpc_status.from_call(error).details[0].Unpack(details)
    return details.field_violations


def grpc_code(channel, method, body=b"", headers=None):
    """How a gRPC call with these bytes ends."""
    call = channel.unary_stream(f"/{SERVICE.full_name}/{method}")
    try:
        list(call(body, metadata=tuple((headers or {}).items()), timeout=60))
    except grpc.RpcError as error:
        return error.code().name
    return "OK"


def http_request(server, verb, path, body=None, headers=None, tls=None):
    """The response, with its body read into `.body`."""
    host = server.url.partition("://")[2]
    connection = http.client.HTTPSConnection(host, context=tls) if tls else http.client.HTTPConnection(host)
    with contextlib.closing(connection):
        connection.request(verb, path, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
    return response


def post(server, method, body, content_type, headers=None, tls=None):
    headers = {"content-type": content_type, **(headers or {})}
    return http_request(server, "POST", f"/{SERVICE.full_name}/{method}", body, headers, tls)


def frame(message):
    return struct.pack(">BI", 0, len(message)) + message


def frames(body):
    while body:
        (length,) = struct.unpack(">I", body[1:5])
        yield body[5 : 5 + length]
        body = body[5 + length :]


def connect_code(server, method, body=b"", headers=None, tls=None, codec="proto"):
    """How a Connect call with these bytes ends, spelled as in gRPC."""
    if SERVICE.methods_by_name[method].server_streaming:
        response = post(server, method, frame(body), f"application/connect+{codec}", headers, tls)
        error = json.loads(list(frames(response.body))[-1]).get("error")
    else:
        response = post(server, method, body, f"application/{codec}", headers, tls)
        error = None if response.status == 200 else json.loads(response.body)
    return error["code"].upper() if error else "OK"


def grpc_web_code(server, method, body=b"", headers=None, tls=None):
    """How a gRPC-Web call with these bytes ends."""
    response = post(server, method, frame(body), "application/grpc-web+proto", headers, tls)
    trailers = dict(line.split(": ", 1) for line in list(frames(response.body))[-1].decode().splitlines())
    return next(code.name for code in grpc.StatusCode if code.value[0] == int(trailers["grpc-status"]))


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


def with_a_deadline(call):
    """What `call(seconds)` gives under the first deadline that it meets.

    The server leaves more slack before a later deadline, and a busy machine needs more. A server that
    ignored deadlines would miss them all.
    """
    for seconds in (1.5, 8):
        with contextlib.suppress(TimeoutError):
            return call(seconds)
    return call(40)
