"""Builds a small instance, streams the search's progress and prints the schedule."""

import os
import sys

from google.protobuf.duration_pb2 import Duration

from glowshop.client import Client, GlowshopError, Tls
from glowshop.v1.instance_pb2 import Instance, Job, Machine, Mode, Operation
from glowshop.v1.search_pb2 import Progress, SolveOptions


def operation(id: str, **durations: int) -> Operation:
    return Operation(id=id, modes=[Mode(machine=name, duration=time) for name, time in durations.items()])


def show(progress: Progress) -> None:
    print(f"iteration {progress.iteration}: cost {progress.objective:.2f}", file=sys.stderr)


instance = Instance(
    name="two-orders",
    machines=[Machine(id="saw"), Machine(id="mill")],
    jobs=[
        Job(id="WO-1", due=80, operations=[operation("10", saw=50, mill=70), operation("20", mill=30)]),
        Job(id="WO-2", due=60, operations=[operation("10", mill=40)]),
    ],
)

address = os.environ.get("GLOWSHOP_SERVER", "localhost:50051")
ca = os.environ.get("GLOWSHOP_TLS_CA")
with Client(address, token=os.environ.get("GLOWSHOP_TOKEN"), tls=Tls(ca) if ca else None) as client:
    try:
        schedule = client.solve(instance, SolveOptions(time_limit=Duration(seconds=1)), on_progress=show)
    except GlowshopError as error:
        sys.exit(str(error))

print(f"cost {schedule.objective:.2f}")
for placed in schedule.operations:
    print(placed.job, placed.operation, placed.machine, placed.start, placed.end)
