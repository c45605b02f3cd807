"""st-ethernet-ip and ethernet-ip, which Node-RED's nodes are built on, through node/driver.js."""

import json
import subprocess
from pathlib import Path
from typing import Any

import pytest

from declarations import Declaration, Value, arbitrary
from drivers import Pycomm3
from sample import ALIASES, INITIAL, MODULE_INPUT, PROGRAM, SCOPES, SPARE, SPECIAL, TAGS, TYPES
from server import DEADLINE_SECONDS, HOST, Server

DRIVER = Path(__file__).parent / "node/driver.js"
ORIGINAL, FORK = "ethernet-ip", "st-ethernet-ip"


def in_both_scopes(names: str) -> list[Declaration]:
    paths = {scope + name for scope in SCOPES for name in names.split()}
    return [tag for tag in TAGS if tag.name in paths]


# What each can represent. The original knows no arrays, strings or structures.
SIMPLE = in_both_scopes("OneBOOL OneSINT OneINT OneDINT OneREAL")
KNOWN_TAGS = {
    ORIGINAL: SIMPLE,
    FORK: SIMPLE + in_both_scopes("ManyINT ManyREAL LongDints Text Short Texts"),
}


def step(action: str, *tags: Declaration, value: Value | None = None) -> dict[str, object]:
    def address(tag: Declaration) -> dict[str, object]:
        program = {"program": "Line"} if tag.name.startswith(PROGRAM) else {}
        count = {"count": tag.length} if tag.dimensions else {}
        return {"name": tag.name.removeprefix(PROGRAM), **program, **count}

    return {"action": action, "tags": [address(tag) for tag in tags], "value": value}


def run(library: str, server: Server, steps: list[dict[str, object]]) -> Any:
    finished = subprocess.run(
        ["node", DRIVER, library, HOST, str(server.port("enip"))],
        input=json.dumps(steps),
        capture_output=True,
        text=True,
        timeout=DEADLINE_SECONDS,
        check=False,
    )
    assert finished.returncode == 0, finished.stderr
    return json.loads(finished.stdout)


@pytest.mark.parametrize("library", KNOWN_TAGS)
def test_tags_are_read(library: str, server: Server) -> None:
    tags = KNOWN_TAGS[library]
    values = run(library, server, [step("read", tag) for tag in tags])
    assert values == [INITIAL[tag.name] for tag in tags]


@pytest.mark.parametrize("library", KNOWN_TAGS)
def test_a_group_longer_than_a_packet_is_read(library: str, server: Server) -> None:
    [values] = run(library, server, [step("read together", *SPARE)])
    assert values == [INITIAL[tag.name] for tag in SPARE]


@pytest.mark.parametrize("library", KNOWN_TAGS)
def test_tags_are_written(library: str, server: Server, pycomm3: Pycomm3) -> None:
    values = {tag: arbitrary(tag, TYPES, "written") for tag in KNOWN_TAGS[library]}
    run(library, server, [step("write", tag, value=value) for tag, value in values.items()])
    for tag, value in values.items():
        assert pycomm3.read(tag.name, value) == value, tag.name


def test_the_fork_lists_both_scopes(server: Server) -> None:
    [listed] = run(FORK, server, [step("browse")])
    names = {(PROGRAM if tag["program"] else "") + tag["name"] for tag in listed}
    assert names >= {tag.name for tag in [*TAGS, *SPECIAL, *SPARE, *ALIASES, MODULE_INPUT]}


def test_the_fork_reads_and_writes_a_structure_by_its_template(
    server: Server, pycomm3: Pycomm3
) -> None:
    parts = Declaration("Parts", "COUNTER")
    [counter] = run(FORK, server, [step("read", parts)])
    initial = INITIAL["Parts"]
    assert isinstance(initial, dict)
    assert {name: counter[name] for name in initial} == initial
    run(FORK, server, [step("write", parts, value=counter | {"PRE": 12})])
    assert pycomm3.read("Parts") == initial | {"PRE": 12}
