"""How the swarm breeds and selects schedules for a short makespan."""

import math
import threading

import numpy as np
import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver.problem.arrays import Placement
from glowshop_solver.problem.compile import compile_instance
from glowshop_solver.search.context import Context
from glowshop_solver.search.settings import with_defaults
from glowshop_solver.search.shop import Shop
from glowshop_solver.search.tabu import MakespanStrategy
from glowshop_solver.search.tabu.breeding import blend, cross_jobs
from tests.support.random_instances import random_instance


@pytest.fixture
def context():
    instance = random_instance(3, "makespan", set(), jobs=8, steps=5, machines=4)
    options = with_defaults(SolveOptions(threads=1, iteration_limit=10))
    made = Context(Shop(compile_instance(instance).problem), options, 0, math.inf, threading.Event())
    yield made
    made.close()


@pytest.fixture
def glowworms(context):
    return context.map(MakespanStrategy(context).hatch, range(3))


def test_crossing_takes_a_share_of_whole_jobs(context):
    own, other = (Placement(*np.full((3, context.shop.size), value)) for value in (0, 1))

    draft = cross_jobs(context.shop, own, other, 0.25, np.random.default_rng(0))

    taken = np.unique(context.shop.job[draft.mode == 1])
    assert len(taken) == 2
    assert (draft.mode == np.isin(context.shop.job, taken)).all()
    assert (draft.priority == draft.mode).all()


def test_blending_keeps_the_orders_that_both_agree_on(context, glowworms):
    own, other = glowworms[0].placement, glowworms[1].placement

    priority = blend(context.shop, own, other, 0.3, np.random.default_rng(0)).priority

    earlier, later = np.nonzero((own.end[:, None] <= own.start) & (other.end[:, None] <= other.start))
    assert len(earlier) > 0
    assert (priority[earlier] < priority[later]).all()


def test_polishing_never_loses(context, glowworms):
    strategy = MakespanStrategy(context)

    assert all(strategy.polish(each, context.generator).cost <= each.cost for each in glowworms)


def test_a_better_child_takes_its_parents_place(context, glowworms):
    parents = [each._replace(cost=10) for each in glowworms]
    children = [each._replace(cost=cost) for each, cost in zip(glowworms, (11, 9, 11), strict=True)]

    assert [each.cost for each in MakespanStrategy(context).survivors(parents, children)] == [10, 9, 10]


def test_copies_of_the_best_do_not_crowd_out_the_rest(context, glowworms):
    parents = [each._replace(cost=cost) for each, cost in zip(glowworms, (5, 10, 20), strict=True)]

    assert [each.cost for each in MakespanStrategy(context).survivors(parents, [parents[0]] * 3)] == [
        5,
        10,
        20,
    ]
