"""Blocks move as a whole, where single operations would break good changeovers."""

import itertools
import math
import random

import numpy as np
import pytest

from glowshop_solver.engine.graph.annealing.annealer import Annealer, fresh_snapshot
from glowshop_solver.engine.graph.annealing.moves import Move
from glowshop_solver.engine.space import Stage
from tests.support.instances import job, machine, shop, step
from tests.support.spaces import shop_of

COLOURS = "wygb"
# Going darker is quick, and going lighter takes a wash.
WASHES = [
    (a, b, 1 if COLOURS.index(a) < COLOURS.index(b) else 30) for a, b in itertools.permutations(COLOURS, 2)
]


def descended(move, machines, colours, length=9, setups=WASHES):
    """The makespan after moves of one kind, without heat, from these campaigns on the first machine."""
    steps = [step(dict.fromkeys(machines, 2), family=colour) for colour in colours for _ in range(length)]
    jobs = [job(str(number), one) for number, one in enumerate(steps)]
    space = shop_of(shop(*jobs, machines=[machine(name, setups=setups) for name in machines]))
    annealer = Annealer(space)
    annealer._chain.kinds[:] = move
    start = fresh_snapshot(space, space.routing_order, space.problem.operations["modes_begin"].copy())
    stage, generator = Stage(1e-9, 200_000, math.inf), np.random.default_rng(0)
    end, _ = annealer.run(start, range(space.size), stage, math.inf, generator, lambda _: True)
    return annealer.solution(end, False, lambda: True).cost


@pytest.mark.parametrize("seed", range(3))
def test_campaigns_are_sorted_from_light_to_dark(seed):
    assert descended(Move.SHIFT_BLOCK, "A", random.Random(seed).sample(COLOURS, 4)) == 4 * 9 * 2 + 3


def test_campaigns_go_to_another_machine():
    assert descended(Move.REASSIGN_BLOCK, "AB", "bw") == 9 * 2


@pytest.mark.parametrize(
    ("move", "families"), [(Move.SPLICE, "klmnopqrstabcdefghij"), (Move.TRADE, "afcdebg")]
)
def test_a_tour_finds_its_one_order_without_setups(move, families):
    setups = [(a, b, 30) for a, b in itertools.permutations(families, 2) if ord(b) != ord(a) + 1]

    assert descended(move, "A", families, 1, setups) == len(families) * 2
