"""Ends work that nobody waits for any more. A search has a result to give, so it takes a `stop` instead."""

import contextlib
import threading
from collections.abc import Iterator
from contextvars import ContextVar

_stop: ContextVar[threading.Event | None] = ContextVar("stop", default=None)


class Stopped(BaseException):
    """No Exception, so that nothing on its way takes it for a fault of the input."""


@contextlib.contextmanager
def stopped_by(stop: threading.Event | None) -> Iterator[None]:
    """Once the event is set, this thread's next `end_if_stopped` raises. None shields what is inside."""
    token = _stop.set(stop)
    try:
        yield
    finally:
        _stop.reset(token)


def end_if_stopped() -> None:
    """For long loops, and between long stages. It is cheap enough for every row."""
    if (stop := _stop.get()) and stop.is_set():
        raise Stopped
