import json
import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from google.protobuf import json_format

from glowshop.client import Client
from glowshop_service.cli import times
from glowshop_solver.formats.tables import origin
from tests.support.calendars import DAY, WEEKDAYS, calendar, on_calendar
from tests.support.instances import job, shop, step

TUESDAY = '--now "2127-03-04 06:00"'


def write_plant(name, *orders, origin="2127-03-03T00:00"):
    """A saw with a day shift, from a Monday on. Each order is two days of work, due on Saturday."""
    labels = {"product": "bracket", "quantity": "100"}
    jobs = [job(order, step({"saw": 960}, pausable=True), due=6 * DAY, labels=labels) for order in orders]
    instance = on_calendar(calendar((WEEKDAYS, "06:00", "14:00")), *jobs, origin=origin)
    instance.objective.earliness_cost = 0
    Path(name).write_text(json_format.MessageToJson(instance))


@pytest.fixture
def finished(glowshop, empty_folder, server, monkeypatch):
    """Runs a command that queues a run, and returns that run's id once it has ended."""
    monkeypatch.setenv("GLOWSHOP_SERVER", server.address)

    def run(line):
        run_id = glowshop(f"runs {line} --iteration-limit 2 --run-id {uuid.uuid4()}").stdout.strip()
        glowshop(f"runs watch {run_id}")
        return run_id

    return run


def test_a_promise_is_accepted_and_a_remedy_applied(glowshop, finished):
    write_plant("plant.json", "A", "B")
    monday = finished("create plant.json")

    line = f"runs promise {monday} bracket 50 --order C {TUESDAY} --wanted '2127-03-05 14:00' --save yes.json"
    assert "Earliest    Wed 5 Mar 2127 14:00" in glowshop(line).stdout
    more = '{"editJob": {"job": "C", "quantity": 100}}'
    accepted = finished(f"revise {monday} {TUESDAY} --changes yes.json --change '{more}'")
    assert "Added       C" in glowshop(f"runs compare {monday} {accepted}").stdout
    assert json.loads(glowshop(f"runs compare {monday} {accepted} --json").stdout)["addedJobs"] == ["C"]

    remedies = glowshop(f"runs remedies {accepted} {TUESDAY} --time-limit 0.8 --save remedy.json").stdout
    assert "A Saturday shift for" in remedies
    helped = finished(f"revise {accepted} {TUESDAY} --changes remedy.json")
    assert "Better      " in glowshop(f"runs compare {accepted} {helped}").stdout


def test_scrap_is_reported_and_made_good(glowshop, finished):
    write_plant("plant.json", "A", "B")
    monday, now = finished("create plant.json"), '--now "2127-03-06 14:00"'
    spoiled = finished(f"revise {monday} {now} --good B 1 75")
    assert "Order 'B' is 25 short" in "".join(
        json.loads(glowshop(f"runs get {spoiled} --json").stdout)["warnings"]
    )
    mended = finished(f"revise {spoiled} {now} --rework B")
    assert "Added       B/rework" in glowshop(f"runs compare {spoiled} {mended}").stdout
    repeated = finished(f"revise {spoiled} {now} --repeat B 1 0")
    assert "1 rework" in glowshop(f"runs get {repeated} --json").stdout


def test_a_retry_hours_later_gets_the_same_runs(glowshop, finished, monkeypatch):
    Path("orders.csv").write_text("Order,Step,Machine,Minutes,Due\nA,1,saw,600,2127-03-07 12:00\n")
    first = uuid.uuid4()
    lines = [f"runs create orders.csv --run-id {first} --iteration-limit 1", f"runs watch {first}"]
    lines.append(f"runs revise {first} --run-id {first}-again")
    printed = [glowshop(line).stdout for line in lines]

    class Later(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) + timedelta(hours=2)

    monkeypatch.setattr(times, "datetime", Later)
    monkeypatch.setattr(origin, "current_time", lambda: Later.now(UTC))
    assert [glowshop(line).stdout for line in lines[::2]] == printed[::2]
    Path("orders.csv").write_text(Path("orders.csv").read_text().replace("600", "601"))
    assert "exists" in glowshop(lines[0], status=2).stderr


def test_a_revision_prints_its_warnings_and_refusals(glowshop, finished):
    write_plant("plant.json", "A", "B", "C")
    write_plant("export.json", "A", "B")
    monday = finished("create plant.json")

    revised = glowshop(f"runs revise {monday} export.json {TUESDAY}")
    glowshop(f"runs watch {revised.stdout}")
    assert "Warning: Open orders that the export lacks" in revised.stderr
    assert (
        "no job 'Z'" in glowshop(f"""runs revise {monday} --change '{{"cancelJob": "Z"}}'""", status=2).stderr
    )
    assert "cancel" in glowshop(f"""runs revise {monday} --change '{{"cancel": "A"}}'""", status=2).stderr
    assert "--now" in glowshop(f"runs revise {monday} --now soon", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "due_hour"),
    [
        ("", 12),
        ("--time-zone UTC", 13),
        ("--mapping mapping.json", 11),
        ("settings.csv", 13),
    ],
)
def test_an_export_is_on_the_runs_clocks_unless_a_zone_is_named(finished, server, arguments, due_hour):
    Path("steps.csv").write_text(
        "Job,Step,Machine,Duration,Release,Due\nA,10,saw,5,2127-03-03,2127-03-03 12:00\n"
    )
    Path("settings.csv").write_text("Setting,Value\nTime zone,Europe/London\n")
    Path("mapping.json").write_text('{"timeZone": "Europe/Helsinki"}')
    first = finished("create steps.csv --time-zone Europe/Warsaw")

    second = finished(f"revise {first} steps.csv {arguments} --now 0")

    with Client(server.address) as client:
        assert client.get_run(second, include_instance=True).instance.jobs[0].due == due_hour * 60


def test_a_plan_that_starts_in_the_past_says_so(glowshop, finished):
    write_plant("plant.json", "A", origin="2020-03-02T00:00")
    created = glowshop("runs create plant.json --iteration-limit 1")
    glowshop(f"runs watch {created.stdout}")
    assert created.stderr.count("The plan starts in the past") == 1


def test_an_order_without_a_due_date_is_worse_when_it_ends_later(glowshop, finished):
    Path("plant.json").write_text(json_format.MessageToJson(shop(job("A", {"saw": 10}))))
    first = finished("create plant.json")
    change = '{"downtime": {"machine": "saw", "add": {"start": 0, "end": 5}}}'
    second = finished(f"revise {first} --now 0 --change '{change}'")

    assert "Worse       1 order" in glowshop(f"runs compare {first} {second}").stdout
    assert "Better      1 order" in glowshop(f"runs compare {second} {first}").stdout


def test_a_rush_is_saved_only_when_asked_for(glowshop, finished):
    Path("plant.json").write_text(json_format.MessageToJson(shop(job("A", {"saw": 10}))))
    first = finished("create plant.json")

    def accepted(flags):
        answer = glowshop(f"runs promise {first} A --now 0 --save yes.json {flags}")
        second = finished(f"revise {first} --now 0 --changes yes.json")
        return answer, glowshop(f"runs watch {second}").stdout

    answer, summary = accepted("--wanted 10 --rush")
    assert "delaying 1 order" in answer.stdout and "Moved       1 operation," in summary
    assert "Moved       0 operations" in accepted("--wanted 10")[1]
    assert "There is no rush" in accepted("--wanted 20 --rush")[0].stderr
    assert "--wanted" in glowshop(f"runs promise {first} A --rush --save yes.json", status=2).stderr


def test_a_promise_shows_the_date_that_binds_and_the_new_components(glowshop, finished):
    def order(name, product, *steps, **fields):
        return job(name, *steps, labels={"product": product, "quantity": "10"}, **fields)

    frames = [{"material": "frame", "quantity": 10}]
    plant = shop(
        order("F", "frame", step({"saw": 100}, produces=frames)),
        order("B", "bike", step({"bench": 100}, consumes=frames), due=9000),
        materials=[{"id": "frame"}],
        duration_spread=0.2,
    )
    Path("plant.json").write_text(json_format.MessageToJson(plant))
    monday = finished("create plant.json")

    printed = glowshop(f"runs promise {monday} bike 5 --order C --now 0 --save yes.json").stdout
    rows = {line[:12].strip(): line[12:] for line in printed.splitlines()}
    accepted = finished(f"revise {monday} --now 0 --changes yes.json")
    promised = json.loads(Path("yes.json").read_text())[0]["addJob"]["promised"]
    assert int(rows["Earliest"]) < int(rows["Promise"]) == promised
    assert rows["Components"] == "C/1 (5 frame)"
    assert json.loads(glowshop(f"runs get {accepted} --json").stdout)["name"] == "C added"
