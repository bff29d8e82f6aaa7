"""An instance's times, rates, names and needs as a planner would type them."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

from glowshop.v1.instance_pb2 import Instance, Need
from glowshop_solver.formats.tables.dates import YEARS
from glowshop_solver.formats.tables.rows import PLACEHOLDERS, SEPARATORS

Value = str | float | date | None
_NEEDS_QUOTES = re.compile(rf'[{SEPARATORS}+"]| or |[x\N{{MULTIPLICATION SIGN}}] ')


class TimeCells:
    """Lengths are in minutes where those have a short decimal form, else in seconds."""

    def __init__(self, instance: Instance, *, uses_dates: bool) -> None:
        self.has_unit = instance.HasField("time_unit") or instance.HasField("origin")
        self.tick = Fraction(instance.time_unit.ToNanoseconds(), 10**9) or Fraction(60)
        self.unit_name, self._unit = ("min", 60) if self.tick % 3 == 0 else ("s", 1)
        self._units_in_tick = float(self.tick / self._unit)
        self._zone = ZoneInfo(instance.time_zone or "UTC")
        self.origin = instance.origin.ToDatetime(UTC) if instance.HasField("origin") else None
        self._uses_dates = uses_dates and self.tick.denominator == 1

    def length_title(self, title: str) -> str:
        return f"{title} ({self.unit_name})" if self.has_unit else title

    def rate_title(self, title: str) -> str:
        return f"{title} (per {self.unit_name})" if self.has_unit else title

    def length(self, units: float | None) -> float | None:
        return None if units is None else round(units * self._units_in_tick, 9)

    def rate(self, per_tick: float | None) -> float | None:
        return None if per_tick is None else per_tick / self._units_in_tick

    def point(self, units: int | None) -> Value:
        """Raises OverflowError for a time beyond the years that the reader takes."""
        if units is None or not self.origin or not self._uses_dates:
            return self.length(units)
        moment = self.origin + timedelta(seconds=units * int(self.tick))
        if moment.year not in YEARS[1:-1]:
            raise OverflowError(moment)
        return self.local(moment)

    def due(self, units: int | None) -> Value:
        """A date alone means the end of that day."""
        point = self.point(units)
        is_midnight = isinstance(point, datetime) and point.time() == time()
        return point.date() - timedelta(days=1) if isinstance(point, datetime) and is_midnight else point

    def local(self, moment: datetime) -> Value:
        """The hour that repeats as the clocks go back needs its offset."""
        local = moment.astimezone(self._zone)
        is_twice = local.utcoffset() != local.replace(fold=1 - local.fold).utcoffset()
        return local.isoformat(" ") if is_twice else local.replace(tzinfo=None)


def quoted(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""'))


def listed(names: Iterable[str], separator: str = ", ") -> str:
    return separator.join(
        quoted(name) if _NEEDS_QUOTES.search(name) or name.lower() in PLACEHOLDERS else name for name in names
    )


def needs_text(needs: Iterable[Need]) -> str:
    return " + ".join(
        f"{need.amount} x " * need.HasField("amount") + listed(need.any_of, " or ") for need in needs
    )
