"""The backup and restore commands, as the database page gives them."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from tests.servers import running_server
from tests.service.helpers import checkpointed, create, ended, endless, options, stop, tiny
from tests.tools import require_tool

PAGE = (Path(__file__).parents[2] / "docs/database.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("tool", ["sqlite3", "pg_dump"])
def test_a_restored_backup_continues_the_run_that_was_under_way(tool, warm_kernels, tmp_path, request):
    require_tool(tool)
    file = tmp_path / "runs.sqlite"
    url = f"sqlite:///{file}" if tool == "sqlite3" else request.getfixturevalue("postgres").new_url()
    back_up, restore = re.search(rf"^({tool} .*)\n(.*)", PAGE, re.MULTILINE).groups()

    def run(command):
        variables = {**os.environ, "runs": str(file), "GLOWSHOP_DATABASE": url}
        subprocess.run(command, shell=True, cwd=tmp_path, env=variables, check=True)

    with running_server(tmp_path, database=url, cores=1) as node:
        run_id = checkpointed(node, create(node, endless(), options(600)).run_id).run_id
        run(back_up)
        stop(node, run_id)
        create(node, tiny())
    run(restore)

    with running_server(tmp_path, database=url, cores=1, port=node.port) as node:
        assert [run.run_id for run in node.stub.ListRuns(api.ListRunsRequest()).runs] == [run_id]
        checkpointed(node, run_id, attempt=2)
        assert stop(node, run_id).state == RUN_STATE_SUCCEEDED
        assert ended(node, create(node, tiny()).run_id).schedule.objective == 7
