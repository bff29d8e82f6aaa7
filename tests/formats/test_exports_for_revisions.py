"""An export starts now, and a revision must still get all that it says of the time before."""

import pytest

from glowshop.v1.schedule_pb2 import Schedule
from glowshop_solver import check_schedule
from tests.formats.helpers import HEADER, read_several
from tests.planning.helpers import Plan, planned

PLAN = f"{HEADER},release\nA,1,saw,120,2027-01-04\nA,2,mill,60,\nB,1,mill,30,2027-01-04 08:00"
PROGRESS = "Order,Step,Actual start,Actual end\nA,1,2027-01-04 08:00,\nB,1,2027-01-04 08:00,2027-01-04 08:30"
# It is 09:20, and the run began at 08:00.
NOW = 80


@pytest.fixture(scope="module")
def run():
    return planned(read_several({"origin": "2027-01-04 08:00"}, plan=PLAN).instance)


@pytest.mark.parametrize("sheets", [{}, {"progress": PROGRESS}], ids=["as planned", "reported"])
def test_running_work_goes_on_and_a_new_order_may_start_at_once(run, sheets):
    export = read_several(plan=f"{PLAN}\nC,1,drill,200,2027-01-03", **sheets).instance
    places = run.revised(NOW, export=export).places
    assert (places["A", "1"], places["C", "1"]) == (("saw", 0, 120), ("drill", NOW, NOW + 200))


@pytest.mark.parametrize("report", ["10,centre,2027-01-04 08:00,", "2/10,,2027-01-04 08:00,"])
def test_an_export_switches_an_order_to_the_routing_that_the_floor_took(report):
    sheets = {
        "orders": "Order,Product,Quantity\nW,bush,10\nS,box,5",
        "routings": "Product,Alternative,Step,Machine,Time per piece\n"
        "bush,1,10,lathe,5\nbush,1,20,mill,4\nbush,2,10,centre,12\nbox,,10,bench,1",
        "bom": "Product,Material,Quantity\nbox,bush,2",
    }
    first = planned(read_several({"origin": "2027-01-04 08:00"}, **sheets).instance)
    export = read_several(**sheets, progress=f"Order,Step,Machine,Actual start,Actual end\nW,{report}")
    assert list(first.places) == [("W", "10"), ("W", "20"), ("S", "10")]
    assert first.revised(NOW, export=export.instance).places == {
        ("W", "2/10"): ("centre", 0, 120),
        ("S", "10"): ("bench", 120, 125),
    }


@pytest.mark.parametrize(("second", "start"), [("b", "08:00"), ("a", "08:30")])
def test_parts_without_numbers_leave_the_rest_of_the_planned_parts_to_do(second, start):
    plan = f"{HEADER},Splits\nA,1,a,90,3\nA,1,b,90,\nA,1,c,90,"
    instance = read_several({"origin": "2027-01-04 08:00"}, plan=plan).instance
    parts = [{"job": "A", "operation": "1", "machine": machine, "end": 30} for machine in "abc"]
    first = Plan(instance, check_schedule(instance, Schedule(operations=parts)).schedule, [])
    rows = f"A,1,a,2027-01-04 08:00,2027-01-04 08:30\nA,1,{second},2027-01-04 {start},2027-01-04 09:00"
    export = read_several(plan=plan, progress=f"Order,Step,Machine,Actual start,Actual end\n{rows}")
    assert sorted(end for _, _, end in first.revised(NOW, export=export.instance).rows("A", "1")) == [
        30,
        60,
        NOW + 30,
    ]


def test_a_downtime_that_is_under_way_holds_from_now(run):
    down = "Machine,Start,End\ndrill,2027-01-04 07:00,2027-01-04 09:45"
    export = read_several(plan=f"{PLAN}\nC,1,drill,200,", downtimes=down).instance
    assert run.revised(NOW, export=export).places["C", "1"] == ("drill", 105, 305)
