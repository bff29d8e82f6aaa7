"""What one request may ask for. The solver has limits of its own, such as the horizon."""

import math
from dataclasses import dataclass

from grpc import StatusCode

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_service.refusal import RefusalError, invalid

_PARTS_PER_OPERATION = 25
# The bytes that can open a nested message or a string: those with wire type 2.
_OPENING_BYTES = bytes(range(2, 256, 8))


@dataclass(frozen=True)
class Limits:
    """The defaults limit nothing, which suits the embedded server: its only caller owns the machine."""

    message_bytes: int = 2**31 - 1
    operations: float = math.inf
    time_limit: float = math.inf
    threads: float = math.inf
    waiting_solves: float = math.inf
    solve_wait: float = math.inf

    def check_encoded(self, data: bytes, *, json: bool) -> None:
        """Refuse a request that would swell when decoded: two bytes can stand for a hundred."""
        most = self.operations * _PARTS_PER_OPERATION
        if len(data) <= most:
            return
        if json:
            parts = data.count(b",") + data.count(b"{")
        else:
            parts = len(data) - len(data.translate(None, _OPENING_BYTES))
        if parts > most:
            raise RefusalError(
                StatusCode.RESOURCE_EXHAUSTED,
                f"The request has more fields than this server allows for {self.operations} operations.",
            )

    def check_instance(self, instance: Instance) -> None:
        """Refuse an instance that is too large."""
        if len(instance.jobs) > self.operations or (
            sum(len(job.operations) for job in instance.jobs) > self.operations
        ):
            raise invalid("jobs", f"This server takes at most {self.operations} operations.")

    def check_options(self, options: SolveOptions) -> None:
        """Refuse a search that is too long or too wide."""
        if options.time_limit.ToNanoseconds() / 1e9 > self.time_limit:
            raise invalid(
                "options.time_limit", f"This server searches for at most {self.time_limit:g} seconds."
            )
        if options.threads > self.threads:
            raise invalid("options.threads", f"This server searches on at most {self.threads} threads.")
