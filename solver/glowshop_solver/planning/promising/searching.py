"""The usual search, on a replan in which only the new jobs may choose their routings and parts."""

import threading
import time
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import Schedule
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.presolve.compile import CompiledInstance, compile_instance
from glowshop_solver.presolve.options import settled
from glowshop_solver.search.choosing.proposals import rows_of
from glowshop_solver.search.context import HorizonReachedError
from glowshop_solver.search.graph import fits_machine_orders
from glowshop_solver.search.running import Search
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.view import View


class Effort(NamedTuple):
    deadline: float
    threads: int
    stop: threading.Event
    least_seconds: float = 0.0  # after compiling, even if that passes the deadline


def searched(instance: Instance, start: Schedule | None, effort: Effort) -> Schedule | None:
    """The places of the best plan, unverified. The new jobs set out from the plan's gaps, or from a start.

    Unlike `solve`, it spends no time on a bound or on explanations.
    """
    horizon = None
    while True:
        compiled = _compiled(instance, start, horizon)
        try:
            return _best_rows(compiled, start, effort)
        except HorizonReachedError:
            horizon = 2 * compiled.problem.horizon


def _compiled(instance: Instance, start: Schedule | None, horizon: int | None) -> CompiledInstance:
    compiled = compile_instance(instance, horizon)
    if compiled.has_options:
        shop, planned = compiled.shop, list(compiled.floor.previous)
        compiled.options = settled(compiled.options, shop, planned)
    if start is not None and (end := max(row.end for row in start.operations)) > compiled.problem.horizon:
        return _compiled(instance, start, end)
    return compiled.following(instance.replan.previous if start is None else start)


def _best_rows(compiled: CompiledInstance, start: Schedule | None, effort: Effort) -> Schedule | None:
    view, options = View(compiled), with_defaults(SolveOptions(threads=effort.threads))
    deadline = max(effort.deadline, time.monotonic() + effort.least_seconds)
    search = Search(view, options, deadline, effort.stop)
    # A timetable fits new work into the previous plan by itself, and much sooner.
    search.run(start, repairs=compiled.has_choices or fits_machine_orders(compiled))
    best = search.final()
    return best and rows_of(search.view_of(best).compiled, best.placement)
