"""The annealer, held against timing its plans from scratch."""

import math

import numpy as np
import pytest

from glowshop_solver.engine.graph.annealing.annealer import Annealer
from glowshop_solver.engine.graph.annealing.penalties import first_penalties
from glowshop_solver.engine.graph.annealing.state import Snapshot
from glowshop_solver.engine.space import SearchSpace, Stage
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.report import build_schedule
from tests.support.random_instances import FEATURES, OBJECTIVES, random_instance, random_schedule

UNPINNED = FEATURES - {"pins"}


class Bench:
    """An annealer and a random plan to start from."""

    def __init__(self, instance, seed=0):
        self.compiled = compile_instance(instance)
        self.shop = shop = SearchSpace(self.compiled.problem)
        self.annealer = Annealer(shop)
        placement = self.compiled.placement_of(random_schedule(instance, seed))
        releases = shop.problem.operations["release"].copy()
        self.start = Snapshot(shop.order_by(placement.start), placement.mode, releases, first_penalties(shop))

    def run(self, start, temperature, record=math.inf, positions=None, seed=0, is_exact=False):
        stage, generator = Stage(temperature, 30_000, math.inf, is_exact), np.random.default_rng(seed)
        positions = positions or range(self.shop.size)
        return self.annealer.run(start, positions, stage, record, generator, lambda _: True)

    def cost(self, snapshot, is_exact=False):
        """Building the schedule verifies it."""
        solution = self.annealer.solution(snapshot, is_exact, lambda: True)
        return build_schedule(self.compiled, solution.placement).objective


@pytest.mark.parametrize("is_exact", [False, True])
@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("more", [set(), {"transports"}])
def test_the_best_plan_is_feasible_and_costs_what_the_annealer_believes(more, seed, objective, is_exact):
    features = more | (UNPINNED - {"downtimes"} if is_exact else UNPINNED)
    bench = Bench(random_instance(seed, objective, features, jobs=6 + 8 * seed, steps=3, machines=3))

    end, best = bench.run(bench.start, 0.5, is_exact=is_exact)

    cost = bench.cost(best, is_exact)
    assert cost < bench.cost(bench.start, is_exact)
    assert cost <= bench.cost(end, is_exact) + 1e-6
    # The same run again beats a record just above that cost, and none just below.
    assert bench.run(bench.start, 0.5, cost + 1e-6, is_exact=is_exact)[1] is not None
    assert bench.run(bench.start, 0.5, cost - 1e-6, is_exact=is_exact)[1] is None


@pytest.mark.parametrize("seed", range(4))
def test_a_plan_that_misses_a_pin_is_never_noted_as_the_best(seed):
    bench = Bench(random_instance(seed, "due_dates", FEATURES, jobs=20, steps=3, machines=3), seed)
    assert len(bench.shop.pinned) > 0

    _, best = bench.run(bench.start, 5.0)

    assert bench.cost(best) <= bench.cost(bench.start)


def test_a_part_of_the_list_is_annealed_without_touching_the_rest():
    bench = Bench(random_instance(0, "weighted", UNPINNED, jobs=20, steps=3, machines=3))
    start, outside = bench.start, np.r_[:10, 30 : bench.shop.size]

    end, _ = bench.run(start, 5.0, positions=range(10, 30))

    others = start.order[outside]
    assert end.order.tolist() != start.order.tolist()
    assert end.order[outside].tolist() == others.tolist()
    assert end.mode[others].tolist() == start.mode[others].tolist()
    assert bench.cost(end) > 0


def test_a_run_does_not_depend_on_the_runs_before_it():
    instance = random_instance(0, "weighted", UNPINNED - {"downtimes"}, jobs=20, steps=3, machines=3)
    fresh, used = Bench(instance), Bench(instance)
    used.run(used.start, 50.0, seed=1, is_exact=True)

    first, second = (bench.run(bench.start, 1.0, is_exact=True)[0] for bench in (fresh, used))

    assert np.array_equal(first, second)


def test_work_that_may_be_late_for_free_is_not_held_back_without_end():
    bench = Bench(random_instance(2, "due_dates", frozenset({"downtimes"}), jobs=12, steps=3, machines=4))
    snapshot = bench.start

    for seed in range(30):
        snapshot, _ = bench.run(snapshot, 5.0, seed=seed)
        assert snapshot.not_before.max() < 10 * bench.shop.problem.dues["time"].max()
