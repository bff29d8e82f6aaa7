"""How far the work has come: as planned, as the earlier run had it, and as this revision's reports say."""

from typing import NamedTuple

from glowshop.v1.changes_pb2 import (
    WORK_STATE_FINISHED,
    WORK_STATE_NOT_STARTED,
    WORK_STATE_RUNNING,
    WorkReport,
    WorkState,
)
from glowshop.v1.instance_pb2 import (
    Actual,
    Job,
)
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.model.layout import routings_of
from glowshop_solver.planning.by_part import ByPart, PartKey, by_part, part_numbers
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.ledger import Key, key_of
from glowshop_solver.planning.routes import Route


class Noted(NamedTuple):
    report: WorkReport
    field: str
    # By a person. Otherwise an export tells of it.
    is_entered: bool
    # See Actual.estimated.
    is_estimated: bool = False
    # For running work with a quantity done.
    share_done: float = 0


def state_of(report: WorkReport) -> WorkState.ValueType:
    """One that follows from a quantity is set by `read_quantities`."""
    is_done = report.HasField("end") or (report.HasField("remaining") and report.remaining == 0)
    return report.state or (WORK_STATE_FINISHED if is_done else WORK_STATE_RUNNING)


class Progress:
    """`reported` are the actuals of the earlier run, which was made at `then`."""

    def __init__(self, schedule: Schedule, reported: ByPart[Actual], then: int, now: int) -> None:
        self.now, self.planned = now, by_part(schedule.operations)
        self.actuals, self.reports = _carried_actuals(then, reported, self.planned), ByPart[Noted]()
        # In how many parts the split steps run.
        self.counts = {
            key_of(row): len(self.planned.of(key_of(row))) for row in schedule.operations if row.part
        }
        # Whether work without a report ran as planned.
        self.followed_plan = True
        # The steps that cannot have, since the plan had none of a material for them.
        self.starved: set[Key] = set()
        # Whether all that has started has its actual.
        self.is_settled = False

    def routing(self, job: Job) -> str:
        """The one that has started, is pinned or was planned; else one that takes few materials."""
        if len(names := routings_of(job)) < 2:
            return "".join(names)
        steps = {(job.id, step.id): step for step in job.operations if step.routing}
        for is_taken in (
            self.is_reported_started,
            lambda key: steps[key].HasField("pinned"),
            self.planned.of,
        ):
            if key := next(filter(is_taken, steps), None):
                return steps[key].routing
        return min(names, key=lambda name: sum(len(s.consumes) for s in steps.values() if s.routing == name))

    def route(self, job: Job) -> Route:
        return Route(job, self.routing(job))

    def parts(self, key: Key) -> list[PartKey]:
        return [(*key, part) for part in part_numbers(self.counts.get(key, 1))]

    def is_finished(self, key: Key) -> bool:
        return sum(actual.HasField("end") for actual in self.actuals.of(key)) == self.counts.get(key, 1)

    def is_made(self, job: Job) -> bool:
        is_begun = any(self.actuals.of((job.id, step.id)) for step in job.operations)
        return is_begun and all(self.is_finished((job.id, name)) for name in self.route(job).steps)

    def is_unstarted(self, key: PartKey) -> bool:
        """Whether this revision's reports say so."""
        return key in self.reports and self.reports[key].report.state == WORK_STATE_NOT_STARTED

    def is_reported_started(self, key: Key) -> bool:
        """Whether a person or an export says so of any part."""
        return any(
            not self.is_unstarted(part)
            and (part in self.reports or (part in self.actuals and not self.actuals[part].assumed))
            for part in self.parts(key)
        )

    def so_far(self, key: PartKey) -> Actual | None:
        """What is known or assumed of a part while the changes are made. `settle` has the last word."""
        if self.is_settled or self.is_unstarted(key):
            return self.actuals.get(key) if self.is_settled else None
        row = self.planned.get(key)
        is_due = (
            row
            and row.start < self.now
            and (key in self.reports or (self.followed_plan and key[:2] not in self.starved))
        )
        known = self.actuals.get(key) or (
            as_planned(row, finished=row.end <= self.now) if row and is_due else None
        )
        if key not in self.reports:
            return known
        report, actual = self.reports[key].report, copied(known) if known else Actual(start=self.now)
        actual.machine = report.machine or actual.machine
        actual.start = report.start if report.HasField("start") else min(actual.start, self.now)
        if state_of(report) != WORK_STATE_FINISHED:
            actual.ClearField("end")
        elif report.HasField("end") or not actual.HasField("end"):
            actual.end = report.end if report.HasField("end") else self.now
        return actual

    def end_of(self, key: PartKey) -> int | None:
        actual = self.so_far(key)
        return actual.end if actual and actual.HasField("end") else None

    def has_begun(self, key: Key) -> bool:
        return any(map(self.so_far, self.parts(key)))

    def has_run(self, key: Key) -> bool:
        return all(self.end_of(part) is not None for part in self.parts(key))


def _carried_actuals(
    then: int, reported: ByPart[Actual], planned: ByPart[ScheduledOperation]
) -> ByPart[Actual]:
    """What had finished when the earlier run was made, and what was reported to be running."""
    actuals = ByPart[Actual]()
    for key, row in planned.items():
        actual = reported.get(key)
        # Otherwise the work was spoiled, and the run plans it again.
        if actual and (actual.machine, actual.start) == (row.machine, row.start):
            if actual.HasField("end") or not actual.assumed:
                actuals[key] = actual
        elif row.start < then and row.end <= then:
            actuals[key] = as_planned(row, finished=True)
    return actuals


def as_planned(row: ScheduledOperation, finished: bool) -> Actual:
    return Actual(
        job=row.job,
        operation=row.operation,
        part=row.part,
        machine=row.machine,
        start=row.start,
        end=row.end if finished else None,
        resources=row.resources,
        assumed=True,
    )
