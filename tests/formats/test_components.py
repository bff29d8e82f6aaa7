"""Materials that orders make."""

import pytest

from glowshop_solver import validate
from tests.formats.helpers import notes, read_case, read_several, solved, warnings

ORDERS = "Order,Product,Quantity\nW,bush,8\nS,box,2"
BILL = "Product,Material,Quantity\nbox,bush,4"


def plant(bush, columns="", orders=ORDERS, bom=BILL, **sheets):
    routings = f"Product,Step,Machine,Time per piece{columns}\nbox,10,bench,1\n{bush}"
    imported = read_several(orders=orders, routings=routings, bom=bom, **sheets)
    assert not validate(imported.instance)
    return imported


def lots(imported, field, job=0):
    steps = imported.instance.jobs[job].operations
    return [(step.id, lot.material, lot.quantity) for step in steps for lot in getattr(step, field)]


def test_stock_serves_the_urgent_order_and_the_other_waits_for_the_bushes():
    imported = read_case("tables-made-components")
    assert (lots(imported, "produces"), imported.warnings) == ([("10", "Bush", 100)], [])
    rows = {row.job: row for row in solved(imported.instance).operations}
    assert rows["SO-2"].start >= rows["WO-BUSH"].end
    assert rows["SO-1"].start < rows["SO-2"].start
    assert rows["SO-1"].end <= imported.instance.jobs[1].due


def test_three_levels_need_no_sheet_of_supplies():
    imported = plant(
        "bush,10,lathe,1\nbar,10,saw,1", orders=f"{ORDERS}\nB,bar,4", bom=f"{BILL}\nbush,BAR,0.5\nbar,oil,1"
    )
    assert (solved(imported.instance).makespan, imported.warnings) == (4 + 8 + 2, [])
    assert 'never run out: "oil"' in notes(imported)


def test_scrap_raises_what_is_taken_but_not_what_is_made():
    bill = "Product,Material,Quantity,Scrap %\nbox,bush,4,\nbush,bar,1,20"
    imported = plant("bush,10,lathe,1,50", ",Scrap %", bom=bill, supplies="Material,Quantity\nbar,99")
    assert lots(imported, "consumes") + lots(imported, "produces") == [("10", "bar", 20), ("10", "bush", 8)]


@pytest.mark.parametrize(
    ("bill", "takers"),
    [("bush,bar,1,,", ["10", "2/10"]), ("bush,bar,1,20,", ["20", "2/10"]), ("bush,bar,1,,2", ["2/10"])],
)
def test_each_routing_takes_and_makes_once_and_a_bought_part_takes_nothing(bill, takers):
    imported = plant(
        "bush,10,lathe,1,1\nbush,20,mill,1,1\nbush,10,centre,1,2\nbush,10,vendor,9,Buy",
        ",Alternative",
        bom=f"Product,Material,Quantity,Step,Routing\nbox,bush,4,,\n{bill}",
        supplies="Material,Quantity\nbar,8",
    )
    assert lots(imported, "produces") == [(step, "bush", 8) for step in ("20", "2/10", "Buy/10")]
    assert (lots(imported, "consumes"), imported.warnings) == ([(step, "bar", 8) for step in takers], [])


def test_a_component_with_several_last_steps_is_made_when_all_have_ended():
    imported = plant("bush,10,lathe,3,\nbush,20,mill,1,-", ",Follows")
    assert lots(imported, "produces") == [("Complete", "bush", 8)]
    assert solved(imported.instance).makespan == 24 + 2


def test_only_what_is_still_to_do_is_made():
    orders = "Order,Product,Quantity,Quantity done,Status\nW,bush,8,2,{}\nS,box,1,,"
    assert lots(plant("bush,10,lathe,1", orders=orders.format("")), "produces") == [("10", "bush", 6)]
    assert not plant("bush,10,lathe,1", orders=orders.format("finished")).instance.materials


def test_a_step_that_finished_short_tells_a_revision_so():
    progress = "Order,Step,Actual start,Actual end,Status,Quantity done\nW,10,0,8,finished,6"
    imported = plant("bush,10,lathe,1\nbush,20,mill,1", progress=progress)
    assert imported.instance.replan.actuals[0].quantity_done == 6
    assert "finished short" in warnings(imported)


@pytest.mark.parametrize("name", ["bill of materials", "plant_bill_of_materials_2027"])
def test_a_file_is_known_by_the_longest_name_that_it_ends_in(name):
    routings = "Product,Step,Machine,Time per piece\nbox,10,bench,1\nbush,10,lathe,1"
    imported = read_several(orders=ORDERS, routings=routings, **{name: BILL})
    assert ([material.id for material in imported.instance.materials], imported.warnings) == (["bush"], [])
