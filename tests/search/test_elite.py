"""Breeding where only tardiness counts."""

import numpy as np
import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import check_schedule, solve
from glowshop_solver.engine.space import SearchSpace
from glowshop_solver.presolve.compile import compile_instance
from glowshop_solver.search.cooling import cycles
from glowshop_solver.search.cooling.elite import Elite, breeding_suits
from glowshop_solver.search.cooling.parameters import HeatParameters
from tests.support.instances import job, machine, shop, step


def job_shop(*others, machines=(), **costs):
    generator = np.random.default_rng(0)
    jobs = [
        job(
            str(number),
            *(
                {name: int(generator.integers(1, 99))}
                for name in generator.permutation(list("ABCDEFGH")).tolist()
            ),
            due=500,
            **{"earliness_cost": 0, "tardiness_cost": 1 + number % 3} | costs,
        )
        for number in range(12)
    ]
    return shop(*jobs, *others, machines=machines)


@pytest.mark.parametrize(
    ("instance", "expected"),
    [
        (job_shop(), True),
        (job_shop(job("undated", {"A": 5})), True),
        (job_shop(earliness_cost=1), False),
        (job_shop(machines=[machine("A", down=[(5, 9)])]), False),
        (job_shop(job("pinned", step({"A": 5}, pinned={"machine": "A", "start": 3}))), False),
        (job_shop(job("assembly", {"A": 5}, after=["0"])), True),
        (job_shop(job("dated step", step({"A": 5}, due=9, earliness_cost=0), {"B": 1})), False),
    ],
)
def test_breeding_needs_a_cost_that_deadlines_on_jobs_can_stand_for(instance, expected):
    assert breeding_suits(SearchSpace(compile_instance(instance).problem)) == expected


@pytest.fixture
def children(monkeypatch):
    """The costs of all that are bred, after short cycles."""
    costs, child = [], Elite._child

    def recorded(*arguments):
        costs.append((solution := child(*arguments)).cost)
        return solution

    monkeypatch.setattr(Elite, "_child", recorded)
    monkeypatch.setattr(cycles, "HEAT", HeatParameters(thorough_work=1))
    return costs


def test_bred_schedules_are_valid_repeatable_and_never_lost(children):
    instance = job_shop(job("undated", {"A": 5, "B": 3}), job("far", {"C": 5}, due=10**8, earliness_cost=0))
    options = SolveOptions(iteration_limit=160, threads=2)

    first, second = solve(instance, options), solve(instance, options)

    assert list(check_schedule(instance, first).violations) == []
    assert first.operations == second.operations
    assert first.objective <= min(children) < 1.05 * first.objective
