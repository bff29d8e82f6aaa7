"""Tells a repeated command from another one."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from google.protobuf.message import Message

from glowshop.v1.instance_pb2 import Instance


def retry_key(files: Sequence[Path], read: Instance | None, *settings: Message | str | float | None) -> str:
    """A digest of what the user gave. The request will not do: its times may come from the clock."""
    # A pipe cannot be read again, and an example is no file.
    contents = [path.read_bytes() if path.is_file() else read for path in files]
    parts = [
        part.SerializeToString(deterministic=True) if isinstance(part, Message) else part
        for part in (*contents, *settings)
    ]
    return hashlib.sha256(repr(parts).encode()).hexdigest()
