"""The blocking client."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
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


class Client:
    """A connection to a Glowshop server, which threads may share. A failed call raises GlowshopError.

    `timeout` is the deadline, in seconds, of every call but `solve` and `watch_run`.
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
            self._channel = grpc.secure_channel(address, _connection.credentials(tls), options)
        else:
            self._channel = grpc.insecure_channel(address, options)
        self._stub = SchedulerServiceStub(self._channel)
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connection and cancels its calls. Durable runs go on."""
        self._closed = True
        self._channel.close()

    def solve(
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
                for response in call:
                    if response.HasField("schedule"):
                        schedule = response.schedule
                    elif on_progress and response.HasField("progress"):
                        on_progress(response.progress)
        finally:
            call.cancel()
        if schedule is None:
            raise ended_early()
        return schedule

    def validate_instance(self, instance: Instance) -> list[api.Violation]:
        """What is wrong with an instance; empty when it is valid."""
        request = api.ValidateInstanceRequest(instance=instance)
        return list(self._call(self._stub.ValidateInstance, request).violations)

    def check_schedule(self, instance: Instance, schedule: Schedule) -> api.CheckScheduleResponse:
        """What is wrong with any schedule or, if nothing is, the schedule with its costs."""
        return self._call(
            self._stub.CheckSchedule, api.CheckScheduleRequest(instance=instance, schedule=schedule)
        )

    def create_run(self, instance: Instance, options: SolveOptions | None = None, *, run_id: str = "") -> Run:
        """Stores a run and queues it. With a `run_id`, repeating the call is safe."""
        request = api.CreateRunRequest(run_id=run_id, instance=instance, options=options)
        return self._call(self._stub.CreateRun, request).run

    def get_run(self, run_id: str, *, include_instance: bool = False) -> Run:
        """A run with its best schedule so far."""
        request = api.GetRunRequest(run_id=run_id, include_instance=include_instance)
        return self._call(self._stub.GetRun, request).run

    def watch_run(
        self, run_id: str, *, include_schedules: bool = False, patience: float = 120
    ) -> Generator[Run, None, None]:
        """Yields a run's states until it has ended, resuming after outages of up to `patience` seconds."""
        request = api.WatchRunRequest(run_id=run_id, include_schedules=include_schedules)
        outage, ended = Outage(patience), False
        while not ended:
            call = self._stub.WatchRun(request, metadata=self._metadata)
            try:
                with translated_errors():
                    for response in call:
                        outage.end()
                        ended = response.run.state in ENDED
                        yield response.run
                if not ended:
                    raise ended_early()
            except GlowshopError as error:
                if self._closed:
                    raise
                time.sleep(outage.pause_after(error))
            finally:
                call.cancel()

    def stop_run(self, run_id: str) -> Run:
        """Ends a run early and keeps its best schedule."""
        return self._call(self._stub.StopRun, api.StopRunRequest(run_id=run_id)).run

    def list_runs(
        self, *, states: Iterable[RunState.ValueType] = (), run_id_prefix: str = "", page_size: int = 0
    ) -> Iterator[Run]:
        """Yields the matching runs, newest first, and fetches pages as they are needed."""
        request = api.ListRunsRequest(states=states, run_id_prefix=run_id_prefix, page_size=page_size)
        while True:
            page = self._call(self._stub.ListRuns, request)
            yield from page.runs
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    def delete_run(self, run_id: str) -> None:
        """Removes a run that has ended."""
        self._call(self._stub.DeleteRun, api.DeleteRunRequest(run_id=run_id))

    def import_instance(
        self, source: api.InputFile | str, options: ImportOptions | None = None
    ) -> api.ImportInstanceResponse:
        """Has the server read a planner's file, or the example with that name."""
        if isinstance(source, str):
            request = api.ImportInstanceRequest(example=source, options=options)
        else:
            request = api.ImportInstanceRequest(file=source, options=options)
        return self._call(self._stub.ImportInstance, request)

    def export_schedule(
        self, instance: Instance, schedule: Schedule, format: api.ExportFormat.ValueType
    ) -> bytes:
        """Has the server write a schedule as a table, a report or a chart."""
        request = api.ExportScheduleRequest(instance=instance, schedule=schedule, format=format)
        return self._call(self._stub.ExportSchedule, request).content

    def list_examples(self) -> list[str]:
        """The names that `import_instance` takes."""
        return list(self._call(self._stub.ListExamples, api.ListExamplesRequest()).names)

    def list_closed_intervals(self, instance: Instance, end: int) -> list[api.ClosedIntervals]:
        """When each machine does no work between time 0 and `end`."""
        request = api.ListClosedIntervalsRequest(instance=instance, end=end)
        return list(self._call(self._stub.ListClosedIntervals, request).machines)

    def get_server_info(self) -> api.GetServerInfoResponse:
        """The server's version, and whether this client may write."""
        return self._call(self._stub.GetServerInfo, api.GetServerInfoRequest())

    def _call(self, method: "grpc.UnaryUnaryMultiCallable[Request, Response]", request: Request) -> Response:
        with translated_errors():
            return method(request, timeout=self._timeout, metadata=self._metadata)
