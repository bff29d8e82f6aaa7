"""Fixtures that any test may use."""

import pytest

import glowshop_solver
from tests.postgres import running_postgres
from tests.servers import running_server


@pytest.fixture(scope="session")
def warm_kernels():
    """Compiles the kernels once, so that every server process finds them in the cache."""
    if not glowshop_solver.kernels_are_cached():
        glowshop_solver.warm_up()


@pytest.fixture(scope="session")
def server(warm_kernels, tmp_path_factory):
    """A real server on SQLite, without tokens. It is shared: leave no run unfinished."""
    with running_server(tmp_path_factory.mktemp("server"), cores=2) as server:
        yield server


@pytest.fixture(scope="session")
def postgres():
    with running_postgres() as postgres:
        yield postgres
