"""The RPCs that start from a stored run: revising it, promising an order, finding remedies and comparing."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing

from grpc import StatusCode

import glowshop_solver
from glowshop.v1 import planning_pb2 as api
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.run_pb2 import RUN_STATE_FAILED, Run
from glowshop_service.api.calls import Call
from glowshop_service.api.stored_runs import StoredRuns
from glowshop_service.refusal import RefusalError, invalid
from glowshop_service.solving.searches import Searches
from glowshop_service.solving.stream import require_valid
from glowshop_service.solving.turns import Turn, take_turn
from glowshop_solver.planning.naming import revision_name
from glowshop_solver.stopping import stopped_by

_DEFAULT_REMEDY_SECONDS = 10


class Planning:
    """Each public method handles the RPC of its name."""

    def __init__(self, searches: Searches, runs: StoredRuns) -> None:
        self._searches = searches
        self._limits = searches.limits
        self._runs = runs

    async def revise_run(self, request: api.ReviseRunRequest, call: Call) -> api.ReviseRunResponse:
        if request.validate_only:
            run = await self._revised(call, request)
            await call.run(require_valid, run.instance, run.options)
        elif stored := await self._runs.retried(request):
            run = stored
        else:
            wanted = await self._revised(call, request)
            run = await self._runs.add(call, wanted, request)
            if wanted.instance.replan.accepted:
                run = await self._runs.finished_at_once(call, run)
        return api.ReviseRunResponse(run=run, warnings=run.warnings)

    async def promise_job(self, request: api.PromiseJobRequest, call: Call) -> api.PromiseJobResponse:
        self._limits.check_instance(Instance(jobs=[request.job]))
        run = await self._planned(request.run_id)
        promise = stopped_by(None)(glowshop_solver.promise)  # Its searches wind up their own threads.
        return await call.run(lambda: promise(run.instance, run.schedule, request, stop=call.left))

    async def suggest_remedies(
        self, request: api.SuggestRemediesRequest, call: Call
    ) -> AsyncGenerator[api.SuggestRemediesResponse]:
        seconds = request.time_limit.seconds + request.time_limit.nanos / 1e9
        if not request.HasField("time_limit"):
            seconds = _DEFAULT_REMEDY_SECONDS
        elif not 0 < seconds <= self._limits.time_limit:
            raise invalid("time_limit", "The time limit must be above zero, and within this server's limit.")
        await self._runs.find(request.run_id, with_schedule=False)
        loop = asyncio.get_running_loop()

        def work(turn: Turn[api.SuggestRemediesResponse]) -> api.SuggestRemediesResponse:
            # Only now, so that a call takes no memory while it waits for cores.
            run = asyncio.run_coroutine_threadsafe(self._planned(request.run_id), loop).result()
            result = glowshop_solver.suggest_remedies(
                run.instance,
                run.schedule,
                request.now,
                seconds=min(seconds, turn.seconds),
                threads=turn.threads,
                frozen_horizon=request.frozen_horizon if request.HasField("frozen_horizon") else None,
                on_progress=turn.post,
                stop=turn.stop,
            )
            if result.trials_done < result.trial_count:
                raise RefusalError(StatusCode.UNAVAILABLE, "The server is shutting down.")
            return result

        async with aclosing(take_turn(self._searches, call.deadline, work)) as responses:
            async for response in responses:
                yield response

    async def compare_runs(self, request: api.CompareRunsRequest, call: Call) -> api.CompareRunsResponse:
        base = await self._planned(request.base_run_id, "base_run_id")
        run = await self._planned(request.run_id)
        return await call.run(
            lambda: glowshop_solver.compare(base.instance, base.schedule, run.instance, run.schedule)
        )

    async def _revised(self, call: Call, request: api.ReviseRunRequest) -> Run:
        self._limits.check_instance(request.export)
        earlier = await self._planned(request.run_id)
        instance, warnings = await call.run(
            lambda: glowshop_solver.revise(earlier.instance, earlier.schedule, request)
        )
        run = Run(
            run_id=request.new_run_id,
            name=request.name or revision_name(request),
            plant=earlier.plant,
            parent_run_id=earlier.run_id,
            instance=instance,
            options=earlier.options,
            warnings=[*warnings, *request.warnings],
        )
        # A cost that was good enough for the earlier plant says nothing of this one.
        run.options.ClearField("target_objective")
        if request.HasField("options"):
            run.options.CopyFrom(request.options)
        return run

    async def _planned(self, run_id: str, field: str = "run_id") -> Run:
        run = await self._runs.read(run_id, field)
        if not run.HasField("schedule"):
            why = "failed without a schedule" if run.state == RUN_STATE_FAILED else "has no schedule yet"
            raise RefusalError(StatusCode.FAILED_PRECONDITION, f"Run {run_id!r} {why}.")
        return run
