"""Clients read and write every tag of the sample project."""

import math
import struct
import sys
from contextlib import closing

import pytest

from declarations import INTEGERS, Value, arbitrary, as_real, writable_parts
from drivers import Client, Pycomm3, Pylogix
from sample import INITIAL, MODULE_INPUT, SCOPES, SPARE, TAGS, TYPES
from server import Server

READABLE = {tag.name: INITIAL[tag.name] for tag in [*TAGS, *SPARE, MODULE_INPUT]}
NEW_VALUES = {
    part.name: arbitrary(part, TYPES, "written")
    for tag in [*TAGS, *SPARE, MODULE_INPUT]
    for part in writable_parts(tag, TYPES)
}


def assert_holds(client: Client, values: dict[str, Value]) -> None:
    for path, value in values.items():
        assert client.read(path, value) == value, path


def test_every_tag_has_its_initial_value(client: Client) -> None:
    assert_holds(client, READABLE)


@pytest.mark.parametrize("small_packets", [False, True], ids=["default", "small packets"])
def test_every_write_is_read_back(
    client_class: type[Client], server: Server, small_packets: bool
) -> None:
    with closing(client_class(server, small_packets=small_packets)) as client:
        # All writes come first, so that one that spills into a neighbour shows.
        for path, value in NEW_VALUES.items():
            client.write(path, value)
        assert_holds(client, NEW_VALUES)


def test_pylogix_reads_by_member_what_pycomm3_wrote_whole(
    pycomm3: Pycomm3, pylogix: Pylogix
) -> None:
    for path, value in NEW_VALUES.items():
        pycomm3.write(path, value)
    assert_holds(pylogix, NEW_VALUES)


def test_pycomm3_reads_and_writes_every_tag_in_one_call(pycomm3: Pycomm3) -> None:
    def read_all(values: dict[str, Value]) -> dict[str, Value]:
        replies = pycomm3.driver.read(*(Pycomm3.request(*entry) for entry in values.items()))
        return {path: reply.value for path, reply in zip(values, replies, strict=True)}

    assert read_all(READABLE) == READABLE
    writes = [(Pycomm3.request(path, value), value) for path, value in NEW_VALUES.items()]
    assert [reply for reply in pycomm3.driver.write(*writes) if reply.error] == []
    assert read_all(NEW_VALUES) == NEW_VALUES


def test_pylogix_reads_and_writes_many_tags_in_one_call(pylogix: Pylogix) -> None:
    names = [tag.name for tag in SPARE] + [name for name in NEW_VALUES if "One" in name] + ["Text"]
    assert [reply.Value for reply in pylogix.plc.Read(names)] == [INITIAL[name] for name in names]
    replies = pylogix.plc.Write([(name, NEW_VALUES[name]) for name in names])
    assert [reply.Status for reply in replies] == ["Success"] * len(names)
    assert [reply.Value for reply in pylogix.plc.Read(names)] == [NEW_VALUES[n] for n in names]


def test_pylogix_gets_a_long_structure_as_its_bytes(pylogix: Pylogix) -> None:
    history = INITIAL["History"]
    assert isinstance(history, dict)
    assert isinstance(history["Entries"], list)
    expected = struct.pack("<h2x1200i", history["Count"], *history["Entries"])
    assert pylogix.plc.Read("History").Value == expected


@pytest.mark.parametrize("scope", SCOPES)
def test_atomics_hold_their_limits(client: Client, scope: str) -> None:
    limits: dict[str, tuple[Value, ...]] = {
        **INTEGERS,
        "BOOL": (True, False),
        "REAL": (as_real(3.4028234e38), as_real(-1e-45), math.inf),
        "LREAL": (sys.float_info.max, -5e-324, -math.inf),
    }
    for type_name, values in limits.items():
        for value in values:
            client.write(f"{scope}One{type_name}", value)
            assert client.read(f"{scope}One{type_name}") == value, type_name


@pytest.mark.parametrize(("path", "capacity"), [("Text", 82), ("Short", 13)])
def test_strings_may_be_full_or_empty(client: Client, path: str, capacity: int) -> None:
    for text in ("x" * capacity, "$'\"\t<&", ""):
        client.write(path, text)
        assert client.read(path) == text
        assert client.read(f"{path}.LEN") == len(text)


def test_pylogix_cannot_write_a_custom_string_whole(pylogix: Pylogix) -> None:
    # It sends every structure with STRING's handle. It has no text for status 0xFF.
    assert pylogix.plc.Write("Short", "new").Status == "Unknown error 255"
    assert pylogix.read("Short") == INITIAL["Short"]
