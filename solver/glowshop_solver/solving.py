"""One solve, from the request to the verified schedule."""

import copy
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from glowshop.v1 import schedule_pb2
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import Progress, SolveOptions
from glowshop_solver.errors import InvalidInputError, NoScheduleFoundError
from glowshop_solver.presolve.compile import CompiledInstance, compile_instance
from glowshop_solver.progress import Reporter, report_accepted
from glowshop_solver.report import accepted_schedule
from glowshop_solver.search.context import HorizonReachedError
from glowshop_solver.search.graph import fits_machine_orders
from glowshop_solver.search.proving import Prover
from glowshop_solver.search.running import Search
from glowshop_solver.search.settings import seconds_allowed, validate_options, with_defaults
from glowshop_solver.search.view import View, needs_rounds
from glowshop_solver.validation import validate
from glowshop_solver.warming import kernels_are_cached, load_kernels, warm_up

__all__ = ["kernels_are_cached", "solve", "warm_up"]

# The search ends this much before the limit, to leave time for timing and verifying its result.
# With people, tools or rules, there is far more to place, verify and explain.
_FINISHING_SECONDS_PER_OPERATION, _FINISHING_SECONDS_PER_BOOKING = 8e-6, 4.5e-5


def solve(
    instance: Instance,
    options: SolveOptions | None = None,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start_from: Schedule | None = None,
) -> Schedule:
    """Search for the cheapest schedule, and return the best one found, verified.

    Args:
        instance: The shop to schedule.
        options: Limits and settings; each has a default.
        on_progress: Called on this thread, while the search goes on in others.
        stop: Set it to end the search now and get the best schedule so far.
        start_from: A schedule of this instance to continue from. If it is feasible, the result is no worse.

    Raises:
        InvalidInputError: The instance or the options are malformed.
        ImpossibleError: The instance is proven to have no schedule.
        NoScheduleFoundError: No schedule that keeps every pin and limit was found before the search ended.
    """
    options = options or SolveOptions()
    if validate_options(options, instance):
        raise InvalidInputError(validate(instance, options))
    began = time.monotonic()
    compiled = compile_instance(instance)
    if instance.replan.accepted:
        if offer := accepted_schedule(compiled):
            return report_accepted(offer, began, on_progress)
        overtaken = copy.deepcopy(instance)
        overtaken.replan.accepted = False
        instance, compiled = overtaken, compile_instance(overtaken)
    before_warming = time.monotonic()
    load_kernels(needs_rounds(compiled) or not fits_machine_orders(compiled))
    began += time.monotonic() - before_warming

    options, stop = with_defaults(options), stop or threading.Event()
    while True:
        try:
            return _run(compiled, options, began, stop, start_from, on_progress)
        except HorizonReachedError:
            compiled = compile_instance(instance, 2 * compiled.problem.horizon)


def _run(
    compiled: CompiledInstance,
    options: SolveOptions,
    began: float,
    stop: threading.Event,
    start_from: Schedule | None,
    on_progress: Callable[[Progress], None] | None,
) -> Schedule:
    view, seconds = View(compiled), seconds_allowed(options)
    each = _FINISHING_SECONDS_PER_BOOKING if compiled.needs_booking else _FINISHING_SECONDS_PER_OPERATION
    finishing = len(compiled.problem.operations) * each * (2 if view.hedges else 1)
    deadline = began + seconds - min(finishing, seconds / 4)
    search = Search(view, options, deadline, stop)
    context = search.context
    # A bound on the cost at the planned durations would say nothing of the expected one.
    if not view.hedges:
        context.prover = Prover(compiled, options)
        context.lower_bound = context.prover.bound.value

    reporter = Reporter(
        lambda found: search.view_of(found).described(found, options), context, began, on_progress
    )
    with ThreadPoolExecutor(1, thread_name_prefix="glowshop-swarm") as thread:
        searching = thread.submit(search.run, start_from)
        try:
            reporter.report_until(searching)
        finally:
            context.end(schedule_pb2.STOP_REASON_STOPPED)
    searching.result()
    if (final := search.final()) is None:
        raise NoScheduleFoundError(search.failure())
    return reporter.conclude(final)
