"""Clients that create runs through any node, and remember what they were told."""

import itertools
import random
import threading

import grpc

from benchmarks.soak.deployment import Deployment
from glowshop.v1 import scheduler_service_pb2 as api
from glowshop.v1.run_pb2 import RUN_STATE_QUEUED, RUN_STATE_RUNNING
from tests.servers import Server
from tests.service.helpers import endless, options, tiny

_TIMEOUT = 3
_PAUSE = 0.4
_WORTH_A_RETRY = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.DEADLINE_EXCEEDED)


class Traffic:
    def __init__(self, deployment: Deployment, seed: int) -> None:
        self.accepted: list[str] = []
        self.wrong_answers: list[str] = []
        self._deployment = deployment
        self._numbers = random.Random(seed)
        self._serial = itertools.count()
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_creating, daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def new_request(self, seconds: float = 0) -> api.CreateRunRequest:
        """For a run that searches this long, or that ends at once."""
        instance, limits = (endless(), options(seconds)) if seconds else (tiny(), options())
        return api.CreateRunRequest(run_id=f"soak-{next(self._serial)}", instance=instance, options=limits)

    def offer(self, node: Server, request: api.CreateRunRequest) -> bool:
        """Whether the node accepted the run."""
        try:
            node.stub.CreateRun(request, timeout=_TIMEOUT)
        except grpc.RpcError as error:
            self._note(error)
            return False
        self.accepted.append(request.run_id)
        return True

    def unfinished(self, node: Server) -> set[str] | None:
        """The runs that have not ended, or None if the node cannot say."""
        request = api.ListRunsRequest(states=[RUN_STATE_QUEUED, RUN_STATE_RUNNING], page_size=1000)
        try:
            return {run.run_id for run in node.stub.ListRuns(request, timeout=_TIMEOUT).runs}
        except grpc.RpcError as error:
            self._note(error)
            return None

    def _keep_creating(self) -> None:
        request = self.new_request()
        while not self._closing.wait(_PAUSE):
            # A request that failed may have been stored all the same, so it is repeated under its id.
            if self.offer(self._numbers.choice(self._deployment.nodes), request):
                request = self.new_request()

    def _note(self, error: grpc.RpcError) -> None:
        if error.code() not in _WORTH_A_RETRY:
            self.wrong_answers.append(f"{error.code().name}: {error.details()}")
