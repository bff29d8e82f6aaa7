"""Two plans side by side."""

from glowshop.v1.changes_pb2 import Change, Proposal
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.planning_pb2 import CompareRunsResponse, JobDifference, OperationDifference, PlanFigures
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.planning.conversion import Conversion


def compare(
    base_instance: Instance, base: Schedule, instance: Instance, schedule: Schedule
) -> CompareRunsResponse:
    """How a schedule differs from a base one, with all times on the clock of its own instance."""
    base = Conversion(base_instance, instance).of(base)
    base_jobs, jobs = {result.job for result in base.jobs}, {result.job for result in schedule.jobs}
    base_rows = {(row.job, row.operation): row for row in base.operations}
    return CompareRunsResponse(
        base=figures_of(base),
        figures=figures_of(schedule),
        jobs=job_differences(base, schedule),
        added_jobs=[result.job for result in schedule.jobs if result.job not in base_jobs],
        removed_jobs=[result.job for result in base.jobs if result.job not in jobs],
        operations=[
            OperationDifference(base=earlier, operation=row)
            for row in sorted(schedule.operations, key=lambda row: row.start)
            if (earlier := base_rows.get((row.job, row.operation))) and _has_moved(earlier, row)
        ],
    )


def figures_of(schedule: Schedule) -> PlanFigures:
    return PlanFigures(
        objective=schedule.objective,
        makespan=schedule.makespan,
        jobs=len(schedule.jobs),
        late_jobs=sum(result.tardiness > 0 for result in schedule.jobs),
        tardiness=sum(result.tardiness for result in schedule.jobs),
        setups=sum(row.setup_duration for row in schedule.operations),
    )


def job_differences(base: Schedule, schedule: Schedule) -> list[JobDifference]:
    """The jobs of both whose end or lateness differs, from the most worsened to the most improved."""
    base_results = {result.job: result for result in base.jobs}
    differences = [
        JobDifference(
            job=result.job,
            base_completion=earlier.completion,
            completion=result.completion,
            base_tardiness=earlier.tardiness,
            tardiness=result.tardiness,
        )
        for result in schedule.jobs
        if (earlier := base_results.get(result.job))
        and (earlier.completion, earlier.tardiness) != (result.completion, result.tardiness)
    ]
    return sorted(
        differences, key=lambda d: (d.base_tardiness - d.tardiness, d.base_completion - d.completion)
    )


def proposal(base: Schedule, schedule: Schedule) -> Change:
    """The change that starts a revision of the base plan from the other's places."""
    base_rows = {(row.job, row.operation): row for row in base.operations}
    moved = [
        row
        for row in schedule.operations
        if (earlier := base_rows.get((row.job, row.operation))) is None
        or _has_moved(earlier, row)
        or (earlier.setup_resources, earlier.setup_start) != (row.setup_resources, row.setup_start)
    ]
    return Change(propose=Proposal(operations=moved))


def _has_moved(before: ScheduledOperation, after: ScheduledOperation) -> bool:
    if (before.machine, before.start, before.end) != (after.machine, after.start, after.end):
        return True
    return sorted(before.resources) != sorted(after.resources)
