"""Programs that some tests need and that a developer's machine may lack."""

import os
import shutil

import pytest


def missing(reason):
    """Skip the test, except in CI, where everything must run."""
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(reason)
    pytest.skip(reason)


def require_tool(name, path=None):
    """The program's full path."""
    return shutil.which(name, path=path) or missing(f"{name} is not installed")
