"""Which errors mean that the database is away, read-only, locked or full, and may come back."""

import logging
import math
import time

import sqlalchemy as sa

log = logging.getLogger(__name__)

# PostgreSQL's codes. The driver takes the first two for faults of the program.
_READ_ONLY, _IDLE_IN_TRANSACTION = "25006", "25P03"
_LOCK_NOT_AVAILABLE, _SERIALIZATION_FAILURE = "55P03", "40001"
_LOG_INTERVAL = 30.0  # Seconds between two lines about the same kind of error.


class OutageError(Exception):
    """Not one of SQLAlchemy's errors, which DBOS retries with pauses that grow to a minute."""


OUTAGES = (OutageError, sa.exc.OperationalError, sa.exc.InterfaceError, sa.exc.TimeoutError)

_last_logged: dict[type, float] = {}


def report_outages(engine: sa.Engine) -> None:
    """Have the engine log its outages, and raise one of OUTAGES for each."""
    sa.event.listen(engine, "handle_error", _on_error)


def _on_error(context: sa.engine.ExceptionContext) -> OutageError | None:
    error = context.original_exception
    code = getattr(error, "sqlstate", None)
    if code in (_READ_ONLY, _IDLE_IN_TRANSACTION):
        # Drops every pooled connection. After a failover, only a new one finds the primary.
        context.is_disconnect = True
    elif not isinstance(context.sqlalchemy_exception, OUTAGES):
        return None
    if time.monotonic() > _last_logged.get(type(error), -math.inf) + _LOG_INTERVAL:
        _last_logged[type(error)] = time.monotonic()
        log.warning("The database failed: %s", error)
    # DBOS knows what to do about contention.
    return None if code in (_LOCK_NOT_AVAILABLE, _SERIALIZATION_FAILURE) else OutageError(str(error))
