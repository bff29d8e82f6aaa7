import functools
from pathlib import Path

import pytest

from benchmarks.ablation import restart
from benchmarks.cases import case_at
from benchmarks.harness import run_search
from benchmarks.paper.curves import EVALUATION, ITERATION, costs_at, draw
from benchmarks.paper.rivals import SEARCHES, SWARM_SIZE, converge
from benchmarks.peer.direct import solve_directly
from benchmarks.peer.library import solve_with_pyjobshop
from benchmarks.trials import Limits
from glowshop_solver import check_schedule
from tests.support.exact import exact_optimum
from tests.support.instances import job, shop, step
from tests.support.random_instances import random_instance

EXAMPLES = Path(__file__).parents[2] / "examples"


def cost(instance, schedule):
    verdict = check_schedule(instance, schedule)
    assert not verdict.violations
    return verdict.schedule.objective


def three_jobs(*fields, first_step=None):
    return shop(
        *(
            job(f"J{size}", step({"A": size, "B": 5}, **first_step or {}), step({"B": 7 - size}), **own)
            for size, own in zip((2, 3, 4), fields, strict=True)
        )
    )


PEER_CASES = {
    "makespan": three_jobs({}, {"release": 4}, {}),
    "one ratio": three_jobs(
        {"due": 12}, {"due": 12, "earliness_cost": 1.2, "tardiness_cost": 2.8}, {"due": 9}
    ),
    "any rates": three_jobs(
        {"due": 14, "earliness_cost": 0.97, "tardiness_cost": 0.11},
        {"due": 13, "earliness_cost": 0.05, "tardiness_cost": 3},
        {},
        first_step={"due": 6, "earliness_cost": 0.42},
    ),
}


@pytest.mark.parametrize("peer", [solve_directly, solve_with_pyjobshop])
@pytest.mark.parametrize("name", PEER_CASES)
def test_the_peer_is_given_the_same_problem(peer, name):
    instance = PEER_CASES[name]
    assert cost(instance, peer(Limits(60, 1, 0), instance).schedule) == pytest.approx(exact_optimum(instance))


@pytest.mark.parametrize("feature", ["crews", "skills", "shared_machines"])
def test_pyjobshop_is_given_the_same_people(feature):
    instance = random_instance(3, "makespan", {feature}, jobs=4)
    for resource in instance.resources:
        del resource.downtimes[:], resource.capacities[:]
    schedule = solve_with_pyjobshop(Limits(60, 1, 0), instance).schedule
    assert cost(instance, schedule) == exact_optimum(instance)


def test_every_rival_counts_its_work_and_ends_with_its_last_improvement(tmp_path):
    instance, runs = case_at(EXAMPLES / "cell.json").instance(), {}
    for method in SEARCHES:
        schedule, figures = converge(method, Limits(0, 1, 0, iterations=3), instance)
        per_iteration = SWARM_SIZE**2 if method == "paper" else SWARM_SIZE
        assert figures["evaluations"] == pytest.approx(SWARM_SIZE + 3 * per_iteration, abs=1)
        assert costs_at([figures], ITERATION, [3])[0, 0] == pytest.approx(cost(instance, schedule))
        runs[method] = [figures]
    draw({"cell": runs}, 3, tmp_path / "curves.png")
    assert (tmp_path / "curves.png").read_bytes().startswith(b"\x89PNG")


def test_a_curve_holds_its_cost_until_the_next_improvement():
    run = {"improvements": [(1, 0, 9), (1, 60, 8), (4, 200, 5)]}
    assert costs_at([run], ITERATION, [1, 3, 4]).tolist() == [[8, 8, 5]]
    assert costs_at([run], EVALUATION, [50, 199, 900]).tolist() == [[9, 8, 5]]


def test_restarts_give_a_feasible_schedule():
    instance = case_at(EXAMPLES / "classic.fjs").instance()
    schedule, figures = run_search(functools.partial(restart, 10), Limits(0.2, 2, 0).options(), instance)
    assert cost(instance, schedule) == figures["improvements"][-1][-1]
