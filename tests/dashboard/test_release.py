"""Names, and two planners who release at once."""

import uuid

from playwright.sync_api import expect

from glowshop.v1.release_pb2 import GetReleasedRunRequest, ReleaseRunRequest
from tests.dashboard.planner import click, dialog, fill, show
from tests.dashboard.plans import MARKUP, finished_run, two_orders


def test_a_run_is_renamed_and_its_name_stays_text(page, server):
    show(page, server, two_orders())

    click(page, "Rename")
    fill(page, {"Name": MARKUP})
    click(dialog(page), "Rename")

    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.locator(".runs [aria-current] strong")).to_have_text(MARKUP)


def test_a_planner_learns_of_a_release_that_came_in_between(page, server):
    plant = str(uuid.uuid4())
    theirs = finished_run(server, two_orders(), plant=plant, name="Theirs")
    mine = show(page, server, two_orders(), plant=plant)

    def released():
        return server.stub.GetReleasedRun(GetReleasedRunRequest(plant=plant)).run.run_id

    click(page, "Release")
    server.stub.ReleaseRun(ReleaseRunRequest(run_id=theirs))
    expect(page.locator(".runs a").first).to_contain_text("Theirs")
    click(dialog(page), "Release")

    expect(dialog(page).get_by_role("alert")).to_contain_text("Someone has just released another plan")
    expect(dialog(page)).to_contain_text("It replaces Theirs")
    expect(dialog(page)).to_contain_text("not made from the released one")
    assert released() == theirs

    click(dialog(page), "Release")
    expect(page.locator(".run-header .badge")).to_have_text("Released")
    assert released() == mine
