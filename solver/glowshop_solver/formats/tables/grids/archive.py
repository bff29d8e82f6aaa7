"""The zip archive of a workbook, which refuses to unpack into more than memory should hold."""

import io
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import limits
from glowshop_solver.formats.findings import refusal

_DIRECTORY_ENTRY = b"PK\x01\x02"
_CDATA = b"<![CDATA["
# Small files compress unusually well, and are harmless.
_ALWAYS_UNPACKED_BYTES = 2**22
_CHUNK_BYTES = 2**16


def too_large() -> InvalidInputError:
    return refusal(
        "The workbook unpacks into too much data. Copy the values of its tables into a new workbook."
    )


class GuardedArchive(zipfile.ZipFile):
    """Checks each part as it is asked for: `read` for parts held whole, `StreamedPart` for the long ones."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self._held = self._unpacked = 0
        self._most_unpacked = min(
            limits.MAX_UNPACKED_BYTES, _ALWAYS_UNPACKED_BYTES + limits.MAX_COMPRESSION_RATIO * len(data)
        )
        # Declared sizes can be trusted, because zipfile stops inflating a part there.
        if sum(part.file_size for part in self.infolist()) > self._most_unpacked:
            raise too_large()
        if any(
            part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self.infolist()
        ):
            raise zipfile.BadZipFile("a workbook uses no other compression")

    @classmethod
    def of(cls, data: bytes) -> "GuardedArchive":
        if data.count(_DIRECTORY_ENTRY) > limits.MAX_WORKBOOK_PARTS:
            raise too_large()
        return cls(data)

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        with self.open(name) as stream:
            content = stream.read(limits.MAX_HELD_BYTES + 1)
        self._held += content.count(b"<")
        if len(content) > limits.MAX_HELD_BYTES or self._held > limits.MAX_HELD_ELEMENTS:
            raise too_large()
        return content

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        """Many sheets may point at one part, so each opening counts."""
        self._unpacked += self.getinfo(name).file_size
        if self._unpacked > 2 * self._most_unpacked:
            raise too_large()
        return super().open(name)


class StreamedPart:
    """An XML part whose records, such as a sheet's rows, are handed over as they end and then forgotten."""

    def __init__(self, archive: GuardedArchive, name: str) -> None:
        self._archive, self._name = archive, name
        builder = TreeBuilder()
        # In the end it holds all but the records.
        self.rest = builder.start("part", {})
        self._parser = expat.ParserCreate()
        self._parser.buffer_text = True
        self._parser.StartElementHandler = builder.start
        self._parser.EndElementHandler = builder.end
        self._parser.CharacterDataHandler = builder.data
        self._parser.StartDoctypeDeclHandler = _refuse_entities

    @property
    def prefix(self) -> str:
        """What stands before each tag's name: nothing, or such as "x:"."""
        return "".join(self.rest[0].tag.rpartition(":")[:2]) if len(self.rest) else ""

    def records(self, parent_tag: str, rewrite: Callable[[bytes], bytes] = bytes) -> Iterator[Element]:
        """`rewrite` may change each chunk before it is parsed, until the part has a CDATA section."""
        parent, tail = None, b""
        held = streamed = 0
        with self._archive.open(self._name) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                # Within such a section, what looks like a tag is text.
                if _CDATA in tail + chunk:
                    rewrite = bytes
                tail = chunk[-len(_CDATA) :]
                self._parser.Parse(rewrite(chunk))
                held += chunk.count(b"<") + chunk.count(b"=")
                if parent is None:
                    parent = next(self.rest.iter(self.prefix + parent_tag), None)
                if parent is not None and len(parent) > 1:
                    yield from parent[:-1]  # The last may not have ended yet.
                    del parent[:-1]
                    held, streamed = 0, streamed + held
                if held > limits.MAX_HELD_ELEMENTS or streamed > limits.MAX_STREAMED_ELEMENTS:
                    raise too_large()
        self._parser.Parse(b"", True)
        yield from () if parent is None else parent


def _refuse_entities(*_: object) -> None:
    raise expat.ExpatError("a workbook has no document type")
