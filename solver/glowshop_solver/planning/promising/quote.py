"""The earliest date for a new order, and what a sooner one would cost the others."""

import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from google.protobuf.timestamp_pb2 import Timestamp

from glowshop.v1.changes_pb2 import Change
from glowshop.v1.instance_pb2 import Instance, Job
from glowshop.v1.planning_pb2 import PromiseJobRequest, PromiseJobResponse, Rush
from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver.errors import NoScheduleFoundError
from glowshop_solver.model.checks.values import time_faults
from glowshop_solver.model.violations import quoted, refuse
from glowshop_solver.planning.comparison import acceptance, delayed_jobs
from glowshop_solver.planning.conversion import copied
from glowshop_solver.planning.kept_rates import with_rates_kept
from glowshop_solver.planning.promising.fitting import Fitting
from glowshop_solver.planning.promising.order import Order
from glowshop_solver.planning.promising.searching import Effort
from glowshop_solver.planning.promising.shortages import refuse_shortages
from glowshop_solver.planning.refusals import reworded
from glowshop_solver.planning.revising import at_time
from glowshop_solver.planning.wording import some
from glowshop_solver.solving import warm_up

# The answer is due within a second, and verifying and sending it take the rest.
_SEARCH_SECONDS = 0.75
# Shares of that time: when the search under pressure ends, when a rush does, and the least that any gets.
_PRESSING_SHARE, _RUSH_SHARE, _LEAST_SHARE = 0.7, 1.1, 0.2
# In a larger plant there is no time to put work back that has moved for nothing.
_MOST_STEPS_TO_PRESS = 3000
# Its verifying takes longer too, so its search ends at this share.
_LARGE_SHARE = 0.85
_THREADS = 2


def promise(
    instance: Instance,
    schedule: Schedule,
    request: PromiseJobRequest,
    *,
    seconds: float = _SEARCH_SECONDS,
    stop: threading.Event | None = None,
) -> PromiseJobResponse:
    """Fit the request's order into a schedule of the instance, searching for some seconds, and verify it.

    Raises InvalidInputError for a bad or impossible order, and NoScheduleFoundError if no place was found.
    """
    refuse(time_faults("now", "the current time", request.now))
    refuse(time_faults("frozen_horizon", "the frozen horizon", request.frozen_horizon))
    instance = with_rates_kept(instance, schedule)
    order = Order(instance, schedule, request)
    jobs = order.jobs
    job = jobs[-1]
    warm_up(instance)
    warm_up(Instance(jobs=jobs))
    began, stop = time.monotonic(), stop or threading.Event()
    floor, warnings = at_time(instance, schedule, max(request.now, instance.replan.now))
    floor.replan.frozen_horizon = request.frozen_horizon
    with reworded(
        instance, lambda field: field.replace(f"jobs[{len(instance.jobs) + len(jobs) - 1}]", "job")
    ):
        refuse_shortages(floor, order)
        fitting = Fitting(instance, schedule, floor, jobs, stop)
        found = _search(fitting, job, began, seconds, stop)
    if fitting.standing is not schedule and (delayed := delayed_jobs(floor, schedule, fitting.standing)):
        names = some([quoted(one.job) for one in delayed])
        warnings.append(f"With or without the new order, these end later than in the run: {names}.")

    if not (offer := _first_harmless(fitting, found) or _first_harmless(fitting, [fitting.into_gaps()])):
        raise NoScheduleFoundError(
            f"no place was found for job {quoted(job.id)} that keeps its limits and delays no other order"
        )
    plan, harmless = offer
    response = PromiseJobResponse(
        completion=_completion(harmless),
        completion_time=_completion_time(harmless),
        safe_completion=_safe_completion(harmless),
        schedule=harmless,
        changes=_changes(schedule, fitting.proposal(plan, harmless), jobs, _safe_completion(harmless)),
        warnings=[*warnings, *order.warnings],
    )
    is_wanted_sooner = job.HasField("due") and job.due < response.completion
    if (
        is_wanted_sooner
        and found
        and fitting.completion(found[0]) < response.completion
        and (rush := fitting.verified(found[0]))
    ):
        response.rush.CopyFrom(
            Rush(
                completion=_completion(rush),
                completion_time=_completion_time(rush),
                safe_completion=_safe_completion(rush),
                delayed_jobs=delayed_jobs(floor, schedule, rush),
                changes=_changes(schedule, fitting.proposal(found[0], rush), jobs, _safe_completion(rush)),
            )
        )
    return response


def _search(
    fitting: Fitting, job: Job, began: float, seconds: float, stop: threading.Event
) -> list[Schedule]:
    """Plans with the new order, the soonest first."""

    def until(share: float, threads: int = _THREADS) -> Effort:
        # On a large plant compiling takes the time, and a later answer beats one that was not searched for.
        return Effort(began + share * seconds, threads, stop, _LEAST_SHARE * seconds)

    is_large = len(fitting.standing.operations) > _MOST_STEPS_TO_PRESS
    first = (
        fitting.within_slack(until(_LARGE_SHARE))
        if is_large
        else fitting.under_pressure(until(_PRESSING_SHARE))
    )
    if not first:
        return []
    is_late = job.HasField("due") and job.due < fitting.completion(first)
    with ThreadPoolExecutor(1, thread_name_prefix="glowshop-rush") as thread:
        rush = thread.submit(fitting.at_any_cost, first, job.due, until(_RUSH_SHARE, 1)) if is_late else None
        calm = None if is_large else fitting.calmed(first, until(1, _THREADS - is_late))
        return sorted(filter(None, (calm, first, rush.result() if rush else None)), key=fitting.completion)


def _first_harmless(fitting: Fitting, found: Sequence[Schedule | None]) -> tuple[Schedule, Schedule] | None:
    """As it was found, and verified."""
    for plan in filter(None, found):
        if fitting.spares_others(plan) and (verified := fitting.verified(plan)):
            return plan, verified
    return None


def _completion(schedule: Schedule) -> int:
    return schedule.jobs[-1].completion


def _safe_completion(schedule: Schedule) -> int:
    return max(schedule.jobs[-1].safe_completion, _completion(schedule))


def _completion_time(schedule: Schedule) -> Timestamp | None:
    result = schedule.jobs[-1]
    return result.completion_time if result.HasField("completion_time") else None


def _changes(before: Schedule, after: Schedule, jobs: list[Job], date: int) -> list[Change]:
    """The order with its promise, and the places that were found."""
    job = copied(jobs[-1])
    job.promised = job.due = max(job.due, date)
    return [*(Change(add_job=added) for added in (job, *jobs[:-1])), acceptance(before, after)]
