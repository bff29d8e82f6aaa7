"""Threads for work that must not hold up the event loop."""

import asyncio
import functools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from grpc import StatusCode

from glowshop_service.refusal import RefusalError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Workers:
    """A thread pool with a bounded backlog. Slow and quick work get a pool each."""

    def __init__(self, name: str, threads: int, backlog: int) -> None:
        self._pool = ThreadPoolExecutor(threads, thread_name_prefix=name)
        self._room = threads + backlog

    async def run(
        self, function: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """Call the function on one of the threads."""
        if self._room == 0:
            raise RefusalError(StatusCode.RESOURCE_EXHAUSTED, "The server is too busy; try again shortly.")
        self._room -= 1
        try:
            work = functools.partial(function, *args, **kwargs)
            return await asyncio.get_running_loop().run_in_executor(self._pool, work)
        finally:
            self._room += 1
