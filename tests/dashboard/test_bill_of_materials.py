"""A gearbox shop's week on the page: from a workbook with a bill of materials to a promise."""

import io
from collections import Counter
from datetime import datetime
from zoneinfo import ZoneInfo

import openpyxl
from playwright.sync_api import expect

from tests.dashboard.planner import (
    add_to_draft,
    click,
    drafted,
    fill,
    next_run,
    replan,
    search_briefly,
    set_clock,
)
from tests.dashboard.test_routings import TIMES, branches, trace, traced
from tests.dashboard.uploads import bring, start, understood

MONDAY = datetime(2027, 3, 1, 6)
SHEETS = {
    "Orders": [
        ["Order", "Product", "Quantity", "Release", "Due"],
        ["SO-1", "Gearbox", 10, MONDAY, datetime(2027, 3, 2, 12)],
        ["SO-2", "Gearbox", 25, MONDAY, datetime(2027, 3, 3, 12)],
        ["WO-BUSH", "Bush", 100, MONDAY, None],
        ["WO-BLANK", "Blank", 100, MONDAY, None],
    ],
    "Routings": [
        ["Product", "Step", "Machine", "Setup time", "Time per piece"],
        ["Blank", 10, "Saw", 0, 1],
        ["Bush", 10, "Lathe", 30, 5],
        ["Bush", 20, "Grinder", 0, 2],
        ["Gearbox", 10, "Bench", 15, 20],
    ],
    "Bill of materials": [
        ["Product", "Material", "Quantity per piece"],
        ["Gearbox", "Bush", 4],
        ["Bush", "Blank", 1],
    ],
    "Supplies": [["Material", "Quantity"], ["Bush", 40]],
}


def workbook():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in SHEETS.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def row_of(run, job, operation):
    [row] = [row for row in run.schedule.operations if (row.job, row.operation) == (job, operation)]
    return row


def bushes_for(run, job):
    found = Counter()
    for peg in run.schedule.pegs:
        if (peg.material, peg.job) == ("Bush", job):
            found[peg.source_job] += peg.quantity
    return found


def test_a_bill_of_materials_is_planned_traced_scrapped_and_promised(page, server):
    set_clock(page, "2027-03-01 06:00")
    page.goto(server.url)
    bring(page, "gearboxes.xlsx", workbook())
    expect(understood(page)).to_contain_text("takes 40 Bush")
    page.get_by_role("tab", name="Bill of materials").click()
    expect(page.get_by_label("Role of Material", exact=True)).to_have_value("material")
    planned = start(page, server)
    assert sum(bushes_for(planned, "SO-2").values()) == 100
    assert not any(result.tardiness for result in planned.schedule.jobs)

    trace(page, "SO-2")
    expect(branches(page, "Components")).to_contain_text(
        [f"{TIMES} Bush from WO-BUSH", f"100 {TIMES} Blank from WO-BLANK"]
    )
    click(traced(page), "WO-BLANK")
    expect(branches(page, "Goes into")).to_contain_text(["Blank for WO-BUSH", "Bush for SO-2"])

    turning = row_of(planned, "WO-BUSH", "10")
    ended = turning.end_time.ToDatetime(ZoneInfo(planned.instance.time_zone or "UTC"))
    page.get_by_label("Current time").fill(f"{ended:%Y-%m-%dT%H:%M}")
    click(traced(page), "WO-BUSH")
    traced(page).get_by_label("Step").select_option(label="Step 10 on Lathe")
    click(traced(page), "Report progress")
    add_to_draft(page, {"Good pieces": "80"})
    expect(drafted(page)).to_contain_text(["WO-BUSH · 10 finished, 80 good of 100"])
    shortages = page.get_by_role("list", name="Shortages").get_by_role("listitem")
    expect(shortages.filter(has_text="SO-2")).to_contain_text("20")
    search_briefly(page)
    scrapped = replan(page, server)
    grinding = row_of(scrapped, "WO-BUSH", "20")
    assert (grinding.quantity, grinding.end - grinding.start) == (80, 160)
    assert sum(bushes_for(scrapped, "SO-2").values()) == 80

    click(shortages.filter(has_text="SO-2"), "Make up for it")
    expect(shortages.filter(has_text="SO-2")).to_have_count(0)
    mended = replan(page, server)
    assert sum(bushes_for(mended, "SO-2").values()) == 100

    click(page, "Promise")
    fill(page, {"Product": "Gearbox", "Quantity": "5", "Order": "SO-3"})
    click(page, "Find the earliest date")
    offer = page.get_by_role("region", name="Earliest date")
    expect(offer).to_contain_text(f"20 {TIMES} Bush")
    promised = next_run(page, server, offer.get_by_role("button", name="Accept"))
    [order] = [job for job in promised.instance.jobs if job.id == "SO-3"]
    assert row_of(promised, "SO-3", "10").end <= order.promised
    assert [sum(bushes_for(promised, name).values()) for name in ("SO-2", "SO-3")] == [100, 20]
    known = {job.id for job in mended.instance.jobs}
    added = [job.labels for job in promised.instance.jobs if job.id not in known]
    assert sorted((labels["product"], labels["quantity"]) for labels in added) == [
        ("Blank", "20"),
        ("Bush", "20"),
        ("Gearbox", "5"),
    ]
