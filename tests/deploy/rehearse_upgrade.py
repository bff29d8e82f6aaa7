"""A rolling upgrade from earlier releases, with runs in flight. Run by scripts/check-deployment."""

import contextlib
import itertools
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from glowshop.v1.planning_pb2 import ReviseRunRequest
from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from tests.releases import RELEASES, check_out
from tests.servers import Server, wait_for
from tests.service import helpers
from tests.service.helpers import checkpointed, create, ended, endless, options, tiny


@pytest.mark.parametrize("release", [RELEASES[1], RELEASES[-1]], ids=["earlier format", "last release"])
def test_no_run_is_lost_or_ended_twice(warm_kernels, postgres, tmp_path, release):
    check_out(release, tmp_path)
    subprocess.run([tmp_path / "glowshop", "solve", "workshop.json", "--time-limit", "1"], check=True)
    url, serving, accepted, over = postgres.new_url(), [], [], threading.Event()

    def keep_creating():
        """As an MES would, which repeats a call on whichever node serves."""
        for attempt in itertools.count():
            if over.wait(0.3):
                return
            try:
                node, run_id = serving[attempt % 2], f"run-{len(accepted)}"
                accepted.append(create(node, endless(), options(0.2), run_id).run_id)
            except grpc.RpcError as error:
                assert error.code() in (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)

    with contextlib.ExitStack() as stack:

        def start(**how):
            node = Server(tmp_path, database=url, cores=2, drain_timeout=1, **how)
            stack.callback(node.close)
            return node.wait_until("Ready")

        old = [start(command=[tmp_path / "glowshop", "serve"]) for _ in range(2)]
        serving += old
        plan = helpers.release(old[0], ended(old[0], create(old[0], tiny(), name="Monday").run_id).run_id)
        long = [checkpointed(node, create(node, endless(), options(3000)).run_id) for node in old]
        traffic = stack.enter_context(ThreadPoolExecutor(1)).submit(keep_creating)
        stack.callback(over.set)

        for number, node in enumerate(old):
            serving[number] = start()
            enough = len(accepted) + 10
            wait_for(lambda enough=enough: len(accepted) >= enough)
            assert node.terminate() == 0
        over.set()
        traffic.result()

        new = serving[0]
        for before in long:
            checkpointed(new, before.run_id, attempt=2)
            assert helpers.stop(new, before.run_id).schedule.objective <= before.schedule.objective
        assert {ended(new, run_id).state for run_id in accepted} == {RUN_STATE_SUCCEEDED}
        assert {helpers.times_ended(run_id, *old, *serving) for run_id in accepted} == {1}
        assert helpers.released(new).name == "Monday"
        revision = new.stub.ReviseRun(ReviseRunRequest(run_id=plan.run_id, now=1)).run
        assert ended(new, revision.run_id).schedule.objective == 7
        assert not any("Traceback" in node.log for node in (*old, *serving))
        print(f"{len(accepted)} runs were accepted during the upgrade.")
