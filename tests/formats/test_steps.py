"""Which rows are one step, in which order the steps run, and how long they take."""

import pytest

from glowshop.v1.files_pb2 import DURATION_UNIT_HOURS, DURATION_UNIT_MINUTES
from tests.formats.helpers import HEADER, durations, minutes, notes, read, read_sheets, routes, warnings


def machines(imported):
    """The first job's steps, each as its machines."""
    return [" ".join(modes) for _, modes in next(iter(routes(imported.instance).values()))]


@pytest.mark.parametrize(
    "text",
    [
        "Job,Operation,Seq,Machine,Time\nA,Wash,30,c,1\nA,Wash,10,a,1\nA,Cut,20,b,1",
        "Job,Operation,Step,Machine,Time\nA,Wash,3,c,1\nA,Wash,1,a,1\nA,Cut,2,b,1",
        "order_id,operation_id,sequence,machine,time\nA,901,2,b,1\nA,77,2.5,c,1\nA,903,1,a,1",
        "工单号,工序名称,工序顺序,设备,工时\nA,洗,3,c,1\nA,洗,1,a,1\nA,切,2,b,1",
        f"{HEADER}\nA,3.0E+01,c,1\nA,\uff11\uff10,a,1\nA,20,b,1",
        "Job,Task,Sequence No,Machine,Time\nA,Wash,3,c,1\nA,Wash,1,a,1\nA,Cut,2,b,1",
        "Job,Operation,Sequence,Machine,Time\nA,30,0,c,1\nA,10,0,a,1\nA,20,0,b,1",
        "Manufacturing Order,Work Order,Work Center,Expected Duration\nA,Cut,a,1\nA,Sand,b,1\nA,Oil,c,1",
        "Reference,Work Orders/Work Order,Work Orders/Work Center,Work Orders/Expected Duration\n"
        "A,Cut,a,1\n,Sand,b,1\n,Oil,c,1",
        "ID,Item,Operation (Operations),Workstation (Operations),Time Required\n"
        "A,pin,Cut,a,1\n,,Sand,b,1\n,,Oil,c,1\nB,pin,Cut,a,1",
        "Production Order,Work Order,Step,Machine,Time\nP,A,1,a,1\nP,A,2,b,1\nP,A,3,c,1\nP,B,1,a,1",
        "Job,Machine 1,Time 1,Machine 2,Time 2,Machine 3,Time 3\nA,a,1,b,1,c,1\nB,b,2,,,,",
    ],
)
def test_the_steps_run_in_their_sequence(text):
    imported = read(text)
    assert (machines(imported), imported.warnings) == (["a", "b", "c"], [])
    assert imported.instance.jobs[0].id == "A"


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (f"{HEADER}\nA,Wash,a,1\nA,Cut,b,1\nA,Wash,c,1", '"Wash" is also on row 2'),
        (f"{HEADER}\nA,OP20,b,1\nA,OP100,c,1\nA,OP10,a,1", "in the order of their numbers"),
        (f"{HEADER}\nA,Cut,a,1\nB,Cut,a,1\nA,Sand,b,1\nA,Oil,c,1", "sorted by something else"),
        (f"{HEADER},Sequence\nA,Cut,a,1,1\nA,Drill,b,1,2\nA,Tap,c,1,2", '"Drill", "Tap" have the same place'),
        (
            f"{HEADER},Description\nA,1,a,1,Cut\nA,2,b,1,Drill\nA,2,c,1,Tap",
            '"Drill", "Tap" have the same place',
        ),
        (f"{HEADER},Sequence\nA,30,a,1,1\nA,20,b,1,2\nA,10,c,1,3", "own numbers give another order"),
        (f"{HEADER},Sequence\nA,Cut,a,1,first\nA,Sand,b,1,2\nA,Oil,c,1,3", "sequence is not a number"),
        (f"{HEADER}\nA,Cut,a,1\nA,cut,b,1\nA,Oil,c,1", "read as different steps"),
        ("Job,Machine,Duration\nA,a,1\nA,b,1\nA,c,1", "There is no column of steps"),
        (f"{HEADER}\nA,1,a,1\nA,2,b,1\nA,2,b,1\nA,3,c,1", "repeats row 3"),
        ("Job,Step,Assigned to machine,Duration\nA,1,a,1\nA,2,b,1\nA,3,c,1", "taken for the machine"),
    ],
)
def test_a_guess_at_the_steps_raises_a_warning(text, doubt):
    imported = read(text)
    assert machines(imported) == ["a", "b", "c"]
    assert doubt in warnings(imported)


def test_rows_that_nothing_tells_apart_are_alternatives():
    imported = read(f"{HEADER},Sequence,Operation description\nA,Cut,a,1,1,Cut bar\nA,Cut,b,2,,")
    assert (machines(imported), imported.warnings) == (["a b"], [])


def test_jobs_of_one_row_need_no_column_of_steps():
    imported = read("Order;Work centre;Time (h);Due\nA;oven;2;8\nB;oven;1;4")
    assert (minutes(imported.instance), imported.warnings) == ([120, 60], [])


ROUTING = "Product|Step|Machine|Time\npin|10|a|1\npin|20|b|2\npin|30|c|3"


@pytest.mark.parametrize(
    ("own", "expected", "doubt"),
    [
        ("A|30|x|9", ["a", "b", "x"], '"10", "20" were kept'),
        ("A|15|x|9", ["a", "x", "b", "c"], "were kept"),
        ("A|Rework|x|9", ["x"], '"10", "20", "30" were left out'),
        ("A|10|x|9\nA|20|y|9\nA|30|z|9", ["x", "y", "z"], ""),
    ],
)
def test_an_orders_own_rows_change_its_routing(own, expected, doubt):
    imported = read_sheets(
        Orders="Order|Product\nA|pin", Routings=ROUTING, Operations=f"Order|Step|Machine|Time\n{own}"
    )
    assert machines(imported) == expected
    assert doubt in warnings(imported)
    assert bool(imported.warnings) == bool(doubt)


@pytest.mark.parametrize(
    ("orders", "routings"),
    [
        ("Order|Route\nA|R2", "Route|Step|Machine|Time\nR1|1|a|1\nR2|1|b|1"),
        ("Order|Item|BOM No\nA|pin|R2", "BOM No|Step|Machine|Time\nR1|1|a|1\nR2|1|b|1"),
        (
            "Order|Item|Routing\nA|pin|2",
            "Item|Routing|Step|Machine|Time\npin|1|1|a|1\npin|2|1|b|1\nnut|2|1|c|1",
        ),
    ],
)
def test_a_routings_id_links_it_to_orders(orders, routings):
    imported = read_sheets(Orders=orders, Routings=routings)
    assert (machines(imported), imported.warnings) == (["b"], [])


@pytest.mark.parametrize(
    ("columns", "cells", "expected", "doubt"),
    [
        ("Base qty|Processing time", "50|10", 30, ""),
        ("Batch size|Operation time", "50|10", 30, ""),
        ("Batch size|Operation time", "100|10", 15, "A part of a batch"),
        ("Cavities|Cycle time", "100|10", 20, ""),
        ("Setup time|Time|Unit|Base quantity", "0.5|2|h|100", 210, ""),
        ("Operation time|Fixed time", "2|no", 300, ""),
        ("Operation time|Fixed time", "2|yes", 2, ""),
        ("Operation time|Fixed time", "2|0", 300, "read as a tick"),
        ("Time per piece|Fixed time", "2|1", 301, ""),
        ("Duration", "2", 2, "whatever the quantity"),
        ("Setup time|Run time|Total time", "5|2|305", 305, "(Total time): The column was not used"),
        ("Setup time|Labour time|Base quantity", "5|2|50", 11, "taken for the duration"),
        ("Time per piece|Efficiency", "2|80%", 375, ""),
    ],
)
def test_times_follow_the_quantity(columns, cells, expected, doubt):
    imported = read_sheets(
        Orders="Order|Product|Qty\nA|pin|150", Routings=f"Product|Step|Machine|{columns}\npin|1|m|{cells}"
    )
    assert minutes(imported.instance) == [expected]
    assert doubt in warnings(imported)
    assert bool(imported.warnings) == bool(doubt)


@pytest.mark.parametrize(
    "header", ["duration_expected,duration", "Expected Duration,Real Duration", "Planned time,Run time"]
)
def test_the_expected_time_beats_one_that_is_not_measured_yet(header):
    imported = read(f"Job,Step,Machine,Qty,{header}\nA,1,m,4,40,0\nA,2,m,4,55,0")
    assert (durations(imported.instance), imported.warnings) == ([40, 55], [])


def test_times_that_are_all_zero_raise_a_warning():
    assert "Every step takes a time of 0" in warnings(read(f"{HEADER}\nA,1,m,0\nB,1,m,0"))
    assert not read(f"{HEADER}\nA,1,m,0\nA,2,m,5").warnings


@pytest.mark.parametrize(
    ("title", "unit", "expected", "is_guess"),
    [
        ("Duration", None, 750, True),
        ("Duration", DURATION_UNIT_MINUTES, 12.5, False),
        ("Duration", DURATION_UNIT_HOURS, 750, False),
        ("Duration (mm:ss)", None, 12.5, False),
        ("Duration (hh:mm)", None, 750, False),
        ("Duration (minutes)", None, 12.5, False),
    ],
)
def test_a_time_with_a_colon(title, unit, expected, is_guess):
    imported = read(f"Job,Step,Machine,{title}\nA,1,m,12:30", duration_unit=unit)
    assert (minutes(imported.instance), bool(imported.warnings)) == ([expected], is_guess)


@pytest.mark.parametrize(
    ("columns", "first", "second", "expected"),
    [
        ("State", "done", "ready", [60]),
        ("状态", "已完工", "未开始", [60]),
        ("System status", "REL CNF PRC", "REL", [60]),
        ("Done", "x", "", [60]),
        ("Actual end", "2027-03-01", "", [60]),
        ("Status,Completed Qty", "Completed,10", "Work In Progress,4", [40]),
        ("Remaining quantity", "0", "2", [20]),
        ("% complete", "100", "50", [35]),
        ("Remaining time", "0", "7", [7]),
    ],
)
def test_only_the_work_left_is_planned(columns, first, second, expected):
    header = f"Job,Step,Machine,Qty,Setup time,Run time,{columns}"
    imported = read(f"{header}\nA,1,m,10,10,9,{first}\nA,2,m,10,10,5,{second}")
    assert (durations(imported.instance), imported.warnings) == (expected, [])
    assert "Left out as finished or cancelled: row 2." in imported.notes


@pytest.mark.parametrize(("title", "is_guess"), [("Order status", False), ("State", True)])
def test_a_status_on_each_jobs_first_row_is_the_jobs(title, is_guess):
    imported = read(f"{HEADER},{title}\nA,1,m,5,Cancelled\n,2,m,6,\nB,1,m,7,Open\n,2,m,8,")
    assert (durations(imported.instance), bool(imported.warnings)) == ([7, 8], is_guess)


def test_closed_orders_leave_with_their_steps_and_hold_nothing_up():
    orders = "Order|Product|Status|After\nA|pin|Closed\nB|gone|Cancelled\nC|pin|Released|A"
    imported = read_sheets(Orders=orders, Routings=ROUTING)
    assert ([(job.id, job.after) for job in imported.instance.jobs], imported.warnings) == ([("C", [])], [])
    assert 'rows 2, 3 of sheet "Orders"' in notes(imported)


@pytest.mark.parametrize(
    ("first", "second", "doubt"),
    [
        ("In progress", "", "nothing says how much is left"),
        ("On hold", "", 'The status is "On hold"'),
        ("Z9", "", '"Z9" is no known status'),
        ("", "Done", '"1" before it is not'),
    ],
)
def test_a_doubtful_status_raises_a_warning(first, second, doubt):
    imported = read(f"{HEADER},Status\nA,1,m,5,{first}\nA,2,m,6,{second}\nB,1,m,7,")
    assert durations(imported.instance)[0] == 5
    assert doubt in warnings(imported)
