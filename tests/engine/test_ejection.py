"""Ejection chains keep every rule, and the times that they keep up are those of a full timing."""

import itertools
import math

import numpy as np
import pytest

from glowshop_solver import check_schedule
from glowshop_solver.engine.graph.ejection.ejector import Effort, Ejector
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.report import build_schedule
from tests.support.instances import job, machine, shop, step
from tests.support.random_instances import FEATURES, random_instance, random_schedule, some_features
from tests.support.spaces import ejector_with, job_after_job, shop_of, with_last_steps_pinned


def loaded(seed):
    features = FEATURES & some_features(seed) if seed % 2 else FEATURES
    features |= {"transports"} if seed % 3 == 0 else set()
    instance = random_instance(seed, "due_dates", features, jobs=10, steps=4, machines=3)
    compiled = compile_instance(instance, 10_000)
    space = SearchSpace(compiled.problem)
    return (
        instance,
        compiled,
        space,
        ejector_with(space, compiled.placement_of(random_schedule(instance, seed))),
    )


def effort(work):
    return Effort(work, math.inf, lambda _: True)


def improved(ejector, temperature, seed=0, work=50_000, targets=None):
    targets = ejector._space.routing_order if targets is None else np.array(targets, np.int32)
    ejector.improve(targets, temperature, effort(work), np.random.default_rng(seed))
    return ejector.solution()


def mended(space, start):
    ejector = Ejector(space)
    assert ejector.mend(start.placement, space.limits, effort(5e6), np.random.default_rng(0))
    return ejector.solution()


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.parametrize("temperature", [0.0, 50.0])
def test_every_plan_is_feasible_and_has_its_true_cost(seed, temperature):
    instance, compiled, _, ejector = loaded(seed)

    solution = improved(ejector, temperature, seed)

    checked = check_schedule(instance, build_schedule(compiled, solution.placement))
    assert list(checked.violations) == []
    assert checked.schedule.objective == pytest.approx(solution.cost)


@pytest.mark.parametrize("seed", range(60))
def test_the_times_that_are_kept_up_equal_those_of_a_full_timing(seed):
    _, _, space, ejector = loaded(seed)
    ejector.improve(space.routing_order, 20.0, effort(50_000), np.random.default_rng(seed))
    times = ejector._timer.times
    kept_up = [column[: space.size].tolist() for column in (times.early_end, times.start, times.end)]

    times = ejector_with(space, ejector.solution().placement)._timer.times

    assert [column[: space.size].tolist() for column in (times.early_end, times.start, times.end)] == kept_up


def test_random_plans_get_much_cheaper():
    before = after = 0
    for seed in range(10):
        *_, space, ejector = loaded(seed)
        start = ejector.solution()
        ejector = ejector_with(space, start.placement)
        before, after = before + start.cost, after + improved(ejector, 0.0, work=500_000).cost

    assert after < 0.6 * before


def test_a_late_order_takes_a_shift_from_work_that_can_go_elsewhere():
    jobs = job("flexible", {"A": 8, "B": 8}, due=8), job("bound", {"A": 8}, due=8)
    space = shop_of(shop(*jobs, machines=[machine("A", down=[(8, 24)])]))
    start = job_after_job(space)

    assert start.cost > 0
    assert improved(ejector_with(space, start.placement), 0.0).cost == 0


def test_attempts_set_out_only_from_the_targets():
    jobs = [
        job(f"{kind} on {name}", {name: 5}, due=due)
        for name in "AB"
        for kind, due in (("easy", 10), ("rush", 5))
    ]
    space = shop_of(shop(*jobs))
    ejector = ejector_with(space, job_after_job(space).placement)

    assert improved(ejector, 0.0, targets=[0, 1]).placement.start.tolist() == [5, 0, 0, 5]


def test_each_batch_of_targets_keeps_to_a_stretch_of_a_long_plan():
    space = shop_of(shop(*(job(str(day), {"A": 5}, release=5 * day, due=5 * day + 5) for day in range(2400))))
    ejector = ejector_with(space, job_after_job(space).placement)

    batches = ejector._targets.batches(space.routing_order, ejector._timer.times, np.random.default_rng(0))

    middles = sorted(np.median(batch.shaken) for batch in itertools.islice(batches, 4))
    assert middles == pytest.approx([300, 900, 1500, 2100], abs=100)


def test_an_effort_ends_when_the_search_is_stopped_or_nothing_is_left_to_do():
    slices = []

    Effort(math.inf, math.inf, lambda _: len(slices) < 3).spend(lambda visits: slices.append(visits) or 1)
    effort(math.inf).spend(lambda visits: slices.append(visits) or 0)

    assert len(slices) == 4


def test_a_shop_without_due_dates_offers_nothing_to_rescue():
    space = shop_of(shop(job("one", {"A": 2}), job("two", {"A": 3})))
    ejector = ejector_with(space, job_after_job(space).placement)

    assert improved(ejector, 1.0).parts.objective == 5


def test_mending_moves_only_the_work_in_a_pins_way():
    pinned = step({"P": 1}, pinned={"machine": "P", "start": 4})
    space = shop_of(shop(job("early", {"M": 1}), job("cause", {"M": 5}), job("late", {"M": 2}, pinned)))

    assert mended(space, job_after_job(space)).placement.start[2:].tolist() in ([0, 4], [1, 4])


@pytest.mark.parametrize("seed", range(6))
def test_pins_are_mended_among_downtimes_and_setups(seed):
    space = shop_of(with_last_steps_pinned(seed, frozenset({"downtimes", "setups", "lags"}), every=3))
    start = job_after_job(space)

    assert not space.keeps_pins(start.placement)
    assert space.keeps_pins(mended(space, start).placement)
