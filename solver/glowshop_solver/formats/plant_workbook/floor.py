"""The sheets of a replan: what the floor has done, and the plan that it followed."""

from collections import Counter
from collections.abc import Iterator
from datetime import UTC
from fractions import Fraction

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.formats.plant_workbook.cells import Rows, TimeCells, given, listed
from glowshop_solver.model.parts import parts_in, parts_reported


class Floor:
    def __init__(self, instance: Instance, clock: TimeCells) -> None:
        self._replan, self._clock = instance.replan, clock

    def finished(self) -> set[tuple[str, str]]:
        replan = self._replan
        planned = self._planned() if replan.followed_plan else ()
        parts = parts_in(replan.previous.operations)
        has_ended = {part: end <= replan.now for part, (_, _, end) in zip(parts, planned, strict=False)}
        ends = (actual.HasField("end") for actual in replan.actuals)
        has_ended |= zip(parts_reported(replan), ends, strict=True)
        counts = Counter(
            (part.job, part.operation, part.of) for part, is_over in has_ended.items() if is_over
        )
        return {(job, step) for (job, step, parts), count in counts.items() if count == parts}

    def progress(self) -> Rows:
        clock = self._clock
        for actual in self._replan.actuals:
            yield {
                "Order": actual.job,
                "Step": actual.operation,
                "Split number": actual.part or None,
                "Splits": actual.parts or None,
                "Machine": actual.machine,
                "Actual start": clock.point(actual.start),
                "Actual end": clock.due(given(actual, "end")),
                clock.length_title("Time left"): clock.length(given(actual, "remaining")),
                "Status": "finished" if actual.HasField("quantity_done") and actual.HasField("end") else None,
                "Quantity done": given(actual, "quantity_done"),
                "Done by": listed(actual.resources) or None,
                "Assumed": "yes" if actual.assumed else None,
                "Times filled in": "yes" if actual.estimated else None,
            }

    def previous_plan(self) -> Rows:
        for entry, start, end in self._planned():
            yield {
                "Order": entry.job,
                "Step": entry.operation,
                "Split number": entry.part or None,
                "Machine": entry.machine,
                "Start": self._clock.point(start),
                "End": self._clock.point(end),
                "Mode number": entry.mode + 1 if entry.HasField("mode") else None,
                "Done by": listed(entry.resources) or None,
                "Setter": listed(entry.setup_resources) or None,
            }

    def _planned(self) -> Iterator[tuple[ScheduledOperation, int, int]]:
        """With its start and end on the instance's clock, since the plan may have a clock of its own."""
        clock, previous = self._clock, self._replan.previous
        tick = Fraction(previous.time_unit.ToNanoseconds(), 10**9) or clock.tick
        origin = previous.origin.ToDatetime(UTC) if previous.HasField("origin") else None
        shift = Fraction((origin - clock.origin).total_seconds() if origin and clock.origin else 0)
        for entry in previous.operations:
            start, end = (round((shift + time * tick) / clock.tick) for time in (entry.start, entry.end))
            yield entry, start, end
