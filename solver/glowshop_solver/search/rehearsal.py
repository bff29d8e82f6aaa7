"""Tiny searches that between them call every kernel, which makes Numba load or compile it."""

import math
import threading

from glowshop.v1.instance_pb2 import Instance, Job, Machine, Mode, Operation, Pin
from glowshop.v1.schedule_pb2 import ALGORITHM_HYBRID, ALGORITHM_PAPER
from glowshop.v1.search_pb2 import START_POLICY_LATEST, SolveOptions, SwarmOptions
from glowshop_solver.problem.compile import compile_instance
from glowshop_solver.search.context import Context
from glowshop_solver.search.driver import final_solution, search
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.shop import Shop


def rehearse() -> None:
    modes = [Mode(machine="A", duration=2), Mode(machine="B", duration=3)]
    jobs = [Job(id=name, operations=[Operation(id=step, modes=modes) for step in "12"]) for name in "123"]
    plain = Instance(machines=[Machine(id="A"), Machine(id="B")], jobs=jobs)
    jobs[0].due = 1
    jobs[1].operations[0].pinned.CopyFrom(Pin(machine="A", start=1))
    constrained = Instance(machines=plain.machines, jobs=jobs)

    for instance, algorithm in [(plain, ALGORITHM_HYBRID), (constrained, ALGORITHM_HYBRID), (plain, ALGORITHM_PAPER)]:
        options = SolveOptions(
            algorithm=algorithm,
            threads=1,
            iteration_limit=1,
            start_policy=START_POLICY_LATEST,
            swarm=SwarmOptions(size=2),
        )
        shop = Shop(compile_instance(instance).problem)
        context = Context(shop, with_defaults(options), 0, math.inf, threading.Event())
        search(context, None, None)
        assert context.best is not None
        final_solution(context, context.best)
