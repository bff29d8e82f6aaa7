"""The tabu search, against plain Python that times machine orders."""

import itertools
from graphlib import TopologicalSorter

import numpy as np
import pytest

from glowshop_solver.engine.graph.tabu.breeding import random_draft
from glowshop_solver.engine.graph.tabu.prices import capacity_prices
from glowshop_solver.engine.graph.tabu.search import TabuSearch
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.presolve.compile import compile_instance
from tests.support.instances import job, shop
from tests.support.random_instances import random_instance, some_features

GRAPHS = {"transports", "setups", "assemblies", "follows"}


def compiled(instance):
    return compile_instance(instance).problem


def random_problem(seed, more=frozenset(), **size):
    features = {"releases", "zero_durations", "lags", *more}
    problem = compiled(random_instance(seed, "makespan", features, **size))
    problem.machines["ready"][0] = seed % 4
    return problem


def improved(problem, effort, seed=0, search=None, keep_going=lambda _: True, good_enough=0):
    search, generator, whole = (
        search or TabuSearch(problem),
        np.random.default_rng(seed),
        SearchSpace(problem),
    )
    offspring = random_draft(whole, np.ones(len(problem.modes)), generator)
    return search.improve(
        whole.order_by(offspring.priority), offspring.mode, effort, generator, keep_going, good_enough
    )


def earliest_ends(problem, order, mode):
    """When each operation ends if the machines work in this order. Raises CycleError if they cannot."""
    rows = problem.modes[list(mode)]
    machines = problem.machines[rows["machine"]]
    waits_for = {operation: [] for operation in order}
    earliest = problem.operations["release"].tolist()
    for before, after, lag, is_trip in problem.arcs.tolist():
        trip = problem.travel[machines[before]["travel_row"] + machines[after]["travel_column"]]
        waits_for[after].append((before, lag + is_trip * trip))
    for number, machine in enumerate(problem.machines):
        queue = [each for each in order if rows[each]["machine"] == number and rows[each]["duration"]]
        for first in queue[:1]:
            setup = problem.setups[machine["initial_setup_row"] + rows[first]["setup_column"]]
            earliest[first] = max(earliest[first], machine["ready"] + setup)
        for earlier, later in itertools.pairwise(queue):
            setup = problem.setups[rows[earlier]["setup_row"] + rows[later]["setup_column"]]
            waits_for[later].append((earlier, setup))
    ends = [0] * len(order)
    graph = {operation: [each for each, _ in arcs] for operation, arcs in waits_for.items()}
    for operation in TopologicalSorter(graph).static_order():
        starts = [earliest[operation], *(ends[each] + lag for each, lag in waits_for[operation])]
        ends[operation] = max(starts) + rows[operation]["duration"]
    return ends


def least_makespan(problem):
    jobs = problem.operations["job"].tolist()
    orders = [np.argsort(np.argsort(turns, kind="stable")) for turns in set(itertools.permutations(jobs))]
    choices = itertools.product(*(range(row["modes_begin"], row["modes_end"]) for row in problem.operations))
    return min(max(earliest_ends(problem, order, mode)) for mode in choices for order in orders)


@pytest.mark.parametrize("seed", range(120))
def test_results_are_feasible_and_start_as_early_as_their_orders_allow(seed):
    problem = random_problem(
        seed, some_features(seed, GRAPHS), jobs=4 + seed % 7, steps=2 + seed % 5, machines=2 + seed % 4
    )
    for effort in (0, 5, 2000):
        mode, start, end, _ = improved(problem, effort, seed)

        assert (problem.operations["modes_begin"] <= mode).all()
        assert (mode < problem.operations["modes_end"]).all()
        assert (end - start == problem.modes["duration"][mode]).all()
        assert end.tolist() == earliest_ends(problem, np.argsort(start), mode)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("more", [set(), {"transports"}])
def test_tiny_shops_reach_the_optimum(more, seed):
    problem = random_problem(seed, more, jobs=3, steps=2, machines=2)

    assert min(improved(problem, 200, start).end.max() for start in range(3)) == least_makespan(problem)


def test_no_effort_times_the_given_order():
    problem = compiled(shop(job("a", {"M": 2}, {"N": 5}), job("b", {"M": 4}, {"N": 1})))
    order, mode = np.array([2, 3, 0, 1]), np.arange(4)

    def ends(effort):
        return (
            TabuSearch(problem).improve(order, mode, effort, np.random.default_rng(0), lambda _: True, 0).end
        )

    assert ends(0).tolist() == [6, 11, 4, 5]
    assert ends(20).max() == 8


def test_full_machines_trade_operations_in_one_move():
    problem = compiled(shop(job("a", {"M": 9, "N": 6}), job("b", {"M": 6, "N": 8})))

    best = TabuSearch(problem).improve(
        np.arange(2), np.array([0, 3]), 1, np.random.default_rng(0), lambda _: True, 0
    )

    assert best.end.tolist() == [6, 6]


def test_an_operation_without_duration_does_not_wait_for_its_machine():
    problem = compiled(shop(job("long", {"M": 10}), job("short", {"N": 5}, {"M": 0}, {"N": 5})))

    assert improved(problem, 0).end.tolist() == [10, 5, 5, 10]


def test_a_search_does_not_depend_on_the_one_before():
    problem = random_problem(1, jobs=10, steps=6, machines=4)
    used = TabuSearch(problem)
    improved(problem, 500, seed=1, search=used)

    np.testing.assert_array_equal(improved(problem, 500, search=used)[:3], improved(problem, 500)[:3])


def test_it_stops_when_told_to():
    reports = []

    def keep_going(evaluations):
        reports.append(evaluations)
        return len(reports) < 3

    improved(random_problem(1, jobs=10, steps=6, machines=4), 10**9, keep_going=keep_going)

    assert len(reports) == 3
    assert reports[0] > 0


def test_it_stops_at_a_good_enough_makespan():
    problem = random_problem(1, jobs=10, steps=6, machines=4)
    goal = improved(problem, 0).end.max() - 1

    assert improved(problem, 2000).end.max() < improved(problem, 10**9, good_enough=goal).end.max() <= goal


def test_time_on_a_bottleneck_costs_more_than_on_an_idle_machine():
    jobs = [job(str(number), {"busy": 10}) for number in range(9)]
    prices = capacity_prices(compiled(shop(*jobs, job("either", {"busy": 10, "idle": 30}))))

    assert prices.of_mode[-1] < prices.of_mode[-2]
    assert prices.load_bound == pytest.approx(90, abs=1)
