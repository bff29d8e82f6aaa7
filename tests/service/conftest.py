import pytest

from tests.postgres import running_postgres
from tests.servers import Server, running_server


@pytest.fixture(scope="module")
def postgres_server(warm_kernels, postgres, tmp_path_factory):
    """Like `server`, on PostgreSQL."""
    with running_server(tmp_path_factory.mktemp("node"), database=postgres.new_url(), cores=2) as server:
        yield server


@pytest.fixture(scope="session")
def fragile_postgres():
    """A cluster that no shared server uses, so a test may crash it. Leave it running."""
    with running_postgres() as postgres:
        yield postgres


@pytest.fixture(params=["server", "postgres_server"], ids=["sqlite", "postgres"])
def node(request):
    """A shared server on each kind of database."""
    return request.getfixturevalue(request.param)


@pytest.fixture
def start(warm_kernels, tmp_path):
    """Starts nodes on one database, and returns each when it is ready."""
    nodes = []

    def start(until="Ready", **settings):
        nodes.append(Server(tmp_path, **{"cores": 1, **settings}))
        return nodes[-1].wait_until(until)

    yield start
    for node in nodes:
        node.close()
