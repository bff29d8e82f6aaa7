"""A tiny search that calls every booking kernel, which makes Numba load or compile it."""

import math
import threading

from glowshop.v1.instance_pb2 import Instance, Job, Machine, Mode, Operation
from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.problem.compile import compile_instance
from glowshop_solver.search.booking.driver import BookingSearch
from glowshop_solver.search.context import Context
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.space import SearchSpace


def call_every_kernel() -> None:
    step = Operation(id="1", modes=[Mode(machine="A", duration=2, cost=1)])
    jobs = [Job(id=name, operations=[step]) for name in "12"]
    compiled = compile_instance(Instance(machines=[Machine(id="A")], jobs=jobs))
    options = with_defaults(SolveOptions(threads=1, iteration_limit=1))
    search = BookingSearch(
        compiled, Context(SearchSpace(compiled.problem), options, 0, math.inf, threading.Event())
    )
    search.run(None, None)
    search.final_solution()
