"""One function for each scenario. `scale` shrinks counts and durations for a smoke test."""

import asyncio
import contextlib
import math
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor

import grpc

from benchmarks.load.figures import Figure, megabytes, milliseconds, p99, workload
from glowshop.v1.instance_pb2 import Instance
from glowshop.v1.run_pb2 import RUN_STATE_SUCCEEDED
from glowshop.v1.scheduler_service_pb2 import WatchRunRequest
from glowshop.v1.scheduler_service_pb2_grpc import SchedulerServiceStub
from tests.servers import Server, wait_for
from tests.service.helpers import checkpointed, create, ended, get, options, solve, stop, watch

StartNode = Callable[..., Server]
"""Starts one more node on the scenario's database, with these settings."""


def burst(start: StartNode, scale: float) -> Iterator[Figure]:
    """Twenty clients queue short runs on two nodes at once, and fetch each from the other node."""
    nodes, instance, each = [start(cores=1), start(cores=1)], workload(), math.ceil(25 * scale)

    def client(number: int) -> int:
        ids = [create(nodes[number % 2], instance, options(0.02)).run_id for _ in range(each)]
        runs = [ended(nodes[1 - number % 2], run_id) for run_id in ids]
        return sum(run.state == RUN_STATE_SUCCEEDED and len(run.schedule.operations) > 0 for run in runs)

    began = time.monotonic()
    with ThreadPoolExecutor(20) as clients:
        succeeded = sum(clients.map(client, range(20)))
    seconds = time.monotonic() - began
    endings = sum(node.metric("glowshop_runs_finished_total") for node in nodes)
    yield Figure(f"Lost, of {20 * each} short runs from 20 clients", 20 * each - succeeded, "runs", 1)
    yield Figure("Ended more or less than once", abs(endings - 20 * each), "runs", 1)
    yield Figure("Throughput of two nodes", succeeded / seconds, "/s")


def dispatch(start: StartNode, scale: float) -> Iterator[Figure]:
    node, instance, waits = start(), workload(), []
    for number in range(math.ceil(40 * scale)):
        time.sleep(number * 0.013 % 0.05)  # Meet the queue's poll at every phase.
        called = time.time()
        run = ended(node, create(node, instance, options(0.01)).run_id)
        waits.append(run.start_time.ToMicroseconds() / 1000 - called * 1000)
    yield Figure(
        "Median dispatch, from calling CreateRun to the run's start", statistics.median(waits), "ms", 150
    )


def responsiveness(start: StartNode, scale: float) -> Iterator[Figure]:
    node = start()
    run_id = checkpointed(node, create(node, workload(), options(600, threads=0)).run_id).run_id
    assert node.metric("glowshop_cores_busy") == node.metric("glowshop_cores")
    gets, checks = [], []
    for _ in range(math.ceil(1000 * scale)):
        gets.append(milliseconds(lambda: get(node, run_id)))
        time.sleep(0.003)
        checks.append(milliseconds(node.is_serving))
        time.sleep(0.003)
    assert not get(node, run_id).HasField("end_time"), "the search ended early"
    stop(node, run_id)
    yield Figure("GetRun at p99 while all cores solve", p99(gets), "ms", 50)
    yield Figure("Health at p99 while all cores solve", p99(checks), "ms", 50)


def watchers(start: StartNode, scale: float) -> Iterator[Figure]:
    """The same search without and with an audience, which runs on the same cores as the node."""
    node, count = start(), math.ceil(200 * scale)

    async def rate(audience: int) -> float:
        async with contextlib.AsyncExitStack() as stack:
            own_connection = [("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0)]
            channels = [
                await stack.enter_async_context(grpc.aio.insecure_channel(node.address, own_connection))
                for _ in range(audience)
            ]
            await asyncio.gather(*(channel.channel_ready() for channel in channels))
            run_id = create(node, workload(), options(max(10 * scale, 0.5), threads=0)).run_id
            last_states = await asyncio.gather(*(follow(channel, run_id) for channel in channels))
        assert set(last_states) <= {RUN_STATE_SUCCEEDED}
        effort = wait_for(
            lambda: (run := get(node, run_id)).HasField("end_time") and run, interval=1
        ).schedule.effort
        return effort.evaluations / effort.elapsed.ToMicroseconds()

    async def follow(channel: grpc.aio.Channel, run_id: str) -> int:
        responses = SchedulerServiceStub(channel).WatchRun(WatchRunRequest(run_id=run_id), timeout=120)
        return [response.run.state async for response in responses][-1]

    # In this order, a drift in the machine's speed cancels out.
    alone, watched, watched_again, alone_again = (asyncio.run(rate(size)) for size in (0, count, count, 0))
    cost = 100 * (1 - (watched + watched_again) / (alone + alone_again))
    yield Figure(f"Search rate lost to {count} watchers of one run", cost, "%", 10)


def memory(start: StartNode, scale: float) -> Iterator[Figure]:
    node, instance, count = start(), workload(), math.ceil(1000 * scale)

    def after(solves: int) -> float:
        for seed in range(solves):
            list(solve(node, instance, options(0.01, threads=0, seed=seed)))
        return megabytes(node, "VmRSS")

    warm = after(count // 10)
    yield Figure("Memory of a warm node", warm, "MB")
    yield Figure(f"Growth over the next {count} solves", 100 * (after(count) / warm - 1), "%", 5)


def takeover(start: StartNode, scale: float) -> Iterator[Figure]:
    owner = start(cores=1)
    run_id = checkpointed(owner, create(owner, workload(), options(600)).run_id).run_id
    survivor = start(cores=1)
    owner.kill()
    killed = time.monotonic()
    next(run for run in watch(survivor, run_id) if run.attempts == 2)
    yield Figure("Takeover after kill -9", time.monotonic() - killed, "s", 30)
    stop(survivor, run_id)


def latency(node: Server, instance: Instance, seconds: float, repeats: int) -> Iterator[Figure]:
    """Solve as its caller sees it: each time counts from the start of the call, and the worst is given."""
    firsts, improvements, overruns = [], [], []
    for seed in range(repeats):
        began = time.monotonic()
        arrivals = [
            (time.monotonic() - began, response)
            for response in solve(node, instance, options(seconds, threads=0, seed=seed))
        ]
        (first_time, first), (last_time, _) = arrivals[0], arrivals[-1]
        better = (
            at for at, response in arrivals[:-1] if response.progress.objective < first.progress.objective
        )
        firsts.append(first_time * 1000)
        improvements.append(next(better, math.inf) * 1000)
        overruns.append((last_time - seconds) * 1000)
    # The small targets are set for a few hundred operations, the large ones for 50,000.
    small = sum(len(job.operations) for job in instance.jobs) <= 500
    yield Figure(f"{instance.name}: first progress", max(firsts), "ms", 100 if small else 3000)
    yield Figure(f"{instance.name}: first improvement", max(improvements), "ms", 30_000)
    yield Figure(
        f"{instance.name}: schedule after the {seconds:g} s limit", max(overruns), "ms", 100 if small else 500
    )
    yield Figure(f"{instance.name}: the node's peak memory", megabytes(node, "VmHWM"), "MB", 1000)
