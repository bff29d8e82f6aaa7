"""A program written against the first release keeps working."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tools import require_tool

ROOT = Path(__file__).parents[2]
RELEASE = "099aaee"


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """The released client and its guide, from the repository's history."""
    command = [require_tool("git"), "archive", RELEASE, "clients/python", "docs/integration.md"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy of the repository lacks the history")
    folder = tmp_path_factory.mktemp("release")
    subprocess.run([require_tool("tar"), "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("client", ["released", "current"])
def test_the_released_guide_runs_against_this_server(server, release, client):
    guide = (release / "docs/integration.md").read_text(encoding="utf-8").replace("hall-2/", f"{client}/")
    program = "\n".join(re.findall(r"```python\n(.*?)```", guide, re.DOTALL))
    package = (release if client == "released" else ROOT) / "clients/python"
    environment = os.environ | {"GLOWSHOP_SERVER": server.address, "PYTHONPATH": str(package)}

    command = [sys.executable, "-c", f"{program}\nimport glowshop\nprint(glowshop.__file__)"]
    result = subprocess.run(command, env=environment, cwd=release, capture_output=True, text=True)

    assert result.returncode == 0, result.stderr
    assert "scrapped-last-year" in result.stdout
    assert str(package) in result.stdout
