"""The asyncio client."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable
from typing import Self, TypeVar

import grpc

from glowshop.client import _connection
from glowshop.client._errors import GlowshopError, translated_errors
from glowshop.client._resuming import ENDED, Outage, ended_early
from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.files_pb2 import ImportOptions
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.run_pb2 import Run, RunState
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from glowshop.v1.search_pb2 import Progress, SolveOptions

Request = TypeVar("Request")
Response = TypeVar("Response")


class AsyncClient:
    """`Client` for asyncio, with the same methods. Cancelling a task cancels its call."""

    def __init__(
        self,
        address: str = _connection.DEFAULT_ADDRESS,
        *,
        token: str | None = None,
        tls: _connection.Tls | None = None,
        timeout: float | None = 60,
    ) -> None:
        self._metadata = _connection.metadata(token)
        self._timeout = timeout
        options = _connection.channel_options(address)
        if tls:
            self._channel = grpc.aio.secure_channel(address, _connection.credentials(tls), options)
        else:
            self._channel = grpc.aio.insecure_channel(address, options)
        self._stub = SchedulerServiceStub(self._channel)
        self._closed = False

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.close()

    async def close(self) -> None:
        self._closed = True
        await self._channel.close()

    async def solve(
        self,
        instance: Instance,
        options: SolveOptions | None = None,
        *,
        on_progress: Callable[[Progress], object] | None = None,
        timeout: float | None = None,
    ) -> Schedule:
        request = api.SolveRequest(instance=instance, options=options)
        call = self._stub.Solve(request, timeout=timeout, metadata=self._metadata)
        schedule = None
        try:
            with translated_errors():
                async for response in call:
                    if response.HasField("schedule"):
                        schedule = response.schedule
                    elif on_progress and response.HasField("progress"):
                        on_progress(response.progress)
        finally:
            call.cancel()
        if schedule is None:
            raise ended_early()
        return schedule

    async def validate_instance(self, instance: Instance) -> list[api.Violation]:
        request = api.ValidateInstanceRequest(instance=instance)
        return list((await self._call(self._stub.ValidateInstance, request)).violations)

    async def check_schedule(self, instance: Instance, schedule: Schedule) -> api.CheckScheduleResponse:
        return await self._call(
            self._stub.CheckSchedule, api.CheckScheduleRequest(instance=instance, schedule=schedule)
        )

    async def create_run(
        self, instance: Instance, options: SolveOptions | None = None, *, run_id: str = ""
    ) -> Run:
        request = api.CreateRunRequest(run_id=run_id, instance=instance, options=options)
        return (await self._call(self._stub.CreateRun, request)).run

    async def get_run(self, run_id: str, *, include_instance: bool = False) -> Run:
        request = api.GetRunRequest(run_id=run_id, include_instance=include_instance)
        return (await self._call(self._stub.GetRun, request)).run

    async def watch_run(
        self, run_id: str, *, include_schedules: bool = False, patience: float = 120
    ) -> AsyncGenerator[Run, None]:
        request = api.WatchRunRequest(run_id=run_id, include_schedules=include_schedules)
        outage, ended = Outage(patience), False
        while not ended:
            call = self._stub.WatchRun(request, metadata=self._metadata)
            try:
                with translated_errors():
                    async for response in call:
                        outage.end()
                        ended = response.run.state in ENDED
                        yield response.run
                if not ended:
                    raise ended_early()
            except GlowshopError as error:
                if self._closed:
                    raise
                await asyncio.sleep(outage.pause_after(error))
            finally:
                call.cancel()

    async def stop_run(self, run_id: str) -> Run:
        return (await self._call(self._stub.StopRun, api.StopRunRequest(run_id=run_id))).run

    async def list_runs(
        self, *, states: Iterable[RunState.ValueType] = (), run_id_prefix: str = "", page_size: int = 0
    ) -> AsyncIterator[Run]:
        request = api.ListRunsRequest(states=states, run_id_prefix=run_id_prefix, page_size=page_size)
        while True:
            page = await self._call(self._stub.ListRuns, request)
            for run in page.runs:
                yield run
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    async def delete_run(self, run_id: str) -> None:
        await self._call(self._stub.DeleteRun, api.DeleteRunRequest(run_id=run_id))

    async def import_instance(
        self, source: api.InputFile | str, options: ImportOptions | None = None
    ) -> api.ImportInstanceResponse:
        if isinstance(source, str):
            request = api.ImportInstanceRequest(example=source, options=options)
        else:
            request = api.ImportInstanceRequest(file=source, options=options)
        return await self._call(self._stub.ImportInstance, request)

    async def export_schedule(
        self, instance: Instance, schedule: Schedule, format: api.ExportFormat.ValueType
    ) -> bytes:
        request = api.ExportScheduleRequest(instance=instance, schedule=schedule, format=format)
        return (await self._call(self._stub.ExportSchedule, request)).content

    async def list_examples(self) -> list[str]:
        return list((await self._call(self._stub.ListExamples, api.ListExamplesRequest())).names)

    async def list_closed_intervals(self, instance: Instance, end: int) -> list[api.ClosedIntervals]:
        request = api.ListClosedIntervalsRequest(instance=instance, end=end)
        return list((await self._call(self._stub.ListClosedIntervals, request)).machines)

    async def get_server_info(self) -> api.GetServerInfoResponse:
        return await self._call(self._stub.GetServerInfo, api.GetServerInfoRequest())

    async def _call(
        self, method: "grpc.aio.UnaryUnaryMultiCallable[Request, Response]", request: Request
    ) -> Response:
        with translated_errors():
            return await method(request, timeout=self._timeout, metadata=self._metadata)
