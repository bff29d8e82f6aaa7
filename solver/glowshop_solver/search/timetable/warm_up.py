"""A tiny search that calls every timetable kernel, which makes Numba load or compile it."""

import math
import threading

from glowshop.v1.instance_pb2 import Instance, Job, Machine, Mode, Operation
from glowshop.v1.schedule_pb2 import ALGORITHM_HYBRID, ALGORITHM_PAPER, Algorithm
from glowshop.v1.search_pb2 import SolveOptions, SwarmOptions
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.engine.timetable.space import TimetableSpace
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.search.context import Context
from glowshop_solver.search.driver import final_solution, search
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.timetable.incumbent import Incumbent
from glowshop_solver.search.timetable.makespan.starts import justify, order_rigid_jobs
from glowshop_solver.search.timetable.representation import TimetableSearch
from glowshop_solver.search.timetable.sweep import Sweep


def call_every_kernel() -> None:
    step = Operation(id="1", modes=[Mode(machine="A", duration=2, cost=1)])
    jobs = [Job(id=name, due=1, operations=[step]) for name in "12"]
    instance = Instance(machines=[Machine(id="A")], jobs=jobs)
    for algorithm in (ALGORITHM_HYBRID, ALGORITHM_PAPER):
        representation = TimetableSearch(compile_instance(instance), _context(instance, algorithm))
        search(representation, None, None)
        final_solution(representation, representation.incumbent.space.solution(representation.incumbent.best))

    # No search would look for a start in so small a plant.
    context = _context(instance, ALGORITHM_HYBRID)
    incumbent = Incumbent(TimetableSpace(compile_instance(instance), context.space), context)
    incumbent.offer(incumbent.inserter().insert(context.space.routing_order))
    sweep = Sweep.within(1e-4, incumbent)
    assert sweep is not None
    sweep.run(1.0, context.generator)
    order_rigid_jobs(incumbent, 1e-5, context.generator)
    justify(incumbent, incumbent.best.bookings["start"], 1e-5, context.generator)


def _context(instance: Instance, algorithm: Algorithm.ValueType) -> Context:
    options = SolveOptions(algorithm=algorithm, threads=1, iteration_limit=1, swarm=SwarmOptions(size=2))
    space = SearchSpace(compile_instance(instance).problem)
    return Context(space, with_defaults(options), 0, math.inf, threading.Event())


if __name__ == "__main__":
    call_every_kernel()
