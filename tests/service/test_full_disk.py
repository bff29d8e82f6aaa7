"""SQLite on a small file system of its own, which really fills up."""

import errno
import subprocess
from pathlib import Path

import grpc
import pytest

from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from tests.servers import wait_for
from tests.service.helpers import (
    checkpointed,
    create,
    delete,
    ended,
    endless,
    get,
    http_request,
    list_ids,
    options,
    refused,
    stop,
    tiny,
)


class SmallDisk:
    """Mounted where only the processes that `launcher` starts can see it."""

    def __init__(self, folder, holder):
        launcher = ["nsenter", "--target", str(holder.pid), "--user", "--mount", "--preserve-credentials"]
        self.settings = {"launcher": launcher, "database": f"sqlite:///{folder}/runs.sqlite"}
        self.filler = Path(f"/proc/{holder.pid}/root{folder}/filler")

    def fill(self):
        with pytest.raises(OSError) as caught, self.filler.open("ab", buffering=0) as file:
            for _ in range(100_000):
                file.write(bytes(4096))
        assert caught.value.errno == errno.ENOSPC


@pytest.fixture
def disk(tmp_path):
    folder = tmp_path / "disk"
    folder.mkdir()
    mount = (
        "unshare --map-root-user --mount sh -c 'mount -t tmpfs -o size=32m tmpfs . && echo mounted && cat'"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(f"exec {mount}", shell=True, cwd=folder, **pipes) as holder:
        if not holder.stdout.readline():
            pytest.skip("this user may not mount a file system")
        yield SmallDisk(folder, holder)


def bulky(mebibytes=1):
    instance = tiny()
    instance.name = "x" * mebibytes * 2**20
    return instance


def offer(node, instance):
    """The new run's id, or None if the node has no room for it."""
    try:
        return create(node, instance).run_id
    except grpc.RpcError as error:
        assert error.code() == grpc.StatusCode.UNAVAILABLE
        return None


def is_ready(node):
    return http_request(node, "GET", "/healthz").status == 200


def test_a_run_that_fits_the_log_but_not_the_database_too_is_refused_and_harms_nothing(start, disk):
    node = start(**disk.settings, takeover_after=1)
    with refused("UNAVAILABLE"):
        create(node, bulky(18))
    assert ended(node, wait_for(lambda: offer(node, bulky(8)))).schedule.objective == 7


def test_runs_fill_the_disk_and_deleting_some_makes_room(start, disk):
    node, stored = start(**disk.settings, takeover_after=1), []
    while run_id := offer(node, bulky()):
        stored.append(run_id)
    # The first refusal may come while the log still holds room that the next run can have.
    wait_for(lambda: not offer(node, bulky()) and not is_ready(node))
    assert "is full" in node.log and len(stored) > 20

    # A run that had no time to start stays queued until there is room.
    for run_id in stored[:5]:
        delete(node, stop(node, run_id).run_id)
    wait_for(lambda: is_ready(node))
    assert ended(node, create(node, bulky()).run_id).schedule.objective == 7


def test_another_program_fills_the_disk_and_runs_outlive_that(start, disk):
    node = start(**disk.settings, takeover_after=1)
    finished = [ended(node, create(node, bulky()).run_id).run_id for _ in range(3)]
    running = checkpointed(node, create(node, endless(), options(600)).run_id).run_id

    disk.fill()
    wait_for(lambda: not is_ready(node))
    assert "is full" in node.log and node.metric("glowshop_database_up") == 0
    with refused("UNAVAILABLE"):
        create(node, tiny())
    node.kill()
    disk.fill()

    node = start("Listening", **disk.settings, takeover_after=1)
    assert [get(node, run_id).schedule.objective for run_id in finished] == [7] * 3
    delete(node, finished[0])
    assert not is_ready(node)

    disk.filler.unlink()
    checkpointed(node, running, attempt=2)
    assert stop(node, running).state == RUN_STATE_SUCCEEDED
    assert list_ids(node) == [running, finished[2], finished[1]]
