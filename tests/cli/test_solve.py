import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.cli.instances import ONE_JOB, endless, write_instance

pytestmark = pytest.mark.usefixtures("warm_kernels")


def start(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, "-m", "glowshop_service", *arguments],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background of a shell would otherwise pass on that it ignores Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def interrupt_after(process, words):
    try:
        assert any(words in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        return process.communicate(timeout=60)
    finally:
        process.kill()


def test_solves_an_example_by_name_and_writes_each_output(glowshop):
    result = glowshop("solve cell.json --iteration-limit 2 -o plan.json -o plan.CSV -o gantt.png")

    assert "8 jobs, 24 operations, 3 machines" in result.stderr
    assert "best" in result.stderr
    assert result.stdout.startswith("Objective")
    assert len(json.loads(Path("plan.json").read_text())["operations"]) == 24
    assert len(Path("plan.CSV").read_text().splitlines()) == 25
    assert Path("gantt.png").read_bytes().startswith(b"\x89PNG")
    glowshop("check cell.json plan.json")


def test_a_file_wins_over_the_example_of_its_name(glowshop):
    write_instance("cell.json", ONE_JOB)

    assert "1 job, 1 operation, 1 machine" in glowshop("solve cell.json --iteration-limit 1").stderr


def test_flags_reach_the_search(glowshop):
    write_instance("shop.json", endless())
    glowshop(
        "solve shop.json --algorithm paper --seed 7 --threads 1 --iteration-limit 3 --swarm size=6 -o a.json"
    )

    effort = json.loads(Path("a.json").read_text())["effort"]
    assert effort | {"algorithm": "ALGORITHM_PAPER", "seed": 7, "threads": 1, "iterations": "3"} == effort


def test_solves_on_a_server(glowshop, server):
    write_instance("job.json", ONE_JOB)

    result = glowshop(f"solve job.json --server {server.address} --time-limit 0.2")

    assert "Objective   3.5\n" in result.stdout
    assert "1 late: A by 5" in result.stdout


def test_names_are_printed_as_text(glowshop):
    job = ONE_JOB["jobs"][0] | {"id": "[bold]:smile:"}
    write_instance("job.json", ONE_JOB | {"name": "\x1b[2J", "jobs": [job]})

    result = glowshop("solve job.json --iteration-limit 1")

    assert "[bold]:smile: by 5" in result.stdout
    assert "\x1b" not in result.output


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("missing.json", "Cannot read missing.json"),
        ("job.json --time-limit 0", "--time-limit"),
        ("job.json --time-limit nan", "--time-limit"),
        ("job.json --threads -1", "--threads"),
        ("job.json --algorithm best", "hybrid"),
        ("job.json --swarm colour=3", "luciferin_decay"),
        ("job.json --swarm size=1", "size"),
        ("job.json -o plan.pdf", ".xlsx"),
        ("job.json -o nowhere/plan.json", "no folder nowhere"),
        ("job.json -o ./job.json", "overwrite the input"),
        ("job.json --client-cert job.json", "its key"),
        ("job.json --seed 4294967296", "'--seed': must be from 0 to 4294967295"),
    ],
)
def test_bad_arguments_are_refused(glowshop, line, words):
    write_instance("job.json", ONE_JOB)

    assert words in glowshop(f"solve {line}", status=2).stderr
    assert json.loads(Path("job.json").read_text()) == ONE_JOB


def test_a_bad_instance_is_refused_with_the_names_at_fault(glowshop):
    write_instance("job.json", ONE_JOB | {"machines": [{"id": "lathe"}]})

    message = glowshop("solve job.json", status=2).stderr

    assert "jobs[0].operations[0]" in message
    assert "saw" in message


def test_none_found_has_its_own_exit_status(glowshop):
    # Any two pins can be reached, but not all three; only a search shows that.
    def job(name):
        cut = {"id": "cut", "modes": [{"machine": saw, "duration": 3} for saw in ("saw", "shear")]}
        pack = {
            "id": "pack",
            "modes": [{"machine": name, "duration": 1}],
            "pinned": {"machine": name, "start": 5},
        }
        return {"id": name, "operations": [cut, pack]}

    machines = [{"id": name} for name in ("saw", "shear", *"ABC")]
    write_instance("pins.json", {"machines": machines, "jobs": [job(name) for name in "ABC"]})

    assert glowshop("solve pins.json --time-limit 0.1", status=3).stdout == ""


def test_a_missing_server_is_a_failure_and_not_bad_input(glowshop):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        result = glowshop(f"solve cell.json --server 127.0.0.1:{unused.getsockname()[1]}", status=1)

    assert "glowshop serve" in result.stderr


def test_a_proxy_in_the_environment_is_not_used_for_the_embedded_server(glowshop, monkeypatch):
    monkeypatch.setenv("no_grpc_proxy", "proxied.example")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        monkeypatch.setenv("grpc_proxy", f"http://127.0.0.1:{unused.getsockname()[1]}")

        assert "Objective" in glowshop("solve cell.json --iteration-limit 1").stdout


def test_a_failed_write_loses_nothing(glowshop, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    Path("plan.csv").symlink_to("unplugged-drive/plan.csv")

    result = glowshop("solve cell.json --iteration-limit 1 -o plan.csv -o plan.json", status=1)

    [rescued] = tmp_path.glob("schedule-*.json")
    assert rescued.name in result.stderr
    assert rescued.read_bytes() == Path("plan.json").read_bytes()


@pytest.mark.parametrize("remote", [False, True])
def test_ctrl_c_keeps_the_best_schedule(glowshop, server, remote):
    write_instance("shop.json", endless())
    address = server.address if remote else ""
    process = start("solve", "shop.json", "--time-limit=200", "-o", "plan.json", GLOWSHOP_SERVER=address)

    summary, errors = interrupt_after(process, "best")

    assert process.returncode == 0, errors
    assert "was stopped" in summary
    glowshop("check shop.json plan.json")


def test_says_when_kernels_compile_and_can_be_interrupted_there(tmp_path):
    process = start("solve", "cell.json", GLOWSHOP_CACHE_DIR=str(tmp_path))

    _, errors = interrupt_after(process, "Compiling")

    assert process.returncode == -signal.SIGINT, errors
    assert "Traceback" not in errors


def test_a_solve_loads_no_library_that_it_does_not_need():
    process = start("solve", "cell.json", "--iteration-limit=1", PYTHONPROFILEIMPORTTIME="1")

    loaded = {line.rpartition("|")[2].strip() for line in process.communicate()[1].splitlines()}

    assert process.returncode == 0
    assert "numba" in loaded
    assert not loaded & {"dbos", "matplotlib", "openpyxl", "pydantic", "sqlalchemy", "uvicorn"}
