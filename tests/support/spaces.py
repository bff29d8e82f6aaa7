"""A shop as the search sees it, and a first plan for it."""

import numpy as np

from glowshop_solver.problem.compile import compile_instance
from glowshop_solver.search.space import SearchSpace
from glowshop_solver.search.starts.rules import DIMENSIONS, Dispatcher, rule_at
from glowshop_solver.timing.timer import Timer


def shop_of(instance):
    return SearchSpace(compile_instance(instance).problem)


def dispatched(shop):
    dispatcher = Dispatcher(shop, Timer(shop.problem))
    return dispatcher.build(rule_at(np.full(DIMENSIONS, 0.5)), lambda: True)
