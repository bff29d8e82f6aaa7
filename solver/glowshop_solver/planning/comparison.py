"""Two plans side by side."""

from collections import Counter
from collections.abc import Container

from glowshop.v1.changes_pb2 import Change, Proposal
from glowshop.v1.instance_pb2 import DEPARTURE_UNSPECIFIED, Instance
from glowshop.v1.planning_pb2 import CompareRunsResponse, JobDifference, OperationDifference, PlanFigures
from glowshop.v1.schedule_pb2 import Schedule, ScheduledOperation
from glowshop_solver.model.limits import MAX_TIME
from glowshop_solver.model.rules import latest_end
from glowshop_solver.planning.by_part import by_part, part_key
from glowshop_solver.planning.conversion import Conversion, copied
from glowshop_solver.planning.ledger import Books, Key, key_of
from glowshop_solver.planning.losses import losses
from glowshop_solver.planning.routes import last_steps


def compare(
    base_instance: Instance, base: Schedule, instance: Instance, schedule: Schedule
) -> CompareRunsResponse:
    """How a schedule differs from a base one, with all times on the clock of its own instance."""
    lost = losses(base_instance, base, instance, schedule)
    base = Conversion(base_instance, instance).of(with_late_steps(base_instance, base))
    schedule, books = with_late_steps(instance, schedule), Books(instance)
    namesakes = books.namesakes(Books(base_instance))
    shared = {result.job for result in base.jobs} & {result.job for result in schedule.jobs} - namesakes
    base_rows = by_part(row for row in base.operations if row.job in shared)
    rows, routings = by_part(schedule.operations), {result.job: result.routing for result in base.jobs}
    removed = [result.job for result in base.jobs if result.job not in shared]
    return CompareRunsResponse(
        base=figures_of(base),
        figures=figures_of(schedule),
        jobs=[difference for difference in _job_differences(base, schedule) if difference.job in shared],
        added_jobs=[result.job for result in schedule.jobs if result.job not in shared],
        removed_jobs=removed,
        departures=[
            DEPARTURE_UNSPECIFIED if name in namesakes else books.departure(name) for name in removed
        ],
        losses=lost,
        operations=[
            OperationDifference(base=earlier, operation=row)
            for row in sorted(schedule.operations, key=lambda row: row.start)
            if (parts := base_rows.of(key_of(row)))
            and (
                _has_moved(earlier := base_rows.get(part_key(row), parts[0]), row)
                or len(parts) != len(rows.of(key_of(row)))
            )
        ],
        rerouted_jobs=[
            result.job
            for result in schedule.jobs
            if result.job in shared and result.routing != routings[result.job]
        ],
    )


def with_late_steps(instance: Instance, schedule: Schedule) -> Schedule:
    """The schedule, with the tardiness of each order's steps counted into its own."""
    dues = {
        (job.id, step.id): step.due
        for job in instance.jobs
        for step in job.operations
        if step.HasField("due")
    }
    if not dues:
        return schedule
    schedule = copied(schedule)
    results = {result.job: result for result in schedule.jobs}
    for key, end in _step_ends(schedule).items():
        result = results[key[0]]
        result.tardiness = min(result.tardiness + max(end - dues.get(key, end), 0), MAX_TIME)
    return schedule


def _step_ends(schedule: Schedule) -> dict[Key, int]:
    """A split step ends with its latest part."""
    ends: dict[Key, int] = {}
    for row in schedule.operations:
        key = key_of(row)
        ends[key] = max(row.end, ends.get(key, 0))
    return ends


def harmless_ends(instance: Instance, schedule: Schedule) -> dict[Key, int]:
    """By when each order, and each step with a due date, must end in another plan to fare no worse.

    That is its date, or its end in the schedule if that is later or it has none. An order's limit is on each
    step that it can end with.
    """
    ends, limits = _step_ends(schedule), dict[Key, int]()
    for job in instance.jobs:
        if not (own := [ends[key] for step in job.operations if (key := (job.id, step.id)) in ends]):
            continue
        dates = {step.id: step.due for step in job.operations if step.HasField("due")}
        limits |= {(job.id, name): max(ends.get((job.id, name), 0), date) for name, date in dates.items()}
        for last in last_steps(job):
            date = min(latest_end(job), job.due if job.HasField("due") else dates.get(last, 0))
            limits[job.id, last] = min(limits.get((job.id, last), MAX_TIME), max(*own, date))
    return limits


def overruns(limits: dict[Key, int], schedule: Schedule) -> dict[str, int]:
    """The orders that pass some limits, and by how much."""
    found = Counter[str]()
    for key, end in _step_ends(schedule).items():
        if (excess := end - limits.get(key, end)) > 0:
            found[key[0]] += excess
    return found


def delayed_jobs(instance: Instance, base: Schedule, schedule: Schedule) -> list[JobDifference]:
    """The orders of an instance that fare worse than in its base schedule, the worst first."""
    excess = overruns(harmless_ends(instance, base), schedule)
    differences = _job_differences(
        with_late_steps(instance, base), with_late_steps(instance, schedule), excess
    )
    return sorted((one for one in differences if one.job in excess), key=lambda one: -excess[one.job])


def adds_breaches(base: Schedule, schedule: Schedule) -> bool:
    """Whether it breaks a deadline, a promise or a maximum wait that the base keeps, or breaks by less."""
    before = {(old.job, old.operation, old.kind): old.excess for old in base.replan.breaches}
    return any(
        new.excess > before.get((new.job, new.operation, new.kind), 0) for new in schedule.replan.breaches
    )


def figures_of(schedule: Schedule) -> PlanFigures:
    return PlanFigures(
        objective=schedule.objective,
        makespan=schedule.makespan,
        jobs=len(schedule.jobs),
        late_jobs=sum(result.tardiness > 0 for result in schedule.jobs),
        expected_late_jobs=sum(
            1 - result.on_time_chance if result.HasField("on_time_chance") else result.tardiness > 0
            for result in schedule.jobs
        ),
        tardiness=sum(result.tardiness for result in schedule.jobs),
        setups=sum(row.setup_duration for row in schedule.operations),
    )


def _job_differences(base: Schedule, schedule: Schedule, also: Container[str] = ()) -> list[JobDifference]:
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
        and (
            result.job in also
            or (earlier.completion, earlier.tardiness) != (result.completion, result.tardiness)
        )
    ]
    return sorted(
        differences, key=lambda d: (d.base_tardiness - d.tardiness, d.base_completion - d.completion)
    )


def acceptance(base: Schedule, schedule: Schedule) -> Change:
    """The change that makes a revision of the base plan the other plan."""
    base_rows, rows = by_part(base.operations), by_part(schedule.operations)
    changed = {
        key_of(row)
        for row in schedule.operations
        if (earlier := base_rows.get(part_key(row))) is None
        or len(base_rows.of(key_of(row))) != len(rows.of(key_of(row)))
        or _has_moved(earlier, row)
        or (earlier.mode, earlier.resources) != (row.mode, row.resources)
        or (earlier.setup_resources, earlier.setup_start) != (row.setup_resources, row.setup_start)
    }
    moved = [row for row in schedule.operations if key_of(row) in changed]
    return Change(propose=Proposal(operations=moved, accepted=True))


def _has_moved(before: ScheduledOperation, after: ScheduledOperation) -> bool:
    if (before.machine, before.start, before.end) != (after.machine, after.start, after.end):
        return True
    return sorted(before.resources) != sorted(after.resources)
