"""Work other than one search that needs cores: it waits in the same line as a Solve call."""

import threading
from collections.abc import AsyncGenerator, Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_service.solving.calling import no_cores, on_own_thread, time_to_work
from glowshop_service.solving.searches import Search, Searches

Response = TypeVar("Response")


@dataclass(frozen=True)
class Turn(Generic[Response]):
    """What the work may use."""

    threads: int
    seconds: float
    """Until it must return, by the caller's deadline and the server's longest search."""
    stop: threading.Event
    """Set when the caller has left, or the node is about to."""
    post: Callable[[Response], None]
    """Sends progress. A slow reader skips to the latest."""


def take_turn(
    searches: Searches, deadline: float, work: Callable[[Turn[Response]], Response], threads: int = 0
) -> AsyncGenerator[Response]:
    """Yield what the work posts, then what it returns. With no threads named, it gets a fair share."""

    def wait_then_work(search: Search, post: Callable[[Response], None]) -> Response:
        if not search.wait_for_cores(min(searches.limits.solve_wait, time_to_work(deadline))):
            raise no_cores(searches)
        seconds = min(time_to_work(deadline), searches.limits.time_limit)
        return work(Turn(search.claim.granted, seconds, search.stopped, post))

    return on_own_thread(searches, SolveOptions(threads=threads), wait_then_work)
