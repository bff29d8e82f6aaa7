"""What a release has stored must open in every later one."""

import contextlib
import json
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa

from glowshop.v1.mappings_pb2 import ListMappingsRequest, SaveMappingRequest
from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from glowshop.v1.schedule_pb2 import Delay, Rates, Schedule
from glowshop.v1.scheduler_service_pb2 import EXPORT_FORMAT_JSON, ExportScheduleRequest
from glowshop_service.runs import database, tables
from glowshop_service.runs.outages import OUTAGES
from tests.servers import wait_for
from tests.service.helpers import (
    checkpointed,
    create,
    ended,
    endless,
    get,
    is_feasible,
    list_ids,
    options,
    release,
    released,
    rename,
    stop,
    tiny,
)
from tests.support.instances import job, shop_with_defaults

STORED = Path(__file__).with_name("stored")
DUMPS = sorted(dump.name for dump in STORED.glob("format-*sql"))


@pytest.fixture
def restore(request, tmp_path):
    """Makes a database from a dump, or an empty one of a dump's kind, and returns its URL."""

    def restore(name, empty=False):
        script = "SELECT 1" if empty else (STORED / name).read_text()
        if name.endswith(".pgsql"):
            url = request.getfixturevalue("postgres").empty_database()
            with psycopg.connect(url) as connection:
                connection.execute(script)
            return url
        file = tmp_path / ("empty.sqlite" if empty else "runs.sqlite")
        with contextlib.closing(sqlite3.connect(file)) as connection:
            connection.executescript(script)
        return f"sqlite:///{file}"

    return restore


@contextlib.contextmanager
def engine_of(url):
    engine = database.create_engine(database.normal_url(url), connections=8)
    yield engine
    engine.dispose()


def test_the_current_format_has_dumps():
    assert {f"format-{tables.FORMAT_VERSION}.{kind}" for kind in ("sql", "pgsql")} <= set(DUMPS)


@pytest.mark.parametrize("dump", DUMPS)
def test_an_earlier_database_opens_and_its_runs_go_on(start, restore, dump):
    node = start(database=restore(dump), takeover_after=1)
    assert list_ids(node, plant="") == ["queued", "running", "succeeded"]
    run = get(node, "succeeded", include_instance=True)
    assert (run.state, run.schedule.objective, run.instance) == (RUN_STATE_SUCCEEDED, 7, tiny())
    assert (run.name, run.released) == (("", False) if dump.startswith("format-1.") else ("Monday", True))
    node.stub.SaveMapping(
        SaveMappingRequest(name="New", mapping={"sheets": [{"columns": [{"header": "B"}]}]})
    )
    names = [saved.name for saved in node.stub.ListMappings(ListMappingsRequest()).saved_mappings]
    since_3 = (["New", "ERP"], ["A doubt"]) if dump > "format-3" else (["New"], [])
    assert (names, run.warnings) == since_3
    assert create(node, tiny(), run_id="succeeded").create_time == run.create_time

    before = checkpointed(node, "running", attempt=2)
    run = stop(node, "running")
    assert run.schedule.objective <= before.history[0].objective
    assert is_feasible(node, get(node, "running", include_instance=True).instance, run.schedule)
    assert ended(node, "queued").schedule.objective == 7

    release(node, rename(node, "succeeded", "Old").run_id)
    breakdown = {"downtime": {"machine": "mill", "add": {"start": 2, "end": 5}}}
    request = ReviseRunRequest(run_id="succeeded", now=1, changes=[breakdown], options=options(0.05))
    revision = node.stub.ReviseRun(request).run
    assert ended(node, revision.run_id).schedule.objective == 9
    release(node, revision.run_id, replaces="succeeded")
    assert released(node).parent_run_id == "succeeded"


@pytest.mark.parametrize("dump", ["format-1.sql", "format-2.sql"])
def test_a_run_that_an_earlier_release_left_unsolved_keeps_its_rates(start, restore, dump):
    url, dated = restore(dump), shop_with_defaults(job("A", {"saw": 3}, {"mill": 4}, due=5))
    with engine_of(url) as engine, engine.begin() as connection:
        connection.exec_driver_sql(
            "UPDATE glowshop_instances SET instance = ? "
            "WHERE key = (SELECT key FROM glowshop_runs WHERE run_id = 'queued')",
            (dated.SerializeToString(),),
        )
    node = start(database=url, takeover_after=1)
    checkpointed(node, "running", attempt=2)
    stop(node, "running")

    earlier = ended(node, "queued").schedule
    assert earlier.rates == Rates(earliness_cost=0.3, tardiness_cost=0.7)
    revision = node.stub.ReviseRun(ReviseRunRequest(run_id="queued", now=1, options=options(0.05))).run
    assert ended(node, revision.run_id).schedule.rates == earlier.rates
    assert ended(node, create(node, dated, options(0.05)).run_id).schedule.rates.duration_spread == 0.15

    earlier.ClearField("rates")
    request = ExportScheduleRequest(instance=dated, schedule=earlier, format=EXPORT_FORMAT_JSON)
    assert json.loads(node.stub.ExportSchedule(request).content)["objective"] == earlier.objective


@pytest.mark.parametrize("dump", DUMPS)
def test_nodes_that_start_at_once_upgrade_to_the_tables_of_a_new_database(restore, dump):
    def layout(engine):
        inspector = sa.inspect(engine)
        columns = [
            (table, each["name"], str(each["type"]), each["nullable"], each["default"])
            for table in sorted(inspector.get_table_names())
            if table.startswith("glowshop_")
            for each in inspector.get_columns(table)
        ]
        return columns, sorted(
            (each["name"], each["unique"]) for each in inspector.get_indexes("glowshop_runs")
        )

    def open_tables():
        with contextlib.suppress(*OUTAGES):  # A node tries again if its wait for the others runs out.
            tables.create_tables(upgraded)
            return True

    def start_node(_):
        together.wait()
        wait_for(open_tables)

    together = threading.Barrier(6)
    with engine_of(restore(dump)) as upgraded, engine_of(restore(dump, empty=True)) as new:
        with ThreadPoolExecutor(6) as threads:
            list(threads.map(start_node, range(6)))
        tables.create_tables(new)
        assert layout(upgraded) == layout(new)


@pytest.mark.parametrize("dump", ["format-1.sql", "format-1.pgsql"])
def test_an_upgrade_that_fails_changes_nothing(restore, dump):
    with engine_of(restore(dump)) as engine:
        with engine.begin() as connection:
            connection.exec_driver_sql("CREATE TABLE glowshop_one_release (name_of_an_index INTEGER)")
        with pytest.raises(Exception, match="glowshop_one_release"):
            tables.create_tables(engine)
        assert "plant" not in [column["name"] for column in sa.inspect(engine).get_columns("glowshop_runs")]


def test_an_earlier_backup_restored_over_a_used_database_loses_no_run(restore):
    """pg_restore leaves the tables that the backup lacks, such as the count of uptime."""
    with engine_of(restore("format-2.pgsql")) as engine:
        with engine.begin() as connection:
            tables.uptime.create(connection)
            connection.execute(tables.uptime.insert().values(micros=10**14))
        tables.create_tables(engine)
        with engine.connect() as connection:
            assert set(connection.scalars(sa.select(tables.UPTIME - tables.runs.c.retired_uptime))) == {0}


def test_the_first_formats_reasons_for_lateness_are_served_as_delays(start, restore):
    url = restore("format-1.sql")
    why = {"processing": 5, "closed": 9, "machine_waits": [{"id": "saw", "duration": 4}]}
    stored = Schedule(jobs=[{"job": "A", "tardiness": 3, "lateness": why}])
    with engine_of(url) as engine, engine.begin() as connection:
        connection.execute(tables.schedules.update().values(schedule=stored.SerializeToString()))

    delays = get(start(database=url), "succeeded").schedule.jobs[0].lateness.delays

    assert list(delays) == [
        Delay(kind="DELAY_KIND_MACHINE_BUSY", id="saw", duration=4),
        Delay(kind="DELAY_KIND_MACHINE_CLOSED", duration=9),
    ]


def test_nothing_is_pickled(server):
    running = create(server, endless(), options(600)).run_id
    with contextlib.closing(sqlite3.connect(server.folder / "runs.sqlite")) as connection:
        formats = connection.execute("SELECT DISTINCT serialization FROM workflow_status").fetchall()
    stop(server, running)
    assert formats == [("portable_json",)]


def test_a_later_format_is_refused(tmp_path):
    with engine_of(f"sqlite:///{tmp_path}/runs.sqlite") as engine:
        tables.create_tables(engine)
        with engine.begin() as connection:
            connection.execute(tables.formats.insert().values(version=tables.FORMAT_VERSION + 1))
        with pytest.raises(OSError, match="later Glowshop release"):
            tables.create_tables(engine)
