"""The asyncio client, from which scripts/generate-stubs makes the blocking one."""

import asyncio
from collections.abc import AsyncGenerator, AsyncIterator, Callable, Iterable
from datetime import datetime
from typing import Self, TypeVar

import grpc

from glowshop.client import _connection, _requests
from glowshop.client._errors import GlowshopError, translated_errors
from glowshop.client._resuming import ENDED, Outage, ReleaseNews, ended_early
from glowshop.v1 import mappings_pb2 as mappings
from glowshop.v1 import planning_pb2 as planning
from glowshop.v1 import release_pb2 as release
from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.changes_pb2 import Change
from glowshop.v1.files_pb2 import ExportInstanceRequest, ExportInstanceResponse, ImportOptions, Mapping
from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.run_pb2 import Run, RunState
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from glowshop.v1.search_pb2 import Progress, SolveOptions

Request = TypeVar("Request")
Response = TypeVar("Response")


class AsyncClient:
    """A connection to a Glowshop server, to be shared. A failed call raises GlowshopError.

    `timeout` is the deadline, in seconds, of every call that does not stream.
    """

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
        """Closes the connection and cancels its calls. Durable runs go on."""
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
        """Returns the best schedule, before `timeout` if given. An error in `on_progress` ends the search."""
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
        """What is wrong with an instance; empty when it is valid."""
        request = api.ValidateInstanceRequest(instance=instance)
        return list((await self._call(self._stub.ValidateInstance, request)).violations)

    async def check_schedule(self, instance: Instance, schedule: Schedule) -> api.CheckScheduleResponse:
        """What is wrong with any schedule or, if nothing is, the schedule with its costs."""
        return await self._call(
            self._stub.CheckSchedule, api.CheckScheduleRequest(instance=instance, schedule=schedule)
        )

    async def create_run(
        self,
        instance: Instance,
        options: SolveOptions | None = None,
        *,
        run_id: str = "",
        name: str = "",
        plant: str = "",
        warnings: Iterable[str] = (),
        retry_key: str = "",
    ) -> Run:
        """Stores a run and queues it. With a `run_id`, repeating the call is safe.

        `warnings`, such as those of `import_instance`, stay with the run. So do the server's own, such as
        that the plan starts in the past, which are also issued as GlowshopWarning.
        """
        request = api.CreateRunRequest(
            run_id=run_id,
            instance=instance,
            options=options,
            name=name,
            plant=plant,
            warnings=warnings,
            retry_key=retry_key,
        )
        response = await self._call(self._stub.CreateRun, request)
        _requests.warn(response.warnings)
        return response.run

    async def get_run(self, run_id: str, *, include_instance: bool = False) -> Run:
        """A run with its best schedule so far."""
        request = api.GetRunRequest(run_id=run_id, include_instance=include_instance)
        return (await self._call(self._stub.GetRun, request)).run

    async def watch_run(
        self, run_id: str, *, include_schedules: bool = False, patience: float = 120
    ) -> AsyncGenerator[Run, None]:
        """Yields a run's states until it has ended, resuming after outages of up to `patience` seconds."""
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
        """Ends a run early and keeps its best schedule."""
        return (await self._call(self._stub.StopRun, api.StopRunRequest(run_id=run_id))).run

    async def list_runs(
        self,
        *,
        states: Iterable[RunState.ValueType] = (),
        run_id_prefix: str = "",
        page_size: int = 0,
        plant: str | None = None,
        released_only: bool = False,
    ) -> AsyncIterator[Run]:
        """Yields the matching runs, newest first, and fetches pages as they are needed."""
        request = api.ListRunsRequest(
            states=states,
            run_id_prefix=run_id_prefix,
            page_size=page_size,
            plant=plant,
            released_only=released_only,
        )
        while True:
            page = await self._call(self._stub.ListRuns, request)
            for run in page.runs:
                yield run
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    async def delete_run(self, run_id: str, *, force: bool = False) -> None:
        """Removes a run that has ended; a plant's released run only with `force`."""
        await self._call(self._stub.DeleteRun, api.DeleteRunRequest(run_id=run_id, force=force))

    async def revise_run(
        self,
        run_id: str,
        now: int | datetime,
        changes: Iterable[Change] = (),
        *,
        export: Instance | None = None,
        followed_plan: bool | None = None,
        frozen_horizon: int | None = None,
        options: SolveOptions | None = None,
        new_run_id: str = "",
        name: str = "",
        validate_only: bool = False,
        warnings: Iterable[str] = (),
        retry_key: str = "",
    ) -> planning.ReviseRunResponse:
        """Queues a new run, made from an earlier one, the current time and what has changed."""
        request = _requests.revise_run(
            now,
            run_id=run_id,
            changes=changes,
            export=export,
            followed_plan=followed_plan,
            frozen_horizon=frozen_horizon,
            options=options,
            new_run_id=new_run_id,
            name=name,
            validate_only=validate_only,
            warnings=warnings,
            retry_key=retry_key,
        )
        return await self._call(self._stub.ReviseRun, request)

    async def promise_job(
        self,
        run_id: str,
        job: Job,
        now: int,
        *,
        product: str = "",
        quantity: float = 0,
        frozen_horizon: int = 0,
    ) -> planning.PromiseJobResponse:
        """The earliest date found for a new order that makes no other order late, or later."""
        request = planning.PromiseJobRequest(
            run_id=run_id, job=job, now=now, product=product, quantity=quantity, frozen_horizon=frozen_horizon
        )
        return await self._call(self._stub.PromiseJob, request)

    async def suggest_remedies(
        self,
        run_id: str,
        now: int,
        *,
        time_limit: float | None = None,
        frozen_horizon: int | None = None,
        on_progress: Callable[[planning.SuggestRemediesResponse], object] | None = None,
    ) -> planning.SuggestRemediesResponse:
        """Tries overtime and more people on a run's bottlenecks for `time_limit` seconds, and ranks them."""
        request = _requests.suggest_remedies(run_id, now, time_limit, frozen_horizon)
        call = self._stub.SuggestRemedies(request, metadata=self._metadata)
        trials = planning.SuggestRemediesResponse()
        try:
            with translated_errors():
                async for response in call:
                    trials = response
                    if on_progress:
                        on_progress(trials)
        finally:
            call.cancel()
        return trials

    async def compare_runs(self, base_run_id: str, run_id: str) -> planning.CompareRunsResponse:
        """How a run differs from a base run."""
        request = planning.CompareRunsRequest(base_run_id=base_run_id, run_id=run_id)
        return await self._call(self._stub.CompareRuns, request)

    async def rename_run(self, run_id: str, name: str) -> Run:
        """Changes what people call a run."""
        request = release.RenameRunRequest(run_id=run_id, name=name)
        return (await self._call(self._stub.RenameRun, request)).run

    async def release_run(self, run_id: str, replaces: str = "", *, accept_losses: bool = False) -> Run:
        """Makes a run the one that its plant works to, if `replaces` is the id of the one that is so now.

        Without `accept_losses`, a run is refused that lacks orders, reports or promises of that one.
        """
        request = release.ReleaseRunRequest(
            run_id=run_id, replaces_run_id=replaces, accept_losses=accept_losses
        )
        return (await self._call(self._stub.ReleaseRun, request)).run

    async def get_released_run(self, plant: str = "", *, include_instance: bool = False) -> Run | None:
        """The run that a plant works to, if it has one."""
        request = release.GetReleasedRunRequest(plant=plant, include_instance=include_instance)
        response = await self._call(self._stub.GetReleasedRun, request)
        return response.run if response.HasField("run") else None

    async def watch_released_run(
        self, plant: str = "", *, include_instance: bool = False, patience: float = 120
    ) -> AsyncGenerator[Run, None]:
        """Yields a plant's released run, and again after each release or new name. Resumes as `watch_run`."""
        request = release.WatchReleasedRunRequest(plant=plant, include_instance=include_instance)
        outage, news = Outage(patience), ReleaseNews()
        while True:
            call = self._stub.WatchReleasedRun(request, metadata=self._metadata)
            try:
                with translated_errors():
                    async for response in call:
                        outage.end()
                        if run := news.take(response):
                            yield run
                raise ended_early()
            except GlowshopError as error:
                if self._closed:
                    raise
                await asyncio.sleep(outage.pause_after(error))
            finally:
                call.cancel()

    async def import_instance(
        self,
        source: _requests.File | str,
        options: ImportOptions | None = None,
        *,
        more_files: Iterable[_requests.File] = (),
        preview: bool = False,
        plant: str = "",
    ) -> api.ImportInstanceResponse:
        """Has the server read a planner's file, as a Path or an InputFile. A string names an example.

        Unless the options hold a mapping, the plant's saved one is used that fits the files.
        """
        request = _requests.import_instance(source, options, more_files, preview, plant)
        return await self._call(self._stub.ImportInstance, request)

    async def save_mapping(
        self, name: str, mapping: Mapping, *, plant: str = ""
    ) -> mappings.SaveMappingResponse:
        """Keeps a mapping for a plant's imports, in place of any of that name or for the same export."""
        request = mappings.SaveMappingRequest(plant=plant, name=name, mapping=mapping)
        return await self._call(self._stub.SaveMapping, request)

    async def list_mappings(self, plant: str = "") -> list[mappings.SavedMapping]:
        """A plant's saved mappings, newest first."""
        response = await self._call(self._stub.ListMappings, mappings.ListMappingsRequest(plant=plant))
        return list(response.saved_mappings)

    async def delete_mapping(self, name: str, *, plant: str = "") -> None:
        """Removes a saved mapping."""
        await self._call(self._stub.DeleteMapping, mappings.DeleteMappingRequest(plant=plant, name=name))

    async def export_instance(self, instance: Instance | None = None) -> ExportInstanceResponse:
        """Has the server write a plant as a workbook or, without one, the template."""
        return await self._call(self._stub.ExportInstance, ExportInstanceRequest(instance=instance))

    async def export_schedule(
        self, instance: Instance, schedule: Schedule, format: api.ExportFormat.ValueType
    ) -> bytes:
        """Has the server write a schedule as a table, a report or a chart."""
        request = api.ExportScheduleRequest(instance=instance, schedule=schedule, format=format)
        return (await self._call(self._stub.ExportSchedule, request)).content

    async def list_examples(self) -> list[str]:
        """The names that `import_instance` takes."""
        return list((await self._call(self._stub.ListExamples, api.ListExamplesRequest())).names)

    async def list_closed_intervals(self, instance: Instance, end: int) -> list[api.ClosedIntervals]:
        """When each machine does no work between time 0 and `end`."""
        request = api.ListClosedIntervalsRequest(instance=instance, end=end)
        return list((await self._call(self._stub.ListClosedIntervals, request)).machines)

    async def get_server_info(self) -> api.GetServerInfoResponse:
        """The server's version, and whether this client may write."""
        return await self._call(self._stub.GetServerInfo, api.GetServerInfoRequest())

    async def _call(
        self, method: "grpc.aio.UnaryUnaryMultiCallable[Request, Response]", request: Request
    ) -> Response:
        with translated_errors():
            return await method(request, timeout=self._timeout, metadata=self._metadata)
