"""The default algorithm: a glowworm swarm whose every move is polished by a local search."""

import numpy as np

from glowshop_solver.problem.arrays import NONE, Placement
from glowshop_solver.search import tabu
from glowshop_solver.search.annealing import Annealer
from glowshop_solver.search.context import Context, per_thread
from glowshop_solver.search.rules import DIMENSIONS, Dispatcher, rule_at
from glowshop_solver.search.shop import Solution
from glowshop_solver.search.swarm import Swarm, distances_between
from glowshop_solver.timing.timer import Timer


def run_hybrid(context: Context, seeds: list[Solution]) -> None:
    shop = context.shop
    size = context.options.swarm.size or 6
    dispatcher = per_thread(lambda: Dispatcher(shop, Timer(shop.problem)))
    use_tabu = tabu.applies_to(shop.problem)
    local = per_thread(lambda: tabu.TabuSearch(shop.problem) if use_tabu else Annealer(shop.problem))
    first = dispatcher().build(rule_at(np.full(DIMENSIONS, 0.5)), np.zeros(shop.job_count), lambda: True)
    context.offer(first)

    def start(_, generator):
        bias = generator.normal(0, 0.3, shop.job_count)
        built = dispatcher().build(rule_at(generator.random(DIMENSIONS)), bias, context.keep_going)
        return context.offer(built or first)

    def polish(keys, mode, generator):
        order = shop.order_by(keys)
        if use_tabu:
            effort = min(8000, 30 * shop.size)
            placement = local().improve(order, mode, effort, generator, context.keep_going, context.good_enough)
        else:
            scale = shop.typical_duration * shop.typical_rate * generator.choice([0.3, 1])
            work = min(30_000_000, 3000 * shop.size**2)
            placement = local().improve(
                order, mode, (scale, scale / 20), work, shop.size < 300, generator, context.keep_going, context.good_enough
            )
        return context.offer(shop.solution(placement))

    def move(index, generator):
        own, leader = glowworms[index].placement, guidance.leader[index]
        other = glowworms[generator.integers(size) if leader == NONE else leader].placement
        taken = (generator.random(shop.job_count) < 0.25 + guidance.step[index] / 2)[shop.job]
        child = Placement(*(np.where(taken, theirs, mine) for theirs, mine in zip(other, own, strict=True)))
        return polish(child.start, child.mode, generator)

    glowworms = (seeds + context.map(start, range(size)))[:size]
    swarm = Swarm(size, context.options.swarm, context.generator)
    while context.keep_going():
        costs = np.array([glowworm.cost for glowworm in glowworms])
        starts = np.array([glowworm.placement.start for glowworm in glowworms], dtype=np.float64)
        guidance = swarm.guide(costs, distances_between(starts, starts.max() * shop.size**0.5))
        children = context.map(move, range(size))
        swarm.learn(costs - [child.cost for child in children])
        glowworms = [min(pair, key=lambda each: each.cost) for pair in zip(children, glowworms, strict=True)]
        context.end_iteration(swarm.figures(costs))
