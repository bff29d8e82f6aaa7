"""What the scenarios measure, and the means that they share."""

import math
import random
import re
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from glowshop.v1.instance_pb2 import Instance, Machine, Mode
from tests.servers import Server


class Figure(NamedTuple):
    name: str
    value: float
    unit: str
    below: float | None = None
    """The target, if there is one."""

    @property
    def missed(self) -> bool:
        return self.below is not None and not self.value < self.below

    def __str__(self) -> str:
        target = (
            ""
            if self.below is None
            else f"< {self.below:g} {self.unit}  {'MISSED' if self.missed else 'met'}"
        )
        return f"{self.name:<62}{self.value:>9.1f} {self.unit:<5} {target}".rstrip()


def workload() -> Instance:
    """A flexible shop of 20 jobs and 300 operations whose search only a limit ends."""
    numbers = random.Random(1)
    machines = [f"M{number}" for number in range(1, 16)]
    instance = Instance(name="load", machines=[Machine(id=name) for name in machines])
    for number in range(1, 21):
        job = instance.jobs.add(id=f"J{number}")
        for step in range(1, 16):
            modes = [
                Mode(machine=name, duration=numbers.randint(5, 99)) for name in numbers.sample(machines, 2)
            ]
            job.operations.add(id=f"O{step}", modes=modes)
    return instance


def milliseconds(call: Callable[[], object]) -> float:
    began = time.perf_counter()
    call()
    return (time.perf_counter() - began) * 1000


def p99(values: Sequence[float]) -> float:
    return sorted(values)[math.ceil(0.99 * len(values)) - 1]


def megabytes(server: Server, field: str) -> float:
    """VmRSS, or its peak VmHWM, as Linux reports it."""
    status = Path(f"/proc/{server.process.pid}/status").read_text()
    return int(re.findall(rf"{field}:\s+(\d+) kB", status)[0]) * 1024 / 1e6
