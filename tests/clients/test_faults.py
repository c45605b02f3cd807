"""Clients go on working while a major fault has stopped the logic."""

from collections.abc import Iterator
from contextlib import closing

import pytest

from drivers import Client, Pycomm3
from server import REPOSITORY, Server, command, eventually, running

REMOTE_FAULTED = 0x3450


@pytest.fixture
def server() -> Iterator[Server]:
    with running(REPOSITORY / "tests/wire/fragile.L5K") as server:
        yield server


def test_tags_are_read_and_written_while_faulted(client: Client, server: Server) -> None:
    host = server.addresses["enip"]
    client.write("Index", 99)
    eventually(lambda: command("mode", host).stdout, "faulted\n")
    assert client.read("Index") == 99
    assert client.read("Table", [0] * 4) == [10, 11, 12, 13]

    with closing(Pycomm3(server)) as newcomer:
        assert newcomer.driver.info["status"] == REMOTE_FAULTED.to_bytes(2, "little")
        assert newcomer.read("Picked") == 10

    client.write("Index", 3)
    assert command("faults", host, "--clear").returncode == 0
    assert command("mode", host, "run").stdout == "run\n"
    eventually(lambda: client.read("Picked"), 13)
