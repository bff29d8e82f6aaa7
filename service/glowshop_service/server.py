"""The two ways to run a server. Importing this module is cheap: each loads only what it needs."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from glowshop_service.settings import Settings

__all__ = ["embedded_server", "serve"]


def serve(settings: "Settings") -> None:
    """Run a node until SIGTERM or SIGINT. Raises OSError if a port, certificate or database is unusable."""
    from glowshop_service.node import run_node

    run_node(settings)


@contextlib.contextmanager
def embedded_server() -> Iterator[str]:
    """Serve gRPC on a free loopback port, with no database and no limits, and yield its address.

    It takes calls at once, and loads the kernels meanwhile. Leaving stops every Solve, which still
    delivers its best schedule.
    """
    from glowshop_service.embedded import EmbeddedServer

    with contextlib.closing(EmbeddedServer()) as server:
        yield server.address
