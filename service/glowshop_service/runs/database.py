"""How to connect to the database."""

import contextlib
import sqlite3
from pathlib import Path
from typing import Any

import sqlalchemy as sa

OUTAGES = (sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)
"""The errors that mean the database is away, locked or full, and may come back."""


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


def _create_file(path: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not path.exists():
            path.touch(mode=0o600)
        with contextlib.closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA journal_mode=WAL")  # Readers then never wait for a checkpoint.
    except (OSError, sqlite3.Error) as error:
        raise OSError(f"Cannot use {path} as the database: {error}") from None
