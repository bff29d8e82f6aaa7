"""Follows runs for any number of watchers, at the cost of one query a tick for the whole node."""

import asyncio
import contextlib
import time
from collections.abc import AsyncGenerator, Awaitable, Callable
from dataclasses import dataclass, field
from typing import Any

from grpc import StatusCode

from glowshop.v1.scheduler_service_pb2 import WatchRunResponse
from glowshop_service.refusal import RefusalError, shutting_down
from glowshop_service.runs.record import UNFINISHED, Record
from glowshop_service.runs.store import NO_SCHEDULE, Store

_TICK = 0.1
# Progress for all of a node's watchers together, so that an audience cannot take the search's CPU.
# A change of state is sent regardless.
_MESSAGES_PER_SECOND = 100


class _News:
    """One state of a run, as the messages that all its watchers share."""

    def __init__(self, record: Record, before: "_News | None" = None) -> None:
        self.revision = record.revision
        self.state = record.run.state
        self.ended = record.ended
        self.schedule_revision = record.schedule_revision
        self.full = WatchRunResponse(run=record.run)
        self.brief = WatchRunResponse(run=record.run)
        self.brief.run.ClearField("schedule")
        if before and before.schedule_revision and not record.schedule_revision:
            self.schedule_revision = before.schedule_revision
            self.full.run.schedule.CopyFrom(before.full.run.schedule)


@dataclass
class _Feed:
    news: _News
    error: Exception | None = None
    watchers: dict[asyncio.Event, bool] = field(default_factory=dict)
    """Each watcher's bell, and whether it wants schedules."""

    def ring(self) -> None:
        for bell in self.watchers:
            bell.set()


class Watching:
    """Lives on the event loop. `query` runs a method of the store off it."""

    def __init__(self, store: Store, query: Callable[..., Awaitable[Any]]) -> None:
        self._store = store
        self._query = query
        self._feeds: dict[int, _Feed] = {}
        self._polling: asyncio.Task[None] | None = None
        self._closed = False

    async def follow(self, first: Record, include_schedules: bool) -> AsyncGenerator[WatchRunResponse]:
        """Yield the run as it was read, then its later states, until it ends. Holds only the latest."""
        if self._closed:
            raise shutting_down()
        news = _News(first)
        feed = self._feeds.setdefault(first.key, _Feed(news))
        bell = asyncio.Event()
        feed.watchers[bell] = include_schedules
        if self._polling is None or self._polling.done():
            self._polling = asyncio.create_task(self._poll())
        sent_schedule = 0
        try:
            while True:
                with_schedule = news.ended or (include_schedules and news.schedule_revision > sent_schedule)
                yield news.full if with_schedule else news.brief
                if news.ended:
                    return
                sent_schedule = max(sent_schedule, news.schedule_revision)
                while feed.news.revision <= news.revision:
                    if feed.error:
                        raise feed.error
                    await bell.wait()
                    bell.clear()
                news = feed.news
        finally:
            del feed.watchers[bell]
            if not feed.watchers and self._feeds.get(first.key) is feed:
                del self._feeds[first.key]

    async def close(self) -> None:
        """Pass on what has just happened, then send the watchers to another node."""
        self._closed = True
        if self._polling:
            self._polling.cancel()
        with contextlib.suppress(RefusalError, TimeoutError):
            async with asyncio.timeout(1):
                await self._refresh(progress_is_due=True)
        for key in list(self._feeds):
            self._end(key, shutting_down())

    async def _poll(self) -> None:
        last_progress = time.monotonic()
        while self._feeds:
            await asyncio.sleep(_TICK)
            audience = sum(len(feed.watchers) for feed in self._feeds.values())
            due = time.monotonic() - last_progress >= audience / _MESSAGES_PER_SECOND
            if due:
                last_progress = time.monotonic()
            try:
                await self._refresh(progress_is_due=due)
            except Exception as error:
                for key in list(self._feeds):
                    self._end(key, error)

    async def _refresh(self, *, progress_is_due: bool) -> None:
        feeds = self._feeds.copy()
        if not feeds:
            return
        revisions = await self._query(self._store.revisions, list(feeds))
        for key, feed in feeds.items():
            record = None
            if key in revisions:
                revision, state = revisions[key]
                if revision <= feed.news.revision or not (progress_is_due or state != feed.news.state):
                    continue
                wants_schedule = state not in UNFINISHED or any(feed.watchers.values())
                after = feed.news.schedule_revision if wants_schedule else NO_SCHEDULE
                record = await self._query(self._store.get, key, after)
                if record and record.ended and not wants_schedule:
                    continue  # It ended just now: read it with its schedule at the next tick.
            if record is None:
                self._end(key, RefusalError(StatusCode.NOT_FOUND, "The run has been deleted."))
            else:
                feed.news = _News(record, feed.news)
                feed.ring()

    def _end(self, key: int, error: Exception) -> None:
        if feed := self._feeds.pop(key, None):
            feed.error = error
            feed.ring()
