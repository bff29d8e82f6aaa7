"""How a failure reaches the user: a message without a traceback, and an exit status."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from typing import NoReturn

from grpc import StatusCode

from glowshop.client import GlowshopError
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop_service.cli.terminal import tell
from glowshop_solver.errors import InvalidInputError

FAILED = 1
BAD_INPUT = 2
NONE_FOUND = 3
INTERRUPTED = 130

_CALLERS_FAULT = (StatusCode.INVALID_ARGUMENT, StatusCode.NOT_FOUND, StatusCode.ALREADY_EXISTS)
_HINTS = {
    StatusCode.UNAVAILABLE: "Is `glowshop serve` running there? If it uses TLS, pass --tls or --tls-ca.",
    StatusCode.UNAUTHENTICATED: "Set GLOWSHOP_TOKEN to one of the server's tokens.",
}


def fail(status: int, message: str, details: Sequence[str] = ()) -> NoReturn:
    tell(f"Error: {message}", style="bold red")
    for detail in details:
        tell(f"  {detail}")
    sys.exit(status)


def refuse(violations: Sequence[Violation], verdict: str = "The input cannot be used.") -> NoReturn:
    lines = [f"{v.field}: {v.description}" if v.field else v.description for v in violations]
    if len(lines) == 1:
        fail(BAD_INPUT, lines[0])
    fail(BAD_INPUT, verdict, lines)


@contextlib.contextmanager
def on_failure() -> Iterator[None]:
    try:
        yield
    except InvalidInputError as error:
        refuse(error.violations)
    except GlowshopError as error:
        if error.violations:
            # The first line counts the violations, of which only so many fit a reply.
            refuse(error.violations, error.message.partition("\n")[0])
        status = BAD_INPUT if error.code in _CALLERS_FAULT else FAILED
        fail(status, error.message, [_HINTS[error.code]] if error.code in _HINTS else [])
    except BrokenPipeError:
        raise  # Click ends quietly when a reader such as `head` has gone.
    except OSError as error:
        fail(FAILED, f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        tell("Interrupted.")
        sys.exit(INTERRUPTED)
