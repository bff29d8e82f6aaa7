"""The nodes and their database."""

from pathlib import Path

import psycopg

from tests.postgres import Postgres
from tests.servers import Server

# Logs alone would miss an ending whose node was killed before it could say so.
_RECORD_ENDINGS = """
    CREATE TABLE endings (run_id text);
    CREATE FUNCTION record_ending() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN INSERT INTO endings VALUES (NEW.run_id); RETURN NEW; END';
    CREATE TRIGGER ending AFTER UPDATE OF end_micros ON glowshop_runs
        FOR EACH ROW WHEN (NEW.end_micros IS NOT NULL) EXECUTE FUNCTION record_ending();
"""


class Deployment:
    def __init__(self, postgres: Postgres, folder: Path, takeover_after: float) -> None:
        self.postgres = postgres
        self.url = postgres.new_url()
        self.takeover_after = takeover_after
        self.nodes: list[Server] = []
        self.ever_started: list[Server] = []
        self._folder = folder

    def start(self, count: int) -> None:
        """Start all the nodes at once, on a database that does not exist yet."""
        launched = [self._launch(0) for _ in range(count)]
        self.nodes = [node.wait_until("Ready") for node in launched]
        with psycopg.connect(self.url) as connection:
            connection.execute(_RECORD_ENDINGS)

    def replace(self, node: Server, *, same_port: bool) -> None:
        successor = self._launch(node.port if same_port else 0).wait_until("Ready")
        self.nodes[self.nodes.index(node)] = successor

    def endings(self) -> list[str]:
        """A run's id for each time that it was stored as ended."""
        with psycopg.connect(self.url) as connection:
            return [run_id for (run_id,) in connection.execute("SELECT run_id FROM endings")]

    def close(self) -> None:
        for node in self.ever_started:
            node.close()

    def _launch(self, port: int) -> Server:
        node = Server(self._folder, database=self.url, cores=1, port=port, takeover_after=self.takeover_after)
        self.ever_started.append(node)
        return node
