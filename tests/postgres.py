"""A throwaway PostgreSQL cluster, run from the installed binaries."""

import contextlib
import glob
import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path
from urllib.parse import quote

from tests.tools import require_tool

PASSWORD = "p@ss word of the database"


class Postgres:
    def __init__(self, folder, fsync):
        # Debian keeps the server's programs off the PATH.
        path = os.pathsep.join([os.environ["PATH"], *glob.glob("/usr/lib/postgresql/*/bin")])
        self._programs = Path(require_tool("pg_ctl", path)).parent
        self._folder = folder
        self._fsync = fsync
        # PostgreSQL refuses to run as root.
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        (folder / "password").write_text(PASSWORD)
        self._run(
            "initdb", "-D", "data", "-U", "glowshop", "-A", "scram-sha-256", "--pwfile=password", "--no-sync"
        )

    def new_url(self):
        """The URL of a database that does not exist yet."""
        return f"postgresql://glowshop:{quote(PASSWORD)}@127.0.0.1:{self.port}/runs_{uuid.uuid4().hex}"

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self._run(
            "pg_ctl", "start", "-D", "data", "-l", "log", "-o", options, "-o", f"-c fsync={self._fsync}"
        )

    def crash(self):
        """Stop without a checkpoint, so that the next start has to replay the log."""
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate")

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments]
        subprocess.run(command, cwd=self._folder, user=self._user, check=True, stdout=subprocess.DEVNULL)


@contextlib.contextmanager
def running_postgres(fsync=False):
    """Only a benchmark needs fsync: the operating system outlives the crashes that tests cause."""
    # Not under pytest's folder, which the postgres user cannot enter.
    with tempfile.TemporaryDirectory(prefix="glowshop-postgres-") as folder:
        postgres = Postgres(Path(folder), fsync)
        postgres.start()
        try:
            yield postgres
        finally:
            with contextlib.suppress(subprocess.CalledProcessError):
                postgres.crash()
