"""A command that is repeated with its `--run-id` gets its run again, however the clock has moved."""

import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from glowshop_service.cli import times
from glowshop_solver.formats.tables import origin

HEADER = "Order,Step,Machine,Minutes,Due,Actual start\n"
EXPORTS = {
    "open orders": "A,1,saw,600,2127-03-07 12:00,\nB,1,saw,60,2127-03-07 12:00,\n",
    "progress": f"A,1,saw,600,2127-03-07 12:00,{datetime.now(UTC) - timedelta(hours=1):%Y-%m-%d %H:%M}\n",
}


@pytest.fixture
def pass_hours(monkeypatch):
    def pass_hours(hours):
        class Later(datetime):
            @classmethod
            def now(cls, tz=None):
                return datetime.now(tz) + timedelta(hours=hours)

        monkeypatch.setattr(times, "datetime", Later)
        monkeypatch.setattr(origin, "current_time", lambda: Later.now(UTC))

    return pass_hours


@pytest.fixture
def first(glowshop, empty_folder, server, monkeypatch):
    monkeypatch.setenv("GLOWSHOP_SERVER", server.address)
    Path("orders.csv").write_text(HEADER + "A,1,saw,600,2127-03-07 12:00,\n")
    run_id = glowshop("runs create orders.csv --iteration-limit 1").stdout.strip()
    glowshop(f"runs watch {run_id}")
    return run_id


@pytest.mark.parametrize("now", ["", "--now 180"])
@pytest.mark.parametrize("export", EXPORTS)
def test_a_revision_from_an_export_without_an_origin(glowshop, first, pass_hours, export, now):
    Path("export.csv").write_text(HEADER + EXPORTS[export])
    line = f"runs revise {first} export.csv {now} --run-id {uuid.uuid4()}"
    pass_hours(2)
    run_id = glowshop(line).stdout
    glowshop(f"runs watch {run_id}")

    pass_hours(5)
    assert glowshop(line).stdout == run_id

    for other in ("--now 240", "--frozen-horizon 5", "--seed 3", "--duration-unit hours", "--rework A"):
        assert "exists" in glowshop(f"{line} {other}", status=2).stderr
    Path("export.csv").write_text(HEADER + EXPORTS[export].replace("600", "601"))
    assert "exists" in glowshop(line, status=2).stderr
