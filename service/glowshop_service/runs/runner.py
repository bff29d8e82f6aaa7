"""Decides when this node takes a run, and finds it cores."""

import contextlib
import time
from collections.abc import Iterator

from glowshop.v1.run_pb2 import RUN_STATE_RUNNING
from glowshop_service.runs.attempt import Attempt
from glowshop_service.runs.heartbeats import Heartbeats
from glowshop_service.runs.outages import OUTAGES
from glowshop_service.runs.record import Record
from glowshop_service.runs.store import NO_SCHEDULE, Store
from glowshop_service.solving.searches import Search, Searches

_BUSY_NODE_PAUSE = 2.0  # Seconds.


class Runner:
    """Thread-safe; each run blocks the thread that carries it out."""

    def __init__(self, store: Store, searches: Searches, heartbeats: Heartbeats, max_attempts: int) -> None:
        self._store = store
        self._searches = searches
        self._heartbeats = heartbeats
        self._max_attempts = max_attempts
        self._present: set[object] = set()
        self._not_in_line: set[object] = set()
        self._last_offer = time.monotonic()

    @property
    def idle(self) -> bool:
        """Whether this node has no run in hand."""
        return not self._present

    def has_room(self) -> bool:
        """Whether to take a run from the queue now, rather than leave it to another node."""
        cores = self._searches.cores
        if self._searches.draining or not cores.total or self._not_in_line:
            return False
        # A node that Solve calls keep busy still offers now and then, or they could starve the queue.
        overdue = self.idle and time.monotonic() > self._last_offer + _BUSY_NODE_PAUSE
        if cores.idle or overdue:
            self._last_offer = time.monotonic()
            return True
        return False

    def carry_out(self, key: int) -> bool:
        """Attempt a run from the queue. False if it has not ended, and must go back."""
        with _member(self._present):
            with _member(self._not_in_line):
                record = self._store.get(key, NO_SCHEDULE)
                if record is None or record.ended:
                    return True
                search = self._searches.open(record.run.options)
            with contextlib.closing(search):
                crashes = record.crashes + self._lost_its_node(record)
                if crashes >= self._max_attempts:
                    reason = f"The node that was solving the run crashed {crashes} times."
                    return Attempt(self._store, self._searches, search, record).fail(reason)
                if not search.wait_for_cores():
                    return False
                begun = self._store.begin_attempt(record, self._heartbeats.node_id, crashes)
                return begun is not None and self._attempt(search, begun)

    def finish_now(self, key: int) -> bool:
        """End, with a schedule, a run that no node works on. False if one turns out to."""
        with _member(self._present), contextlib.closing(self._searches.open_stopped()) as search:
            record = self._store.get(key)
            return (
                record is None
                or record.ended
                or Attempt(self._store, self._searches, search, record).run_stopped()
            )

    def _lost_its_node(self, record: Record) -> bool:
        """An attempt that is interrupted in good order marks its run as queued, if the database lets it."""
        return record.run.state == RUN_STATE_RUNNING and record.node_id not in self._heartbeats.living()

    def _attempt(self, search: Search, record: Record) -> bool:
        try:
            return Attempt(self._store, self._searches, search, record).run()
        except OUTAGES:
            raise
        except Exception:
            self._store.disown(record.key, self._heartbeats.node_id)  # Or it would be tried for ever.
            raise


@contextlib.contextmanager
def _member(group: set[object]) -> Iterator[None]:
    """Count this thread in the group, without a lock."""
    token = object()
    group.add(token)
    try:
        yield
    finally:
        group.remove(token)
