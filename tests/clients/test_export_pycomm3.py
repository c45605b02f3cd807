"""Both clients on pycomm3.L5X, the export that pycomm3's author tests real hardware with."""

from collections.abc import Iterator
from contextlib import closing

import pytest

from declarations import Declaration, arbitrary, writable_parts
from drivers import Client
from exports import Export
from server import Server, running


@pytest.fixture(scope="module")
def export() -> Export:
    return Export("ottowayi--pycomm3/pycomm3.L5X")


@pytest.fixture
def server(export: Export) -> Iterator[Server]:
    with running(export.path) as server:
        yield server


@pytest.fixture
def free_tags(export: Export) -> list[Declaration]:
    """Those that no running logic writes."""
    tags = [tag for tag in export.tags if tag.name.rpartition(".")[2].startswith("write_")]
    assert len(tags) == 106
    return tags


def test_every_tag_is_listed(client: Client, export: Export) -> None:
    assert len(export.tags) == 109 + 115
    assert client.tag_types() == {
        tag.name: "DWORD" if tag.type == "BOOL" and tag.dimensions else tag.type
        for tag in export.tags
    }


def test_every_tag_holds_what_the_real_controller_held(client: Client, export: Export) -> None:
    # The export was saved after its logic had run, so running it again must change nothing.
    for tag in export.tags:
        saved = export.saved_value(tag)
        if tag.type == "CONTROL":
            # Each FAL starts and resets on alternate scans, so only its length stands still.
            assert isinstance(saved, dict)
            saved = {"LEN": saved["LEN"]}
        if tag.name.endswith(("read_bool_ary1", "read_prog_bool_ary1")):
            # Saved in mid-scan, after these were cleared and before they were set again.
            assert isinstance(saved, list)
            saved[45] = saved[60] = True
        value = client.read(tag.name, saved)
        if isinstance(value, dict) and isinstance(saved, dict):
            # The saved form of an Add-On Instruction leaves out its local tags.
            value = {member: value[member] for member in saved}
        assert value == saved, tag.name


# Nothing in this export is longer than a packet of the default size.
@pytest.mark.parametrize("small_packets", [False, True], ids=["default", "small packets"])
def test_every_write_is_read_back(
    client_class: type[Client],
    server: Server,
    export: Export,
    free_tags: list[Declaration],
    small_packets: bool,
) -> None:
    parts = [part for tag in free_tags for part in writable_parts(tag, export.types)]
    values = {part.name: arbitrary(part, export.types, "written") for part in parts}
    with closing(client_class(server, small_packets=small_packets)) as client:
        for path, value in values.items():
            client.write(path, value)
        for path, value in values.items():
            assert client.read(path, value) == value, path


def test_bits_of_integers(client: Client, free_tags: list[Declaration]) -> None:
    tags = [tag for tag in free_tags if tag.type in ("SINT", "INT", "DINT") and not tag.dimensions]
    assert tags
    for tag in tags:
        client.write(tag.name, 0b0101)
        client.write(f"{tag.name}.6", True)
        client.write(f"{tag.name}.0", False)
        assert client.read(tag.name) == 0b100_0100, tag.name
        assert [client.read(f"{tag.name}.{bit}") for bit in (0, 2, 6)] == [False, True, True]


def test_elements_of_bool_arrays(client: Client, free_tags: list[Declaration]) -> None:
    tags = [tag for tag in free_tags if tag.type == "BOOL" and tag.dimensions]
    assert tags
    for tag in tags:
        chosen = (0, 31, 32, tag.length - 1)
        client.write(tag.name, [False] * tag.length)
        for index in chosen:
            client.write(f"{tag.name}[{index}]", True)
        expected = [index in chosen for index in range(tag.length)]
        assert client.read(tag.name, [*expected]) == expected
