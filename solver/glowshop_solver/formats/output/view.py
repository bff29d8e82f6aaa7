"""A schedule beside its instance, with times as the plant reads them."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from typing import Literal
from zoneinfo import ZoneInfo

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.formats.findings import quote, refusal
from glowshop_solver.formats.output.outcomes import Outcomes
from glowshop_solver.model.arcs import Arc
from glowshop_solver.model.arrays import NONE
from glowshop_solver.model.calendars.clock import SECOND, Clock
from glowshop_solver.presolve.selection import shop_of
from glowshop_solver.report.pieces import pieces_of
from glowshop_solver.stopping import end_if_stopped

LABELS = "product", "quantity", "customer", "description"
LABEL_HEADERS = [label.capitalize() for label in LABELS]

_UNIT_SYMBOLS = {SECOND: "s", 60 * SECOND: "min", 3600 * SECOND: "h", 86_400 * SECOND: "d"}
_DAY = timedelta(days=1)
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


class PlanView:
    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.shop = shop = shop_of(instance, schedule)  # Refuses a malformed instance.
        self.instance, self.schedule = instance, schedule
        self.name = instance.name or "Schedule"
        self.jobs = {job.id: job for job in instance.jobs}
        self.steps = {(job.id, step.id): step for job in instance.jobs for step in job.operations}
        self._shares = {resource.id: resource.shares or 1 for resource in instance.resources}
        reports = zip(shop.reported, instance.replan.actuals, strict=True)
        self._reported = {operation: actual for operation, actual in reports if not actual.assumed}
        rows = schedule.operations[:]
        # Each row by its number in the shop, and the other way round. Messages cannot be keys.
        self.entries = dict(zip(shop.numbers_of(rows), rows, strict=True))
        self._numbers = {id(entry): number for number, entry in self.entries.items()}
        self._pieces = dict(pieces_of(shop))
        # Each machine's work, in running order.
        self.queues: dict[str, list[ScheduledOperation]] = {machine.id: [] for machine in instance.machines}
        for entry in sorted(rows, key=lambda entry: (entry.start, entry.end)):
            self._require_known(entry)
            self.queues[entry.machine].append(entry)
        # The routing of each job that has several.
        self.routings = {
            entry.job: name for entry in rows if (name := self.steps[entry.job, entry.operation].routing)
        }
        self.outcomes = Outcomes(instance, schedule)
        self.ovens = {machine.id for machine in instance.machines if machine.batch_capacity}
        self.now = instance.replan.now
        self.end = max([1, *(entry.end for entry in schedule.operations)])

        self.is_dated = instance.HasField("origin")
        self.zone = ZoneInfo(instance.time_zone or "UTC")
        self._clock = Clock(instance)
        self.unit_seconds = self._clock.unit / SECOND
        # An odd unit such as 6 s, chosen to keep fractions, is shown in minutes.
        self._shown_unit = self._clock.unit if self._clock.unit in _UNIT_SYMBOLS else 60 * SECOND
        has_real_units = self.is_dated or instance.HasField("time_unit")
        self.unit_symbol = _UNIT_SYMBOLS[self._shown_unit] if has_real_units else ""

    def _require_known(self, entry: ScheduledOperation) -> None:
        if entry.machine not in self.queues or (entry.job, entry.operation) not in self.steps:
            raise refusal(
                f"The instance has no operation {quote(entry.operation)} of job {quote(entry.job)} "
                f"on machine {quote(entry.machine)}.",
                "schedule",
            )
        if self._numbers.get(id(entry), NONE) == NONE:
            raise refusal(
                f"Operation {quote(entry.operation)} of job {quote(entry.job)} is of another routing than "
                "the job's other steps, or in more parts than it can have.",
                "schedule",
            )
        for name in (*entry.resources, *entry.setup_resources):
            if name not in self.shop.needs.resource_numbers:
                raise refusal(f"The instance has no resource {quote(name)}.", "schedule")

    def number_of(self, entry: ScheduledOperation) -> int:
        """In the shop, for a row from `entries` or `queues`."""
        return self._numbers[id(entry)]

    def part_text(self, entry: ScheduledOperation) -> str:
        """Such as "2 of 3". Empty for a step that is not split."""
        part = self.shop.keys[self.number_of(entry)]
        return f"{part.number} of {part.of}" if part.number else ""

    def step_text(self, entry: ScheduledOperation) -> str:
        return f"{entry.operation} (part {part})" if (part := self.part_text(entry)) else entry.operation

    def handovers(self) -> Iterator[tuple[Arc, ScheduledOperation, ScheduledOperation]]:
        """Each arc within a job or into an assembly, with its earlier and its later row."""
        for arc in map(Arc._make, self.shop.arcs.tolist()):
            if (first := self.entries.get(arc.before)) and (second := self.entries.get(arc.after)):
                yield arc, first, second

    def labels_of(self, entry: ScheduledOperation) -> list[str]:
        """The text of each of LABELS: the step's own, or else its job's. The quantity is the row's."""
        end_if_stopped()
        own, inherited = self.steps[entry.job, entry.operation].labels, self.jobs[entry.job].labels
        if not own and not inherited:
            return [""] * len(LABELS)
        texts = {label: own.get(label) or inherited.get(label, "") for label in LABELS}
        if (pieces := self._pieces.get(self.number_of(entry))) is not None:
            texts["quantity"] = f"{round(pieces, 6):.15g}"
        elif texts["quantity"] and (part := self.shop.keys[self.number_of(entry)]).number:
            texts["quantity"] = f"1/{part.of} of {texts['quantity']}"
        return list(texts.values())

    def is_in_oven(self, entry: ScheduledOperation) -> bool:
        return entry.machine in self.ovens and entry.start < entry.end

    def is_finished(self, entry: ScheduledOperation) -> bool:
        """Work that was reported running stays so, even if the time that was left of it has passed."""
        if entry.start >= self.now or entry.end > self.now:
            return False
        report = self._reported.get(self.number_of(entry))
        return not report or report.HasField("end")

    def status(self, entry: ScheduledOperation) -> str:
        """Empty for work that has not started."""
        if entry.start >= self.now:
            return ""
        state = "Finished" if self.is_finished(entry) else "Running"
        return state if self.number_of(entry) in self._reported else f"{state} (assumed)"

    def people(self, resource: str, shares: int) -> int | float:
        """A capacity or an amount, in whole people or tools."""
        whole, rest = divmod(shares, self._shares[resource])
        return shares / self._shares[resource] if rest else whole

    def amount(self, units: int) -> int | float:
        """Time units in the unit that `unit_symbol` names."""
        whole, rest = divmod(units * self._clock.unit, self._shown_unit)
        return round(units * self._clock.unit / self._shown_unit, 6) if rest else whole

    def local_time(self, time: int) -> datetime:
        """What the plant's clocks show."""
        seconds, nanoseconds = self._clock.instant(time)
        try:
            instant = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds + nanoseconds / SECOND)
            return instant.astimezone(self.zone)
        except OverflowError:
            raise refusal(f"Time {time} lies outside the years 1 to 9999.", "schedule") from None

    def moment(self, time: int) -> datetime | int | float:
        """A date where the instance has an origin, else a number."""
        return self.local_time(time) if self.is_dated else self.amount(time)

    def limit(self, job: Job, field: Literal["due", "deadline", "promised"]) -> date | int | float | None:
        """The moment by which a job is to end. Midnight is shown as the day that ends then."""
        if not job.HasField(field):
            return None
        moment = self.moment(getattr(job, field))
        if isinstance(moment, datetime) and moment.time() == datetime.min.time():
            return max(moment.date(), date.min + _DAY) - _DAY
        return moment

    def moment_text(self, time: int) -> str:
        return date_text(self.local_time(time)) if self.is_dated else number_text(self.amount(time))

    def length_text(self, units: int) -> str:
        """A length of time in words, such as "2 d 3 h"."""
        if not self.unit_symbol or units * self.unit_seconds < 3600:
            return f"{number_text(self.amount(units))} {self.unit_symbol}".strip()
        hours, minutes = divmod(round(units * self.unit_seconds / 60), 60)
        parts = (hours // 24, "d"), (hours % 24, "h"), (minutes, "min")
        return " ".join(f"{count} {symbol}" for count, symbol in parts if count)

    def hours(self, units: float) -> float:
        """Time units in hours, if they have a real length."""
        return units * self.unit_seconds / 3600 if self.unit_symbol else units

    def with_unit(self, header: str) -> str:
        return f"{header} ({self.unit_symbol})" if self.unit_symbol else header


def date_text(moment: date) -> str:
    if not isinstance(moment, datetime):
        return moment.isoformat()
    return moment.replace(tzinfo=None).isoformat(" ", "seconds" if moment.second else "minutes")


def number_text(number: float) -> str:
    return f"{number:,.2f}".rstrip("0").rstrip(".")


def printable(text: str) -> str:
    """Text without the control characters that XML forbids."""
    return _UNPRINTABLE.sub(" ", text)
