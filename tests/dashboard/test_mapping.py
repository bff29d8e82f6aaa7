"""A planner tells the dashboard what the sheets and columns of an export hold."""

import json
import uuid

from playwright.sync_api import expect

from tests.dashboard.planner import click, fill, shown_run, upload
from tests.dashboard.uploads import (
    bring,
    choose,
    enter,
    give_roles,
    option,
    plant_field,
    saved_mappings,
    start,
    start_button,
    understood,
)
from tests.formats.helpers import read, routes, workbook

ROLES = {
    "Zlecenia": ("orders", {"Zlecenie": "job", "Wyrób": "product", "Ilość": "quantity", "Na kiedy": "due"}),
    "Marszruty": (
        "routings",
        {"Wyrób": "product", "Krok": "operation", "Stanowisko": "machine", "Na sztukę": "piece time"},
    ),
}


def export(*orders, orders_sheet="Zlecenia"):
    routings = [["wał", 20, "<b>tokarka</b>", 0.5], ["wał", 10, "piła", 0.25]]
    return workbook(
        **{orders_sheet: [list(ROLES["Zlecenia"][1]), *orders]},
        Marszruty=[["Marszruty, marzec"], list(ROLES["Marszruty"][1]), *routings],
    )


def test_an_option_that_is_typed_while_the_file_is_first_read_stays(page, server):
    held = []
    page.goto(server.url)
    page.route("**/ImportInstance", lambda route: held.append(route), times=1)
    with page.expect_request("**/ImportInstance"):
        upload(page, "monday.xlsx", export(["Z1", "wał", 4, "2127-03-04"]))

    enter(page, option(page, "Origin"), "2127-03-03T06:00")
    held[0].continue_()

    expect(page.get_by_role("alert")).to_contain_text("say so in the mapping")
    expect(option(page, "Origin")).to_have_value("2127-03-03T06:00")


def test_unknown_headers_are_mapped_and_solved_and_the_next_export_reuses_the_mapping(page, server):
    page.goto(server.url)
    upload(page, "monday.xlsx", export(["Z1", "wał", 4, "2127-03-04"]))
    enter(page, option(page, "Origin"), "2127-03-03T06:00")
    expect(page.get_by_role("alert")).to_contain_text("say so in the mapping")

    for sheet, (role, columns) in ROLES.items():
        page.get_by_role("tab", name=sheet).click()
        give_roles(page, columns, role)
    choose(page, "Unit of Na sztukę", "hours")

    expect(understood(page).get_by_role("listitem")).to_have_text(["10 piła, 1 h", "20 <b>tokarka</b>, 2 h"])
    expect(understood(page)).to_contain_text("wał · due Tue 4 Mar")
    expect(page.get_by_role("list", name="Warnings")).to_have_count(0)
    enter(page, plant_field(page), plant := uuid.uuid4().hex)
    click(page, "Save mapping")
    with page.expect_download() as download:
        click(page, "Download mapping")
    page.get_by_label("Search time").fill("0.2")
    click(page, "Start")
    expect(page.locator(".run-header .badge").first).to_have_text("Finished")
    assert [entry.machine for entry in shown_run(page, server).schedule.operations] == [
        "piła",
        "<b>tokarka</b>",
    ]

    tuesday = export(["Z2", "wał", 8, "2127-03-05"], orders_sheet="Zlecenia 2 III")
    page.goto(server.url)
    bring(page, "tuesday.xlsx", tuesday)
    plant_field(page).fill(plant)
    plant_field(page).blur()
    expect(understood(page).get_by_role("listitem")).to_have_text(["10 piła, 2 h", "20 <b>tokarka</b>, 4 h"])
    expect(page.get_by_text("Read with the mapping “monday”")).to_be_visible()

    mapping = json.loads(download.value.path().read_text())
    assert routes(read(tuesday, mapping=mapping).instance) == {
        "Z2": [("10", {"piła": 120}), ("20", {"<b>tokarka</b>": 240})]
    }
    click(page, "Read without it")
    expect(page.get_by_role("alert")).to_contain_text("say so in the mapping")
    with page.expect_file_chooser() as chooser:
        click(page, "Load mapping")
    chooser.value.set_files(download.value.path())
    expect(understood(page)).to_contain_text("Z2")


def test_units_and_the_meanings_of_cells_are_asked_for_and_saved(page, server):
    steps = [
        ["Job", "Step", "Machine", "Time per piece", "Quantity", "Status", "Hala"],
        ["A", 10, "saw", 20, 10, None, "Północ"],
        ["B", 10, "saw", 20, 10, "Wstrzymano decyzją", "Północ"],
        ["C", 10, "saw", 20, 10, None, "Południe"],
    ]
    shifts = [["Days", "Start", "End"], ["Dni robocze", "06:00", "14:00"]]
    page.goto(server.url)
    bring(page, "plan.xlsx", workbook(Operations=steps, Shifts=shifts))
    enter(page, plant_field(page), plant := uuid.uuid4().hex)

    enter(page, page.get_by_label("Meaning of Dni robocze", exact=True), "Mon-Fri")
    choose(page, "Meaning of Wstrzymano decyzją", "cancelled")
    page.get_by_role("tab", name="Operations").click()
    page.get_by_label("Unit of Time per piece").select_option(label="other unit")
    enter(page, page.get_by_label("Other unit of Time per piece"), "pcs/h")
    click(page, "Say what a cell means")
    fill(page, {"Column": "Hala", "Text in the cell": "Południe", "Meaning": "skip row"})
    click(page, "Add")
    expect(understood(page).locator("strong")).to_have_text(["A"])
    click(page, "Remove the meaning of Południe")
    expect(understood(page).locator("strong")).to_have_text(["A", "C"])
    instance = start(page, server).instance

    assert routes(instance) == {job: [("10", {"saw": 30})] for job in "AC"}
    assert list(instance.calendars[0].shifts[0].days) == [1, 2, 3, 4, 5]
    (saved,) = saved_mappings(server, plant)
    columns = [column for sheet in saved.mapping.sheets for column in sheet.columns]
    assert [column.unit_text for column in columns if column.unit_text] == ["pcs/h"]
    assert {value.cell: value.meaning for column in columns for value in column.values} == {
        "Wstrzymano decyzją": "cancelled",
        "Dni robocze": "Mon-Fri",
    }


def test_several_files_make_one_plant_and_a_warning_goes_once_it_is_settled(page, server):
    files = {
        "orders.csv": b"Order,Product,Priority\nA,pin,1\nB,pin,3\n",
        "routings.csv": b"Product,Step,Machine,Duration\npin,10,saw,5\n",
    }
    page.goto(server.url)
    page.locator("input[type=file]").set_input_files(
        [{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()]
    )
    warnings = page.get_by_role("list", name="Warnings")
    expect(warnings).to_contain_text(
        'Warning: file "orders.csv", column C (Priority): The column was not used'
    )
    expect(page.get_by_text("2 jobs · 2 operations")).to_be_visible()

    click(page, "Confirm these roles")
    expect(warnings).to_have_count(0)
    expect(page.get_by_label("Role of Priority")).to_have_value("unused")


def test_the_solvers_refusal_names_the_row_and_the_template_is_offered(page, server):
    page.goto(server.url)
    rows = "A,1,saw,60,2127-03-02 08:00,2127-03-02 07:00"
    upload(page, "plan.csv", f"Job,Step,Machine,Duration,Release,Pinned start\n{rows}".encode())
    expect(page.get_by_role("alert")).to_contain_text("row 2, column F (Pinned start)")
    expect(page.get_by_role("alert")).to_contain_text("2127-03-02 07:00")
    expect(start_button(page)).to_be_disabled()

    with page.expect_download() as download:
        click(page, "Download the template")
    assert read(download.value.path().read_bytes()).instance.resources
