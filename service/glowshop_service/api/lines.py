"""Where costly calls wait their turn, so that no kind of call and no caller starves another."""

import asyncio
import contextlib
import math
import threading
from collections import Counter
from collections.abc import AsyncIterator, Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, TypeVar

from grpc import StatusCode

from glowshop_service import metrics
from glowshop_service.refusal import RefusalError
from glowshop_service.solving.searches import Searches
from glowshop_solver.stopping import stopped_by

Result = TypeVar("Result")

# Work in Python holds the interpreter's lock, so more at once would only take more memory.
_AT_ONCE = 3
_LARGE_BYTES = 500_000  # Work takes hundreds of times its request's size, so such requests go one at a time.
_MOST_WAITING = 256
_MOST_FETCHES_WAITING = 1000  # After a release, every wall screen asks at once.
_WAITING_MESSAGES = 2  # Waiting requests may take as many bytes as this many of the largest.


@dataclass(eq=False)
class Place:
    """One call's place in a line, and its means to work."""

    caller: Hashable
    size: int
    round: int
    """A caller's second call comes after every other caller's first."""
    threads: ThreadPoolExecutor
    settled: asyncio.Event = field(default_factory=asyncio.Event)
    left: threading.Event = field(default_factory=threading.Event)
    """Set when the call has ended, as when its caller has left."""
    work: Future[Any] | None = None

    async def run(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Call a function off the event loop. It is cut short once the call has ended."""
        self.work = work = self.threads.submit(stopped_by(self.left)(function), *arguments)
        return await asyncio.wrap_future(work)


class Line:
    """Serves a few calls at a time, each caller in turn. It is used on the event loop only."""

    def __init__(
        self,
        name: str,
        width: Callable[[], int],
        most_waiting: float,
        most_bytes: float = math.inf,
        patience: float = math.inf,
    ) -> None:
        self.most_waiting = most_waiting
        self._name = name
        self._width = width
        self._most_bytes = most_bytes
        self._patience = None if patience == math.inf else patience
        self._threads = ThreadPoolExecutor(1024, thread_name_prefix=name)  # The width is the real bound.
        self._active: list[Place] = []
        self._waiting: list[Place] = []
        self._round = 0
        metrics.calls_active.labels(name).set_function(lambda: len(self._active))
        metrics.calls_waiting.labels(name).set_function(lambda: len(self._waiting))

    @contextlib.asynccontextmanager
    async def turn(self, caller: Hashable, size: int) -> AsyncIterator[Place]:
        """Wait for a turn, with a request of so many bytes."""
        own = (other.round + 1 for other in (*self._active, *self._waiting) if other.caller == caller)
        place = Place(caller, size, max([self._round, *own]), self._threads)
        self._waiting.append(place)
        self._admit()
        self._shed()
        try:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(self._patience):
                    await place.settled.wait()
            if place not in self._active:
                raise RefusalError(
                    StatusCode.RESOURCE_EXHAUSTED,
                    f"Too many {self._name} wait their turn; try again shortly.",
                )
            yield place
        finally:
            place.left.set()
            if place.work is None or place.work.done():
                self._leave(place)
            else:  # Or a caller that keeps giving up could have any number of threads at work.
                self._leave_after(place.work, place)

    def _leave_after(self, work: Future[Any], place: Place) -> None:
        loop = asyncio.get_running_loop()

        def leave(_: object) -> None:
            with contextlib.suppress(RuntimeError):  # The loop has closed.
                loop.call_soon_threadsafe(self._leave, place)

        work.add_done_callback(leave)

    def _leave(self, place: Place) -> None:
        for group in (self._active, self._waiting):
            if place in group:
                group.remove(place)
        self._admit()

    def _admit(self) -> None:
        while len(self._active) < (width := self._width()):
            # One turn is always left for another caller.
            held = Counter(place.caller for place in self._active)
            largest = _LARGE_BYTES if any(place.size > _LARGE_BYTES for place in self._active) else math.inf
            ready = [
                place
                for place in self._waiting
                if held[place.caller] < max(1, width - 1) and place.size <= largest
            ]
            if not ready:
                return
            place = min(ready, key=lambda place: place.round)
            self._round = max(self._round, place.round)
            self._waiting.remove(place)
            self._active.append(place)
            place.settled.set()

    def _shed(self) -> None:
        """Past a limit, turn away the latest call of whoever takes the most."""
        while (too_many := len(self._waiting) > self.most_waiting) or (
            sum(place.size for place in self._waiting) > self._most_bytes
        ):
            taken: Counter[Hashable] = Counter()
            for place in self._waiting:
                taken[place.caller] += 1 if too_many else place.size
            place = max(reversed(self._waiting), key=lambda place: taken[place.caller])
            self._waiting.remove(place)
            place.settled.set()


class Lines:
    """A node's lines. `Solve` and `SuggestRemedies` wait for cores instead, and other calls cost little."""

    def __init__(self, searches: Searches) -> None:
        limits = searches.limits
        bounds = _WAITING_MESSAGES * limits.message_bytes, limits.solve_wait
        self.changes = Line("changes", lambda: _AT_ONCE, _MOST_WAITING, *bounds)
        self.checks = Line("checks", lambda: _AT_ONCE, _MOST_WAITING, *bounds)
        self.fetches = Line("fetches", lambda: _AT_ONCE, _MOST_FETCHES_WAITING, *bounds)
        # A promise searches on two threads, for too short a time to wait for a run that holds every core.
        self.promises = Line(
            "promises", lambda: max(1, searches.cores.total // 2), limits.waiting_solves, *bounds
        )
        members = {
            self.changes: "CreateRun ReviseRun ReleaseRun SaveMapping",
            self.checks: "ValidateInstance CheckSchedule ListClosedIntervals CompareRuns "
            "ImportInstance ExportInstance ExportSchedule",
            self.fetches: "GetRun GetReleasedRun ListRuns ListMappings",
            self.promises: "PromiseJob",
        }
        self.by_method = {method: line for line, methods in members.items() for method in methods.split()}
        self.most_waiting = sum(line.most_waiting for line in members)
