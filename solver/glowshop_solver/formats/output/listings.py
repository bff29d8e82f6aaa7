"""The tables that the workbook and the report share."""

from dataclasses import dataclass
from datetime import date

from glowshop.v1.instance_pb2 import Job, Machine, Resource
from glowshop.v1.schedule_pb2 import BreachKind, JobResult, MoveKind, StopReason
from glowshop_solver.formats.output.rates import bias_text, rates_text, spread_text
from glowshop_solver.formats.output.reasons import why_late
from glowshop_solver.formats.output.shares import Share
from glowshop_solver.formats.output.stops import kind_name, stops
from glowshop_solver.formats.output.view import LABEL_HEADERS, LABELS, PlanView

Value = str | int | float | date | None
_STOP_REASONS = {
    StopReason.STOP_REASON_TIME_LIMIT: "Time limit reached",
    StopReason.STOP_REASON_ITERATION_LIMIT: "Iteration limit reached",
    StopReason.STOP_REASON_STAGNATION: "No further improvement",
    StopReason.STOP_REASON_TARGET: "Target reached",
    StopReason.STOP_REASON_OPTIMAL: "No cheaper plan exists for the data as read",
    StopReason.STOP_REASON_STOPPED: "Stopped on request",
    StopReason.STOP_REASON_ACCEPTED: "None: this plan was offered and accepted",
}
_LIMITS = {
    BreachKind.BREACH_KIND_DEADLINE: "Deadline",
    BreachKind.BREACH_KIND_PROMISE: "Promise",
    BreachKind.BREACH_KIND_MAX_LAG: "Maximum wait",
}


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


def figures(plan: PlanView) -> dict[str, Value]:
    """The headline figures that apply to this plan."""
    schedule, outcomes, hours = plan.schedule, plan.outcomes, " (h)" if plan.unit_symbol else ""
    available = sum(machine.available for machine in schedule.machines)
    busy = sum(machine.processing + machine.setups for machine in schedule.machines)
    found: dict[str, Value] = {
        "Cost": schedule.objective,
        "On time": outcomes.on_time,
        "Late jobs": len(outcomes.late) if outcomes.dated else None,
        "Jobs at risk": len(outcomes.at_risk) if outcomes.chances else None,
        "Jobs short": len(outcomes.short) or None,
        f"Mean flow time{hours}": plan.hours(outcomes.flow_time),
        f"Changeovers{hours}": plan.hours(outcomes.changeovers) if any(plan.shop.setups) else None,
        "Utilisation": Share(busy / available) if available else None,
        "Ends" if plan.is_dated else plan.with_unit("Makespan"): plan.moment(schedule.makespan),
    }
    return {name: value for name, value in found.items() if value is not None}


def details(plan: PlanView) -> dict[str, Value]:
    schedule, spread = plan.schedule, plan.schedule.rates.duration_spread
    bottlenecks = [bottleneck.machine or bottleneck.resource for bottleneck in schedule.ranked_bottlenecks]
    found: dict[str, Value] = {
        "Earliness cost": schedule.costs.earliness,
        "Tardiness cost": schedule.costs.tardiness,
        "Cost of late jobs": schedule.costs.late_jobs,
        "Makespan cost": schedule.costs.makespan,
        "Cost of modes": schedule.costs.modes,
        "Cost of setups": schedule.costs.setups,
        "Cost of work in progress": schedule.costs.work_in_progress,
        "Rates": rates_text(plan),
        "Spread of durations": spread and spread_text(spread),
        "Lower bound": schedule.lower_bound,
        "Bottlenecks": ", ".join(bottlenecks or schedule.bottlenecks),
        "Search": _STOP_REASONS.get(schedule.stop_reason),
        "Time zone": plan.zone.key if plan.is_dated else None,
    }
    return {name: value for name, value in found.items() if value}


def jobs(plan: PlanView) -> Listing:
    """Every job: the latest first, then those at risk."""
    outcomes = plan.outcomes

    def urgency(result: JobResult) -> tuple[int, float, float]:
        return -outcomes.late.get(result.job, 0), outcomes.at_risk.get(result.job, 1), -result.cost

    rows: list[list[Value]] = []
    for result in sorted(plan.schedule.jobs, key=urgency):
        job, late = plan.jobs.get(result.job, Job()), outcomes.late.get(result.job, 0)
        rows.append(
            [
                result.job,
                *(job.labels.get(label) for label in LABELS),
                plan.routings.get(result.job),
                plan.limit(job, "due"),
                plan.limit(job, "deadline"),
                plan.limit(job, "promised"),
                plan.moment(result.completion),
                plan.moment(result.safe_completion) if result.HasField("safe_completion") else None,
                plan.amount(result.earliness) or None,
                plan.amount(late) or None,
                risk_of(plan, result.job),
                outcomes.chances.get(result.job),
                result.cost or None,
                why_late(plan, result.lateness) or ("A step misses its own due date" if late else ""),
            ]
        )
    times = [
        "Due",
        "Deadline",
        "Promised",
        "Completed",
        "9 in 10 by",
        *map(plan.with_unit, ("Early", "Late")),
    ]
    headers = ["Job", *LABEL_HEADERS, "Routing", *times, "Risk", "On-time chance", "Cost", "Why late"]
    return Listing("Jobs", headers, rows).without_blank_columns()


def risk_of(plan: PlanView, job: str) -> str:
    """Empty for a safe job, and in a plan without chances."""
    outcomes = plan.outcomes
    return (
        "At risk" if job in outcomes.at_risk else "Late" if outcomes.chances and job in outcomes.late else ""
    )


def reported_times(plan: PlanView) -> Listing:
    rows: list[list[Value]] = [
        [
            result.machine,
            result.observed.count,
            bias_text(result.observed),
            spread_text(result.observed.spread),
        ]
        for result in plan.schedule.machines
        if result.HasField("observed")
    ]
    return Listing("Reported times", ["Machine", "Steps reported", "Against the plan", "Spread"], rows)


def machines(plan: PlanView) -> Listing:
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


def resources(plan: PlanView) -> Listing:
    rows: list[list[Value]] = [
        [
            result.resource,
            plan.amount(result.processing),
            plan.amount(result.setups) or None,
            plan.amount(result.available),
            Share(result.utilization),
        ]
        for result in plan.schedule.resources
    ]
    headers = ["Resource", *map(plan.with_unit, ("Processing", "Setups", "Available")), "Utilisation"]
    return Listing("People and tools", headers, rows).without_blank_columns()


def downtimes(plan: PlanView) -> Listing:
    owners: list[Machine | Resource] = [*plan.instance.machines, *plan.instance.resources]
    rows: list[list[Value]] = [
        [owner.id, kind_name(stop.kind), plan.moment(stop.start), plan.moment(stop.end)]
        for owner in owners
        for stop in stops(owner, plan.end)
        if stop.end > plan.now
    ]
    return Listing("Downtimes", ["Machine or person", "Kind", "Start", "End"], rows)


def breaches(plan: PlanView) -> Listing:
    rows: list[list[Value]] = [
        [breach.job, breach.operation, _LIMITS.get(breach.kind), plan.amount(breach.excess)]
        for breach in plan.schedule.replan.breaches
    ]
    return Listing("Limits not kept", ["Job", "Operation", "Limit", plan.with_unit("Late")], rows)


def moves(plan: PlanView) -> Listing:
    """A row that another routing or another number of parts has done away with has no new place."""
    places = {plan.shop.keys[number][:3]: entry for number, entry in plan.entries.items()}
    rows: list[list[Value]] = []
    for move in (move for move in plan.schedule.replan.moves if move.kind in MoveKind.values()):
        entry = places.get((move.job, move.operation, move.part))
        new: list[Value] = (
            [entry.machine, ", ".join(entry.resources), plan.moment(entry.start)] if entry else [None] * 3
        )
        old = move.previous_machine, ", ".join(move.previous_resources), plan.moment(move.previous_start)
        kind = MoveKind.Name(move.kind).removeprefix("MOVE_KIND_").lower()
        rows.append([move.job, move.operation, move.part or None, *old, *new, kind, move.reason])
    place = ["Machine", "People and tools", "Start"]
    previous = [f"Previous {header.lower()}" for header in place]
    headers = ["Job", "Operation", "Part", *previous, *place, "Change", "Reason"]
    return Listing("Moves", headers, rows).without_blank_columns()
