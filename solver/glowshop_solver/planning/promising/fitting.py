"""Searches for a new job's place in a plan."""

import threading
from itertools import takewhile
from operator import attrgetter

from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.model.features import fold
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.parts import parts_in, parts_reported
from glowshop_solver.model.rates import rates_of
from glowshop_solver.planning.comparison import adds_breaches
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.promising.aims import Aims
from glowshop_solver.planning.promising.limits import Limits
from glowshop_solver.planning.promising.searching import Effort, searched
from glowshop_solver.report import check_schedule
from glowshop_solver.solving import solve

_FIRST_FIT_SECONDS = 0.05


class Fitting:
    """A run at some time, and new jobs. The promised one comes last in every instance and schedule."""

    def __init__(
        self, instance: Instance, schedule: Schedule, floor: Instance, jobs: list[Job], stop: threading.Event
    ) -> None:
        """`floor` is the instance at the current time, with the frozen horizon."""
        self._stop, self._now = stop, floor.replan.now
        # The plan that stands if nothing is promised. Work that overruns has delayed it.
        self.standing = schedule if _is_as_planned(floor) else _slid(floor, stop)
        self._rows = self.standing.operations[:]
        self._limits = Limits(
            floor, self.standing, keeps_makespan=bool(rates_of(instance, fold(instance)).makespan_cost)
        )
        self._floor = copied(floor)
        self._floor.replan.previous.CopyFrom(Schedule(operations=self.standing.operations))
        self._floor.jobs.extend(jobs)
        # The instance by which a result is shown: the run's own, unless that stands at an earlier time.
        self._judge = self._floor
        if not instance.HasField("replan"):
            self._judge = copied(instance)
            self._judge.jobs.extend(jobs)
        self._aims = Aims(self._floor, self._limits)

    def into_gaps(self) -> Schedule | None:
        """Nothing else moves."""
        return searched(_all_frozen(self._aims.sparing()), None, Effort(0, 1, self._stop, _FIRST_FIT_SECONDS))

    def within_slack(self, effort: Effort) -> Schedule | None:
        """Other jobs make room, as far as their limits allow."""
        return searched(self._aims.sparing(), None, effort)

    def calmed(self, found: Schedule, effort: Effort) -> Schedule | None:
        """Other jobs get back within their limits, and to the places that they need not give up."""
        return searched(self._aims.calming(self.completion(found), self._limits.excess(found)), found, effort)

    def under_pressure(self, effort: Effort) -> Schedule | None:
        """Other jobs move as far as they like, and may end a little past their limits."""
        instance = self._aims.pressing()
        # As its start, the plan keeps the search from spending its time on fresh ones.
        return searched(instance, instance.replan.previous, effort)

    def at_any_cost(self, start: Schedule, wanted: int, effort: Effort) -> Schedule | None:
        """Other jobs make room, and pass their limits if they must."""
        return searched(self._aims.rushing(wanted), start, effort)

    def completion(self, found: Schedule) -> int:
        """A plan lists its work job by job."""
        name = self._floor.jobs[-1].id
        return max(row.end for row in takewhile(lambda row: row.job == name, reversed(found.operations)))

    def spares_others(self, found: Schedule) -> bool:
        return self._limits.are_kept(self._aims.in_modes_of_the_run(found))

    def proposal(self, found: Schedule, verified: Schedule) -> Schedule:
        """The verified rows, as a replan states them: with only what is left of a staffed setup."""
        rows = Schedule(operations=verified.operations)
        for own, row in zip(found.operations[:], rows.operations[:], strict=True):
            if row.setup_start < self._now <= row.start and row.setup_resources:
                row.setup_start, row.setup_resources[:] = own.setup_start, own.setup_resources
        return rows

    def verified(self, found: Schedule) -> Schedule | None:
        """The schedule with the run's own costs, if it is feasible and leaves the past alone."""
        schedule = self._aims.in_modes_of_the_run(found)
        for before, after in zip(self._rows, schedule.operations[:], strict=False):
            if before.start < self._now:
                if (before.machine, before.start, before.end) != (after.machine, after.start, after.end):
                    return None
                after.CopyFrom(before)
        if self._judge is not self._floor:
            self._restore_begun_setups(schedule)
        checked = check_schedule(self._judge, schedule)
        return (
            None if checked.violations or adds_breaches(self.standing, checked.schedule) else checked.schedule
        )

    def _restore_begun_setups(self, schedule: Schedule) -> None:
        """A replan shows only what is left of a staffed setup. The run's own instance wants all of it."""
        begun = [
            row for row in self._rows if row.setup_start < self._now <= row.start and row.setup_resources
        ]
        machines, firsts = {row.machine for row in begun}, dict[str, ScheduledOperation]()
        for row in schedule.operations if begun else ():
            if row.machine in machines and self._now <= row.start < row.end:
                firsts[row.machine] = min(firsts.get(row.machine, row), row, key=attrgetter("start"))
        jobs = {job.id: job for job in self._judge.jobs}

        def family(row: ScheduledOperation) -> str:
            return next(step.family for step in jobs[row.job].operations if step.id == row.operation)

        for row in begun:
            if (first := firsts.get(row.machine)) and family(first) == family(row):
                first.setup_start, first.setup_resources[:] = row.setup_start, row.setup_resources


def _slid(floor: Instance, stop: threading.Event) -> Schedule:
    options = SolveOptions(threads=1)
    options.time_limit.FromNanoseconds(round(_FIRST_FIT_SECONDS * 1e9))
    return solve(_all_frozen(floor), options, stop=stop)


def _is_as_planned(floor: Instance) -> bool:
    replan, now = floor.replan, floor.replan.now
    actuals = dict(zip(parts_reported(replan), replan.actuals, strict=True))
    jobs = {actual.job for actual in replan.actuals}
    rows = [row for row in replan.previous.operations[:] if row.start < now or row.job in jobs]
    for part, row in zip(parts_in(rows), rows, strict=True):
        actual = actuals.get(part)
        if row.start < now and not (actual and actual.start == row.start):
            return False
        if actual and (actual.end != row.end if actual.HasField("end") else row.end <= now):
            return False
    return True


def _all_frozen(instance: Instance) -> Instance:
    frozen = copied(instance)
    frozen.replan.frozen_horizon = MAX_TIME
    return frozen
