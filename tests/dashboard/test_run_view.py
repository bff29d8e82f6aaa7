import math
import re

from playwright.sync_api import expect

from glowshop.v1.scheduler_service_pb2 import ListRunsRequest
from tests.dashboard.browser import gantt, run_url
from tests.dashboard.planner import add_to_draft, replan, show, shown_run
from tests.dashboard.plans import two_orders
from tests.servers import wait_for

# Berlin's clocks go from 02:00 to 03:00 an hour after this origin.
CLOCK_CHANGE = {"origin": "2027-03-28T00:00:00Z", "timeZone": "Europe/Berlin"}


def figure(page, name):
    return page.get_by_role("region", name=name, exact=True).locator("strong")


def test_figures_and_the_reason_for_a_late_job(page, server):
    show(page, server, two_orders())

    for name, value in {"Cost": "60", "On time": "50%", "Utilisation": "66%", "Makespan": "180"}.items():
        expect(figure(page, name)).to_have_text(value)
    cells = page.locator("tbody tr").first.get_by_role("cell")
    # Sawing it sooner would gain nothing, since the mill is busy until it arrives.
    reason = "60 waiting for mill (60 at earlier steps)"
    expect(cells).to_have_text(["WO-2", "120", "180", "60 late", "60", reason])


def test_the_proven_gap_is_the_bound_against_the_cost(page, server):
    instance = two_orders()
    # Then both orders are late even in an empty plant, so the weakest bound is above 0.
    for job in instance.jobs:
        job.due = 60
    show(page, server, instance)

    schedule = shown_run(page, server).schedule
    gap = math.ceil(1000 * (1 - schedule.lower_bound / schedule.objective) - 1e-6) / 10
    assert gap < 100
    expect(page.get_by_role("region", name="Search")).to_contain_text(f"Proven gap {gap:g}%")


def test_times_are_on_the_plants_clocks_across_a_clock_change(page, server):
    show(page, server, two_orders(**CLOCK_CHANGE))

    page.mouse.move(*gantt(page).place_of("WO-1 · 10"))

    expect(page.get_by_role("tooltip")).to_contain_text(re.compile("28 Mar, 01:00End.*28 Mar, 03:00Work1 h"))
    ticks = gantt(page).texts()
    assert {"01:30", "03:00", "04:30"} <= ticks.keys()
    assert "02:30" not in ticks


def test_a_breakdown_is_entered_on_the_plants_clocks(page, server):
    show(page, server, two_orders(**CLOCK_CHANGE))

    x, y = gantt(page).place_of("mill")
    page.mouse.click(x - 5, y)
    add_to_draft(page, {"From": "2027-03-28T03:00", "Until": "2027-03-28T03:30"})
    page.get_by_label("Current time").fill("2027-03-28T01:00")
    revised = replan(page, server)

    page.get_by_role("tab", name="Moved").click()
    expect(page.locator("tbody tr").first).to_contain_text("30 min later")
    (down,) = revised.instance.machines[1].downtimes
    assert (down.start, down.end) == (60, 90)


def test_closed_hours_come_from_the_calendar(page, server):
    shifts = [{"days": ["WEEKDAY_MONDAY"], "start": "06:00", "end": "14:00"}]
    machines = [{"id": "saw", "calendar": "early"}, {"id": "mill"}]
    calendars = [{"id": "early", "shifts": shifts}]
    show(page, server, two_orders(origin="2027-03-01T05:00:00Z", machines=machines, calendars=calendars))

    x, y = gantt(page).place_of("WO-1 · 10")
    page.mouse.move(x - 50, y)

    expect(page.get_by_role("tooltip")).to_contain_text(re.compile("saw is closed.*Until.*06:00"))


def test_zoom_pan_and_trace(page, server):
    show(page, server, two_orders())
    chart = gantt(page)
    whole = chart.texts()

    page.mouse.click(*chart.place_of("WO-2 · 10"))
    expect(page.locator(".selection")).to_contain_text("WO-22 operations, 60 late")
    wait_for(lambda: {"WO-2 · 20", "Due"} <= chart.texts().keys() and "WO-1 · 10" not in chart.texts())
    page.keyboard.press("Escape")
    wait_for(lambda: chart.texts() == whole)

    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    wait_for(lambda: "0" not in chart.texts())

    x, y = chart.place_of("WO-2 · 10")
    page.mouse.move(x, y)
    page.keyboard.down("Shift")
    page.mouse.down()
    page.mouse.move(x - 60, y, steps=2)
    page.mouse.up()
    page.keyboard.up("Shift")
    wait_for(lambda: abs(chart.place_of("WO-2 · 10")[0] - (x - 60)) < 2)
    expect(page.locator(".selection")).to_have_count(0)

    page.get_by_role("button", name="Fit").click()
    wait_for(lambda: chart.texts() == whole)


def test_a_deleted_run_is_gone(page, server):
    run_id = show(page, server, two_orders())

    page.get_by_role("button", name="Delete").click()
    page.get_by_role("dialog").get_by_role("button", name="Delete").click()

    expect(page.get_by_role("heading", name="New plan")).to_be_visible()
    assert not server.stub.ListRuns(ListRunsRequest(run_id_prefix=run_id)).runs
    page.goto(run_url(server, run_id))
    expect(page.get_by_text("This run cannot be shown")).to_be_visible()
