import pytest

from glowshop.v1.instance_pb2 import Follows, Job, Operation
from glowshop_solver.model.scrap import pieces_at

JOB = Job(
    operations=[
        Operation(id="saw", scrap_share=0.1),
        Operation(id="turn", scrap_share=0.07, routing="a"),
        Operation(id="mill", scrap_share=0.5, routing="b"),
        Operation(id="label", follows=Follows(operations=["saw"])),
    ]
)


def test_a_step_serves_its_hungriest_follower_in_whole_pieces():
    assert pieces_at(JOB, 93, "a") == {0: 112, 1: 100, 3: 93}
    assert pieces_at(JOB, 93, "b") == {0: 207, 2: 186, 3: 93}


def test_a_quantity_with_a_fraction_is_not_rounded():
    assert pieces_at(JOB, 0.5, "b") == pytest.approx({0: 1 / 0.9, 2: 1, 3: 0.5})
