"""What a release has stored must open in every later one."""

import contextlib
import sqlite3
from pathlib import Path

import pytest

from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from glowshop_service.runs import database
from tests.servers import running_server
from tests.service.helpers import checkpointed, create, ended, endless, get, is_feasible, options, stop, tiny

DUMPS = sorted(Path(__file__).with_name("stored").glob("format-*.sql"))


def test_the_current_format_has_a_dump():
    assert f"format-{database.FORMAT_VERSION}" in [dump.stem for dump in DUMPS]


@pytest.mark.parametrize("dump", DUMPS, ids=lambda dump: dump.stem)
def test_an_earlier_database_opens_and_its_runs_go_on(warm_kernels, tmp_path, dump):
    with contextlib.closing(sqlite3.connect(tmp_path / "runs.sqlite")) as connection:
        connection.executescript(dump.read_text())
    with running_server(tmp_path, cores=1, retention_days=0, takeover_after=1) as node:
        run = get(node, "succeeded", include_instance=True)
        assert (run.state, run.schedule.objective, run.instance) == (RUN_STATE_SUCCEEDED, 7, tiny())
        assert create(node, tiny(), run_id="succeeded").create_time == run.create_time

        before = checkpointed(node, "running", attempt=2)
        run = stop(node, "running")
        assert run.schedule.objective <= before.history[0].objective
        assert is_feasible(node, get(node, "running", include_instance=True).instance, run.schedule)
        assert ended(node, "queued").schedule.objective == 7
        assert ended(node, create(node, tiny()).run_id).schedule.objective == 7


def test_nothing_is_pickled(server):
    running = create(server, endless(), options(600)).run_id
    with contextlib.closing(sqlite3.connect(server.folder / "runs.sqlite")) as connection:
        formats = connection.execute("SELECT DISTINCT serialization FROM workflow_status").fetchall()
    stop(server, running)
    assert formats == [("portable_json",)]


def test_a_later_format_is_refused(tmp_path):
    engine = database.create_engine(database.normal_url(f"sqlite:///{tmp_path}/runs.sqlite"))
    database.create_tables(engine)
    with engine.begin() as connection:
        connection.execute(database.formats.insert().values(version=database.FORMAT_VERSION + 1))
    with pytest.raises(OSError, match="later Glowshop release"):
        database.create_tables(engine)
    engine.dispose()
