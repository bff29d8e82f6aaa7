"""The tables, and how to connect to them. Released columns are never changed or dropped."""

import contextlib
import sqlite3
from pathlib import Path
from typing import Any

import sqlalchemy as sa

FORMAT_VERSION = 1
"""Raised only when an older release could misread what this one stores."""

OUTAGES = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)
"""The errors that mean the database is away, locked or full, and may come back."""

_tables = sa.MetaData()
_Key = sa.BigInteger().with_variant(sa.Integer, "sqlite")  # SQLite counts up only an INTEGER.

formats = sa.Table(
    "glowshop_format", _tables, sa.Column("version", sa.Integer, primary_key=True, autoincrement=False)
)

runs = sa.Table(
    "glowshop_runs",
    _tables,
    sa.Column("key", _Key, primary_key=True),  # Unlike a run's id, never used again.
    sa.Column("run_id", sa.Text, nullable=False, unique=True),
    sa.Column("state", sa.Integer, nullable=False),
    # A Run message, less the fields that have a column or a table of their own.
    sa.Column("summary", sa.LargeBinary, nullable=False),
    sa.Column("revision", sa.BigInteger, nullable=False, default=0),
    # Also the fence: only the latest attempt may write.
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("crashes", sa.Integer, nullable=False, default=0),
    sa.Column("stop_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("start_micros", sa.BigInteger),
    sa.Column("end_micros", sa.BigInteger, index=True),
    sa.Index("glowshop_runs_by_state", "state", "key"),
    sqlite_autoincrement=True,
)

# The bulky messages stand apart, so that a progress update does not rewrite them.
instances = sa.Table(
    "glowshop_instances",
    _tables,
    sa.Column("key", _Key, sa.ForeignKey(runs.c.key, ondelete="CASCADE"), primary_key=True),
    sa.Column("instance", sa.LargeBinary, nullable=False),
)
schedules = sa.Table(
    "glowshop_schedules",
    _tables,
    sa.Column("key", _Key, sa.ForeignKey(runs.c.key, ondelete="CASCADE"), primary_key=True),
    sa.Column("revision", sa.BigInteger, nullable=False),  # The run's, when this schedule was stored.
    sa.Column("schedule", sa.LargeBinary, nullable=False),
)

nodes = sa.Table(
    "glowshop_nodes",
    _tables,
    sa.Column("node_id", sa.Text, primary_key=True),
    sa.Column("address", sa.Text, nullable=False),
    sa.Column("heartbeats", sa.BigInteger, nullable=False),
)


def normal_url(text: str) -> sa.URL:
    """The URL with the driver that we use."""
    try:
        url = sa.make_url(text)
    except (sa.exc.ArgumentError, ValueError):
        raise OSError(
            "The database URL is malformed; special characters in a password need %-escapes."
        ) from None
    return url if url.drivername == "sqlite" else url.set(drivername="postgresql+psycopg")


def passwords_in(url: str) -> list[str]:
    """Every spelling of the URL's password, for the log to blank out."""
    parsed = normal_url(url)
    written = url.partition("://")[2].rpartition("@")[0].partition(":")[2]
    found = [parsed.password or "", written, *parsed.normalized_query.get("password", ())]
    return [password for password in found if password]


def connect_arguments(url: sa.URL) -> dict[str, Any]:
    """Driver settings that turn a database that hangs into one that fails. The URL's own take precedence."""
    if url.drivername == "sqlite":
        return {"timeout": 5}
    defaults = {
        "application_name": "glowshop",
        "connect_timeout": 3,
        "keepalives_idle": 5,
        "keepalives_interval": 1,
        "tcp_user_timeout": 10_000,
    }
    return {name: value for name, value in defaults.items() if name not in url.query}


def create_engine(url: sa.URL) -> sa.Engine:
    """A small pool of connections. It connects on first use, but creates an SQLite file at once."""
    engine = sa.create_engine(
        url,
        connect_args=connect_arguments(url),
        pool_size=4,
        max_overflow=4,
        pool_timeout=5,
        hide_parameters=True,
    )
    if url.drivername == "sqlite":
        _create_file(Path(url.database or ""))
        sa.event.listen(engine, "connect", lambda connection, _: connection.execute("PRAGMA foreign_keys=ON"))
    return engine


def create_tables(engine: sa.Engine) -> None:
    """Create what is missing, unless a later release has changed the format."""
    with engine.begin() as connection:
        # Nodes that start together take turns.
        postgres = engine.dialect.name == "postgresql"
        connection.exec_driver_sql("SELECT pg_advisory_xact_lock(470571)" if postgres else "BEGIN IMMEDIATE")
        formats.create(connection, checkfirst=True)
        version = connection.scalar(sa.select(sa.func.max(formats.c.version)))
        if version is None:
            connection.execute(formats.insert().values(version=FORMAT_VERSION))
        elif version > FORMAT_VERSION:
            raise OSError(f"The database has format {version}, which only a later Glowshop release reads.")
        _tables.create_all(connection)


def _create_file(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
        with contextlib.closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA journal_mode=WAL")  # Readers then never wait for a checkpoint.
    except (OSError, sqlite3.Error) as error:
        raise OSError(f"Cannot use {path} as the database: {error}") from None
