"""Tells which nodes are alive, without comparing their clocks."""

import logging
import time

import sqlalchemy as sa

from glowshop_service.runs.tables import nodes

log = logging.getLogger(__name__)

# PostgreSQL's own limit on idle transactions misses a client that stalls within a message.
_END_STALLED_TRANSACTIONS = sa.text("""
    SELECT pg_terminate_backend(pid) FROM pg_stat_activity
    WHERE (datname, usename, application_name)
            = (current_database(), current_user, current_setting('application_name'))
        AND wait_event_type = 'Client' AND xact_start < now() - make_interval(secs => :seconds)
""")


class Heartbeats:
    """Each node counts up in its row. A row that stands still for too long is removed by whoever sees it.

    A mistake does no harm: the node's attempts are fenced, and its next beat brings the row back.
    """

    def __init__(self, engine: sa.Engine, node_id: str, patience: float) -> None:
        self._engine = engine
        self.node_id = node_id
        self._patience = patience
        self._last_seen: dict[str, tuple[int, float]] = {}
        self._last_beat = 0.0

    def beat(self, address: str) -> None:
        """Say that this node is alive, and remove those that are not."""
        with self._engine.begin() as connection:
            own = nodes.update().where(nodes.c.node_id == self.node_id)
            if connection.execute(own.values(heartbeats=nodes.c.heartbeats + 1)).rowcount == 0:
                if not self._last_beat:
                    # Whoever had this host and port before is gone, so a restart need not wait.
                    connection.execute(_removal(nodes.c.address == address))
                connection.execute(nodes.insert().values(node_id=self.node_id, address=address, heartbeats=0))
            rows = connection.execute(sa.select(nodes.c.node_id, nodes.c.heartbeats)).all()
        for node_id, count in self._silent({row.node_id: row.heartbeats for row in rows}):
            with self._engine.begin() as connection:
                if self._engine.dialect.name == "postgresql":
                    connection.execute(_END_STALLED_TRANSACTIONS, {"seconds": self._patience})
                silent = _removal(nodes.c.node_id == node_id, nodes.c.heartbeats == count)
                for gone in connection.scalars(silent.returning(nodes.c.address)):
                    log.warning("A node has fallen silent", extra={"address": gone})

    def living(self) -> list[str]:
        """The ids of the nodes that are taken to be alive."""
        with self._engine.connect() as connection:
            return list(connection.scalars(sa.select(nodes.c.node_id)))

    def leave(self) -> None:
        """Let the others take over at once."""
        with self._engine.begin() as connection:
            connection.execute(_removal(nodes.c.node_id == self.node_id))

    def _silent(self, counts: dict[str, int]) -> list[tuple[str, int]]:
        now = time.monotonic()
        # If we could not beat for a while, perhaps nobody could: give everyone a fresh start.
        before = self._last_seen if now - self._last_beat < self._patience / 2 else {}
        self._last_beat = now
        self._last_seen = {
            node_id: before[node_id] if node_id in before and before[node_id][0] == count else (count, now)
            for node_id, count in counts.items()
        }
        return [
            (node_id, count) for node_id, (count, at) in self._last_seen.items() if now - at > self._patience
        ]


def _removal(*conditions: sa.ColumnElement[bool]) -> sa.Delete:
    """Skips a row that is locked: its node may be frozen in the middle of a beat."""
    unlocked = sa.select(nodes.c.node_id).where(*conditions).with_for_update(skip_locked=True)
    return nodes.delete().where(nodes.c.node_id.in_(unlocked))
