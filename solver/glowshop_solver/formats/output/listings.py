"""The tables that the workbook and the report share."""

from dataclasses import dataclass
from datetime import datetime

from glowshop.v1.schedule_pb2 import JobResult, MoveKind, StopReason
from glowshop_solver.formats.output.plan import Plan


class Share(float):
    """A number from 0 to 1 that is shown as a percentage."""


Value = str | int | float | datetime | None
_STOP_REASONS = {
    StopReason.STOP_REASON_TIME_LIMIT: "Time limit reached",
    StopReason.STOP_REASON_ITERATION_LIMIT: "Iteration limit reached",
    StopReason.STOP_REASON_STAGNATION: "No further improvement",
    StopReason.STOP_REASON_TARGET: "Target reached",
    StopReason.STOP_REASON_OPTIMAL: "Proven optimal",
    StopReason.STOP_REASON_STOPPED: "Stopped on request",
}
_MOST_CAUSES = 4


@dataclass
class Listing:
    title: str
    headers: list[str]
    rows: list[list[Value]]

    def is_numeric(self, column: int) -> bool:
        return any(isinstance(row[column], int | float) for row in self.rows)

    def without_blank_columns(self) -> "Listing":
        kept = [
            index
            for index in range(len(self.headers))
            if not self.rows or any(row[index] not in (None, "") for row in self.rows)
        ]
        rows = [[row[index] for index in kept] for row in self.rows]
        return Listing(self.title, [self.headers[index] for index in kept], rows)


def figures(plan: Plan) -> dict[str, Value]:
    """The headline figures that apply to this plan."""
    schedule = plan.schedule
    with_due_dates = [
        job.id for job in plan.jobs.values() if any(item.HasField("due") for item in (job, *job.operations))
    ]
    available = sum(machine.available for machine in schedule.machines)
    busy = sum(machine.processing + machine.setups for machine in schedule.machines)
    found: dict[str, Value] = {
        "Cost": schedule.objective,
        "On time": Share(1 - len(plan.late_jobs) / len(with_due_dates)) if with_due_dates else None,
        "Late jobs": len(plan.late_jobs) if with_due_dates else None,
        "Utilisation": Share(busy / available) if available else None,
        "Ends" if plan.is_dated else plan.with_unit("Makespan"): plan.moment(schedule.makespan),
    }
    return {name: value for name, value in found.items() if value is not None}


def details(plan: Plan) -> dict[str, Value]:
    schedule = plan.schedule
    found: dict[str, Value] = {
        "Earliness cost": schedule.costs.earliness,
        "Tardiness cost": schedule.costs.tardiness,
        "Makespan cost": schedule.costs.makespan,
        "Lower bound": schedule.lower_bound,
        "Bottlenecks": ", ".join(schedule.bottlenecks),
        "Search": _STOP_REASONS.get(schedule.stop_reason),
        "Time zone": plan.zone.key if plan.is_dated else None,
    }
    return {name: value for name, value in found.items() if value}


def jobs(plan: Plan) -> Listing:
    """Every job, the latest first."""
    rows: list[list[Value]] = []
    for result in sorted(plan.schedule.jobs, key=lambda result: (-result.tardiness, -result.cost)):
        job = plan.jobs.get(result.job)
        rows.append(
            [
                result.job,
                plan.moment(job.due) if job and job.HasField("due") else None,
                plan.moment(result.completion),
                plan.amount(result.earliness) or None,
                plan.amount(result.tardiness) or None,
                result.cost or None,
                _why_late(plan, result),
            ]
        )
    headers = ["Job", "Due", "Completed", plan.with_unit("Early"), plan.with_unit("Late"), "Cost", "Why late"]
    return Listing("Jobs", headers, rows).without_blank_columns()


def machines(plan: Plan) -> Listing:
    rows: list[list[Value]] = [
        [
            result.machine,
            len(plan.queues.get(result.machine, [])),
            plan.amount(result.processing),
            plan.amount(result.setups) or None,
            plan.amount(result.available),
            Share(result.utilization),
        ]
        for result in plan.schedule.machines
    ]
    headers = ["Machine", "Operations", *map(plan.with_unit, ("Processing", "Setups", "Open")), "Utilisation"]
    return Listing("Machines", headers, rows).without_blank_columns()


def dispatch_list(plan: Plan, machine: str) -> Listing:
    return Listing(machine, _dispatch_headers(plan), _dispatch_rows(plan, machine)).without_blank_columns()


def operations(plan: Plan) -> Listing:
    """All the dispatch lists in one table."""
    rows: list[list[Value]] = [
        [machine, *row] for machine in plan.queues for row in _dispatch_rows(plan, machine)
    ]
    return Listing("Operations", ["Machine", *_dispatch_headers(plan)], rows).without_blank_columns()


def moves(plan: Plan) -> Listing:
    places = {(entry.job, entry.operation): entry for entry in plan.schedule.operations}
    rows: list[list[Value]] = [
        [
            move.job,
            move.operation,
            move.previous_machine,
            plan.moment(move.previous_start),
            entry.machine,
            plan.moment(entry.start),
            MoveKind.Name(move.kind).removeprefix("MOVE_KIND_").lower(),
            move.reason,
        ]
        for move in plan.schedule.replan.moves
        if (entry := places.get((move.job, move.operation))) and move.kind in MoveKind.values()
    ]
    headers = [
        "Job",
        "Operation",
        "Previous machine",
        "Previous start",
        "Machine",
        "Start",
        "Change",
        "Reason",
    ]
    return Listing("Moves", headers, rows).without_blank_columns()


def _dispatch_headers(plan: Plan) -> list[str]:
    return [
        "No.",
        "Job",
        "Operation",
        "Family",
        plan.with_unit("Setup"),
        "Setup from",
        "Start",
        "End",
        "Job due",
    ]


def _dispatch_rows(plan: Plan, machine: str) -> list[list[Value]]:
    return [
        [
            position,
            entry.job,
            entry.operation,
            plan.families[entry.job, entry.operation],
            plan.amount(entry.setup_duration) or None,
            plan.moment(entry.setup_start) if entry.setup_duration else None,
            plan.moment(entry.start),
            plan.moment(entry.end),
            plan.moment(plan.jobs[entry.job].due) if plan.jobs[entry.job].HasField("due") else None,
        ]
        for position, entry in enumerate(plan.queues[machine], 1)
    ]


def _why_late(plan: Plan, result: JobResult) -> str:
    lateness = result.lateness
    causes = [
        *((wait.duration, f"waiting for {wait.id}") for wait in lateness.machine_waits),
        *((wait.duration, f"waiting for component {wait.id}") for wait in lateness.component_waits),
        (lateness.processing, "processing"),
        (lateness.setups, "setups"),
        (lateness.closed, "closed hours"),
        (lateness.lags, "required waits"),
        (lateness.held, "held back"),
    ]
    longest = sorted((cause for cause in causes if cause[0]), key=lambda cause: -cause[0])[:_MOST_CAUSES]
    parts = ", ".join(f"{plan.length_text(duration)} {cause}" for duration, cause in longest)
    return f"Late even in an empty plant. {parts}".strip() if lateness.unavoidable else parts
