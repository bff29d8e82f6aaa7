"""The standard gRPC services beside ours: health and reflection."""

from collections.abc import AsyncIterable, AsyncIterator

import grpc
from grpc_health.v1 import health, health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha import reflection, reflection_pb2, reflection_pb2_grpc

from glowshop_service.api.access import Access
from glowshop_service.api.calls import SERVICE
from glowshop_service.api.grpc_front import Context, abort, headers_of
from glowshop_service.refusal import RefusalError

_STATUS = health_pb2.HealthCheckResponse


class Health:
    """What probes are told, on either port. They need no token."""

    def __init__(self, server: grpc.aio.Server) -> None:
        self._serving: dict[str, bool] = {}
        self._servicer = health.aio.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(self._servicer, server)

    def is_serving(self, service: str) -> bool | None:
        """None for a name that is not probed here."""
        return self._serving.get(service)

    async def report(self, *, solving: bool, ready: bool) -> None:
        """Tell probes, and those who watch, of any change."""
        states = {"liveness": True, "solving": solving, "": ready, SERVICE.full_name: ready}
        for name, serving in states.items():
            if self._serving.get(name) != serving:
                self._serving[name] = serving
                await self._servicer.set(name, _STATUS.SERVING if serving else _STATUS.NOT_SERVING)


def add_reflection(server: grpc.aio.Server, access: Access) -> None:
    """Describe the services to callers that may read."""
    servicer = reflection.aio.ReflectionServicer(
        (SERVICE.full_name, health.SERVICE_NAME, reflection.SERVICE_NAME)
    )

    class Guarded:
        async def ServerReflectionInfo(  # noqa: N802
            self, requests: AsyncIterable[reflection_pb2.ServerReflectionRequest], context: Context
        ) -> AsyncIterator[reflection_pb2.ServerReflectionResponse]:
            try:
                access.can_write(headers_of(context))
            except RefusalError as refusal:
                await abort(context, refusal)
            async for response in servicer.ServerReflectionInfo(requests, context):
                yield response

    reflection_pb2_grpc.add_ServerReflectionServicer_to_server(Guarded(), server)
