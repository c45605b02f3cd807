"""rust-ethernet-ip reads and writes. Its Python package cannot browse."""

from collections.abc import Iterator

import pytest
from rust_ethernet_ip import BatchWriteItem, Client, PlcOperationError, RoutePath

from declarations import ATOMICS, arbitrary, as_real
from drivers import Pycomm3
from sample import INITIAL, SPARE, TAGS, TYPES
from server import HOST, Server

SCALARS = [tag for tag in TAGS if tag.type in [*ATOMICS, "STRING"] and not tag.dimensions]


@pytest.fixture(params=[None, RoutePath(slots=[0])], ids=["direct", "routed"])
def plc(request: pytest.FixtureRequest, server: Server) -> Iterator[Client]:
    with Client(f"{HOST}:{server.port('enip')}", route_path=request.param) as client:
        yield client


def test_atomics_and_strings_are_read(plc: Client) -> None:
    for tag in SCALARS:
        value = plc.read_tag(tag.name)
        # A REAL passes through decimal text inside the client.
        assert (as_real(value) if tag.type == "REAL" else value) == INITIAL[tag.name], tag.name


def test_atomics_and_strings_are_written(plc: Client, pycomm3: Pycomm3) -> None:
    for tag in SCALARS:
        if not tag.name.endswith("Gauge"):
            value = arbitrary(tag, TYPES, "written")
            plc.write_tag(tag.name, value, value_type=tag.type)
            assert pycomm3.read(tag.name) == value, tag.name


def test_parts_of_tags_are_written_and_read(plc: Client, pycomm3: Pycomm3) -> None:
    parts = {"LongDints[2999]": 7, "Cube[1,2,3]": 8, "Stations[3].Inlet.Flow": 1.5}
    for path, value in parts.items():
        plc.write_tag(path, value)
        assert (pycomm3.read(path), plc.read_tag(path)) == (value, value), path


def test_many_tags_go_in_one_call(plc: Client) -> None:
    values = {tag.name: number for number, tag in enumerate(SPARE[:100])}
    results = plc.write_tags([BatchWriteItem(name, value, "INT") for name, value in values.items()])
    assert [result.error for result in results.values()] == [None] * len(values)
    assert plc.read_tags(list(values)) == values


def test_it_goes_on_after_a_refusal(plc: Client) -> None:
    with pytest.raises(PlcOperationError):
        plc.write_tag("Gauge", 1)
    assert plc.read_tag("Gauge") == INITIAL["Gauge"]
