"""Earlier releases, from the repository's history."""

import subprocess
from pathlib import Path

import pytest

from tests.tools import require_tool

RELEASES = ["099aaee", "5809314", "fca6c76", "be9a60f"]


def check_out(commit, folder, *paths):
    """Put a release's files, or only these, into a folder."""
    command = [require_tool("git"), "archive", commit, *paths]
    archive = subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True)
    if archive.returncode:
        pytest.skip("this copy of the repository lacks the history")
    subprocess.run([require_tool("tar"), "-x"], input=archive.stdout, cwd=folder, check=True)
