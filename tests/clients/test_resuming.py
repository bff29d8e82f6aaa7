"""How gRPC really names a broken stream, against what the clients resume after."""

import grpc
import pytest

from glowshop.client._errors import GlowshopError, translated_errors
from glowshop.client._resuming import Outage
from glowshop.v1.release_pb2 import WatchReleasedRunRequest
from glowshop.v1.scheduler_service_pb2_grpc import SchedulerServiceStub


def test_a_stream_whose_channel_was_closed_under_it_is_resumed(server):
    with grpc.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        call = SchedulerServiceStub(channel).WatchReleasedRun(WatchReleasedRunRequest(plant="none"))
        next(call)
    with pytest.raises(GlowshopError) as caught, translated_errors():
        next(call)

    assert Outage(patience=60).pause_after(caught.value) > 0


@pytest.mark.parametrize("code", ["UNAVAILABLE", "CANCELLED", "INTERNAL", "UNKNOWN"])
def test_each_code_that_grpc_gives_a_broken_stream_is_resumed(code):
    assert Outage(patience=60).pause_after(GlowshopError(grpc.StatusCode[code], "")) > 0


@pytest.mark.parametrize("code", ["NOT_FOUND", "UNAUTHENTICATED", "INVALID_ARGUMENT"])
def test_a_refusal_is_not_resumed(code):
    with pytest.raises(GlowshopError):
        Outage(patience=60).pause_after(GlowshopError(grpc.StatusCode[code], ""))
