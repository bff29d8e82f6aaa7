"""The RPCs that follow a run, or a plant's releases. However many watch, a node asks only once."""

import asyncio
import contextlib
from collections.abc import AsyncGenerator, Awaitable, Callable, Hashable, Iterator
from typing import Any, TypeVar

from grpc import StatusCode

from glowshop.v1.release_pb2 import WatchReleasedRunRequest, WatchReleasedRunResponse
from glowshop.v1.scheduler_service_pb2 import WatchRunRequest, WatchRunResponse
from glowshop_service import metrics
from glowshop_service.api.calls import Call
from glowshop_service.api.stored_runs import StoredRuns, check_name
from glowshop_service.refusal import RefusalError, shutting_down
from glowshop_service.runs.record import Record
from glowshop_service.runs.watching import Watching

Result = TypeVar("Result")

_GATHERING_SECONDS = 0.03
_RELEASE_POLL_SECONDS = 0.25


class Watches:
    """Each public method but `close` handles the RPC of its name."""

    def __init__(self, stored: StoredRuns, max_watchers: int) -> None:
        self._stored = stored
        self._max_watchers = max_watchers
        self._watching = Watching(stored.store, stored.query)
        self._watchers = 0
        self._gatherings: dict[Hashable, asyncio.Task[Any]] = {}
        self._closed = False
        metrics.watchers.set_function(lambda: self._watchers)

    async def close(self) -> None:
        """End every watch."""
        self._closed = True
        await self._watching.close()

    async def watch_run(self, request: WatchRunRequest, _: Call) -> AsyncGenerator[WatchRunResponse]:
        with self._counted():
            record = await self._find(request.run_id, request.include_schedules)
            if record.ended and not request.include_schedules:
                record = await self._find(request.run_id, with_schedule=True)
            states = self._watching.follow(record, request.include_schedules)
            async with contextlib.aclosing(states):
                async for state in states:
                    yield state

    async def watch_released_run(
        self, request: WatchReleasedRunRequest, _: Call
    ) -> AsyncGenerator[WatchReleasedRunResponse]:
        check_name("plant", request.plant)

        async def read() -> tuple[tuple[int, int] | None, WatchReleasedRunResponse]:
            if record := await self._stored.released(request.plant, request.include_instance):
                return (record.key, record.revision), WatchReleasedRunResponse(run=record.run)
            return None, WatchReleasedRunResponse()

        with self._counted():
            while True:
                sent, response = await self._together(
                    ("release", request.plant, request.include_instance), read
                )
                yield response
                while (await self._next_releases()).get(request.plant) == sent:
                    pass

    @contextlib.contextmanager
    def _counted(self) -> Iterator[None]:
        if self._watchers >= self._max_watchers:
            raise RefusalError(
                StatusCode.RESOURCE_EXHAUSTED, f"This node serves at most {self._max_watchers} watchers."
            )
        self._watchers += 1
        try:
            yield
        finally:
            self._watchers -= 1

    async def _find(self, run_id: str, with_schedule: bool) -> Record:
        return await self._together(
            ("run", run_id, with_schedule), lambda: self._stored.find(run_id, with_schedule=with_schedule)
        )

    async def _next_releases(self) -> dict[str, tuple[int, int]]:
        if self._closed:
            raise shutting_down()
        return await self._together(
            "releases", lambda: self._stored.query(self._stored.store.releases), _RELEASE_POLL_SECONDS
        )

    async def _together(
        self, key: Hashable, ask: Callable[[], Awaitable[Result]], delay: float = _GATHERING_SECONDS
    ) -> Result:
        """Watchers that ask at once share one query. It starts after the last, so none gets old news."""

        async def gather_then_ask() -> Result:
            await asyncio.sleep(delay)
            del self._gatherings[key]
            return await ask()

        if key not in self._gatherings:
            self._gatherings[key] = asyncio.create_task(gather_then_ask())
        gathering: asyncio.Task[Result] = self._gatherings[key]
        return await asyncio.shield(gathering)
