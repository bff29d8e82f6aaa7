"""The options' checks and defaults."""

import math
import os

import pytest

from glowshop.v1.search_pb2 import SolveOptions
from glowshop_solver import InvalidInputError, default_threads, solve, validate
from glowshop_solver.search import settings
from tests.support.instances import job, shop

INSTANCE = shop(job("A", {"M": 1}))


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("time_limit", {}),
        ("time_limit", {"seconds": -1}),
        ("threads", -1),
        ("threads", 257),
        ("iteration_limit", -1),
        ("stagnation_limit", -1),
        ("target_objective", math.nan),
        ("target_objective", math.inf),
        ("algorithm", 99),
        ("start_policy", 99),
        ("swarm.size", 1),
        ("swarm.size", 1001),
        ("swarm.luciferin_decay", 1.1),
        ("swarm.luciferin_gain", -1),
        ("swarm.initial_luciferin", math.inf),
        ("swarm.radius_gain", math.nan),
        ("swarm.desired_neighbors", -1),
        ("swarm.sensor_range", 2),
        ("swarm.min_step", 0),
        ("swarm.max_step", 2),
        ("swarm.step_renewal", -0.1),
    ],
)
def test_a_bad_option_is_refused_by_name(field, value):
    group, _, name = field.rpartition(".")
    options = SolveOptions(**({group: {name: value}} if group else {name: value}))

    with pytest.raises(InvalidInputError) as refusal:
        solve(INSTANCE, options)

    assert [violation.field for violation in refusal.value.violations] == [f"options.{field}"]
    assert refusal.value.violations == validate(INSTANCE, options)


def test_the_least_step_may_not_exceed_the_greatest():
    (violation,) = validate(INSTANCE, SolveOptions(swarm={"min_step": 0.5, "max_step": 0.4}))

    assert violation.description == "swarm.min_step must not exceed max_step"


def test_a_swarm_too_large_for_the_instance_is_refused():
    large = shop(job("A", *[{"M": 1}] * 10_001))

    (violation,) = settings.validate_options(SolveOptions(swarm={"size": 1000}), large)

    assert "at most 999" in violation.description


def test_faults_of_the_instance_and_of_the_options_are_reported_together():
    with pytest.raises(InvalidInputError) as refusal:
        solve(shop(job("A", {"M": -1})), SolveOptions(threads=-1))

    assert [violation.field[:4] for violation in refusal.value.violations] == ["jobs", "opti"]


def test_an_explicit_zero_is_not_replaced_by_the_default():
    swarm = settings.with_defaults(SolveOptions(swarm={"luciferin_decay": 0})).swarm

    assert (swarm.luciferin_decay, swarm.luciferin_gain) == (0, 0.6)


@pytest.mark.parametrize(
    ("fields", "seconds"),
    [
        ({}, 10),
        ({"stagnation_limit": 5}, 10),
        ({"iteration_limit": 5}, math.inf),
        ({"iteration_limit": 5, "time_limit": {"seconds": 1, "nanos": 500_000_000}}, 1.5),
    ],
)
def test_only_an_iteration_limit_lifts_the_default_time_limit(fields, seconds):
    assert settings.seconds_allowed(SolveOptions(**fields)) == seconds


def version_1(folder, quota):
    return {f"cpu/{folder}cpu.cfs_quota_us": f"{quota}\n", f"cpu/{folder}cpu.cfs_period_us": "100000\n"}


SERVICE = "0::/plant.slice/glowshop.service\n"


@pytest.mark.parametrize(
    ("membership", "files", "threads"),
    [
        (None, {}, 8),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 8),
        ("0::/\n", {"cpu.max": "250000 100000\n"}, 2),
        ("0::/\n", {"cpu.max": "50000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "6400000 100000\n"}, 8),
        (None, {"cpu.max": ""}, 8),
        (None, version_1("", 300000), 3),
        ("1:cpu:/\n", version_1("", -1), 8),
        ("2:cpu,cpuacct:/docker/1f\n", version_1("", 300000), 3),
        ("3:cpuset:/b\n2:cpuacct,cpu:/a\n0::/\n", version_1("a/", 300000) | version_1("b/", 100000), 3),
        (SERVICE, {"plant.slice/glowshop.service/cpu.max": "400000 100000\n"}, 4),
        (SERVICE, {"plant.slice/other.service/cpu.max": "400000 100000\n"}, 8),
        (
            SERVICE,
            {"plant.slice/glowshop.service/cpu.max": "400000 100000\n", "plant.slice/cpu.max": "2000 1000\n"},
            2,
        ),
    ],
)
def test_the_default_threads_respect_the_cpu_quota(membership, files, threads, tmp_path, monkeypatch):
    files = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (files | ({"proc/self/cgroup": membership} if membership else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    read_quota = settings._cpu_quota
    monkeypatch.setattr(settings, "_cpu_quota", lambda _: read_quota(tmp_path))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)

    assert default_threads() == threads
