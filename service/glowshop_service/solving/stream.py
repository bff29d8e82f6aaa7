"""The Solve RPC: a search on a thread of its own, seen from the event loop."""

import asyncio
import contextlib
import math
import threading
import time
from collections.abc import AsyncGenerator

from grpc import StatusCode

import glowshop_solver
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2 import SolveRequest, SolveResponse
from glowshop.v1.search_pb2 import Progress, SolveOptions
from glowshop_service.refusal import RefusalError
from glowshop_service.solving.searches import Search, Searches
from glowshop_solver.errors import InvalidInputError


def require_valid(instance: Instance, options: SolveOptions) -> None:
    """Raise what the solver would raise about this input."""
    if violations := glowshop_solver.validate(instance, options):
        raise InvalidInputError(violations)


async def stream_solve(
    searches: Searches, request: SolveRequest, deadline: float
) -> AsyncGenerator[SolveResponse]:
    """Yield progress, then the schedule, before the deadline on the monotonic clock."""
    if searches.draining:
        raise _shutting_down()
    if not searches.cores.idle and searches.cores.waiting >= searches.limits.waiting_solves:
        raise RefusalError(StatusCode.RESOURCE_EXHAUSTED, "Too many solves wait for cores; use CreateRun.")
    mailbox = _Mailbox()
    search = searches.open(request.options)

    def work() -> None:
        try:
            mailbox.finish(_solve(searches, search, request, deadline, mailbox))
        except Exception as error:
            mailbox.finish(error)
        finally:
            search.close()

    threading.Thread(target=work, name="solve", daemon=True).start()
    try:
        while isinstance(news := await mailbox.take(), Progress):
            yield SolveResponse(progress=news)
        yield SolveResponse(schedule=news)
    finally:
        search.stop()


def _solve(
    searches: Searches, search: Search, request: SolveRequest, deadline: float, mailbox: "_Mailbox"
) -> Schedule:
    is_warm = searches.cores.total > 0
    if is_warm and not search.claim.settled.is_set():
        # The solver validates too, but bad input should not have to wait for its turn to hear so.
        require_valid(request.instance, request.options)
    longest_wait = searches.limits.solve_wait
    # Before the kernels are warm, not even a first schedule can be had without waiting.
    last_chance = _search_time(request.instance, deadline) if is_warm else math.inf
    if search.wait_for_cores(min(longest_wait, last_chance)):
        time_left = _search_time(request.instance, deadline)
    elif searches.draining:
        raise _shutting_down()
    elif last_chance < longest_wait and not search.claim.settled.is_set():
        # The deadline is near. A first schedule takes about as long as validating, so it needs no core.
        searches.cores.withdraw(search.claim)
        time_left = 0
    else:
        raise RefusalError(StatusCode.RESOURCE_EXHAUSTED, "No cores came free in time; use CreateRun.")
    return search.run(request.instance, request.options, mailbox.post, time_left=time_left)


def _shutting_down() -> RefusalError:
    return RefusalError(StatusCode.UNAVAILABLE, "The server is shutting down.")


def _search_time(instance: Instance, deadline: float) -> float:
    """The time until the deadline, less what it takes to verify and deliver a schedule."""
    if deadline == math.inf:
        return math.inf
    left = deadline - time.monotonic()
    operations = sum(len(job.operations) for job in instance.jobs)
    delivery = 0.2 + min(0.05 * left, 1.0) + 20e-6 * operations
    return max(left - delivery, left / 3)


class _Mailbox:
    """Holds only the latest progress, so a slow reader neither slows the search nor grows memory."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._changed = asyncio.Event()
        self._lock = threading.Lock()
        self._progress: Progress | None = None
        self._unread_schedule: Schedule | None = None
        self._outcome: Schedule | Exception | None = None

    def post(self, progress: Progress) -> None:
        with self._lock:
            self._progress = progress
            if progress.HasField("schedule"):
                self._unread_schedule = progress.schedule
        self._wake()

    def finish(self, outcome: Schedule | Exception) -> None:
        self._outcome = outcome
        self._wake()

    async def take(self) -> Progress | Schedule:
        while self._progress is None and self._outcome is None:
            await self._changed.wait()
            self._changed.clear()
        with self._lock:
            progress, self._progress = self._progress, None
            schedule, self._unread_schedule = self._unread_schedule, None
        if progress is not None:
            if schedule is not None and not progress.HasField("schedule"):
                progress.schedule.CopyFrom(schedule)
            return progress
        if isinstance(self._outcome, Exception):
            raise self._outcome
        assert self._outcome is not None
        return self._outcome

    def _wake(self) -> None:
        with contextlib.suppress(RuntimeError):  # The loop has closed: nobody is left to read.
            self._loop.call_soon_threadsafe(self._changed.set)
