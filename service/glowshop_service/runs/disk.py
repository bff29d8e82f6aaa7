"""Notices that an SQLite database's disk is full, and keeps the means to get out of that."""

import contextlib
import math
import os
import shutil
import sqlite3
import time
from pathlib import Path

import sqlalchemy as sa

from glowshop_service.runs.database import create_file
from glowshop_service.runs.outages import OutageError

_LARGEST_RESERVE = 8 * 2**20
_LOAN_SECONDS = 5.0


class Disk:
    """SQLite needs room even to open a database, or to delete from it.

    So a file beside the database holds some in reserve, and is emptied for a moment when that is needed.
    """

    def __init__(self, engine: sa.Engine, path: Path) -> None:
        self._engine = engine
        self._path = path
        self._log = path.with_name(f"{path.name}-wal")
        self._reserve = path.with_name(f"{path.name}-reserve")
        self._lent_at = -math.inf
        self._write_failed = False
        self.full = False
        sa.event.listen(engine, "handle_error", self._note_error)
        self.lend_reserve()
        create_file(path)

    def lend_reserve(self) -> None:
        """Free the reserve, until `require_room` takes it back."""
        self._lent_at = time.monotonic()
        with contextlib.suppress(OSError):
            os.truncate(self._reserve, 0)

    def require_room(self) -> None:
        """Raise OutageError if new runs would not fit. To be called every second or so."""
        usage = shutil.disk_usage(self._path.parent)
        share = min(_LARGEST_RESERVE, usage.total // 16)
        with self._engine.connect() as connection:
            page, pages, free_pages = (
                connection.exec_driver_sql(f"PRAGMA {name}").scalar_one()
                for name in ("page_size", "page_count", "freelist_count")
            )
            ours = sum(map(_size, (self._path, self._log, self._reserve)))
            # One share for the reserve, one for the log, and one for the runs that are under way.
            self.full = usage.free + ours - (pages - free_pages) * page < 3 * share
            failed, self._write_failed = self._write_failed, False
            if failed and not self.full:
                self.lend_reserve()  # The room may lie inside the database, where the log cannot use it.
            if failed or (usage.free < share and _size(self._log) > share):
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")
        if time.monotonic() > self._lent_at + _LOAN_SECONDS or usage.free > 3 * share:
            self._take_reserve(min(share - _size(self._reserve), usage.free - (0 if self.full else share)))
        if self.full or failed:
            raise OutageError(f"The disk of {self._path} is full. Delete runs, or other files.")

    def _take_reserve(self, size: int) -> None:
        if size > 0:
            with contextlib.suppress(OSError), self._reserve.open("ab") as file:
                file.write(os.urandom(size))  # Zeros take no room on a disk that compresses.

    def _note_error(self, context: sa.engine.ExceptionContext) -> None:
        code = getattr(context.original_exception, "sqlite_errorcode", 0)
        # The second is how a quota shows.
        self._write_failed |= code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE)


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except FileNotFoundError:
        return 0
