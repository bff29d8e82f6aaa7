"""The RPCs that create, read, stop and remove durable runs."""

import asyncio
import logging
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

from grpc import StatusCode

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_UNSPECIFIED, Run, RunState
from glowshop_service.api.calls import Call
from glowshop_service.api.stored_runs import StoredRuns, check_id, check_name, unavailable_in_outage
from glowshop_service.refusal import RefusalError, invalid
from glowshop_service.runs.cluster import Cluster
from glowshop_service.runs.store import NO_SCHEDULE, Selection
from glowshop_solver.planning.past import past_start_warnings

log = logging.getLogger(__name__)

_DEFAULT_PAGE, _LARGEST_PAGE = 50, 1000
_STOP_SECONDS = 5


class Runs:
    """Each public method handles the RPC of its name."""

    def __init__(self, stored: StoredRuns, cluster: Cluster) -> None:
        self._stored = stored
        self._store = stored.store
        self._query = stored.query
        self._cluster = cluster
        # StopRun mostly waits, so it takes no turn in a line.
        self._stoppers = ThreadPoolExecutor(2, thread_name_prefix="stopping")

    async def create_run(self, request: api.CreateRunRequest, call: Call) -> api.CreateRunResponse:
        wanted = Run(
            run_id=request.run_id,
            name=request.name,
            plant=request.plant,
            options=request.options,
            instance=request.instance,
            warnings=request.warnings,
        )
        run = await self._stored.add(call, wanted, request)
        return api.CreateRunResponse(
            run=run, warnings=past_start_warnings(request.instance, datetime.now(UTC))
        )

    async def get_run(self, request: api.GetRunRequest, _: Call) -> api.GetRunResponse:
        if request.include_instance:
            return api.GetRunResponse(run=await self._stored.read(request.run_id))
        return api.GetRunResponse(run=(await self._stored.find(request.run_id)).run)

    async def stop_run(self, request: api.StopRunRequest, _: Call) -> api.StopRunResponse:
        record = await self._stored.find(request.run_id, with_schedule=False)
        if not record.ended:
            await self._query(self._store.request_stop, record.key)
            log.info("Run asked to stop", extra={"run_id": request.run_id})
            # If a node has the run, it hears of this at its next checkpoint. Otherwise it falls to us.
            if record.run.state == RUN_STATE_QUEUED or not await self._ends_soon(record.key):
                await self._finish_here(record.key)
        return api.StopRunResponse(run=(await self._stored.find(request.run_id)).run)

    async def list_runs(self, request: api.ListRunsRequest, _: Call) -> api.ListRunsResponse:
        if request.page_size < 0:
            raise invalid("page_size", "The page size must not be negative.")
        size = min(request.page_size or _DEFAULT_PAGE, _LARGEST_PAGE)
        records = await self._query(self._store.page, size + 1, _selection(request))
        for record in records:
            record.run.ClearField("history")
        return api.ListRunsResponse(
            runs=[record.run for record in records[:size]],
            next_page_token=str(records[size - 1].key) if len(records) > size else "",
        )

    async def delete_run(self, request: api.DeleteRunRequest, _: Call) -> api.DeleteRunResponse:
        record = await self._stored.find(request.run_id, with_schedule=False)
        if not record.ended:
            raise RefusalError(StatusCode.FAILED_PRECONDITION, "The run has not ended; stop it first.")
        deleted = await self._query(self._store.delete, record.key, request.force)
        kept = None if deleted else await self._query(self._store.get, record.key, NO_SCHEDULE)
        if kept:
            raise RefusalError(
                StatusCode.FAILED_PRECONDITION,
                "The run is its plant's released run; release another first, or force the deletion.",
            )
        log.info("Run deleted", extra={"run_id": request.run_id})
        return api.DeleteRunResponse()

    async def _ends_soon(self, key: int) -> bool:
        deadline = time.monotonic() + _STOP_SECONDS
        while time.monotonic() < deadline:
            await asyncio.sleep(0.05)
            record = await self._query(self._store.get, key, NO_SCHEDULE)
            if record is None or record.ended:
                return True
        return False

    async def _finish_here(self, key: int) -> None:
        with unavailable_in_outage():
            ended = await asyncio.wrap_future(self._stoppers.submit(self._cluster.runner.finish_now, key))
        if ended:
            await self._query(self._cluster.queue.discard, key)
        else:
            await self._ends_soon(key)


def _selection(request: api.ListRunsRequest) -> Selection:
    check_id("run_id_prefix", request.run_id_prefix)
    check_name("plant", request.plant)
    token, states = request.page_token, set(request.states)
    if token and not (token.isascii() and token.isdigit() and len(token) < 19):
        raise invalid("page_token", "This is not the next_page_token of a page.")
    if RUN_STATE_UNSPECIFIED in states or not states <= set(RunState.values()):
        raise invalid("states", "Each state must be one that a run can be in.")
    return Selection(
        before_key=int(token) if token else None,
        states=states,
        id_prefix=request.run_id_prefix,
        plant=request.plant if request.HasField("plant") else None,
        released_only=request.released_only,
    )
