"""The state of the floor: the sheets of progress and of the previous plan."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import datetime, timedelta
from fractions import Fraction

from glowshop.v1.instance_pb2 import Actual
from glowshop_solver.formats.findings import option, quote
from glowshop_solver.formats.tables.context import TableContext
from glowshop_solver.formats.tables.parts.plant import Plant
from glowshop_solver.formats.tables.parts.steps import Step, step_key
from glowshop_solver.formats.tables.parts.work_left import WHOLE, Left, status_of
from glowshop_solver.formats.tables.rows import Row
from glowshop_solver.formats.tables.values.cells import Point
from glowshop_solver.formats.tables.vocabulary import kinds
from glowshop_solver.formats.tables.vocabulary.numbers import Exact, exact
from glowshop_solver.formats.tables.vocabulary.statuses import Status

_Key = tuple[str, float | str]


class Progress:
    def __init__(self, context: TableContext, plant: Plant) -> None:
        self._context, self._plant = context, plant
        self._numbers: dict[Row, int] = {}
        self._reports: dict[_Key, list[Row]] = defaultdict(list)
        for row in context.tables.rows(kinds.PROGRESS):
            if row.has("job", "operation"):
                self._reports[_key(row.text("job"), row.text("operation"))].append(row)

    def take(self, job: str, steps: list[Step], machines: Callable[[Step], set[str]]) -> dict[str, list[Row]]:
        """A job's reports, by step. A row gives a step's id, or its name in the table."""
        taken: dict[str, list[Row]] = defaultdict(list)
        namesakes: dict[_Key, list[Step]] = defaultdict(list)
        for step in steps if self._reports else ():
            if step.prefix:
                taken[step.id] += self._reports.pop(_key(job, step.id), [])
            namesakes[_key(job, step.name)].append(step)
        unclear = []
        for key, own in namesakes.items():
            for row in self._reports.pop(key, []):
                fitting = _fitting(row, own, machines) if len(own) > 1 or own[0].routing else own
                if len(fitting) == 1:
                    taken[fitting[0].id].append(row)
                elif fitting:
                    unclear.append((row, fitting))
                else:
                    self._reports[key].append(row)
        begun = {step.routing for step in steps if taken.get(step.id)} if unclear else ()
        for row, fitting in unclear:
            step, *others = [step for step in fitting if step.routing in begun] or fitting
            taken[step.id].append(row)
            if others := [other for other in others if other.rows[0] is not step.rows[0]]:
                sentence = (
                    f"The row was taken for step {quote(step.id)}, but fits {quote(others[0].id)} too. "
                    'Give that id, or add a column "Alternative".'
                )
                row.warn("operation", sentence, "reports that fit several steps")
        return taken

    def by_part(self, reports: list[Row], most: int) -> tuple[list[list[Row]], int]:
        """The reports of each part of a step, and the number of parts if they state it.

        Without numbers, a part is what one machine does until it is finished.
        """
        values, parts = self._context.values, defaultdict[int | tuple[str, int], list[Row]](list)
        is_by_machine = most > 1 and all(row["machine"] is not None and is_timed(row) for row in reports)
        finished = Counter[str]()
        for row in reports:
            number, machine = values.count(row, "part") if most > 1 else None, row.text("machine")
            parts[number or ((machine, finished[machine]) if is_by_machine else 0)].append(row)
            finished[machine] += is_by_machine and status_of(row) is Status.FINISHED
        # Without a plan, only their numbers show that there are several.
        if len(parts) > 1 and not self._context.tables.of(kinds.PREVIOUS_PLAN):
            free = (number for number in range(1, len(parts) + 1) if number not in parts)
            self._numbers |= {own[-1]: next(free) for key, own in parts.items() if isinstance(key, tuple)}
        count = max((values.count(row, "parts") or 0 for row in reports), default=0)
        return list(parts.values()) or [[]], count

    def add_actual(
        self,
        names: tuple[str, str],
        reports: list[Row],
        times: dict[str, tuple[Exact, Exact]],
        left: Left | None,
        parts: int = 0,
    ) -> None:
        """`times` are the step's by machine. Without anything `left`, the step is finished."""
        context, row = self._context, reports[-1]
        named = next((one for one in reversed(reports) if one["machine"] is not None), None)
        machines = (
            [named.text("machine")]
            if named and named.text("machine") in times
            else self._plant.resolve(named)
            if named
            else [*times]
        )
        if not machines or (not named and len(machines) > 1):
            row.has("machine")
            return
        actual = context.instance.replan.actuals.add(job=names[0], operation=names[1], machine=machines[0])
        actual.resources.extend(row.names("done_by"))
        actual.assumed = all(one.flag("assumed") for one in reports)
        actual.part, actual.parts = context.values.count(row, "part") or self._numbers.get(row, 0), parts
        done = [one for row in reports if (one := context.values.number(row, "quantity_done")) is not None]
        if left is None and done:
            actual.quantity_done = float(sum(done))
        context.mark(actual, row, "operation")
        fixed, variable = times.get(machines[0], (0, 0))
        self._add_times(actual, reports, (fixed, exact(Fraction(variable, parts or 1))), left)

    def _add_times(
        self, actual: Actual, reports: list[Row], parts: tuple[Exact, Exact], left: Left | None
    ) -> None:
        values, timeline, row = self._context.values, self._context.timeline, reports[-1]
        starts, ends = (
            [
                point
                for one in reports
                if (point := values.point(one, field, end_of_day=field == "actual_end")) is not None
            ]
            for field in ("actual_start", "actual_end")
        )
        if len({isinstance(point, datetime) for point in (*starts, *ends)}) != 1:
            row.error("actual_start", "The times of this step must all be dates, or all be numbers.")
            return
        is_filled_in = not starts or (left is None and not ends)
        actual.estimated = is_filled_in or any(one.flag("estimated") for one in reports)
        start = min(starts) if starts else _moved(max(ends), -sum(parts))
        timeline.set_time(actual, "start", start, row, "actual_start")
        if left is None:
            end = max(ends) if ends else _moved(start, sum(parts))
            timeline.set_time(actual, "end", end, row, "actual_end")
        elif left != WHOLE:
            timeline.set_time(actual, "remaining", left.of(0, parts[1]), row, "time_left")

    def add_rest(self, closed_jobs: set[str]) -> None:
        """The previous plan, the settings of a replan, and the reports that no step has taken."""
        context, settings, replan = self._context, self._context.settings, self._context.instance.replan
        planned = {self._add_previous(row) for row in context.tables.rows(kinds.PREVIOUS_PLAN)}
        for key, reports in self._reports.items():
            row = reports[0]
            if key in planned:
                parts, count = self.by_part(reports, len(reports))
                for own in parts:
                    left = None if own[0]["actual_end"] is not None else WHOLE
                    self.add_actual(
                        (key[0], row.text("operation")), own, {own[0].text("machine"): (0, 0)}, left, count
                    )
            elif key[0] not in closed_jobs:
                sentence = (
                    f"The row was not used: there is no step {quote(row.text('operation'))} of "
                    f"{quote(key[0])}."
                )
                row.warn("operation", sentence, "reports of unknown steps")
        for field, read in (("now", context.values.point), ("frozen_horizon", context.values.span)):
            context.timeline.set_time(replan, field, read(settings[field], field), settings[field], field)
        if settings["followed_plan"].flag("followed_plan"):
            replan.followed_plan = True
        for field in ("machine_change_cost", "resource_change_cost"):
            context.set_price(replan, field, settings[field], field)
        context.timeline.set_rate(
            replan, "shift_cost", context.values.rate(settings["shift_cost"], "shift_cost")
        )

    def set_now(self, plan_start: int) -> None:
        """Unless the settings say, it is now when the plan starts, or at the latest report."""
        instance = self._context.instance
        if instance.HasField("replan") and self._context.settings["now"]["now"] is None:
            latest = max((max(actual.start, actual.end) for actual in instance.replan.actuals), default=0)
            instance.replan.now = max(plan_start, latest)
            if latest > plan_start:
                self._context.findings.note(
                    f"New work starts after the latest progress. For a later time, set {option('origin')}."
                )

    def _add_previous(self, row: Row) -> _Key:
        context = self._context
        row.has("job", "operation", "machine", "start", "end")
        entry = context.instance.replan.previous.operations.add(
            job=row.text("job"),
            operation=row.text("operation"),
            machine=row.text("machine"),
            resources=row.names("done_by"),
            setup_resources=row.names("setter"),
            part=context.values.count(row, "part"),
        )
        if number := context.values.count(row, "mode"):
            entry.mode = number - 1
        for field in ("start", "end"):
            context.timeline.set_time(entry, field, context.values.point(row, field), row, field)
        context.mark(entry, row, "operation")
        return _key(entry.job, entry.operation)


def _key(job: str, step: str) -> _Key:
    return job, step_key(step)


def is_timed(row: Row) -> bool:
    return row["actual_start"] is not None or row["actual_end"] is not None


def _fitting(row: Row, steps: list[Step], machines: Callable[[Step], set[str]]) -> list[Step]:
    """Of the steps that bear a report's name, those that its routing, its sequence and its machine leave."""
    if (routing := row.text("alternative")) and any(step.routing for step in steps):
        steps = [step for step in steps if not step.routing or step.is_in(routing)]
    place = step_key(row.text("sequence"))
    steps = [
        step for step in steps if place != "" and step_key(step.rows[0].text("sequence")) == place
    ] or steps
    steps = [step for step in steps if step.is_verbatim and step.id == row.text("operation")] or steps
    return [step for step in steps if row.text("machine") in machines(step)] or steps


def _moved(point: Point, seconds: Exact) -> Point:
    return (
        point + timedelta(seconds=math.ceil(seconds))
        if isinstance(point, datetime)
        else max(point + seconds, 0)
    )
