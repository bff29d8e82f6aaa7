"""Parts, other routings, parallel steps, trips and components on the page."""

from playwright.sync_api import expect

from tests.dashboard.browser import gantt
from tests.dashboard.planner import (
    add_to_draft,
    change,
    click,
    dialog,
    drafted,
    fill,
    hold,
    replan,
    show,
    shown_run,
)
from tests.dashboard.plans import MARKUP, named, order, plant, step
from tests.report.test_routing_reasons import following, lots, trip

TIMES = "\N{MULTIPLICATION SIGN}"


def traced(page):
    return page.get_by_role("region", name="Traced order")


def branches(page, name):
    return traced(page).get_by_role("list", name=name).get_by_role("listitem")


def trace(page, name, its_step=None):
    page.locator("tbody").get_by_role("button", name=name, exact=True).first.click()
    if its_step:
        traced(page).get_by_label("Step").select_option(label=its_step)


def split_lot():
    """The lot is on time only in two parts, and the cover only by its second routing."""
    lot = order(
        "lot",
        step("10", 200, "lathe", "mill", maxParts=2),
        step("20", 20, "bench"),
        due=120,
        labels={"quantity": "101"},
    )
    cover = order(
        "cover", step("10", 900, "supplier", routing="buy"), step("20", 50, "press", routing="make"), due=50
    )
    machines = named("lathe", "mill", "bench", "supplier", "press")
    return plant(machines=machines, jobs=[lot, cover], objective={"earlinessCost": 0})


def parts_of(run, job, operation):
    rows = run.schedule.operations
    return {row.part: row for row in rows if (row.job, row.operation) == (job, operation)}


def test_each_part_is_traced_and_listed_with_its_own_pieces(page, server):
    show(page, server, split_lot())
    expect(page.locator("tbody tr", has_text="cover")).to_contain_text("Routing make")

    for part, pieces in (1, 51), (2, 50):
        page.mouse.click(*gantt(page).place_of(f"lot · 10 (part {part} of 2)"))
        expect(traced(page)).to_contain_text(f"Quantity{pieces}")
    expect(traced(page)).to_contain_text("Work100")
    expect(traced(page)).to_contain_text("2 operations, on time")

    page.get_by_role("tab", name="Dispatch lists").click()
    rows = page.locator("tbody tr")
    expect(rows).to_have_count(4)
    expect(rows.filter(has_text="10 (part 1 of 2)")).to_contain_text("51")
    expect(rows.filter(has_text="cover")).to_contain_text("press")


def test_an_order_is_traced_to_its_components_over_three_levels_and_back(page, server):
    jobs = [
        order("pump", step("10", 30, "bench", consumes=lots(MARKUP, 10)), after=["housing"], due=60),
        order("housing", step("10", 40, "mill"), labels={"product": "Housing"}),
        order("rotors", step("10", 30, "press", consumes=lots("shaft", 5), produces=lots(MARKUP, 5))),
        order("shafts", step("10", 50, "lathe", produces=lots("shaft", 5))),
        order("other", step("10", 50, "saw")),
    ]
    materials = [{"id": MARKUP, "supplies": [{"quantity": 3}, {"time": 20, "quantity": 2}]}, {"id": "shaft"}]
    machines = named("bench", "mill", "press", "lathe", "saw")
    transports = [trip("mill", "bench", 40)]
    show(page, server, plant(machines=machines, jobs=jobs, materials=materials, transports=transports))

    trace(page, "pump")
    expect(branches(page, "Components")).to_have_text(
        [
            f"3 {TIMES} {MARKUP} from stock",
            f"2 {TIMES} {MARKUP} from delivery, ready 20",
            f"5 {TIMES} {MARKUP} from rotors, ready 80",
            f"5 {TIMES} shaft from shafts, ready 50",
            "Housing from housing, ready 40",
        ]
    )
    expect(traced(page)).to_contain_text("40 waiting for component rotors · 40 on the way to bench")
    # Only the order's kin keep their names on the chart.
    gantt(page).place_of("shafts · 10")
    assert "other · 10" not in gantt(page).texts()

    click(traced(page), "shafts")
    expect(branches(page, "Goes into")).to_have_text(
        [f"5 {TIMES} shaft for rotors, needed 50", f"5 {TIMES} {MARKUP} for pump, needed 80 50 late"]
    )
    page.get_by_role("tab", name="Pegging 5").click()
    page.get_by_label("Find").fill("housing")
    expect(page.locator("tbody tr")).to_have_text(["Housingpumphousing4080"])


def test_a_step_may_be_dropped_before_one_that_runs_beside_it_but_not_before_one_that_it_follows(
    page, server
):
    steps = [
        step("10", 100, "saw"),
        step("20", 60, "mill", release=70, **following()),
        step("30", 50, "bench", **following("10", "20")),
    ]
    show(page, server, plant(machines=named("saw", "mill", "bench"), jobs=[order("A", *steps)]))

    trace(page, "A", "Step 20 on mill")
    click(page, "Move or pin")
    fill(page, {"Start": "70"})
    expect(dialog(page)).to_contain_text("It can go here")
    page.keyboard.press("Escape")
    trace(page, "A", "Step 30 on bench")
    click(page, "Move or pin")
    fill(page, {"Start": "110"})
    expect(dialog(page)).to_contain_text("the earliest is 130")


def test_parts_are_reported_one_by_one_and_their_scrap_adds_up(page, server):
    show(page, server, split_lot())
    first = parts_of(shown_run(page, server), "lot", "10")
    page.get_by_label("Current time").fill("100")

    turning = {"Step": f"10, {first[1].machine} and {first[2].machine}"}
    change(page, "Report progress", turning | {"Part": "2 of 2", "Good pieces": "40"})
    change(
        page,
        "Report progress",
        turning | {"Part": "1 of 2", "State": "Running", "Work left, time units": "30"},
    )

    expect(drafted(page)).to_contain_text(
        ["lot · 10 (part 2) finished, 40 good of 50", "lot · 10 (part 1) running, 30 left"]
    )
    run = replan(page, server)
    parts = parts_of(run, "lot", "10")
    assert [(row.machine, row.end) for row in parts.values()] == [
        (first[1].machine, 130),
        (first[2].machine, 100),
    ]
    assert [(row.start, row.quantity) for row in parts_of(run, "lot", "20").values()] == [(130, 91)]
    expect(page.get_by_role("list", name="Shortages")).to_contain_text("lot")

    trace(page, "lot", f"Step 10 (part 2 of 2) on {first[2].machine}")
    expect(traced(page)).to_contain_text("Good pieces40")
    click(page, "Rework")
    add_to_draft(page, {})
    expect(drafted(page)).to_contain_text(["Repeat lot · 10 for what is missing"])
    run = replan(page, server)
    assert not run.instance.replan.ledger.shortages
    assert sum(row.quantity for row in run.schedule.operations if "rework" in row.operation) == 10
    assert not parts_of(run, "lot", "20")[0].HasField("quantity")


def test_a_dragged_part_moves_alone_and_a_pin_makes_its_step_whole(page, server):
    instance = split_lot()
    instance.machines.add(id="spare")
    instance.jobs[0].operations[0].modes.add(machine="spare", duration=200)
    show(page, server, instance)
    first = parts_of(shown_run(page, server), "lot", "10")
    [free] = {"lathe", "mill", "spare"} - {row.machine for row in first.values()}

    expect(hold(page, "lot · 10 (part 2 of 2)", over=free, by=0)).to_contain_text("It can go here")
    page.mouse.up()
    expect(drafted(page)).to_contain_text([f"Move lot · 10 (part 2 of 2) to {free}, 0"])
    moved = parts_of(replan(page, server), "lot", "10")
    assert [row.machine for row in moved.values()] == [first[1].machine, free]

    trace(page, "lot", f"Step 10 (part 2 of 2) on {free}")
    click(page, "Move or pin")
    add_to_draft(page, {"Pin the whole step there, in one part": True})
    [whole] = parts_of(replan(page, server), "lot", "10").values()
    assert (whole.machine, whole.start, whole.end) == (free, 0, 200)
    page.get_by_role("tab", name="Moved").click()
    expect(page.locator("tbody tr", has_text="Rerouted: it is no longer split")).to_have_count(2)


def test_a_report_on_a_step_of_another_routing_switches_to_it(page, server):
    show(page, server, split_lot())
    page.get_by_label("Current time").fill("10")

    change(page, "Report progress", {"Order": "cover", "Step": "10, of the routing buy", "State": "Running"})

    assert replan(page, server).schedule.jobs[1].routing == "buy"
    page.get_by_role("link", name="Compare").click()
    page.get_by_role("tab", name="Rerouted 1").click()
    expect(page.locator(".details tbody tr")).to_have_text(["coverbuy"])
