"""A planner tells the dashboard what the sheets and columns of an export hold."""

import json

from playwright.sync_api import expect

from tests.dashboard.planner import click, shown_run, upload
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


def choose(page, label, choice):
    with page.expect_response("**/ImportInstance"):
        page.get_by_label(label, exact=True).select_option(label=choice)
    expect(page.get_by_role("status", name="Reading")).to_have_count(0)


def test_unknown_headers_are_mapped_and_solved_and_the_next_export_reuses_the_mapping(page, server):
    page.goto(server.url)
    upload(page, "monday.xlsx", export(["Z1", "wał", 4, "2127-03-04"]))
    expect(page.get_by_role("alert")).to_contain_text("say so in the mapping")

    for sheet, (role, columns) in ROLES.items():
        page.get_by_role("tab", name=sheet).click()
        choose(page, "Role of the sheet", role)
        for header, column_role in columns.items():
            choose(page, f"Role of {header}", column_role)
    choose(page, "Unit of Na sztukę", "hours")

    understood = page.get_by_role("region", name="As understood")
    expect(understood.get_by_role("listitem")).to_have_text(["10 piła, 1 h", "20 <b>tokarka</b>, 2 h"])
    expect(understood).to_contain_text("wał · due Tue 4 Mar")
    expect(page.get_by_role("list", name="Warnings")).to_have_count(0)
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
    upload(page, "tuesday.xlsx", tuesday)
    expect(understood.get_by_role("listitem")).to_have_text(["10 piła, 2 h", "20 <b>tokarka</b>, 4 h"])
    expect(page.get_by_text("Read with the mapping that this browser has saved.")).to_be_visible()

    mapping = json.loads(download.value.path().read_text())
    assert routes(read(tuesday, mapping=mapping).instance) == {
        "Z2": [("10", {"piła": 120}), ("20", {"<b>tokarka</b>": 240})]
    }
    click(page, "Forget mapping")
    expect(page.get_by_role("alert")).to_contain_text("say so in the mapping")
    with page.expect_file_chooser() as chooser:
        click(page, "Load mapping")
    chooser.value.set_files(download.value.path())
    expect(understood).to_contain_text("Z2")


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
    rows = "A,1,saw,60,2027-03-02 08:00,2027-03-02 07:00"
    upload(page, "plan.csv", f"Job,Step,Machine,Duration,Release,Pinned start\n{rows}".encode())
    expect(page.get_by_role("alert")).to_contain_text("row 2, column F (Pinned start)")
    expect(page.get_by_role("alert")).to_contain_text("2027-03-02 07:00")
    expect(page.get_by_role("button", name="Start")).to_have_count(0)

    with page.expect_download() as download:
        click(page, "Download the template")
    assert read(download.value.path().read_bytes()).instance.resources
