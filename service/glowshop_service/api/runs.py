"""The RPCs for durable runs. Any node answers for any run."""

import asyncio
import contextlib
import logging
import time
import uuid
from collections.abc import AsyncGenerator, Callable, Iterator
from typing import TypeVar

from grpc import StatusCode

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_UNSPECIFIED, Run, RunState
from glowshop_service import metrics
from glowshop_service.api.calls import Call
from glowshop_service.limits import Limits
from glowshop_service.refusal import RefusalError, invalid
from glowshop_service.runs.cluster import Cluster
from glowshop_service.runs.database import OUTAGES
from glowshop_service.runs.store import NO_SCHEDULE, Record
from glowshop_service.runs.watching import Watching
from glowshop_service.settings import Settings
from glowshop_service.solving.stream import require_valid
from glowshop_service.workers import Workers

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_LONGEST_ID = 128
_LONGEST_NAME = 256
_DEFAULT_PAGE, _LARGEST_PAGE = 50, 1000
_QUERY_SECONDS = 15
_STOP_SECONDS = 5
_GATHERING_SECONDS = 0.03


class Runs:
    """Each public method but `close` handles the RPC of its name."""

    def __init__(self, settings: Settings, limits: Limits, cluster: Cluster, workers: Workers) -> None:
        self._settings = settings
        self._limits = limits
        self._cluster = cluster
        self._store = cluster.store
        self._workers = workers
        self._queries = Workers("database", threads=4, backlog=settings.max_watchers + 1000)
        self._watching = Watching(self._store, self._query)
        self._watchers = 0
        self._gatherings: dict[tuple[str, bool], asyncio.Task[Record]] = {}
        metrics.watchers.set_function(lambda: self._watchers)

    async def close(self) -> None:
        """End every watch."""
        await self._watching.close()

    async def create_run(self, request: api.CreateRunRequest, _: Call) -> api.CreateRunResponse:
        _check_id("run_id", request.run_id)
        # A retry comes first: it must succeed even if the queue has filled up since.
        if request.run_id and (stored := await self._stored_already(request)):
            return api.CreateRunResponse(run=stored)
        self._limits.check_options(request.options)
        self._limits.check_instance(request.instance)
        await self._workers.run(require_valid, request.instance, request.options)
        if await self._query(self._store.count_queued) >= self._settings.max_queued_runs:
            raise RefusalError(
                StatusCode.RESOURCE_EXHAUSTED, f"The queue is full, at {self._settings.max_queued_runs} runs."
            )
        run = Run(
            run_id=request.run_id or str(uuid.uuid4()),
            state=RUN_STATE_QUEUED,
            instance_name=request.instance.name[:_LONGEST_NAME],
            options=request.options,
        )
        run.options.DiscardUnknownFields()
        run.create_time.GetCurrentTime()
        if not await self._query(self._store.insert, run, request.instance, self._cluster.queue.enqueue):
            if stored := await self._stored_already(request):
                return api.CreateRunResponse(run=stored)
            raise RefusalError(StatusCode.UNAVAILABLE, "A run of this id was just deleted; try again.")
        log.info("Run created", extra={"run_id": run.run_id})
        return api.CreateRunResponse(run=run)

    async def get_run(self, request: api.GetRunRequest, _: Call) -> api.GetRunResponse:
        record = await self._find(request.run_id)
        response = api.GetRunResponse(run=record.run)
        if request.include_instance:
            instance = await self._query(self._store.instance, record.key)
            if instance is None:
                raise _not_found(request.run_id)
            response.run.instance.CopyFrom(instance)
        return response

    async def watch_run(self, request: api.WatchRunRequest, _: Call) -> AsyncGenerator[api.WatchRunResponse]:
        if self._watchers >= self._settings.max_watchers:
            raise RefusalError(
                StatusCode.RESOURCE_EXHAUSTED,
                f"This node serves at most {self._settings.max_watchers} watchers.",
            )
        self._watchers += 1
        try:
            record = await self._find_together(request.run_id, request.include_schedules)
            if record.ended and not request.include_schedules:
                record = await self._find_together(request.run_id, with_schedule=True)
            async with contextlib.aclosing(
                self._watching.follow(record, request.include_schedules)
            ) as states:
                async for state in states:
                    yield state
        finally:
            self._watchers -= 1

    async def stop_run(self, request: api.StopRunRequest, _: Call) -> api.StopRunResponse:
        record = await self._find(request.run_id, with_schedule=False)
        if not record.ended:
            await self._query(self._store.request_stop, record.key)
            log.info("Run asked to stop", extra={"run_id": request.run_id})
            # If a node has the run, it hears of this at its next checkpoint. Otherwise it falls to us.
            if record.run.state == RUN_STATE_QUEUED or not await self._ends_soon(record.key):
                await self._finish_here(record.key)
        return api.StopRunResponse(run=(await self._find(request.run_id)).run)

    async def list_runs(self, request: api.ListRunsRequest, _: Call) -> api.ListRunsResponse:
        _check_id("run_id_prefix", request.run_id_prefix)
        token, states = request.page_token, set(request.states)
        if request.page_size < 0:
            raise invalid("page_size", "The page size must not be negative.")
        if token and not (token.isascii() and token.isdigit() and len(token) < 19):
            raise invalid("page_token", "This is not the next_page_token of a page.")
        if RUN_STATE_UNSPECIFIED in states or not states <= set(RunState.values()):
            raise invalid("states", "Each state must be one that a run can be in.")
        size = min(request.page_size or _DEFAULT_PAGE, _LARGEST_PAGE)
        before = int(token) if token else None
        records = await self._query(self._store.page, size + 1, before, states, request.run_id_prefix)
        for record in records:
            record.run.ClearField("history")
        return api.ListRunsResponse(
            runs=[record.run for record in records[:size]],
            next_page_token=str(records[size - 1].key) if len(records) > size else "",
        )

    async def delete_run(self, request: api.DeleteRunRequest, _: Call) -> api.DeleteRunResponse:
        record = await self._find(request.run_id, with_schedule=False)
        if not record.ended:
            raise RefusalError(StatusCode.FAILED_PRECONDITION, "The run has not ended; stop it first.")
        await self._query(self._store.delete, record.key)
        log.info("Run deleted", extra={"run_id": request.run_id})
        return api.DeleteRunResponse()

    async def _stored_already(self, request: api.CreateRunRequest) -> Run | None:
        record = await self._query(self._store.find, request.run_id)
        instance = await self._query(self._store.instance, record.key) if record else None
        if record is None or instance is None:
            return None
        request.options.DiscardUnknownFields()
        if instance != request.instance or record.run.options != request.options:
            raise RefusalError(
                StatusCode.ALREADY_EXISTS,
                f"Run {request.run_id!r} exists, with another instance or other options.",
            )
        return record.run

    async def _ends_soon(self, key: int) -> bool:
        deadline = time.monotonic() + _STOP_SECONDS
        while time.monotonic() < deadline:
            await asyncio.sleep(0.05)
            record = await self._query(self._store.get, key, NO_SCHEDULE)
            if record is None or record.ended:
                return True
        return False

    async def _finish_here(self, key: int) -> None:
        with _unavailable_in_outage():
            ended = await self._workers.run(self._cluster.runner.finish_now, key)
        if ended:
            await self._query(self._cluster.queue.discard, key)
        else:
            await self._ends_soon(key)

    async def _find(self, run_id: str, *, with_schedule: bool = True) -> Record:
        if not run_id:
            raise invalid("run_id", "The run's id is required.")
        _check_id("run_id", run_id)
        record = await self._query(self._store.find, run_id, 0 if with_schedule else NO_SCHEDULE)
        if record is None:
            raise _not_found(run_id)
        return record

    async def _find_together(self, run_id: str, with_schedule: bool) -> Record:
        """Watchers that arrive at once share one query. It starts after the last, so none gets old news."""
        key = run_id, with_schedule

        async def gather_then_find() -> Record:
            await asyncio.sleep(_GATHERING_SECONDS)
            del self._gatherings[key]
            return await self._find(run_id, with_schedule=with_schedule)

        if key not in self._gatherings:
            self._gatherings[key] = asyncio.create_task(gather_then_find())
        return await asyncio.shield(self._gatherings[key])

    async def _query(self, function: Callable[..., Result], *arguments: object) -> Result:
        with _unavailable_in_outage():
            async with asyncio.timeout(_QUERY_SECONDS):
                while self._cluster.starting:
                    await asyncio.sleep(0.05)
                if not self._cluster.connected:
                    raise TimeoutError
                return await self._queries.run(function, *arguments)


@contextlib.contextmanager
def _unavailable_in_outage() -> Iterator[None]:
    try:
        yield
    except (TimeoutError, *OUTAGES):
        raise RefusalError(
            StatusCode.UNAVAILABLE, "The database is unavailable; try again shortly."
        ) from None


def _check_id(field: str, text: str) -> None:
    if len(text) > _LONGEST_ID or not text.isprintable():
        raise invalid(field, f"A run's id has at most {_LONGEST_ID} characters, all of them printable.")


def _not_found(run_id: str) -> RefusalError:
    return RefusalError(StatusCode.NOT_FOUND, f"There is no run {run_id!r}.")
