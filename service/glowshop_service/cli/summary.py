"""An instance and a schedule in a few lines."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from glowshop.v1 import schedule_pb2
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_service.cli.options import label
from glowshop_service.cli.terminal import count, number, plain, stdout

_MOST_NAMES = 3
_STOP_REASONS = {
    schedule_pb2.STOP_REASON_TIME_LIMIT: "reached the time limit",
    schedule_pb2.STOP_REASON_ITERATION_LIMIT: "reached the iteration limit",
    schedule_pb2.STOP_REASON_STAGNATION: "stopped improving",
    schedule_pb2.STOP_REASON_TARGET: "reached the target",
    schedule_pb2.STOP_REASON_OPTIMAL: "proved this schedule optimal",
    schedule_pb2.STOP_REASON_STOPPED: "was stopped",
}


def describe(instance: Instance) -> str:
    operations = sum(len(job.operations) for job in instance.jobs)
    sizes = count(len(instance.jobs), "job"), count(operations, "operation")
    return f"{instance.name}: {', '.join(sizes)}, {count(len(instance.machines), 'machine')}"


def print_summary(schedule: Schedule) -> None:
    for heading, text in _rows(schedule):
        print_row(heading, text)


def print_row(heading: str, text: str) -> None:
    stdout.print(Text.assemble((f"{heading:<12}", "bold"), plain(text)))


def _rows(schedule: Schedule) -> Iterator[tuple[str, str]]:
    parts = [f"{field.name} {number(cost)}" for field, cost in schedule.costs.ListFields()]
    yield "Objective", number(schedule.objective) + (f" ({', '.join(parts)})" if len(parts) > 1 else "")
    if schedule.lower_bound:
        yield "Lower bound", number(schedule.lower_bound)
    yield "Makespan", f"{schedule.makespan:,}"
    if jobs := _punctuality(schedule):
        yield "Jobs", jobs
    if schedule.machines:
        used = sum(machine.utilization for machine in schedule.machines) / len(schedule.machines)
        bottlenecks = f"; bottlenecks: {_some(schedule.bottlenecks)}" if schedule.bottlenecks else ""
        yield "Machines", f"{used:.0%} used on average{bottlenecks}"
    if schedule.HasField("replan"):
        moves = count(len(schedule.replan.moves), "operation")
        yield "Moved", f"{moves}, at a cost of {number(schedule.replan.move_cost)}"
    if schedule.stop_reason in _STOP_REASONS:
        yield "Search", _STOP_REASONS[schedule.stop_reason] + _effort(schedule)


def _punctuality(schedule: Schedule) -> str:
    late = sorted((job for job in schedule.jobs if job.tardiness), key=lambda job: -job.tardiness)
    early = sum(job.earliness > 0 for job in schedule.jobs)
    if not late and not early:
        return ""
    worst = f": {_some([f'{job.job} by {job.tardiness:,}' for job in late])}" if late else ""
    return f"{len(schedule.jobs) - len(late) - early:,} on time, {early:,} early, {len(late):,} late{worst}"


def _effort(schedule: Schedule) -> str:
    if not schedule.HasField("effort"):
        return ""
    effort = schedule.effort
    algorithm = label(schedule_pb2.Algorithm, effort.algorithm)
    return (
        f" after {effort.elapsed.ToMilliseconds() / 1000:.1f} s and {count(effort.iterations, 'iteration')}"
        f" ({algorithm}, seed {effort.seed}, {count(effort.threads, 'thread')})"
    )


def _some(names: Sequence[str]) -> str:
    return ", ".join(names[:_MOST_NAMES]) + (", ..." if len(names) > _MOST_NAMES else "")
