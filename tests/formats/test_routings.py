"""Other routings, parallel steps, splits and scrap, and the progress that is reported on them."""

import pytest

from glowshop_solver import validate
from tests.formats.helpers import (
    HEADER,
    book_of,
    errors,
    minutes,
    read,
    read_case,
    read_several,
    saved,
    solved,
    table,
    warnings,
)

ORDER = "Order,Product,Quantity\nA,pin,10"
TWO = "pin,1,10,lathe,1\npin,1,20,mill,2\npin,2,10,centre,4"


def plant(rows=TWO, title="Alternative", extra="", orders=ORDER, **sheets):
    imported = read_several(
        orders=orders, routings=f"Product,{title},Step,Machine,Time per piece{extra}\n{rows}", **sheets
    )
    assert not validate(imported.instance)
    return imported


def steps(imported, job=0):
    return [(step.id, step.routing) for step in imported.instance.jobs[job].operations]


def follows(imported):
    return {
        step.id: list(step.follows.operations) if step.HasField("follows") else None
        for step in imported.instance.jobs[0].operations
    }


def test_each_order_takes_one_whole_routing():
    imported = read_case("tables-two-routings")
    assert minutes(imported.instance)[:3] == [30 + 107 * 5, 30 + 103 * 4, 60 + 104 * 7]
    turn, mill, _ = imported.instance.jobs[0].operations
    assert (turn.max_parts, turn.modes[0].fixed_duration, turn.scrap_share, mill.max_parts) == (
        2,
        30,
        0.03,
        0,
    )
    assert [text for text in imported.warnings if "Priority" not in text] == []
    rows = solved(imported.instance).operations
    ways = {frozenset(row.machine for row in rows if row.job == job) for job in ("SO-1", "SO-2")}
    assert ways <= {frozenset({"Lathe", "Mill"}), frozenset({"TurnMill"})}


@pytest.mark.parametrize(
    "title", ["Alternative", "Routing", "Route", "Variant", "Group counter", "BoM", "替代工艺", "Variante"]
)
def test_the_column_of_routings_under_its_usual_names(title):
    imported = plant(title=title)
    assert (steps(imported), imported.warnings) == ([("10", "1"), ("20", "1"), ("2/10", "2")], [])


@pytest.mark.parametrize("title", ["Alternative", "Routing", "Variant"])
def test_a_single_table_has_routings_too(title):
    imported = read(f"Order,{title},Step,Machine,Time\n{TWO}")
    assert steps(imported) == [("10", "1"), ("20", "1"), ("2/10", "2")]
    assert bool(imported.warnings) == (title != "Alternative")


@pytest.mark.parametrize("title", ["Alternative", "Routing", "Variant"])
def test_blank_steps_are_shared(title):
    rows = "pin,,10,saw,1\npin,,40,pack,1\npin,A,20,lathe,1\npin,A,30,mill,2\npin,B,20,centre,4"
    imported = plant(rows, title)
    assert steps(imported) == [("10", ""), ("A/20", "A"), ("A/30", "A"), ("B/20", "B"), ("40", "")]
    assert not imported.warnings
    chosen = plant(rows, title, orders=f"Order,Product,Quantity,{title}\nA,pin,10,B")
    assert minutes(chosen.instance) == [10, 40, 10]


def test_an_id_does_not_depend_on_the_other_rows():
    backwards = "\n".join(reversed(TWO.splitlines()))
    assert steps(plant("pin,1.0,10,lathe,1\npin,2.0,10,centre,4")) == [("10", "1"), ("2/10", "2")]
    assert sorted(steps(plant(backwards))) == sorted(steps(plant()))
    assert steps(plant("pin,2,10,centre,4", "Alternative routing")) == [("2/10", "2")]
    assert steps(plant(orders="Order,Product,Quantity,Routing\nA,pin,10,2")) == [("2/10", "2")]
    own = plant(operations="Order,Step,Machine,Duration\nA,10,centre,9")
    assert (steps(own), minutes(own.instance), own.warnings) == ([("2/10", "2")], [9], [])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("pin,,10,lathe,1\npin,,20,mill,2\npin,B,10,centre,4", "a routing of their own"),
        ("pin,1,10,lathe,1\npin,,20,mill,2\npin,B,10,centre,4", "continue the routing above"),
    ],
)
def test_blanks_that_cannot_be_shared_steps(rows, words):
    imported = plant(rows)
    assert [name for name, routing in steps(imported) if routing != "B"] == ["10", "20"]
    assert "" not in dict(steps(imported)).values()
    assert words in warnings(imported)


@pytest.mark.parametrize("second", ["pin,10,centre,4", "pin,10,centre,4\npin,20,bench,1"])
def test_a_second_routing_that_no_column_names_raises_a_warning(second):
    imported = read(f"{HEADER}\npin,10,lathe,1\npin,20,mill,2\nnut,10,mill,2\n{second}")
    assert warnings(imported).startswith("row 5, column B (operation): The steps start again")


APART = "pin,{0},10,lathe,1\npin,{0},20,mill,2\npin,{1},{2},centre,4"


@pytest.mark.parametrize(
    "title",
    ["Production version", "PLNAL", "Version Code", "AltMethod", "BoM Reference", "Fertigungsversion"],
)
def test_routings_with_numbers_of_their_own_as_programs_name_them(title):
    rows, expected = APART.format(1, 2, 110), [("10", "1"), ("20", "1"), ("2/110", "2")]
    assert steps(plant(rows, title)) == steps(read(f"Order,{title},Step,Machine,Time\n{rows}")) == expected
    assert minutes(plant(rows, title, orders=f"Order,Product,Quantity,{title}\nA,pin,10,2").instance) == [40]


@pytest.mark.parametrize(("method", "times"), [("", [10, 20]), ("TM", [40])])
def test_the_method_counts_beside_a_revision_that_is_all_the_same(method, times):
    orders = f"Order,Product,Quantity,RevisionNum,AltMethod\nA,pin,10,C,{method}"
    imported = plant(APART.format("C,", "C,TM", 110), "RevisionNum,AltMethod", orders=orders)
    assert minutes(imported.instance) == times


@pytest.mark.parametrize("first", ["old", ""])
def test_bills_of_materials_that_are_named_on_their_first_rows(first):
    imported = plant(
        f"pin,{first},Turn,lathe,1\n,,Mill,mill,2\npin,new,Both,centre,4\n,,Wash,tub,1", "Reference"
    )
    assert [routing for _, routing in steps(imported)] == [first or "standard"] * 2 + ["new"] * 2


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Method", ("classic", "fast", 30)),
        ("Routing type", ("M", "RWK", 30)),
        ("Wariant", ("W1", "W2", 30)),
        ("Gamme", ("classique", "rapide", 110)),
        ("Gamme", ("classique", "rapide", 15)),
        ("Gamme", ("", "G2", 110)),
    ],
)
def test_an_unused_column_that_seems_to_name_routings_raises_a_warning(title, cells):
    rows = APART.format(*cells)
    for imported in (plant(rows, title), read(f"Order,{title},Step,Machine,Time\n{rows}")):
        assert f'parts the steps of "pin" into "{cells[0]}", "{cells[1]}"' in warnings(imported)


def test_an_order_with_two_routing_numbers_raises_a_warning():
    imported = read(f"Order,Routing No.,Step,Machine,Time\n{APART.format('R7', 'R9', 110)}")
    assert "If it takes only one of them" in warnings(imported)


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Control key", ("PP01", "PP02", 30)),
        ("Department", ("Machining", "Assembly", 110)),
        ("Hall", ("H1", "H2", 30)),
        ("Flushing Method", ("Manual", "Backward", 30)),
        ("Routing Link Code", ("100", "200", 30)),
        ("Drawing revision", ("AA", "AB", 30)),
        ("Atelier", ("usinage", "montage", 30)),
        ("Production version", ("V1", "V1", 110)),
    ],
)
def test_columns_that_group_the_steps_of_one_routing_raise_no_warning(title, cells):
    rows = APART.format(*cells)
    for imported in (plant(rows, title), read(f"Order,{title},Step,Machine,Time\n{rows}")):
        assert (len(minutes(imported.instance)), imported.warnings) == (3, [])


def test_columns_that_only_sound_like_routings_are_left_alone():
    counted = read("Job,Step,Alternative,Machine,Time\nA,1,1,a,5\nA,1,2,b,6\nA,2,1,c,7")
    outside = read("Job,Step,Make/Buy,Machine,Time\nA,1,Make,a,5\nA,2,Buy,b,6\nA,3,Make,c,7")
    assert (steps(counted), steps(outside)) == ([("1", ""), ("2", "")], [("1", ""), ("2", ""), ("3", "")])
    assert all("was not used" in warnings(one) for one in (counted, outside))
    assert "may take any one of them" in warnings(plant(title="Revision"))


def test_an_order_that_names_an_unknown_routing_is_refused():
    with pytest.raises(ValueError, match='Product "pin" has no routing "3"'):
        plant(orders="Order,Product,Quantity,Alternative\nA,pin,10,3")


@pytest.mark.parametrize(
    ("columns", "cells", "step"),
    [
        ("Step", "2/10", "2/10"),
        ("Step,Routing", "0010,2", "2/10"),
        ("Step,Machine", "10,centre", "2/10"),
        ("Step,Machine", "10,lathe", "10"),
    ],
)
def test_a_report_finds_its_routing(columns, cells, step):
    imported = plant(progress=f"Order,{columns},Actual start\nA,{cells},0")
    assert ([one.operation for one in imported.instance.replan.actuals], imported.warnings) == ([step], [])


def test_a_routing_that_has_begun_is_the_only_one_left():
    report = "Order,Step,Machine,Status\nA,10,{},finished"
    assert steps(plant(progress=report.format("lathe"))) == [("20", "1")]
    rest = plant(orders=f"{ORDER}\nB,pin,1", progress=report.format("centre"))
    assert [job.id for job in rest.instance.jobs] == ["B"]
    assert 'fits "2/10" too' in warnings(plant(progress=report.format("")))


def split(progress):
    return plant("pin,,10,a,6,3\npin,,10,b,6,", "Remark", ",Splits", progress=progress).instance


def test_parts_are_reported_by_number_or_by_machine():
    numbered = split(
        "Order,Step,Split,Splits,Machine,Actual start,Actual end\nA,10,3,3,a,0,20\nA,10,1,3,b,5,"
    )
    unnumbered = split("Order,Step,Machine,Actual start,Actual end\nA,10,a,0,30\nA,10,b,5,")
    actuals = [
        [(one.machine, one.part, one.parts, one.end) for one in instance.replan.actuals]
        for instance in (numbered, unnumbered)
    ]
    assert actuals == [[("a", 3, 3, 20), ("b", 1, 3, 0)], [("a", 1, 0, 30), ("b", 2, 0, 0)]]
    assert minutes(split("Order,Step,Split,Splits,Status\nA,10,1,2,finished")) == [30, 30]


def test_a_step_has_no_more_parts_than_pieces():
    imported = plant("pin,,10,a,6,3", "Remark", ",Splits", orders="Order,Product,Quantity\nA,pin,2")
    assert imported.instance.jobs[0].operations[0].max_parts == 2


@pytest.mark.parametrize("title", ["Follows", "Predecessor", "Blocked by", "紧前工序", "Vorgänger"])
def test_branches_run_side_by_side(title):
    imported = read(f'{HEADER},{title}\nA,Frame,a,5,\nA,Door,b,7,\nA,Fit,a,1,"Frame, Door"')
    assert (follows(imported), imported.warnings) == (
        {"Frame": None, "Door": [], "Fit": ["Frame", "Door"]},
        [],
    )
    assert solved(imported.instance).makespan == 8


def test_what_a_blank_predecessor_means():
    rows = 'A,10,a,1,\nA,20,a,1,\nA,30,b,1,10\nA,40,a,1,"20,30"\nA,50,a,1,\nB,10,a,1,\nB,20,b,1,'
    exceptions, complete = (read(f"{HEADER},{title}\n{rows}") for title in ("Follows", "Blocked by"))
    assert follows(exceptions) == {"10": None, "20": None, "30": ["10"], "40": ["20", "30"], "50": None}
    assert (follows(complete)["20"], follows(complete)["50"]) == ([], [])
    assert 'Step "50" waits for no step' in warnings(complete)
    assert not complete.instance.jobs[1].operations[1].HasField("follows")


def test_predecessors_may_be_listed_later_but_not_go_round():
    assert follows(read(f"{HEADER},Blocked by\nA,Fit,a,1,Cut\nA,Cut,b,1,")) == {"Cut": [], "Fit": ["Cut"]}
    assert "wait for one another" in errors(f"{HEADER},Blocked by\nA,Fit,a,1,Cut\nA,Cut,b,1,Fit")[0]


def test_a_finished_step_passes_on_what_it_waited_for():
    rows = "A,1,a,1,,\nA,2,a,1,-,\nA,3,b,1,1,done\nA,4,b,1,,"
    assert follows(read(f"{HEADER},Follows,Status\n{rows}")) == {"1": [], "2": [], "4": ["1"]}


def test_a_shared_step_follows_each_routing():
    rows = "pin,A,10,a,1,\npin,A,20,a,1,\npin,B,10,b,1,\npin,,30,c,1,20"
    assert follows(plant(rows, extra=",Follows"))["30"] == ["A/20", "B/10"]


def test_predecessors_that_are_orders_stay_orders():
    imported = read(f"{HEADER},Predecessor\n1,1,m,1,\n2,1,m,1,1\n2,2,m,1,\n3,5,m,1,9")
    assert [list(job.after) for job in imported.instance.jobs] == [[], ["1"], []]
    assert 'There is no job "9", so it was taken as finished' in warnings(imported)


@pytest.mark.parametrize(
    ("title", "cell", "is_guessed"),
    [
        ("Scrap %", "20", False),
        ("Scrap", "20%", False),
        ("Scrap", "0.2", False),
        ("Scrap %", "0.2", True),
        ("Yield", "80", False),
        ("Yield (%)", "0.8", False),
        ("废品率", "20", False),
    ],
)
def test_scrap_raises_the_quantity_upstream(title, cell, is_guessed):
    imported = plant(f"pin,,1,a,1,\npin,,2,a,1,{cell}\npin,,3,a,1,", "Remark", f",{title}")
    assert (minutes(imported.instance), bool(imported.warnings)) == ([13, 13, 10], is_guessed)
    assert imported.instance.jobs[0].labels["quantity"] == "10"


@pytest.mark.parametrize(("shown", "share", "doubts"), [("0%", 0.25, 0), ("General", 0.0025, 1)])
def test_a_cell_in_percent_means_what_it_shows(shown, share, doubts):
    book = book_of(Plan=table("Job|Step|Machine|Time|Scrap %\nA|1|m|5|0.25"))
    book["Plan"]["E2"].number_format = shown
    imported = read(saved(book))
    assert (imported.instance.jobs[0].operations[0].scrap_share, len(imported.warnings)) == (share, doubts)


def test_scrap_of_everything_is_refused():
    assert "leaves no good piece" in errors(f"{HEADER},Scrap %\nA,1,m,5,100")[0]


def test_pieces_done_count_against_what_the_step_must_pass_on():
    progress = "Order,Step,Quantity done\nA,1,10"
    imported = plant("pin,,1,a,1,\npin,,2,a,1,50", "Remark", ",Scrap %", progress=progress)
    assert minutes(imported.instance) == [10, 20]


def test_a_routing_that_one_row_spells_otherwise():
    rows = "pin,Main,10,lathe,1\npin,{},20,mill,2\npin,B,10,centre,4"
    assert steps(plant(rows.format("MAIN"))) == [("10", "Main"), ("20", "Main"), ("B/10", "B")]
    assert '"Main", "Main." look alike' in warnings(plant(rows.format("Main.")))
