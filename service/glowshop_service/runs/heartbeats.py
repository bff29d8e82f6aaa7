"""Tells which nodes are alive, without comparing their clocks."""

import time

import sqlalchemy as sa

from glowshop_service.runs.tables import nodes


class Heartbeats:
    """Each node counts up in its row. A row that stands still for too long is removed by whoever sees it.

    A mistake does no harm: the node's attempts are fenced, and its next beat brings the row back.
    """

    def __init__(self, engine: sa.Engine, node_id: str, patience: float) -> None:
        self._engine = engine
        self._node_id = node_id
        self._patience = patience
        self._last_seen: dict[str, tuple[int, float]] = {}
        self._last_beat = 0.0

    def beat(self, address: str) -> None:
        """Say that this node is alive, and remove those that are not."""
        with self._engine.begin() as connection:
            own = nodes.update().where(nodes.c.node_id == self._node_id)
            if connection.execute(own.values(heartbeats=nodes.c.heartbeats + 1)).rowcount == 0:
                if not self._last_beat:
                    # Whoever had this host and port before is gone, so a restart need not wait.
                    connection.execute(nodes.delete().where(nodes.c.address == address))
                connection.execute(
                    nodes.insert().values(node_id=self._node_id, address=address, heartbeats=0)
                )
            rows = connection.execute(sa.select(nodes.c.node_id, nodes.c.heartbeats)).all()
        for node_id, count in self._silent({row.node_id: row.heartbeats for row in rows}):
            self._remove(nodes.c.node_id == node_id, nodes.c.heartbeats == count)

    def living(self) -> list[str]:
        """The ids of the nodes that are taken to be alive."""
        with self._engine.connect() as connection:
            return list(connection.scalars(sa.select(nodes.c.node_id)))

    def leave(self) -> None:
        """Let the others take over at once."""
        self._remove(nodes.c.node_id == self._node_id)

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

    def _remove(self, *conditions: sa.ColumnElement[bool]) -> None:
        with self._engine.begin() as connection:
            connection.execute(nodes.delete().where(*conditions))
