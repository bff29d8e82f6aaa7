from copy import deepcopy
from pathlib import Path

import numpy as np
import pytest
from google.protobuf import json_format

from glowshop.v1.instance_pb2 import Instance
from glowshop_solver.bounds.lagrangian.arrays import StartCells
from glowshop_solver.bounds.lagrangian.multipliers import Subgradient
from glowshop_solver.bounds.lagrangian.network import build_network
from glowshop_solver.bounds.lagrangian.routing import route_trees
from glowshop_solver.bounds.lagrangian.staffed_modes import Stations
from glowshop_solver.bounds.relaxed import RelaxedShop
from glowshop_solver.presolve.compile import compile_instance
from tests.bounds.helpers import final_bound, values
from tests.support.exact import exact_optimum
from tests.support.instances import job, machine, shop, step
from tests.support.random_instances import EVERYTHING, random_instance, some_features

CELL = json_format.Parse((Path(__file__).parents[2] / "examples" / "cell.json").read_text(), Instance())
ANN = [{"any_of": ["ann"]}]
DUE = {"due": 4, "earliness_cost": 1, "tardiness_cost": 1}
# In each, every job would be on time if it were alone.
QUEUES = {
    "a machine": shop(*(job(name, {"saw": 4}, **DUE) for name in "ABC")),
    "a machine that closes": shop(
        *(job(name, step({"saw": 4}, pausable=True), **DUE) for name in "AB"),
        machines=[machine("saw", down=[(6, 20)])],
    ),
    "an operator": shop(
        *(job(name, step({name: 4}, needs=ANN), **DUE) for name in "ABC"), resources=[{"id": "ann"}]
    ),
    "a shared machine": shop(
        *(job(name, {"bench": 4}, **DUE) for name in "ABCD"), machines=[machine("bench", capacity=2)]
    ),
    "components": shop(
        job("A", {"saw": 3}),
        job("B", {"saw": 3}),
        job("C", {"mill": 1}, after=["A"], **DUE),
        job("D", {"drill": 1}, after=["B"], **DUE),
    ),
    "transfer batches": shop(
        *(job(name, step({"saw": 4}, transfer_batches=4), {name: 1}, **DUE | {"due": 5}) for name in "AB")
    ),
    "a pin": shop(job("A", {"saw": 4}, **DUE), job("B", step({"saw": 4}, pinned={"machine": "saw"}))),
    "a deadline": shop(job("A", {"saw": 4}, **DUE), job("B", {"saw": 4}, deadline=4)),
    "a late cost": shop(*(job(name, {"saw": 4}, due=4, tardiness_cost=0, late_cost=5) for name in "ABC")),
    "a subcontractor": shop(job("A", {"saw": 4}, **DUE), job("B", step({"saw": 4, "outside": 4}), **DUE)),
}
QUEUES["a subcontractor"].jobs[1].operations[0].modes[1].cost = 3


@pytest.mark.parametrize("case", QUEUES)
def test_prices_prove_the_cost_of_waiting_for(case):
    optimum = exact_optimum(QUEUES[case])

    first, *_, last = values(QUEUES[case], optimum, seconds=0.2)

    assert (first, last) == (0, pytest.approx(optimum))


def test_the_bound_rises_to_most_of_the_cost_and_repeats_itself():
    first, second = (list(values(CELL, 37.7, seconds=0.3)) for _ in range(2))

    assert first == second == sorted(first)
    assert first[0] == pytest.approx(3.5) and 0.75 * 37.7 <= first[-1] <= 37.7


def test_a_fine_time_unit_and_a_far_order_leave_the_bound_useful():
    instance = deepcopy(CELL)
    for order in instance.jobs:
        order.due *= 10_007
        for mode in (mode for operation in order.operations for mode in operation.modes):
            mode.duration = 10_007 * mode.duration - 1
    instance.jobs.extend([job("far", {"M1": 5}, due=10**8)])

    assert 0.6 <= final_bound(instance, 37.7 * 10_007, seconds=0.3) / (37.7 * 10_007) <= 1


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rate", [1e-300, 1e12])
def test_extreme_rates_do_no_harm(rate):
    instance = shop(job("A", {"saw": 4}, due=4, tardiness_cost=rate), job("B", {"saw": 4}, **DUE))

    assert 0 <= final_bound(instance, 4 * min(rate, 1), seconds=0.02) <= 4 * min(rate, 1)


@pytest.mark.parametrize(("objective", "seconds"), [("makespan", 10), ("due_dates", 1e-4)])
def test_no_work_is_spent_on_a_makespan_or_with_too_little_time(objective, seconds):
    assert len(list(values(random_instance(0, objective, jobs=20), 1e6, seconds))) == 1


@pytest.mark.parametrize("seed", range(30))
def test_at_any_prices_a_proof_on_a_coarse_grid_charges_no_more_than_the_cheapest_routes(seed):
    instance = random_instance(
        seed,
        "due_dates",
        some_features(seed, EVERYTHING, 0.7),
        jobs=6,
        steps=3,
        machines=3,
    )
    relaxed = RelaxedShop(compile_instance(instance))
    stations = Stations(relaxed)
    network, multipliers = build_network(relaxed, stations), Subgradient(stations, 0, 3, 40, 1)
    rates = np.random.default_rng(seed).exponential(1 + seed % 3, multipliers.mean.shape)
    rates[:, 12:] = 0

    def costs(bits):
        prices, trees = multipliers.prices(rates), range(len(network.tree_begin) - 1)
        return np.array(
            [route_trees(network, prices, StartCells(bits, True), 0 * rates, t, t + 1, 1)[1] for t in trees]
        )

    # Each pass widens the tables to what the one before has shown to matter.
    cheapest = [costs(0) for _ in range(4)][-1]

    for bits in (1, 2, 3):
        assert (costs(bits) <= cheapest + 1e-9).all()
