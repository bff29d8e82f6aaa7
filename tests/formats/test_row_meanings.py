"""Rows that are not plain work: deleted, summed, closed, done outside, or of another item or version."""

import pytest

from glowshop_solver import validate
from glowshop_solver.report import closed_intervals
from tests.formats.helpers import HEADER, errors, minutes, read, read_several, read_sheets, routes, warnings


@pytest.mark.parametrize(
    ("title", "kept", "gone"),
    [
        ("Deleted", "", "X"),
        ("Löschvormerkung", "nein", "ja"),
        ("Active", "TRUE", "FALSE"),
        ("删除", "0", "1"),
    ],
)
def test_a_deleted_row_is_left_out_but_not_what_it_says_of_its_job(title, kept, gone):
    imported = read(f"{HEADER},due,{title}\nA,1,m,5,50,{gone}\n,2,m,6,,{kept}\nB,1,m,7,60,{kept}")
    assert (minutes(imported.instance), imported.warnings) == ([6, 7], [])
    assert [(job.id, job.due) for job in imported.instance.jobs] == [("A", 50), ("B", 60)]


def test_a_deleted_order_takes_its_steps_along_and_the_other_way_round():
    imported = read_sheets(
        Orders="Order|Due|Deleted\nA|9|x\nB|9|\nC|9|",
        Operations="Order|Step|Machine|Time|Deleted\nA|1|m|5|\nB|1|m|6|\nC|1|m|7|x",
    )
    assert ([*routes(imported.instance)], imported.warnings) == (["B"], [])


@pytest.mark.parametrize(
    ("title", "cells"),
    [
        ("Usunięty", "nie tak nie"),
        ("Kz", " L "),
        ("Удален", "нет да нет"),
        ("Supprimée", "O N N"),
        ("Stan", "aktywny nieaktywny aktywny"),
        ("Stan", "Otwarte Anulowane Otwarte"),
        ("Remark", "urgent cancelled oil"),
        ("Ref no", " X "),
        ("Comment", "yes no no"),
        ("Deletion flag", " L "),
        ("Active", "x  x"),
        ("Kind", "Internal External Internal"),
    ],
)
def test_an_unused_column_that_marks_rows_raises_a_warning(title, cells):
    rows = (f"J{number},1,m,5,{cell}" for number, cell in enumerate(cells.split(" ")))
    assert f"({title}): The column was not used" in warnings(read("\n".join([f"{HEADER},{title}", *rows])))


@pytest.mark.parametrize(
    ("title", "cells", "matters"),
    [
        ("Pozycja", "rama rama drzwi drzwi", True),
        ("Drawing no", "4711 4711 4712 4712", True),
        ("Note", "V1 V1 V2 V2", True),
        ("Revision", "  B B", True),
        ("Quantity", "50 50 30 30", True),
        ("Sales order", "S1 S1 S2 S2", True),
        ("Machine description", "Saw Mill Laser Press", False),
        ("Row ID", "17 4 9 30", False),
        ("Remark", "oil  slow ", False),
        ("Unit price", "5 6 7 8", False),
        ("Colour", "red blue red blue", False),
    ],
)
def test_an_unused_column_that_tells_merged_rows_apart_raises_a_warning(title, cells, matters):
    rows = zip(["A,1,a,5", "A,2,b,5", "A,1,c,5", "A,2,d,5"], cells.split(" "), strict=True)
    imported = read("\n".join([f"{HEADER},{title}", *map(",".join, rows)]))
    assert ("tells row 4 from row 2, which were merged" in warnings(imported)) == matters
    assert len(imported.warnings) == 1 + matters  # The steps start again, too.


def test_a_word_such_as_no_does_not_tie_a_column_to_the_machines():
    table = "Order,Routing Reference No.,Step,Work Center No.,Time\nA,10000,1,a,5\nA,20000,1,b,6"
    assert "which were merged" in warnings(read(table))


def test_a_sequence_of_zeros_alone_makes_no_alternatives():
    imported = read("Order,Sequence,Machine,Time\nA,0,a,5\nA,0,b,6")
    assert len(routes(imported.instance)["A"]) == 2
    assert "There is no column of steps" in warnings(imported)


def test_an_order_with_two_items_is_two_jobs():
    imported = read_sheets(
        Orders="Order|Due\nA|90\nB|80",
        Operations="Order|Item|Step|Machine|Time\nA|pin|1|a|5\nA||2|b|6\nA|nut|1|a|7\nB|pin|1|a|8",
    )
    jobs = [(job.id, job.due, len(job.operations)) for job in imported.instance.jobs]
    assert jobs == [("A (pin)", 90, 2), ("A (nut)", 90, 1), ("B", 80, 1)]
    lines = read_sheets(
        Orders="Order|Item|Qty\nA|pin|1\nA|nut|2", Routings="Item|Step|Machine|Run time\npin|1|a|5\nnut|1|a|7"
    )
    assert routes(lines.instance) == {"A (pin)": [("1", {"a": 5})], "A (nut)": [("1", {"a": 14})]}


@pytest.mark.parametrize(("title", "base"), [("Version", "1"), ("Rev.", ""), ("Wariant", "old")])
def test_an_order_follows_the_version_that_it_names(title, base):
    routings = f"Item|{title}|Step|Machine|Time\npin|{base}|1|a|5\npin|{base}|2|a|6\npin|B|1|b|7\nnut|B|1|b|8"
    imported = read_sheets(Orders=f"Order|Item|{title}\nX|pin|{base}\nY|pin|B\nZ|nut|", Routings=routings)
    assert minutes(imported.instance) == [5, 6, 7, 8]
    assert bool(imported.warnings) == (title == "Wariant")
    assert title in warnings(read_sheets(Orders="Order|Item\nX|pin", Routings=routings))


def test_a_revision_that_chooses_nothing_is_harmless():
    imported = read_sheets(
        Orders="Order|Item|Rev\nX|pin|C", Routings="Item|Rev|Step|Machine|Time\npin|A|1|a|5"
    )
    assert (minutes(imported.instance), imported.warnings) == ([5], [])


@pytest.mark.parametrize(
    "text",
    [
        "Machine,Order,Time\na,A,40\na,B,60\na,,100\nb,C,30\nb,,30",
        "Machine,Order,Time\na,A,40\na,B,60\n,,100\nb,C,30\n,,30\n,,130",
        "Machine,Order,Time\na,A,40\na,B,60\na Total,,100\nb,C,30\nb Total,,30",
        "Machine,Order,Time\na,,100\na,A,40\na,B,60\nb,,30\nb,C,30",
        "Machine,Order,Time\na,A,40\na,B,60\na,*,100\nb,C,30\nb,*,30\n,**,130",
        "Machine,Order,Time\na,A,40\na,B,60\na,000000,101\nb,C,30\nb,000000,30",
        "Machine,Order,Time (h:mm)\na,A,0:40\na,B,1:00\na,,1:40\nb,C,0:30\nb,,0:30",
        f"{HEADER}\nA,1,a,40\nA,2,b,60\nA,0,-,100\nB,1,a,30\nB,0,-,30",
        f"{HEADER}\nA,1,a,40\nA,2,b,60\nA,,,100\nB,1,a,30\nB,,,30",
        f"{HEADER}\nA,1,a,40\n,2,b,60\n,,,100\nB,1,a,30\n,,,30",
        f"{HEADER}\nA,1,a,40\nA,2,b,60\nB,1,a,30\n0,0,,130",
    ],
)
def test_rows_that_sum_others_are_no_work(text):
    imported = read(text)
    assert (minutes(imported.instance), imported.warnings) == ([40, 60, 30], [])


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADER}\n0,0,a,30\n1,0,a,10\n2,0,a,20",
        f"{HEADER}\n1,0,a,10\n2,0,a,20\n0,0,a,30",
        f"{HEADER}\nA,1,a,10\nB,1,a,20\n,2,a,30",
        f"{HEADER}\nA,1,a,10\nA,2,a,20\nA,,b,30",
    ],
)
def test_work_that_equals_a_sum_by_chance_is_kept(text):
    imported = read(text)
    assert (sorted(minutes(imported.instance)), imported.warnings) == ([10, 20, 30], [])


def test_an_order_0_that_sums_nothing_raises_a_warning():
    assert "may mark a sum" in warnings(read("Machine,Order,Time\na,501,40\na,502,60\na,0,120"))


def test_a_step_without_its_machine_is_no_sum():
    assert "is missing" in errors(f"{HEADER}\nA,1,a,10\nA,2,a,20\nA,3,,30")[0]


@pytest.mark.parametrize(
    ("cell", "machines"),
    [
        ("[M1 M2]", ["M1", "M2"]),
        ("['Big saw', 'Mill']", ["Big saw", "Mill"]),
        ("['Big saw' 'Mill']", ["Big saw", "Mill"]),
        ("{1;2}", ["1", "2"]),
        ("(M1, M2)", ["M1", "M2"]),
        ("[Lathe 1 Lathe 2]", ["Lathe 1", "Lathe 2"]),
        ("[M1]", ["M1"]),
        ("[WC1] Drill (old)", ["[WC1] Drill (old)"]),
    ],
)
def test_a_list_in_brackets_names_alternatives(cell, machines):
    imported = read(f'{HEADER}\nA,1,"{cell}",5')
    assert (routes(imported.instance)["A"], imported.warnings) == ([("1", dict.fromkeys(machines, 5))], [])


def test_a_list_of_words_is_sure_only_beside_a_sheet_of_machines():
    plan = "Job|Step|Machine|Time\nA|1|[Saw Mill]|5"
    assert "a machine each" in warnings(read_sheets(Plan=plan))
    assert not read_sheets(Plan=plan, Machines="Machine\nSaw\nMill").warnings


def test_names_refer_to_one_another_in_any_case_and_without_zeros():
    imported = read_sheets(
        Orders="Order|Product\nA|SHAFT\nB|'42",
        Routings="Product|Step|Machine|Time\nShaft|1|SAW|5\n'00042|1|saw|6",
        Machines="Machine\nSaw",
    )
    assert routes(imported.instance) == {"A": [("1", {"Saw": 5})], "B": [("1", {"Saw": 6})]}
    assert not imported.warnings


@pytest.mark.parametrize(("title", "no", "yes"), [("Outsourced", "", "x"), ("Subcontractor", "", "Acme")])
def test_outside_steps_do_not_queue_or_keep_the_plants_hours(title, no, yes):
    imported = read_several(
        plan=f"{HEADER},{title}\nA,1,paint,30,{no}\nB,1,paint,3 d,{yes}\nC,1,paint,3 d,{yes}",
        shifts="Days,Start,End\nMon-Fri,6,14",
    )
    machines = [(one.id, one.capacity, one.calendar) for one in imported.instance.machines]
    assert (machines, imported.warnings) == ([("paint", 0, "plant"), ("paint (outside)", 2, "")], [])
    assert not validate(imported.instance)


def test_a_machine_may_be_outside_or_sound_so():
    plan = "Job|Step|Machine|Time\nA|1|Subcon plating|5\nB|1|Subcon plating|5"
    assert "takes one step at a time" in warnings(read_sheets(Plan=plan))
    listed = read_sheets(Plan=plan, Machines="Machine|Capacity|External\nSubcon plating|1|yes")
    assert (listed.instance.machines[0].capacity, listed.warnings) == (2, [])


def open_hours(shifts, **files):
    """Those of the first machine from Monday 1 March to the end of Wednesday."""
    imported = read_several(
        {"origin": "2027-03-01"}, plan=f"{HEADER}\nA,1,m,5\nB,1,n,5", shifts=shifts, **files
    )
    assert (imported.warnings, validate(imported.instance)) == ([], [])
    edges = [0, *(edge / 60 for gap in closed_intervals(imported.instance, 72 * 60)[0] for edge in gap), 72]
    return [
        (start, min(end, 72))
        for start, end in zip(edges[::2], edges[1::2], strict=True)
        if start < min(end, 72)
    ]


@pytest.mark.parametrize(
    ("shifts", "expected"),
    [
        ("Days,Start,End,Type\nMon,6,14,Work\nMon,10,11,Break", [(6, 10), (11, 14)]),
        ("Shift,Days,Start,End\nEarly,Mon,6,14\nLunch,Mon,10,11", [(6, 10), (11, 14)]),
        (
            "Days,Start,End,Day Period\nMon,8,12,Morning\nMon,12,13,Break\nMon,13,17,Afternoon",
            [(8, 12), (13, 17)],
        ),
        ("Days,Start,End,Closed\nMon,6,14,\nTue,6,14,x", [(6, 14)]),
        ("Days,Start,End,Arbeitstag\nMon,6,14,ja\nTue,,,nein", [(6, 14)]),
        ("Days,Start,End\nMon,6,14\nTue,closed,", [(6, 14)]),
        ("Days,Start,End,Active\nMon,6,14,yes\nMon,8,16,no", [(6, 14)]),
        ("Shift,Days,Start,End,Working\nEarly,Mon,6,14,yes\nDay,Mon,8,16,no", [(6, 14)]),
        ("Days,Date,Start,End,Working\nMon-Wed,,6,14,yes\n,2027-03-02,,,no", [(6, 14), (54, 62)]),
        ("Days,Date,Start,End,Working\nMon-Tue,,6,14,yes\n,2027-03-02,6,10,no", [(6, 14), (34, 38)]),
        ("Machine,Days,Start,End,Break\n,Mon,6,14,no\nm,Mon,10,11,yes", [(6, 10), (11, 14)]),
        ("Machine,Days,Start,End,Break\n,Mon,6,14,no\nn,Mon,10,11,yes", [(6, 14)]),
        ("Days,Start,End,Type\nMon,22,6,Night\nMon,2,3,Break", [(22, 26), (27, 30)]),
        ("Days,Date,Start,End,Type\n,2027-03-02,,,Holiday", [(0, 24), (48, 72)]),
    ],
)
def test_hours_that_are_marked_closed_are_not_worked(shifts, expected):
    assert open_hours(shifts) == expected


def test_a_holiday_takes_the_whole_of_a_night_shift_with_a_break():
    shifts = "Days,Start,End,Type\nMon-Tue,22,6,Night\nMon-Tue,2,3,Break"
    assert open_hours(shifts, holidays="Date\n2027-03-01") == [(46, 50), (51, 54)]


@pytest.mark.parametrize(
    ("shifts", "doubt"),
    [
        ("Days,Start,End,Rodzaj\nMon,6,14,Praca\nMon,10,11,Posiłek", "(Rodzaj): The column was not used"),
        ("Days,Start,End,Type\nMon,6,14,A\nTue,6,14,B", "(Type): The column was not used"),
        ("Days,Start,End,Name\nMon,6,10,Monday\nMon,10,11,Monday Lunch", "(Name): The column was not used"),
        ("Shift,Days,Start,End\nTurno,Mon,6,14\nAlmuerzo,Mon,10,11", "lie within those of row 2"),
        ("Days,Start,End\nMon,6,14\nSun,00:00,00:00", "read as a whole day of work"),
    ],
)
def test_hours_that_may_be_closed_raise_a_warning(shifts, doubt):
    assert doubt in warnings(read_several(plan=f"{HEADER}\nA,1,m,5", shifts=shifts))


def test_a_table_of_nothing_but_deleted_rows_is_refused():
    assert "Every row is deleted" in errors(f"{HEADER},Deleted\nA,1,m,5,x")[0]
