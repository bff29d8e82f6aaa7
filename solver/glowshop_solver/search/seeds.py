"""Solutions that exist before the search: from the plan being revised, and from a checkpoint."""

import numpy as np

from glowshop_solver.problem.arrays import NONE, Placement
from glowshop_solver.search.context import ROUNDING, Context
from glowshop_solver.search.rebooking import rebooked
from glowshop_solver.search.shop import Shop, Solution
from glowshop_solver.timing.timer import Timer


def seeds_from(context: Context, previous: Placement | None, checkpoint: Placement | None) -> list[Solution]:
    """The seeds, best first. All have been offered to the context."""
    shop = context.shop
    seeds = []
    for plan in (previous, checkpoint):
        if plan is None:
            continue
        timer = Timer(shop.problem)
        if (plan.mode != NONE).all():
            shifted = _shifted_right(shop, timer, plan)
            if plan is previous and shop.keeps_pins(shifted.placement):
                # A saving in move costs must not buy a plan that is worse than doing nothing.
                context.objective_ceiling = shifted.parts.objective * (1 + ROUNDING)
            seeds.append(shifted)
        seeds.append(rebooked(shop, timer, shop.order_by(plan.start), plan.mode, context.generator))
    seeds.sort(key=lambda seed: seed.cost)
    return [context.offer(seed) for seed in seeds]


def _shifted_right(shop: Shop, timer: Timer, plan: Placement) -> Solution:
    """The plan on the same machines in the same order, each operation no earlier than it was."""
    operations = shop.problem.operations
    starts = np.where(operations["pinned"], operations["release"], plan.start)
    timer.load(shop.order_by(starts), plan.mode, np.maximum(starts, operations["release"]))
    return shop.solution(timer.earliest_placement())
