"""SolveOptions, checked and with their defaults filled in."""

import contextlib
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path

from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.schedule_pb2 import ALGORITHM_HYBRID, Algorithm
from glowshop.v1.scheduler_service_pb2 import Violation
from glowshop.v1.search_pb2 import SolveOptions, StartPolicy, SwarmOptions

DEFAULT_SECONDS = 10.0
MAX_THREADS = 256
# The swarm keeps a few arrays for each glowworm and operation.
MAX_SWARM_CELLS = 10_000_000

_SWARM_DEFAULTS = SwarmOptions(
    luciferin_decay=0.4,
    luciferin_gain=0.6,
    initial_luciferin=5,
    radius_gain=0.08,
    desired_neighbors=5,
    sensor_range=1,
    min_step=0.02,
    max_step=1,
    step_renewal=0.2,
)
_SWARM_RANGES = {
    "size": (2, 1000),
    "luciferin_decay": (0, 1),
    "luciferin_gain": (0, 1000),
    "initial_luciferin": (0, 1000),
    "radius_gain": (0, 1),
    "desired_neighbors": (0, 1000),
    "sensor_range": (0, 1),
    "min_step": (0.001, 1),
    "max_step": (0.001, 1),
    "step_renewal": (0, 1),
}


def default_threads() -> int:
    """The cores that this process may use, within the CPU quota of its container or service."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, int(min(cores, _cpu_quota(Path("/")), MAX_THREADS)))


def _cpu_quota(root: Path) -> float:
    """The least quota of this process's cgroup and of those above it."""
    quotas = [math.inf]
    for folder in _cgroup_folders(root):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with contextlib.suppress(OSError, ValueError):  # No such file, or no quota.
                quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                if quota > 0:
                    quotas.append(quota / period)
    return min(quotas)


def _cgroup_folders(root: Path) -> Iterator[Path]:
    try:
        memberships = (root / "proc/self/cgroup").read_text(errors="replace")
    except OSError:
        memberships = ""
    # Version 2 has one tree and names no controller; version 1 has a tree for each.
    for tree, controllers in (("", ""), ("cpu", r"[^:\n]*\bcpu\b[^:\n]*")):
        member = re.search(rf"^\d+:{controllers}:/(.*)", memberships, re.MULTILINE)
        own = Path(member[1] if member else "")
        # A container may be told its place on the host, and yet see its own cgroup as the root.
        for group in (own, *own.parents):
            yield root / "sys/fs/cgroup" / tree / group


def with_defaults(options: SolveOptions) -> SolveOptions:
    """A copy with every default filled in, except the swarm's size, which each algorithm chooses."""
    full = SolveOptions(swarm=_SWARM_DEFAULTS, algorithm=ALGORITHM_HYBRID)
    full.MergeFrom(options)
    full.threads = full.threads or default_threads()
    return full


def seconds_allowed(options: SolveOptions) -> float:
    if options.HasField("time_limit"):
        return options.time_limit.seconds + options.time_limit.nanos / 1e9
    return math.inf if options.iteration_limit else DEFAULT_SECONDS


def validate_options(options: SolveOptions, instance: Instance) -> list[Violation]:
    operation_count = sum(len(job.operations) for job in instance.jobs)
    return [
        Violation(field=f"options.{field}", description=f"{field} {fault}")
        for field, fault in _faults(with_defaults(options), operation_count)
    ]


def _faults(options: SolveOptions, operation_count: int) -> Iterator[tuple[str, str]]:
    if seconds_allowed(options) <= 0:
        yield "time_limit", "must be positive"
    if not 0 < options.threads <= MAX_THREADS:
        yield "threads", f"must be from 0 to {MAX_THREADS}, not {options.threads}"
    for field in ("iteration_limit", "stagnation_limit"):
        if getattr(options, field) < 0:
            yield field, "must not be negative"
    if not math.isfinite(options.target_objective):
        yield "target_objective", "must be a finite number"
    for field, known in (("algorithm", Algorithm.values()), ("start_policy", StartPolicy.values())):
        if getattr(options, field) not in known:
            yield field, f"has the unknown value {getattr(options, field)}"

    swarm = options.swarm
    for parameter, value in swarm.ListFields():
        least, most = _SWARM_RANGES[parameter.name]
        if not least <= value <= most:
            yield f"swarm.{parameter.name}", f"must be from {least} to {most}, not {value}"
    if swarm.min_step > swarm.max_step:
        yield "swarm.min_step", "must not exceed max_step"
    if swarm.size * operation_count > MAX_SWARM_CELLS:
        yield "swarm.size", f"must be at most {MAX_SWARM_CELLS // operation_count} for this many operations"
