"""Carries runs out on this node: an attempt continues from the checkpoint, with the time that was left."""

import contextlib
import contextvars
import logging
import threading
import time
from collections.abc import Iterator

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED, Run
from glowshop.v1.schedule_pb2 import STOP_REASON_STOPPED
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_service import metrics
from glowshop_service.logs import current_run
from glowshop_service.refusal import as_refusal
from glowshop_service.runs.checkpoints import Checkpoints
from glowshop_service.runs.database import OUTAGES
from glowshop_service.runs.store import NO_SCHEDULE, UNFINISHED, FencedError, Record, Store
from glowshop_service.solving.searches import Search, Searches

log = logging.getLogger(__name__)

_FIRST_CHECKPOINT = 0.1  # Seconds, like the rest.
_CHECKPOINT_INTERVAL = 0.25
_RETRY_INTERVAL = 0.5
_BUSY_NODE_PAUSE = 2.0


class Runner:
    """Thread-safe; each run blocks the thread that carries it out."""

    def __init__(self, store: Store, searches: Searches, max_attempts: int) -> None:
        self._store = store
        self._searches = searches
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
            return self._attempt(key, search, from_queue=True)

    def finish_now(self, key: int) -> bool:
        """End a run that is asked to stop and that no node is working on, with a schedule."""
        with _member(self._present):
            return self._attempt(key, self._searches.open_stopped(), from_queue=False)

    def _attempt(self, key: int, search: Search, *, from_queue: bool) -> bool:
        try:
            if from_queue and not search.wait_for_cores():
                return False
            record = self._store.begin_attempt(key, after_crash=from_queue)
            if record is None:
                return True
            attempt = _Attempt(self._store, self._searches, search, record)
            return contextvars.copy_context().run(attempt.run, self._max_attempts)
        finally:
            self._searches.close(search)


class _Attempt:
    def __init__(self, store: Store, searches: Searches, search: Search, record: Record) -> None:
        self._store = store
        self._searches = searches
        self._search = search
        self._record = record
        self._checkpoints = Checkpoints(record.run)
        self._asked_to_stop = record.stop_requested

    def run(self, max_attempts: int) -> bool:
        record = self._record
        current_run.set(record.run.run_id)
        if record.crashes >= max_attempts:
            self._checkpoints.fail(f"The node that was solving the run crashed {record.crashes} times.")
            return self._save_outcome()
        instance = self._store.instance(record.key)
        if instance is None:
            return True
        _announce(record.run)
        if self._asked_to_stop:
            self._search.stop()
        solving = threading.Thread(
            target=contextvars.copy_context().run, args=(self._solve, instance), daemon=True
        )
        solving.start()
        try:
            self._keep_checkpoints(solving)
            return self._save_outcome()
        except FencedError:
            log.warning("Another attempt has taken the run over")
            return False
        finally:
            self._search.stop()
            solving.join()

    def _solve(self, instance: Instance) -> None:
        run = self._record.run
        try:
            schedule = self._search.run(
                instance,
                _remaining_options(run),
                self._checkpoints.note,
                time_left=self._searches.time_limit(run.options) - run.progress.elapsed.ToNanoseconds() / 1e9,
                start_from=run.schedule if run.HasField("schedule") else None,
            )
        except Exception as error:
            self._give_up(error)
        else:
            interrupted = schedule.stop_reason == STOP_REASON_STOPPED and not self._asked_to_stop
            self._checkpoints.conclude(schedule, finished=not interrupted)
        finally:
            self._searches.close(self._search)  # The cores need not wait for the database.

    def _give_up(self, error: Exception) -> None:
        if self._searches.draining:  # The search may have lacked only time.
            self._checkpoints.requeue()
        elif refusal := as_refusal(error):
            self._checkpoints.fail(refusal.message)
        else:
            log.error("The solver failed", exc_info=error)
            self._checkpoints.fail("The solver failed; the server's log has the details.")

    def _keep_checkpoints(self, solving: threading.Thread) -> None:
        """Store the run's state, and hear of a request to stop, until the search ends."""
        solving.join(_FIRST_CHECKPOINT)
        while solving.is_alive():
            began = time.monotonic()
            run, schedule = self._checkpoints.pending()
            if run.state != self._record.run.state:
                break
            # The search goes on through an outage; its schedule stays pending.
            with contextlib.suppress(*OUTAGES):
                if self._store.save(self._record.key, run, schedule):
                    self._asked_to_stop = True
                    self._search.stop()
                self._checkpoints.saved(schedule)
            # Large schedules are stored less often.
            solving.join(max(_CHECKPOINT_INTERVAL, min(10 * (time.monotonic() - began), 2)))

    def _save_outcome(self) -> bool:
        run, schedule = self._checkpoints.pending()
        while True:
            try:
                self._store.save(self._record.key, run, schedule)
                break
            except OUTAGES:
                if self._searches.draining:
                    raise
                time.sleep(_RETRY_INTERVAL)
        if run.state in UNFINISHED:
            log.info("Run handed back to the queue")
            return False
        outcome = "succeeded" if run.state == RUN_STATE_SUCCEEDED else "failed"
        metrics.runs_finished.labels(outcome).inc()
        detail = {"error": run.error} if run.error else {"objective": run.progress.objective}
        log.info("Run ended", extra={"fields": {"outcome": outcome, **detail}})
        return True


def _remaining_options(run: Run) -> SolveOptions:
    options = SolveOptions()
    options.CopyFrom(run.options)
    options.include_progress_schedules = True  # They are the checkpoints.
    if options.iteration_limit:
        options.iteration_limit = max(1, options.iteration_limit - run.progress.iteration)
    return options


def _announce(run: Run) -> None:
    if run.attempts == 1:
        waited = run.start_time.ToNanoseconds() - run.create_time.ToNanoseconds()
        metrics.run_wait_seconds.observe(max(0, waited / 1e9))
    else:
        metrics.run_recoveries.inc()
    log.info("Run started", extra={"fields": {"attempt": run.attempts}})


@contextlib.contextmanager
def _member(group: set[object]) -> Iterator[None]:
    """Count this thread in the group, without a lock."""
    token = object()
    group.add(token)
    try:
        yield
    finally:
        group.remove(token)
