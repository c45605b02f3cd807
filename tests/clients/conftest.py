from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pytest

import sample
from drivers import Client, Pycomm3, Pylogix
from server import Server, running


@pytest.fixture(scope="session")
def sample_file(tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("sample") / "sample.L5X"
    path.write_text(sample.l5x())
    return path


@pytest.fixture
def server(sample_file: Path) -> Iterator[Server]:
    """A new one for each test, so that none sees another's writes. A file may override it."""
    with running(sample_file) as server:
        yield server


@pytest.fixture(params=[Pycomm3, Pylogix], ids=["pycomm3", "pylogix"])
def client_class(request: pytest.FixtureRequest) -> type[Client]:
    chosen: type[Client] = request.param
    return chosen


@pytest.fixture
def client(client_class: type[Client], server: Server) -> Iterator[Client]:
    with closing(client_class(server)) as client:
        yield client


@pytest.fixture
def pycomm3(server: Server) -> Iterator[Pycomm3]:
    with closing(Pycomm3(server)) as client:
        yield client


@pytest.fixture
def pylogix(server: Server) -> Iterator[Pylogix]:
    with closing(Pylogix(server)) as client:
        yield client
