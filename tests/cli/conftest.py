import os
import shlex

import pytest
from click.testing import CliRunner

from glowshop_service.cli import main


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Each test starts outside the checkout, and away from any server that the developer uses."""
    monkeypatch.chdir(tmp_path)
    for name in [
        name for name in os.environ if name.startswith("GLOWSHOP_") and name != "GLOWSHOP_CACHE_DIR"
    ]:
        monkeypatch.delenv(name)


@pytest.fixture
def glowshop():
    """Runs a command line in this process and checks its exit status."""

    def run(line, status=0):
        result = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
