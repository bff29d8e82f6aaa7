"""Unpacks a workbook in a process of its own.

A small file can unpack into a great deal, and calamine aborts its process when it runs out of memory. So each
script gets the file on its input and its settings as an argument, and writes pickled records under a cap on
its memory. The scripts import nothing of Glowshop, so that they start at once.
"""

import contextlib
import io
import json
import pickle
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import limits
from glowshop_solver.formats.findings import refusal
from glowshop_solver.stopping import end_if_stopped

# Enough for a sheet of `limits.MAX_CELLS`.
_MOST_BYTES = 768 * 2**20
_LONGEST_SECONDS = 120
# The exit statuses by which a script blames the file. Any other failure is ours.
_DAMAGED, _TOO_LARGE = 65, 66


def damaged() -> InvalidInputError:
    return refusal(
        "This is not a readable workbook: it is damaged or has a password. "
        "Save it as a plain .xlsx or CSV file."
    )


def too_large() -> InvalidInputError:
    return refusal(
        "The workbook unpacks into too much data: it is too large, or has a stray cell far from its tables. "
        "Copy the values of its tables into a new workbook."
    )


def run_apart(script: str, data: bytes, kind: str) -> Iterator[Any]:
    settings = {
        "kind": kind,
        "damaged": _DAMAGED,
        "too_large": _TOO_LARGE,
        "rows": limits.MAX_ROWS,
        "columns": limits.MAX_COLUMNS,
        "cells": limits.MAX_CELLS,
        "unpacked_bytes": limits.MAX_UNPACKED_BYTES,
        "held_elements": limits.MAX_HELD_ELEMENTS,
    }
    command = [sys.executable, "-P", str(Path(__file__).with_name(script)), json.dumps(settings)]
    pipe = subprocess.PIPE
    with (
        subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe) as process,
        ThreadPoolExecutor(1) as thread,
    ):
        try:
            _cap_memory(process.pid)
            exchange = thread.submit(process.communicate, data, _LONGEST_SECONDS)
            while wait([exchange], timeout=0.1).not_done:
                end_if_stopped()
            output, complaint = exchange.result()
        finally:
            process.kill()
    if process.returncode == _TOO_LARGE or (process.returncode and b"memory allocation of" in complaint):
        raise too_large()
    if process.returncode == _DAMAGED:
        raise damaged()
    if process.returncode:
        raise RuntimeError(
            f"{script} ended with status {process.returncode}: {complaint[-2000:].decode(errors='replace')}"
        )
    return _unpickled(output)


def _cap_memory(process: int) -> None:
    """Only Linux enforces such a cap. A lower one that the process inherits stays."""
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(OSError, ValueError):
            resource.prlimit(process, resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))


def _unpickled(output: bytes) -> Iterator[Any]:
    stream = io.BytesIO(output)
    while stream.tell() < len(output):
        yield pickle.load(stream)
