"""The zip archive of a workbook, which refuses to unpack into more than memory should hold."""

import io
import zipfile
from typing import IO, Any
from xml.parsers import expat

from glowshop_solver.errors import InvalidInputError
from glowshop_solver.formats import limits
from glowshop_solver.formats.findings import refusal

_DIRECTORY_ENTRY = b"PK\x01\x02"
# Small files compress unusually well, and are harmless.
_ALWAYS_UNPACKED_BYTES = 2**22
# The library opens a sheet twice: for its dimensions, and for its rows.
_OPENINGS = 2
_RECORDS = ("row", "si")


def _too_large() -> InvalidInputError:
    return refusal(
        "The workbook unpacks into too much data. Copy the values of its tables into a new workbook."
    )


class Survey:
    """A first pass over a streamed part, in constant memory.

    It counts what reading would hold, and finds what the library's streaming mode does not tell.
    """

    def __init__(self, stream: IO[bytes]) -> None:
        self.merged_ranges: list[str] = []
        self.formulas_without_result: list[str] = []
        self.streamed = self.held = 0
        self._depth = self._record_depth = self._record_start = 0
        self._cell: dict[str, str] = {}
        self._awaits_result = False
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.StartDoctypeDeclHandler = self._refuse_entities
        while chunk := stream.read(2**18):
            self._parser.Parse(chunk)
            in_record = self.streamed - self._record_start
            if (
                self.held > limits.MAX_HELD_ELEMENTS
                or self.streamed > limits.MAX_STREAMED_ELEMENTS
                or in_record > limits.MAX_ROW_ELEMENTS
            ):
                raise _too_large()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        tag = tag.rpartition(":")[2]
        if not self._record_depth and tag in _RECORDS:
            self._record_depth, self._record_start = self._depth, self.streamed
        if not self._record_depth:
            self.held += 1 + len(attributes)
            if tag == "mergeCell":
                self.merged_ranges.append(attributes["ref"])
            return
        self.streamed += 1
        if tag == "c":
            self._cell = attributes
        elif tag == "f":
            # A result of empty text has the type "str".
            self._awaits_result = self._cell.get("t", "n") == "n"
        elif tag == "v" and self._awaits_result:
            self._parser.CharacterDataHandler = self._found_result

    def _found_result(self, _: str) -> None:
        self._awaits_result = False
        self._parser.CharacterDataHandler = None

    def _end(self, tag: str) -> None:
        if self._depth == self._record_depth:
            self._record_depth = 0
        self._depth -= 1
        if self._awaits_result and tag.rpartition(":")[2] == "c":
            self._found_result("")
            self.held += 1
            self.formulas_without_result.append(self._cell["r"])

    @staticmethod
    def _refuse_entities(*_: object) -> None:
        raise expat.ExpatError("a workbook has no document type")


class GuardedArchive(zipfile.ZipFile):
    """Checks each part as the library asks for it: `read` for parts held whole, `open` for streamed ones."""

    def __init__(self, data: bytes) -> None:
        super().__init__(io.BytesIO(data))
        self.surveys: dict[str, Survey] = {}
        self._held = self._unpacked = 0
        self._most_unpacked = min(
            limits.MAX_UNPACKED_BYTES, _ALWAYS_UNPACKED_BYTES + limits.MAX_COMPRESSION_RATIO * len(data)
        )
        # Declared sizes can be trusted, because zipfile stops inflating a part there.
        if sum(part.file_size for part in self.infolist()) > self._most_unpacked:
            raise _too_large()
        if any(
            part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in self.infolist()
        ):
            raise zipfile.BadZipFile("a workbook uses no other compression")

    @classmethod
    def of(cls, data: bytes) -> "GuardedArchive":
        if data.count(_DIRECTORY_ENTRY) > limits.MAX_WORKBOOK_PARTS:
            raise _too_large()
        return cls(data)

    def read(self, name: Any, pwd: bytes | None = None) -> bytes:
        with self._open_counted(name) as stream:
            content = stream.read(limits.MAX_HELD_BYTES + 1)
        self._hold(content.count(b"<"))
        if len(content) > limits.MAX_HELD_BYTES:
            raise _too_large()
        return content

    def open(self, name: Any, *_: Any, **__: Any) -> IO[bytes]:
        if name not in self.surveys:
            with super().open(name) as stream:
                self.surveys[name] = Survey(stream)
            self._hold(self.surveys[name].held)
        return self._open_counted(name)

    def _open_counted(self, name: str) -> IO[bytes]:
        """Many sheets may point at one part, so each opening counts."""
        self._unpacked += self.getinfo(name).file_size
        if self._unpacked > _OPENINGS * self._most_unpacked:
            raise _too_large()
        return super().open(name)

    def _hold(self, elements: int) -> None:
        self._held += elements
        if self._held > limits.MAX_HELD_ELEMENTS:
            raise _too_large()
