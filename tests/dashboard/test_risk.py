"""Chances, a planner's figures, and the choice of what matters."""

import pytest
from google.protobuf import json_format
from playwright.sync_api import expect

from glowshop.v1.planning_pb2 import PromiseJobResponse
from tests.dashboard.planner import click, dialog, fill, show, shown_run
from tests.dashboard.plans import EARLY_SHIFT, MONDAY_AT_SIX, named, order, plant, step
from tests.dashboard.uploads import bring, start

EXACT = {"objective": {"earlinessCost": 0}}


def card(page, name):
    return page.get_by_role("region", name=name, exact=True)


def rows(page):
    return page.locator(".details tbody tr")


def uncertain(*dues):
    """Each order takes 100 minutes on a machine of its own."""
    jobs = [order(name, step("10", 100, name), due=due) for name, due in dues]
    return plant(machines=named(*dict(dues)), jobs=jobs, durationSpread=0.25, **EXACT, **MONDAY_AT_SIX)


def two_families(**fields):
    """To keep all dates takes two changeovers. With one, "b1" is ten minutes late."""
    setups = [{"fromFamily": a, "toFamily": b, "duration": 60} for a, b in (("a", "b"), ("b", "a"))]
    dues = {"a1": 10, "b1": 80, "a2": 1000}
    jobs = [order(name, step("10", 10, "press", family=name[0]), due=due) for name, due in dues.items()]
    return plant(machines=[{"id": "press", "setups": setups}], jobs=jobs, **MONDAY_AT_SIX, **fields)


def test_flow_time_and_changeover_hours(page, server):
    show(page, server, two_families(**EXACT))

    expect(card(page, "On time")).to_have_text("On time100%None of 3 jobs late")
    expect(card(page, "Flow time")).to_have_text("Flow time10 minon average2 h of changeovers")
    expect(rows(page).first).not_to_contain_text("chance")


def test_reasons_lead_with_the_breakdown_behind_a_queue(page, server):
    saw = {"id": "saw", "downtimes": [{"start": 0, "end": 120, "kind": "DOWNTIME_KIND_BREAKDOWN"}]}
    jobs = [
        order("A", step("10", 300, "saw"), due=420, tardinessCost=99),
        order("B", step("10", 10, "saw"), release=120, due=400),
    ]
    show(page, server, plant(machines=[saw], jobs=jobs, **EXACT, **MONDAY_AT_SIX))

    expect(rows(page).first.get_by_role("listitem")).to_have_text(
        ["2 h saw down (through other work)", "3 h waiting for saw"]
    )


def test_machines_show_their_reported_times(page, server):
    jobs = [order(f"J{number}", step("10", 100, "saw")) for number in range(6)]
    actuals = [
        {"job": f"J{n}", "operation": "10", "machine": "saw", "start": 200 * n, "end": 200 * n + took}
        for n, took in enumerate([80, 100, 110, 120, 140])
    ]
    show(page, server, plant(machines=named("saw"), jobs=jobs, replan={"now": 1000, "actuals": actuals}))

    page.get_by_role("tab", name="Machines").click()

    expect(rows(page).first).to_contain_text("10% longer than plannedSpread 22%, over 5 steps")


def test_orders_at_risk_stand_beside_the_late_ones(page, server):
    show(page, server, uncertain(("safe", 900), ("shaky", 105), ("late", 70)))
    chances = {result.job: result.on_time_chance for result in shown_run(page, server).schedule.jobs}

    expect(card(page, "On time")).to_contain_text("66%1 of 3 jobs late1 at risk")
    expect(rows(page).get_by_role("button")).to_have_text(["late", "shaky", "safe"])
    for text in "at riskOn-time chance", f"{int(100 * chances['shaky'] + 1e-9)}%", "9 in 10 by":
        expect(rows(page).nth(1)).to_contain_text(text)
    expect(rows(page).last).not_to_contain_text("at risk")
    expect(page.locator(".legend")).to_contain_text("At risk")
    expect(page.locator("[aria-current=page] [title=Cost]")).to_have_text(
        card(page, "Cost").locator("strong").inner_text()
    )
    click(page, "shaky")
    expect(card(page, "Traced order")).to_contain_text("On-time chance")


def test_a_promise_quotes_the_safe_date_with_the_earliest_beside_it(page, server):
    show(page, server, uncertain(("A", 900)))
    click(page, "Promise")
    fill(page, {"Order": "B"})
    with page.expect_response("**/PromiseJob") as response:
        click(page, "Find the earliest date")
    answer = PromiseJobResponse.FromString(response.value.body())

    safe, earliest = (
        f"{6 + time // 60:02}:{time % 60:02}" for time in (answer.safe_completion, answer.completion)
    )
    assert safe > earliest
    expect(card(page, "Earliest date").locator("strong")).to_have_text(f"Mon 3 Mar, {safe}")
    expect(card(page, "Earliest date")).to_contain_text(f"at the earliest, Mon 3 Mar, {earliest}")


def test_remedies_show_the_late_orders_to_expect(page, server):
    jobs = [
        order("A", step("10", 470, "saw", pausable=True), due=1000),
        order("B", step("10", 10, "saw"), release=3000),
    ]
    saw = {"id": "saw", "calendar": "early"}
    show(
        page,
        server,
        plant(
            machines=[saw], calendars=[EARLY_SHIFT], jobs=jobs, durationSpread=0.25, **EXACT, **MONDAY_AT_SIX
        ),
    )

    click(page, "What would help?")

    expect(dialog(page)).to_contain_text("with 0 late orders on paper and 0.")
    expect(dialog(page).get_by_role("columnheader", name="Expected late")).to_be_visible()
    expect(dialog(page).get_by_role("row").nth(1).get_by_role("cell").nth(3)).to_contain_text("fewer")


def test_a_remedy_s_saving_says_that_it_counts_risk(page, server):
    late = order("A", step("10", 560, "saw", pausable=True), due=1000)
    shop = {"machines": [{"id": "saw", "calendar": "early"}], "calendars": [EARLY_SHIFT], "jobs": [late]}
    show(page, server, plant(**shop, durationSpread=0.25, **EXACT, **MONDAY_AT_SIX))

    click(page, "What would help?")

    expect(dialog(page).get_by_role("row").nth(1)).to_contain_text("less, counting risk")


def started(page, server, instance, choices):
    page.goto(server.url)
    bring(page, "plant.json", json_format.MessageToJson(instance))
    for label, choice in choices.items():
        page.get_by_label(label).select_option(label=choice)
    return start(page, server)


def test_without_a_choice_the_file_is_planned_as_it_is(page, server):
    run = started(page, server, two_families(name="Presses"), {})

    assert run.instance == two_families(name="Presses")


@pytest.mark.parametrize(
    ("aim", "changeovers", "late"),
    [("On time, however many changeovers", 120, 0), ("Few changeovers, even if a little late", 60, 1)],
)
def test_what_matters_decides_the_plan_whatever_the_file_says(page, server, aim, changeovers, late):
    instance = two_families(durationSpread=0.4, objective={"changeoverCost": 0.5})
    instance.jobs[2].earliness_cost = 9

    run = started(page, server, instance, {"What matters most": aim, "Working times vary": "Not at all"})

    assert run.schedule.machines[0].setups == changeovers
    assert sum(result.tardiness > 0 for result in run.schedule.jobs) == late
    assert run.schedule.rates.duration_spread == 0
