"""An instance and a schedule in a few lines."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import hypot

from rich.text import Text

from glowshop.v1 import schedule_pb2
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Breach, Schedule
from glowshop_service.cli.options import label
from glowshop_service.cli.terminal import count, gap, number, plain, stdout
from glowshop_solver.formats.output.outcomes import Outcomes
from glowshop_solver.formats.output.rates import bias_text, rates_text, spread_text
from glowshop_solver.formats.output.reasons import chief_reasons
from glowshop_solver.formats.output.shares import Share
from glowshop_solver.formats.output.view import PlanView

_MOST_NAMES, _MOST_MACHINES = 3, 8
_STOP_REASONS = {
    schedule_pb2.STOP_REASON_TIME_LIMIT: "reached the time limit",
    schedule_pb2.STOP_REASON_ITERATION_LIMIT: "reached the iteration limit",
    schedule_pb2.STOP_REASON_STAGNATION: "stopped improving",
    schedule_pb2.STOP_REASON_TARGET: "reached the target",
    schedule_pb2.STOP_REASON_OPTIMAL: "proved this schedule optimal",
    schedule_pb2.STOP_REASON_STOPPED: "was stopped",
    schedule_pb2.STOP_REASON_ACCEPTED: "none, since this plan was offered and accepted",
}


def describe(instance: Instance) -> str:
    operations = sum(len(job.operations) for job in instance.jobs)
    sizes = [count(len(instance.jobs), "job"), count(operations, "operation")]
    sizes.append(count(len(instance.machines), "machine"))
    if instance.resources:
        sizes.append(count(len(instance.resources), "resource"))
    return f"{instance.name}: {', '.join(sizes)}"


def print_summary(instance: Instance, schedule: Schedule, warnings: int = 0) -> None:
    """With warnings about the input, nothing is called proven: the instance may not be the user's plant."""
    for heading, text in _rows(PlanView(instance, schedule), warnings):
        if text:
            print_row(heading, text)


def print_row(heading: str, text: str) -> None:
    stdout.print(Text.assemble((f"{heading:<12}", "bold"), plain(text)))


def _rows(plan: PlanView, warnings: int) -> Iterator[tuple[str, str]]:
    schedule, outcomes = plan.schedule, plan.outcomes
    yield "Objective", _objective(schedule)
    if schedule.risk_cost > 0:
        yield "Risk cost", f"{number(schedule.risk_cost)} more, which the search allowed for the spread"
    yield "Rates", _rates(plan)
    if schedule.lower_bound and not warnings:
        proven = gap(schedule.objective, schedule.lower_bound)
        yield "Lower bound", f"{number(schedule.lower_bound)} (proven gap {proven})"
    yield (
        "Makespan",
        plan.length_text(schedule.makespan)
        + (f", until {plan.moment_text(schedule.makespan)}" if plan.is_dated else ""),
    )
    yield "Jobs", _punctuality(plan)
    yield "At risk", _risk(outcomes)
    yield "Why late", _some([f"{why} ({count(jobs, 'job')})" for why, jobs in chief_reasons(plan).items()])
    yield from _shortages(plan.instance)
    yield (
        "Routings",
        _some(
            [f"{name} ({count(jobs, 'job')})" for name, jobs in Counter(plan.routings.values()).most_common()]
        ),
    )
    yield "Split", _splits(schedule)
    yield "Flow time", f"{_hours(plan, outcomes.flow_time)} on average, from first start to completion"
    yield "Changeovers", _hours(plan, outcomes.changeovers) if any(plan.shop.setups) else ""
    yield "Machines", _use({machine.machine: machine.utilization for machine in schedule.machines})
    yield "Resources", _use({resource.resource: resource.utilization for resource in schedule.resources})
    yield "Bottlenecks", _bottlenecks(schedule)
    yield from _reported_times(schedule)
    if schedule.HasField("replan"):
        moves = count(len(schedule.replan.moves), "operation")
        yield "Moved", f"{moves}, at a cost of {number(schedule.replan.move_cost)}"
        yield "Not kept", _some([_breach(plan, breach) for breach in schedule.replan.breaches])
    if warnings and schedule.stop_reason == schedule_pb2.STOP_REASON_OPTIMAL:
        yield "Search", "finished" + _effort(schedule)
    elif schedule.stop_reason in _STOP_REASONS:
        yield "Search", _STOP_REASONS[schedule.stop_reason] + _effort(schedule)
    if warnings:
        yield "Warnings", f"{warnings:,} about the input, which could change the plan; see above"


def _objective(schedule: Schedule) -> str:
    costs = {field.name: cost for field, cost in schedule.costs.ListFields()}
    parts = [f"{kind.replace('_', ' ')} {number(cost)}" for kind, cost in costs.items()]
    is_obvious = len(costs) <= 1 and costs.keys() <= {"makespan", "earliness", "tardiness"}
    return number(schedule.objective) + ("" if is_obvious else f" ({', '.join(parts)})")


def _use(utilizations: dict[str, float]) -> str:
    if not utilizations:
        return ""
    busiest = max(utilizations, key=utilizations.__getitem__)
    average = f"{Share(sum(utilizations.values()) / len(utilizations))} used on average"
    return (
        f"{average}; busiest: {busiest}, {Share(utilizations[busiest])}" if len(utilizations) > 1 else average
    )


def _splits(schedule: Schedule) -> str:
    parts = Counter((row.job, row.operation) for row in schedule.operations if row.part)
    return _some([f"{job} operation {step} in {n} parts" for (job, step), n in parts.most_common()])


def _bottlenecks(schedule: Schedule) -> str:
    ranked = [bottleneck.machine or bottleneck.resource for bottleneck in schedule.ranked_bottlenecks]
    return ", ".join((ranked or schedule.bottlenecks)[:_MOST_NAMES])


def _shortages(instance: Instance) -> Iterator[tuple[str, str]]:
    shortages = instance.replan.ledger.shortages
    for position, shortage in enumerate(shortages[:_MOST_NAMES]):
        yield "" if position else "Short", shortage.description
    if len(shortages) > _MOST_NAMES:
        yield "", f"and {len(shortages) - _MOST_NAMES:,} more; see the report"


def _breach(plan: PlanView, breach: Breach) -> str:
    excess = plan.length_text(breach.excess)
    if breach.kind == schedule_pb2.BREACH_KIND_DEADLINE:
        return f"the deadline of {breach.job} by {excess}"
    if breach.kind == schedule_pb2.BREACH_KIND_PROMISE:
        return f"the promise for {breach.job} by {excess}"
    return f"the maximum wait before {breach.job} operation {breach.operation} by {excess}"


def _punctuality(plan: PlanView) -> str:
    """Early is on time."""
    outcomes = plan.outcomes
    if outcomes.on_time is None:
        return ""
    late, dated = sorted(outcomes.late.items(), key=lambda item: -item[1]), len(outcomes.dated)
    delays = [f"{job} by {plan.length_text(time)}" for job, time in late]
    worst = f", {len(late):,} late: {_some(delays)}" if late else ""
    return f"{dated - len(late):,} of {dated:,} on time ({outcomes.on_time}){worst}"


def _risk(outcomes: Outcomes) -> str:
    if not outcomes.at_risk:
        return "none" if outcomes.chances else ""
    least_likely = _some([f"{job} {chance}" for job, chance in outcomes.at_risk.items()])
    return f"{len(outcomes.at_risk):,}, by chance of being on time: {least_likely}"


def _hours(plan: PlanView, units: float) -> str:
    return f"{number(round(plan.hours(units), 1))}{' h' if plan.unit_symbol else ''}"


def _rates(plan: PlanView) -> str:
    spread = plan.schedule.rates.duration_spread
    parts = rates_text(plan), f"durations vary by {spread_text(spread)}" if spread else ""
    return "; ".join(filter(None, parts))


def _reported_times(schedule: Schedule) -> Iterator[tuple[str, str]]:
    """A line for each machine, the furthest from the plan first."""
    shown = [machine for machine in schedule.machines if machine.HasField("observed")]
    shown.sort(key=lambda machine: -hypot(machine.observed.bias, machine.observed.spread))
    for position, machine in enumerate(shown[:_MOST_MACHINES]):
        seen = machine.observed
        figures = f"{bias_text(seen)}, spread {spread_text(seen.spread)}, over {count(seen.count, 'step')}"
        yield "" if position else "Reported", f"{machine.machine}: {figures}"
    if len(shown) > _MOST_MACHINES:
        yield "", f"and {count(len(shown) - _MOST_MACHINES, 'other machine')}; see the report"


def _effort(schedule: Schedule) -> str:
    if not schedule.HasField("effort") or schedule.stop_reason == schedule_pb2.STOP_REASON_ACCEPTED:
        return ""
    effort = schedule.effort
    algorithm = label(schedule_pb2.Algorithm, effort.algorithm)
    return (
        f" after {effort.elapsed.ToMilliseconds() / 1000:.1f} s and {count(effort.iterations, 'iteration')}"
        f" ({algorithm}, seed {effort.seed}, {count(effort.threads, 'thread')})"
    )


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (", ..." if len(names) > _MOST_NAMES else "")
