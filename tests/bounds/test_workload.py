import pytest

from glowshop_solver.bounds.workload import lower_bound
from glowshop_solver.problem.compile import compile_instance
from tests.support.exact import exact_optimum
from tests.support.instances import job, machine, shop, step
from tests.support.random_instances import FEATURES, OBJECTIVES, random_instance

EITHER = {"saw": 3, "mill": 3}
TIGHT = {
    "a path through an assembly": (
        shop(job("A", step({"saw": 2}, lag=3), release=1), job("B", {"mill": 4}, after=["A"])),
        10,
    ),
    "one machine with heads and tails": (
        shop(*(job(name, {f"in{name}": 2}, {"saw": 5}, {f"out{name}": 1}) for name in "AB")),
        13,
    ),
    "a pair of machines, rounded up": (
        shop(job("A", EITHER), job("B", EITHER), job("C", {"saw": 1, "mill": 1}), job("D", {"lathe": 1})),
        4,
    ),
    "closed hours": (
        shop(job("A", {"saw": 3}), job("B", {"saw": 3}), machines=[machine("saw", down=[(3, 10)])]),
        13,
    ),
    "unavoidable tardiness": (shop(job("A", {"saw": 5}, due=-5), job("B", {"mill": 5}, due=99)), 7),
    "a pin that is early": (shop(job("A", step({"saw": 5}, pinned={"machine": "saw"}), due=15)), 3),
}


def bound(instance):
    return lower_bound(compile_instance(instance).problem)


@pytest.mark.parametrize("case", TIGHT)
def test_the_bound_sees(case):
    instance, optimum = TIGHT[case]

    assert bound(instance) == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_never_exceeds_the_optimum(seed):
    # Without setups, which it ignores, the bound comes closest to the optimum.
    instance = random_instance(
        seed, OBJECTIVES[seed % 2 * 2], FEATURES - {"setups"}, jobs=4, machines=1 + seed % 3
    )

    assert bound(instance) <= exact_optimum(instance) + 1e-9
