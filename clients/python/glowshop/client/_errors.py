"""One error type for every failed call."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

import grpc
from google.rpc.error_details_pb2 import BadRequest
from google.rpc.status_pb2 import Status

from glowshop.v1.scheduler_service_pb2 import Violation


class GlowshopError(Exception):
    """A call failed. With INVALID_ARGUMENT, `violations` lists the fields at fault."""

    def __init__(self, code: grpc.StatusCode, message: str, violations: Sequence[Violation] = ()) -> None:
        super().__init__(code, message, violations)
        self.code = code
        self.message = message
        self.violations = list(violations)

    def __str__(self) -> str:
        return f"{self.code.name}: {self.message}"


@contextlib.contextmanager
def translated_errors() -> Iterator[None]:
    try:
        yield
    except grpc.RpcError as error:
        raise GlowshopError(error.code(), error.details() or "", list(_violations(error))) from None


def _violations(error: grpc.RpcError) -> Iterator[Violation]:
    trailers: Any = error.trailing_metadata() or ()
    status = next((value for key, value in trailers if key == "grpc-status-details-bin"), b"")
    for detail in Status.FromString(status).details:
        if detail.Unpack(request := BadRequest()):
            for violation in request.field_violations:
                yield Violation(field=violation.field, description=violation.description)
