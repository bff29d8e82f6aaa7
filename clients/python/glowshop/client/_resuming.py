"""When a watch that was cut off is tried again, and what it then leaves out."""

import random
import time

from grpc import StatusCode

from glowshop.client._errors import GlowshopError
from glowshop.v1.release_pb2 import WatchReleasedRunResponse
from glowshop.v1.run_pb2 import RUN_STATE_FAILED, RUN_STATE_SUCCEEDED, Run

ENDED = (RUN_STATE_SUCCEEDED, RUN_STATE_FAILED)

# A server or a proxy that resets a stream gives CANCELLED or INTERNAL, and gRPC calls it UNKNOWN
# when a stream just ends, without a status.
_DROPPED = (StatusCode.UNAVAILABLE, StatusCode.CANCELLED, StatusCode.INTERNAL, StatusCode.UNKNOWN)
_SHORTEST_PAUSE = 0.1
_LONGEST_PAUSE = 2.0


class Outage:
    """Spaces out the attempts to resume, and gives up once one outage has lasted `patience` seconds."""

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._start: float | None = None

    def end(self) -> None:
        self._start = None

    def pause_after(self, error: GlowshopError) -> float:
        """The seconds to wait before the next attempt. Raises the error if there should be none."""
        now = time.monotonic()
        if self._start is None:
            self._start = now
        duration = now - self._start
        if error.code not in _DROPPED or duration >= self._patience:
            raise error
        # The jitter keeps the watchers of a restarted node from all returning at once.
        return min(_SHORTEST_PAUSE + duration, _LONGEST_PAUSE) * random.uniform(0.5, 1)


class ReleaseNews:
    """Each resumed watch of a release begins with a run that the caller may have had already."""

    def __init__(self) -> None:
        self._last: object = None

    def take(self, response: WatchReleasedRunResponse) -> Run | None:
        """The response's run, unless it has none or repeats the last."""
        run, before = response.run, self._last
        self._last = run.run_id, run.name, run.release_time
        return run if response.HasField("run") and self._last != before else None


def ended_early() -> GlowshopError:
    return GlowshopError(StatusCode.UNAVAILABLE, "The stream ended before its result.")
