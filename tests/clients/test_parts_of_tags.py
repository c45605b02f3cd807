"""Clients reach bits, elements and members, and change nothing around them."""

import copy
from typing import Any

import pytest

from declarations import Value
from drivers import Client, Pylogix
from sample import INITIAL, PROGRAM, SCOPES

each_scope = pytest.mark.parametrize("scope", SCOPES, ids=["controller", "program"])


def initial(name: str) -> Any:
    return copy.deepcopy(INITIAL[name])


@each_scope
def test_bits_of_integers(client: Client, scope: str) -> None:
    for name, width in {"OneSINT": 8, "OneINT": 16, "OneDINT": 32, "OneLINT": 64}.items():
        path = scope + name
        expected = initial(path)
        for bit in (0, 5, width - 2, width - 1):
            was_set = bool(expected >> bit & 1)
            assert client.read(f"{path}.{bit}") == was_set
            client.write(f"{path}.{bit}", not was_set)
            expected ^= (-1 if bit == width - 1 else 1) << bit
            assert client.read(path) == expected, f"{path}.{bit}"


@each_scope
def test_elements_of_a_bool_array(client: Client, scope: str) -> None:
    path = f"{scope}Flags"
    expected = initial(path)
    for index in (0, 31, 32, 70, 95):
        assert client.read(f"{path}[{index}]") == expected[index]
        expected[index] = not expected[index]
        client.write(f"{path}[{index}]", expected[index])
        assert client.read(path, expected) == expected
    assert client.read(f"{path}[20]", expected[20:70]) == expected[20:70]


@each_scope
def test_runs_of_elements(client: Client, scope: str) -> None:
    # The last index moves fastest, and a run goes on across rows.
    runs = [("Grid", "1,2", 6, 4), ("Cube", "1,0,3", 15, 7), ("LongDints", "300", 300, 2500)]
    for name, subscript, first, count in runs:
        expected, start = initial(scope + name), f"{scope}{name}[{subscript}]"
        run: list[Value] = list(range(count))
        assert client.read(start) == expected[first]
        assert client.read(start, run) == expected[first : first + count]
        client.write(start, run)
        expected[first : first + count] = run
        assert client.read(scope + name, expected) == expected


@each_scope
def test_members_of_nested_structures(client: Client, scope: str) -> None:
    path = f"{scope}Stations[11]"
    station = initial(f"{scope}Stations")[11]
    changes: list[tuple[str, Any, str | int, Value]] = [
        ("Outlets[2].B9", station["Outlets"][2], "B9", not station["Outlets"][2]["B9"]),
        ("Inlet.Strokes", station["Inlet"], "Strokes", -(2**40)),
        ("Alarms[37]", station["Alarms"], 37, not station["Alarms"][37]),
        ("Levels[1]", station["Levels"], 1, -7),
        ("Delay.DN", station["Delay"], "DN", not station["Delay"]["DN"]),
        ("Delay.PRE", station["Delay"], "PRE", 2500),
        ("Note", station, "Note", "rinse first"),
        ("Name", station, "Name", "Capper"),
    ]
    for member, holder, key, value in changes:
        assert client.read(f"{path}.{member}") == holder[key]
        client.write(f"{path}.{member}", value)
        holder[key] = value
        assert client.read(path, station) == station, member


def test_an_alias_shares_its_target(client: Client) -> None:
    aliases: list[tuple[str, str, Value, Value]] = [
        ("Nickname", "OneDINT", initial("OneDINT"), 77),
        ("InletFlow", "Filler.Inlet.Flow", initial("Filler")["Inlet"]["Flow"], 1.5),
        (f"{PROGRAM}Corner", f"{PROGRAM}Cube[1,2,3]", initial(f"{PROGRAM}Cube")[-1], -9),
    ]
    for alias, target, before, after in aliases:
        assert client.read(alias) == before
        client.write(alias, after)
        assert client.read(target) == after


def test_an_alias_of_a_bit_changes_only_that_bit(client: Client) -> None:
    client.write("Local:1:I.Data", -1)
    assert client.read("Button") is True
    client.write("Button", False)
    assert client.read("Local:1:I.Data") == ~0b1000


def test_names_match_in_any_case(pylogix: Pylogix) -> None:
    # pycomm3 compares names itself, and would not ask.
    assert pylogix.read("fILLER.inlet.FLOW") == initial("Filler")["Inlet"]["Flow"]
    assert pylogix.read("Program:LINE.onedint") == initial(f"{PROGRAM}OneDINT")
