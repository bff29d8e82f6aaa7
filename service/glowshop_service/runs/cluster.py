"""This node's part in the nodes that share a database, be it the only one."""

import contextlib
import logging
import math
import threading
import time
import uuid

from glowshop_service import metrics
from glowshop_service.runs import database
from glowshop_service.runs.database import OUTAGES
from glowshop_service.runs.heartbeats import Heartbeats
from glowshop_service.runs.queue import Queue
from glowshop_service.runs.runner import Runner
from glowshop_service.runs.store import Store
from glowshop_service.runs.tables import create_tables
from glowshop_service.settings import Settings
from glowshop_service.solving.searches import Searches

log = logging.getLogger(__name__)

_OUTAGE_AFTER = 5.0  # Seconds without a heartbeat, for a database that hangs instead of failing.
_CONNECT_INTERVAL = 2.0
_EXPIRED_PER_SWEEP = 100


class Cluster:
    """Owns the database connections and the threads that keep the queue moving."""

    def __init__(self, settings: Settings, searches: Searches) -> None:
        node_id = uuid.uuid4().hex
        self._engine = database.create_engine(database.normal_url(settings.database_url))
        self.store = Store(self._engine)
        self.runner = Runner(self.store, searches, settings.max_attempts)
        self.queue = Queue(
            self._engine, node_id, self.runner.carry_out, lambda: self.connected and self.runner.has_room()
        )
        self.starting = True
        """True until the first try to reach the database is over."""
        self._heartbeats = Heartbeats(self._engine, node_id, settings.takeover_after)
        self._interval = min(1.0, settings.takeover_after / 5)
        self._retention = settings.retention_days * 86_400
        self._last_beat = -math.inf
        self._leaving = threading.Event()
        self._left = threading.Event()
        metrics.database_up.set_function(lambda: self.connected)

    @property
    def connected(self) -> bool:
        """Whether the database took this node's latest heartbeat."""
        return time.monotonic() < self._last_beat + _OUTAGE_AFTER

    def take_part(self, address: str) -> None:
        """Connect, however long that takes, and beat until `leave`. Raises if the format is too new."""
        try:
            self._connect()
            threading.Thread(target=self._sweep, name="sweep", daemon=True).start()
            while not self._leaving.is_set():
                self._beat(address)
                self.starting = False
                self._leaving.wait(self._interval)
            # The queue first: once the row is gone, this node must claim nothing more.
            self.queue.close()
            with contextlib.suppress(*OUTAGES):
                self._heartbeats.leave()
        finally:
            self._engine.dispose()
            self._left.set()

    def leave(self) -> None:
        """Hand this node's runs to the others. Blocks."""
        self._leaving.set()
        self._left.wait()

    def _connect(self) -> None:
        launched = False
        while not self._leaving.is_set():
            try:
                if not launched:
                    self.queue.launch()
                    launched = True
                create_tables(self._engine)
                return
            except OSError:
                raise
            except Exception as error:
                log.error("Cannot open the database: %s", error)
            self.starting = False
            self._leaving.wait(_CONNECT_INTERVAL)

    def _beat(self, address: str) -> None:
        try:
            self._heartbeats.beat(address)
            self._last_beat = time.monotonic()
        except Exception as error:
            if self._last_beat > -math.inf or self.starting:
                log.error("Lost the database: %s", error)
            self._last_beat = -math.inf

    def _sweep(self) -> None:
        """Housekeeping that any node may do. It has its own thread so that it never delays a heartbeat."""
        while not self._leaving.wait(self._interval):
            if not self.connected:
                continue
            try:
                self.queue.recover(self._heartbeats.living)
                metrics.runs_queued.set(self.store.count_queued())
                self.queue.tidy()
                if self._retention:
                    self.store.delete_expired(self._retention, _EXPIRED_PER_SWEEP)
            except OUTAGES:
                continue
            except Exception:
                if not self._leaving.is_set():
                    log.exception("Housekeeping failed")
