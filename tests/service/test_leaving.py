"""Work ends when its caller leaves."""

import subprocess
import sys
from unittest.mock import Mock

import pytest

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.files_pb2 import ExportInstanceRequest
from glowshop.v1.planning_pb2 import CompareRunsRequest, ReviseRunRequest
from glowshop_solver import formats
from glowshop_solver.formats.tables.grids import processes
from glowshop_solver.stopping import Stopped, stopped_by
from tests.servers import running_server, wait_for
from tests.service.helpers import create, ended, endless, options, tiny

# A real node, except that work in the line of checks begins only when its caller has left. So nothing races.
HESITANT_NODE = """
import logging, runpy, threading
from glowshop_service.api.lines import Place

run = Place.run

def hesitantly(place, function, *arguments):
    if not threading.current_thread().name.startswith("checks"):
        return function(*arguments)
    logging.warning("Work is due")
    place.left.wait()
    try:
        function(*arguments)
        logging.warning("Work ended", extra={"how": "finished"})
    except BaseException as error:
        logging.warning("Work ended", extra={"how": type(error).__name__})
        raise

Place.run = lambda place, *work: run(place, hesitantly, place, *work)
runpy.run_module("glowshop_service", run_name="__main__")
"""


@pytest.fixture(scope="module")
def node(warm_kernels, tmp_path_factory):
    command = [sys.executable, "-c", HESITANT_NODE, "serve"]
    with running_server(tmp_path_factory.mktemp("hesitant"), command=command, cores=1) as node:
        yield node


@pytest.fixture(scope="module")
def plan(node):
    run = ended(node, create(node, endless(), options(iteration_limit=1), "plan").run_id)
    return {"instance": endless(), "schedule": run.schedule}


def assert_cut_short(node, method, request):
    before = len(node.entries("Work is due"))
    call = getattr(node.stub, method).future(request)
    wait_for(lambda: len(node.entries("Work is due")) > before)
    call.cancel()
    wait_for(lambda: node.metric("glowshop_calls_active", line="checks") == 0)
    assert [entry["how"] for entry in node.entries("Work ended")[before:]] == ["Stopped"]
    assert "Traceback" not in node.log


@pytest.mark.parametrize("example", ["orders.csv", "erp.xlsx", "cell.json", "classic.fjs"])
def test_an_import_ends(node, example):
    assert_cut_short(node, "ImportInstance", api.ImportInstanceRequest(example=example))


def test_exports_end(node, plan):
    assert_cut_short(node, "ExportInstance", ExportInstanceRequest(instance=tiny()))
    assert_cut_short(node, "ExportSchedule", api.ExportScheduleRequest(format="EXPORT_FORMAT_CSV", **plan))


def test_checks_and_comparisons_end(node, plan):
    assert_cut_short(node, "ValidateInstance", api.ValidateInstanceRequest(instance=tiny()))
    assert_cut_short(node, "CheckSchedule", api.CheckScheduleRequest(**plan))
    assert_cut_short(node, "ListClosedIntervals", api.ListClosedIntervalsRequest(instance=tiny(), end=9))
    assert_cut_short(node, "CompareRuns", CompareRunsRequest(base_run_id="plan", run_id="plan"))
    assert_cut_short(node, "ReviseRun", ReviseRunRequest(run_id="plan", now=5, validate_only=True))


def set_after(looks):
    return Mock(is_set=Mock(side_effect=[False] * looks + [True]))


@pytest.mark.parametrize("suffix", formats.SCHEDULE_SUFFIXES)
def test_writing_ends_among_the_rows(plan, suffix):
    with stopped_by(set_after(200)), pytest.raises(Stopped):
        formats.write_schedule(plan["instance"], plan["schedule"], suffix)


def test_reading_ends_among_the_rows_also_once_they_are_split_into_cells():
    table = "Order,Step,Machine,Minutes\n" + "".join(f"J{row},1,saw,5\n" for row in range(1000))
    with stopped_by(set_after(3000)), pytest.raises(Stopped):
        formats.read_instance(table.encode(), "orders.csv")


def test_a_process_that_unpacks_a_workbook_is_ended(monkeypatch):
    endless_process = subprocess.Popen(
        [sys.executable, "-c", "import signal; signal.pause()"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    monkeypatch.setattr(processes.subprocess, "Popen", Mock(return_value=endless_process))
    with stopped_by(set_after(1)), pytest.raises(Stopped):
        processes.run_apart("calamine_process.py", b"", "xlsx")
    assert endless_process.returncode < 0
