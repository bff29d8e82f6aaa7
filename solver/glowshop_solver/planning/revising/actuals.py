"""Turning a report, which may say little, into an actual."""

import math
from collections.abc import Sequence

from glowshop.v1.changes_pb2 import WORK_STATE_FINISHED, WorkReport
from glowshop.v1.instance_pb2 import Actual, Job, Mode, Operation
from glowshop.v1.schedule_pb2 import ScheduledOperation
from glowshop_solver.model.calendars.working_time import Calendars, Hours, PlantHours
from glowshop_solver.model.layout import part_of
from glowshop_solver.model.needs import assigned
from glowshop_solver.model.shop import Shop, operation_name
from glowshop_solver.model.violations import quoted
from glowshop_solver.planning.by_part import PartKey, part_key
from glowshop_solver.planning.quantities import running_time
from glowshop_solver.planning.refusals import reject
from glowshop_solver.planning.revising.progress import state_of
from glowshop_solver.planning.revising.revision import Revision


def _is_timed(actual: Actual, report: WorkReport, earlier: Actual | None) -> bool:
    """Whether the floor has stated each of an actual's times, in this report or before."""
    stated = earlier if earlier and not (earlier.assumed or earlier.estimated) else Actual(start=-1)
    has_start = report.HasField("start") or actual.start == stated.start
    has_end = report.HasField("end") or (stated.HasField("end") and actual.end == stated.end)
    return has_start and (has_end or not actual.HasField("end"))


class Actuals:
    """Fills in what reports leave out, from what was known before, the plan and the working hours."""

    def __init__(self, revision: Revision, shop: Shop) -> None:
        self._revision, self._shop, self._now = revision, shop, revision.now
        self._hours = PlantHours(Calendars(shop.instance), revision.now + 1)

    def age(self) -> None:
        """Count the time worked since the earlier run against what was left to do then."""
        revision = self._revision
        for key, actual in revision.actuals.items():
            if actual.HasField("remaining") and not actual.HasField("end"):
                _, hours = self._way(key, actual.machine, revision.planned.get(key, actual).resources)
                worked = hours.worked(revision.earlier.replan.now, self._now)
                actual.remaining = max(0, actual.remaining - worked)

    def _way(self, key: PartKey, machine: str, resources: Sequence[str] = ()) -> tuple[Mode, Hours]:
        """The mode that fits best, and its hours. Work may have run on a machine that it has no mode for."""
        shop, row = self._shop, self._revision.planned.get(key, ScheduledOperation())
        operation = shop.operation_numbers[*key[:2], 0, 1]
        step = part_of(shop.operations[operation], len(self._revision.parts(key[:2])))
        modes, numbers = step.modes, shop.needs.numbers(resources)
        crews = {
            index: assigned(shop.needs.of_mode[shop.mode_rows(operation)[index]], numbers)
            for index, mode in enumerate(modes)
            if mode.machine == machine
        }
        index = min(crews, key=lambda index: (crews[index] is None, index != row.mode), default=0)
        return modes[index], self._hours.with_resources(shop.machine_numbers[machine], crews.get(index) or ())

    def _usual_machine(self, key: PartKey, step: Operation) -> str:
        """For work that the plan has no place for. Parts are taken to run side by side."""
        taken = {actual.machine for actual in self._revision.actuals.of(key[:2])}
        return min((mode.machine for mode in step.modes), key=taken.__contains__)

    def of(self, job: Job, step: Operation, report: WorkReport, field: str, later: Actual | None) -> Actual:
        """`later` is the actual of the first work that followed it."""
        key = job.id, step.id, report.part
        earlier, row = self._revision.actuals.get(key), self._revision.planned.get(key)
        known = earlier or row
        machine = report.machine or (known.machine if known else self._usual_machine(key, step))
        if machine not in self._shop.machine_numbers:
            if report.machine:
                reject(
                    f"{field}.machine",
                    f"{operation_name(*key)} started on the unknown machine {quoted(machine)}",
                )
            machine = step.modes[0].machine
        if known and known.machine != machine:
            earlier = known = None
        actual = Actual(job=job.id, operation=step.id, part=report.part, machine=machine)
        actual.resources.extend(report.resources or (known.resources if known else ()))
        is_finished = state_of(report) == WORK_STATE_FINISHED

        latest_start = latest_end = self._now
        if later:
            latest_start = min(later.start, self._now)
            if step.transfer_batches <= 1:
                latest_end = latest_start
            elif later.HasField("end"):
                latest_end = min(later.end, self._now)
        mode, _ = self._way(key, machine, actual.resources)
        hours = self._hours.of[self._shop.machine_numbers[machine]]
        # No work is made up in closed hours.
        latest_end = hours.after_working(0, hours.worked(0, latest_end))
        if report.HasField("end"):
            latest_start = latest_end = report.end

        if report.HasField("start"):
            actual.start = report.start
        elif earlier and (not report.HasField("end") or earlier.start <= report.end):
            actual.start = earlier.start
        elif row and row.start < latest_start:
            actual.start = row.start
        elif is_finished:
            opening, _ = hours.earliest(hours.before_working(latest_end, mode.duration), 1, True)
            actual.start = max(0, min(latest_start, opening, latest_end))
        else:
            is_open = hours.worked(latest_start, latest_start + 1)
            actual.start = latest_start if is_open or not step.pausable else max(0, latest_end - 1)

        if report.HasField("end"):
            actual.end = report.end
        elif is_finished and earlier and earlier.HasField("end") and actual.start <= earlier.end:
            actual.end = earlier.end
        elif is_finished:
            worked = (
                hours.worked(row.start, row.end)
                if row and row.machine == machine and row.start < self._now
                else 0
            )
            end = hours.after_working(actual.start, worked or mode.duration)
            actual.end = max(actual.start, min(end, latest_end))
        elif (remaining := self._remaining(job, actual, mode, report, field, earlier)) is not None:
            actual.remaining = remaining
        actual.estimated = not _is_timed(actual, report, earlier)
        return actual

    def _remaining(
        self, job: Job, actual: Actual, mode: Mode, report: WorkReport, field: str, earlier: Actual | None
    ) -> int | None:
        if report.HasField("remaining"):
            if report.remaining < 0:
                reject(f"{field}.remaining", f"the work left of job {quoted(job.id)} must not be negative")
            return report.remaining
        if report.HasField("quantity_done"):
            share = 1 - self._revision.reports[part_key(actual)].share_done
            return max(1, running_time(mode, share)) if report.quantity_done else mode.duration
        left = earlier.remaining if earlier and earlier.remaining else None
        row = self._revision.planned.get(part_key(actual))
        if not row or row.machine != actual.machine or row.resources == actual.resources:
            return left
        # A colleague takes over what is left, at their own pace. If nobody was away, it is a correction.
        old_mode, old_hours = self._way(part_key(actual), actual.machine, row.resources)
        worked, open_hours = (
            old_hours.worked(actual.start, self._now + 1),
            self._way(part_key(actual), actual.machine)[1],
        )
        if left is None and 0 < worked < open_hours.worked(actual.start, self._now + 1):
            left = max(1, old_mode.duration - old_hours.worked(actual.start, self._now))
        return left and math.ceil(left * mode.duration / max(old_mode.duration, 1))
