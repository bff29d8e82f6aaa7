"""The default algorithm: glowworm swarms with dispatching starts and local searches."""

import numpy as np

from glowshop_solver.problem.arrays import NONE
from glowshop_solver.search import tabu
from glowshop_solver.search.annealing import CoolingSwarm
from glowshop_solver.search.context import Context
from glowshop_solver.search.space import Solution
from glowshop_solver.search.starts.rule_swarm import RuleSwarm
from glowshop_solver.search.swarm.luciferin import Guidance, Swarm


def run_hybrid(context: Context, seeds: list[Solution]) -> None:
    rules = RuleSwarm(context)
    first = rules.first_solution()
    context.check_goals()
    if not context.keep_going(1):
        return
    if tabu.applies_to(context.space.problem):
        _evolve(context, tabu.MakespanStrategy(context), seeds)
    else:
        CoolingSwarm(context).run(sorted(seeds + rules.tune(first), key=lambda start: start.cost))


def _evolve(context: Context, strategy: tabu.MakespanStrategy, seeds: list[Solution]) -> None:
    """Each iteration, every glowworm flies towards a brighter one and is polished where it lands."""
    size = context.options.swarm.size or strategy.size
    glowworms = context.map(strategy.polish, seeds[:size]) + context.map(
        strategy.hatch, range(len(seeds), size)
    )
    swarm = Swarm(size, context.options.swarm, context.generator)

    def fly(orders: tuple[int, Guidance], generator: np.random.Generator) -> Solution:
        index, guidance = orders
        leader = None if guidance.leader[index] == NONE else glowworms[guidance.leader[index]]
        others = glowworms[:index] + glowworms[index + 1 :]
        return strategy.fly(glowworms[index], leader, others, guidance.step[index], generator)

    while context.keep_going():
        costs = np.array([glowworm.cost for glowworm in glowworms])
        guidance = swarm.guide(costs, strategy.distances(glowworms))
        children = context.map(fly, [(index, guidance) for index in range(size)])
        swarm.learn(costs - [child.cost for child in children])
        glowworms = strategy.survivors(glowworms, children)
        context.end_iteration(swarm.figures(costs))
