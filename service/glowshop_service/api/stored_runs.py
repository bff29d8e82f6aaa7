"""The store as handlers see it: from the event loop, and with its failures as refusals."""

import asyncio
import contextlib
import hashlib
import logging
import unicodedata
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from typing import TypeVar

from grpc import StatusCode

from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.run_pb2 import RUN_STATE_QUEUED, Run
from glowshop.v1.scheduler_service_pb2 import CreateRunRequest
from glowshop_service.api.calls import Call
from glowshop_service.limits import Limits
from glowshop_service.refusal import RefusalError, invalid
from glowshop_service.runs.cluster import Cluster
from glowshop_service.runs.outages import OUTAGES
from glowshop_service.runs.record import Record
from glowshop_service.runs.store import NO_SCHEDULE
from glowshop_service.settings import Settings
from glowshop_service.solving.stream import require_valid
from glowshop_solver.planning.past import past_start_warnings
from glowshop_solver.stopping import stopped_by

log = logging.getLogger(__name__)

Result = TypeVar("Result")
Request = CreateRunRequest | ReviseRunRequest

_LONGEST_ID = 128
_LONGEST_NAME = 256
# Every checkpoint rewrites a run's warnings, and every listing holds them.
_MOST_WARNINGS, _LONGEST_WARNING = 50, 1000
_QUERY_SECONDS = 15


class StoredRuns:
    """Any node answers for any run."""

    def __init__(self, settings: Settings, limits: Limits, cluster: Cluster) -> None:
        self.store = cluster.store
        self._max_queued = settings.max_queued_runs
        self._limits = limits
        self._cluster = cluster
        self._queries = ThreadPoolExecutor(4, thread_name_prefix="database")

    async def query(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Call a method of the store off the event loop."""
        with unavailable_in_outage():
            async with asyncio.timeout(_QUERY_SECONDS):
                while self._cluster.starting:
                    await asyncio.sleep(0.05)
                if not self._cluster.readable:
                    raise TimeoutError
                return await asyncio.wrap_future(self._queries.submit(function, *arguments))

    async def find(self, run_id: str, *, with_schedule: bool = True, field: str = "run_id") -> Record:
        """The run whose id stands in this field of a request."""
        if not run_id:
            raise invalid(field, "The run's id is required.")
        check_id(field, run_id)
        record = await self.query(self.store.find, run_id, 0 if with_schedule else NO_SCHEDULE)
        if record is None:
            raise _not_found(run_id)
        return record

    async def read(self, run_id: str, field: str = "run_id") -> Run:
        """Like `find`, the whole run: with its schedule, if it has one, and its instance."""
        record = await self.find(run_id, field=field)
        if not await self._attach_instance(record):
            raise _not_found(run_id)
        return record.run

    async def released(self, plant: str, with_instance: bool) -> Record | None:
        """The plant's released run, with its schedule."""
        while True:  # The run may be replaced and deleted between the two queries.
            record = await self.query(self.store.find_released, plant)
            if record is None or not with_instance or await self._attach_instance(record):
                return record

    async def retried(self, request: ReviseRunRequest) -> Run | None:
        """The run that this very request has made before, if the id is taken."""
        check_id("new_run_id", run_id := request.new_run_id)
        record = await self.query(self.store.find, run_id) if run_id else None
        if record and record.request_digest != _digest(request):
            raise RefusalError(StatusCode.ALREADY_EXISTS, f"Run {run_id!r} exists, from another request.")
        return record.run if record else None

    async def add(self, call: Call, wanted: Run, request: Request) -> Run:
        """Store and queue a run with this id, name, plant, parent, options, instance and warnings.

        A retry gets the stored run. It is known by its key, a revision's request or a new run's content.
        """
        check_id("run_id", wanted.run_id)
        check_name("name", wanted.name)
        check_name("plant", wanted.plant)
        wanted.options.DiscardUnknownFields()
        # A retry comes first: it must succeed even if the queue has filled up since.
        if stored := await self._stored_already(wanted, request):
            return stored
        self._limits.check_options(wanted.options)
        self._limits.check_instance(wanted.instance)
        await call.run(require_valid, wanted.instance, wanted.options)
        warnings = [*past_start_warnings(wanted.instance, datetime.now(UTC)), *wanted.warnings]
        if await self.query(self.store.count_queued) >= self._max_queued:
            raise RefusalError(
                StatusCode.RESOURCE_EXHAUSTED, f"The queue is full, at {self._max_queued} runs."
            )
        if not self._cluster.writable:
            raise RefusalError(
                StatusCode.UNAVAILABLE, "The database is read-only or full; the server's log has the details."
            )
        run = Run(
            run_id=wanted.run_id or str(uuid.uuid4()),
            state=RUN_STATE_QUEUED,
            name=wanted.name,
            plant=wanted.plant,
            parent_run_id=wanted.parent_run_id,
            instance_name=wanted.instance.name[:_LONGEST_NAME],
            options=wanted.options,
            warnings=_shortened(warnings),
        )
        run.create_time.GetCurrentTime()
        digest = _digest(request)
        if not await self.query(self.store.insert, run, wanted.instance, digest, self._cluster.queue.enqueue):
            if stored := await self._stored_already(wanted, request):
                return stored
            raise RefusalError(StatusCode.UNAVAILABLE, "A run of this id was just deleted; try again.")
        log.info("Run created", extra={"run_id": run.run_id})
        return run

    async def finished_at_once(self, call: Call, run: Run) -> Run:
        """End a new run that needs no search, and so no cores. If that fails, it waits in the queue."""
        with contextlib.suppress(RefusalError, *OUTAGES):
            record = await self.find(run.run_id, with_schedule=False)
            # The run is stored, so it must end well even if its caller leaves.
            await call.run(stopped_by(None)(self._cluster.runner.finish_now), record.key)
            return (await self.find(run.run_id)).run
        return run

    async def _stored_already(self, wanted: Run, request: Request) -> Run | None:
        if isinstance(request, ReviseRunRequest):
            return await self.retried(request)
        record = await self.query(self.store.find, wanted.run_id) if wanted.run_id else None
        if record and request.retry_key and record.request_digest == _digest(request):
            return record.run
        instance = await self.query(self.store.instance, record.key) if record else None
        if record is None or instance is None:
            return None
        # The name does not count, as it may have been changed since.
        if (instance, record.run.options, record.run.plant) != (
            wanted.instance,
            wanted.options,
            wanted.plant,
        ):
            raise RefusalError(
                StatusCode.ALREADY_EXISTS,
                f"Run {wanted.run_id!r} exists, with another instance, other options or another plant.",
            )
        return record.run

    async def _attach_instance(self, record: Record) -> bool:
        instance = await self.query(self.store.instance, record.key)
        if instance is not None:
            record.run.instance.CopyFrom(instance)
        return instance is not None


@contextlib.contextmanager
def unavailable_in_outage() -> Iterator[None]:
    """Tell the caller to try again, if the database fails."""
    try:
        yield
    except (TimeoutError, *OUTAGES):
        raise RefusalError(
            StatusCode.UNAVAILABLE, "The database is unavailable; try again shortly."
        ) from None


def check_id(field: str, text: str) -> None:
    """Refuse what cannot be a run's id."""
    if len(text) > _LONGEST_ID or not text.isprintable():
        raise invalid(field, f"A run's id has at most {_LONGEST_ID} characters, all of them printable.")


def check_name(field: str, text: str) -> None:
    """Refuse what cannot name a run or a plant. Unlike in an id, any script's spaces and joiners pass."""
    if len(text) > _LONGEST_NAME or any(unicodedata.category(each) in ("Cc", "Zl", "Zp") for each in text):
        raise invalid(field, f"A name has at most {_LONGEST_NAME} printable characters, on one line.")


def _shortened(warnings: Iterable[str]) -> list[str]:
    distinct = list(dict.fromkeys(text for text in warnings if text))
    kept = [
        text if len(text) <= _LONGEST_WARNING else text[: _LONGEST_WARNING - 1] + "…"
        for text in distinct[:_MOST_WARNINGS]
    ]
    if others := len(distinct) - len(kept):
        kept.append(f"And {others:,} more.")
    return kept


def _digest(request: Request) -> bytes | None:
    if request.retry_key:
        return hashlib.sha256(request.retry_key.encode()).digest()
    if isinstance(request, CreateRunRequest):
        return None
    # Otherwise the entries of a map, such as labels, come in any order.
    return hashlib.sha256(request.SerializeToString(deterministic=True)).digest()


def _not_found(run_id: str) -> RefusalError:
    return RefusalError(StatusCode.NOT_FOUND, f"There is no run {run_id!r}.")
