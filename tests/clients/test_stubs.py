"""The scripts that guard the API, run on a copy of the repository's protos."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tools import require_tool

ROOT = Path(__file__).parents[2]


@pytest.fixture
def repository(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for folder in ("protos", "scripts", "clients/python/glowshop/v1"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "buf.yaml", tmp_path)
    return tmp_path


def run(repository, command):
    return subprocess.run(command.split(), cwd=repository, capture_output=True, text=True)


def edit_instance(repository, old, new):
    proto = repository / "protos/glowshop/v1/instance.proto"
    proto.write_text(proto.read_text().replace(old, new, 1))


def test_stubs_are_stale_from_a_change_until_they_are_regenerated(repository):
    require_tool("bash")
    edit_instance(repository, "string name = 1;", "string name = 1; string plant = 900;")

    for _ in range(2):  # The check itself must not mend them.
        stale = run(repository, "scripts/generate-stubs --check python")
        assert stale.returncode == 1
        assert "stale" in stale.stderr

    assert run(repository, "scripts/generate-stubs python").returncode == 0
    assert run(repository, "scripts/generate-stubs --check python").returncode == 0


def test_a_new_field_is_compatible_but_a_renamed_one_breaks(repository):
    require_tool("bash")
    require_tool("git")
    identity = "-c user.name=test -c user.email=test@example.com -c commit.gpgsign=false"
    for command in ("git init", "git add .", f"git {identity} commit -m Release"):
        run(repository, command).check_returncode()

    edit_instance(repository, "string name = 1;", "string name = 1; string plant = 900;")
    assert run(repository, "scripts/check-breaking HEAD").returncode == 0

    edit_instance(repository, "string name = 1;", "string title = 1;")
    broken = run(repository, "scripts/check-breaking HEAD")
    assert broken.returncode != 0
    assert '"title"' in broken.stdout
