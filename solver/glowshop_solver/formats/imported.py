"""A plant as it was read, which remembers where in its files each part stood."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, timedelta
from typing import Any, Protocol
from zoneinfo import ZoneInfo

from google.protobuf.message import Message

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.scheduler_service_pb2 import Violation

_PATH_PART = re.compile(r"(\w+)(?:\[(\d+)])?")
# How the solver words a point in time and a length of time. What stands in quotes is an id.
_TIME = re.compile(r"""'[^']*'|"[^"]*"|\btime (-?\d{1,10})\b|\b(\d{1,10}) time units?\b""")
_LENGTHS = (("d", 86400), ("h", 3600), ("min", 60))


class _Row(Protocol):
    def place(self, field: str) -> str: ...


class Source(Protocol):
    """The cell from which a message's attribute came. Without an attribute, that of the whole message."""

    @property
    def message(self) -> Message: ...
    @property
    def attribute(self) -> str: ...
    @property
    def row(self) -> _Row: ...
    @property
    def field(self) -> str: ...


@dataclass
class Imported:
    """Warnings are doubts that could change the plan; notes need no action."""

    instance: Instance
    notes: list[str]
    warnings: list[str]
    sources: Sequence[Source] = ()

    def locate(self, violations: Iterable[Violation]) -> list[Violation]:
        """The solver's violations in the terms of the tables: sheets, rows and local dates."""
        violations = list(violations)
        if not self.sources or not violations:
            return violations
        # A message that is held keeps its identity, however often it is looked up again.
        cells = {(id(source.message), source.attribute): source for source in reversed(self.sources)}
        return [
            Violation(
                field=self._place(violation.field, cells), description=self.reword(violation.description)
            )
            for violation in violations
        ]

    def reword(self, text: str) -> str:
        """The solver's words, with local dates and real lengths of time in place of time units."""
        if not self.sources or not self.instance.HasField("time_unit"):
            return text
        return _TIME.sub(self._real_time, text)

    def _place(self, path: str, cells: dict[tuple[int, str], Source]) -> str:
        """The narrowest place that is known on the path."""
        place = path
        part: Any = self.instance
        for name, index in _PATH_PART.findall(path):
            try:
                owner, part = part, getattr(part, name)[int(index)] if index else getattr(part, name)
            except (AttributeError, IndexError, TypeError):
                break
            if source := cells.get((id(part), "")) or cells.get((id(owner), name)):
                place = source.row.place(source.field)
        return place

    def _real_time(self, match: re.Match[str]) -> str:
        point, length = match.groups()
        if not (point or length):
            return match[0]
        seconds = int(point or length) * self.instance.time_unit.ToNanoseconds() / 1e9
        if length or not self.instance.HasField("origin"):
            return _length(seconds)
        try:
            moment = self.instance.origin.ToDatetime(UTC) + timedelta(seconds=seconds)
            local = moment.astimezone(ZoneInfo(self.instance.time_zone or "UTC"))
        except OverflowError:
            return match[0]
        return f"{local:%Y-%m-%d %H:%M:%S}".removesuffix(":00")


def _length(seconds: float) -> str:
    parts, rest = [], abs(seconds)
    for unit, size in _LENGTHS:
        count, rest = divmod(rest, size)
        if count:
            parts.append(f"{count:.0f} {unit}")
    if rest:
        parts.append(f"{rest:g} s")
    return "-" * (seconds < 0) + (" ".join(parts) or "0 min")
