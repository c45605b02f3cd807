"""libplctag browses, reads and writes."""

import struct
from collections.abc import Iterator

import pytest

from declarations import Value, arbitrary
from drivers import Pycomm3
from libplctag import Libplctag, PlcTagError
from sample import ALIASES, INITIAL, MODULE_INPUT, PROGRAM, SPARE, SPECIAL, TAGS, TYPES
from server import Server

# The letters of Python's `struct`.
FORMATS = {"SINT": "b", "INT": "h", "DINT": "i", "LINT": "q", "REAL": "f", "LREAL": "d"}
NUMERIC = [tag for tag in TAGS if tag.type in FORMATS and tag.name.split(".")[-1] != "Gauge"]


@pytest.fixture
def plc(server: Server) -> Libplctag:
    return Libplctag(server)


def packed(type_name: str, value: Value) -> bytes:
    elements = value if isinstance(value, list) else [value]
    return struct.pack(f"<{len(elements)}{FORMATS[type_name]}", *elements)


def symbols(plc: Libplctag, scope: str) -> Iterator[tuple[str, int]]:
    """The name and the type word of each symbol."""
    header = struct.Struct("<4xH14xH")
    listing = plc.read(f"{scope}@tags")
    while listing:
        type_word, length = header.unpack_from(listing)
        end = header.size + length
        yield scope + listing[header.size : end].decode(), type_word
        listing = listing[end:]


def test_both_scopes_are_listed(plc: Libplctag) -> None:
    listed = {name for scope in ("", PROGRAM) for name, _ in symbols(plc, scope)}
    tags = {tag.name for tag in [*TAGS, *SPECIAL, *SPARE, *ALIASES, MODULE_INPUT]}
    assert listed == tags | {"Program:Line", "Task:Cycle", f"{PROGRAM}Routine:Main"}


def test_a_type_is_described(plc: Libplctag) -> None:
    template = dict(symbols(plc, ""))["Filler"] & 0x0FFF
    description = plc.read(f"@udt/{template}")
    header = struct.Struct("<6xIH2x")
    size, members = header.unpack_from(description)
    name, *names = description[header.size + 8 * members :].rstrip(b"\0").decode().split("\0")
    assert size == len(plc.read("Filler"))
    assert name.startswith("Station;")
    assert names == [member.name for member in TYPES["Station"]]


def test_numbers_and_arrays_are_read(plc: Libplctag) -> None:
    for tag in NUMERIC:
        assert plc.read(tag.name, tag.length) == packed(tag.type, INITIAL[tag.name]), tag.name


def test_numbers_and_arrays_are_written(plc: Libplctag, pycomm3: Pycomm3) -> None:
    for tag in NUMERIC:
        value = arbitrary(tag, TYPES, "written")
        plc.write(tag.name, packed(tag.type, value), tag.length)
        assert pycomm3.read(tag.name, value) == value, tag.name


@pytest.mark.parametrize(("name", "count"), [("Text", 1), ("History", 1), ("Stations", 16)])
def test_structures_are_copied_whole(
    plc: Libplctag, pycomm3: Pycomm3, name: str, count: int
) -> None:
    plc.write(name, plc.read(PROGRAM + name, count), count)
    assert pycomm3.read(name, INITIAL[name]) == INITIAL[PROGRAM + name]


def test_a_bit_is_written_alone(plc: Libplctag, pycomm3: Pycomm3) -> None:
    pycomm3.write("OneDINT", 0b0110)
    plc.write_bit("OneDINT.0", True)
    plc.write_bit("OneDINT.2", False)
    assert pycomm3.read("OneDINT") == 0b0011


def test_a_tag_is_read_without_a_connection(server: Server) -> None:
    # In this mode 2.6.3 rejects every reply to a write, and misreads data that starts with 0x8A.
    plc = Libplctag(server, "plc=ControlLogix&use_connected_msg=0")
    assert plc.read("ManyDINT", 5) == packed("DINT", INITIAL["ManyDINT"])


def test_refusals_are_understood(plc: Libplctag) -> None:
    with pytest.raises(PlcTagError, match="NOT_FOUND"):
        plc.read("Missing")
    with pytest.raises(PlcTagError, match="OUT_OF_BOUNDS"):
        plc.read("ManyDINT", 6)
