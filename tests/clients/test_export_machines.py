"""Real projects run, and their logic answers what a client writes."""

import json
from contextlib import closing

import pytest

from drivers import Client
from exports import locate
from server import command, eventually, running

DEPOSITION = "ghanemja--senior-design/ALD_miami.L5X"
GENERATED = "Colt-H--L5X-Creator/L5x_Creation_Populated.L5X"
ROCKWELL = "RockwellAutomation--ra-logix-cicd/ExampleForCICD_L85E.L5X"


@pytest.mark.parametrize("name", [DEPOSITION, GENERATED, ROCKWELL])
def test_check_passes(name: str) -> None:
    result = command("check", locate(name), "--json")
    assert result.returncode == 0, result.stdout + result.stderr
    assert json.loads(result.stdout)["ok"] is True


def test_the_deposition_machine_follows_its_inputs(client_class: type[Client]) -> None:
    with running(locate(DEPOSITION)) as server, closing(client_class(server)) as client:
        for state in (True, False, True):
            client.write("Local:2:I.Data.8", state)
            eventually(lambda: client.read("Local:3:O.Data.5"), state)
        client.write("Local:1:I.Ch0Data", 12345)
        assert client.read("Local:1:I.Ch0Data") == 12345


def test_the_generated_project_keeps_its_inputs_and_drives_an_output(
    client_class: type[Client],
) -> None:
    with running(locate(GENERATED)) as server, closing(client_class(server)) as client:
        # No rung reads a module input, so the output is driven through a plain tag.
        client.write("Local:2:I.Data", 0x1234)
        client.write("ControllerScopedINT", 0)
        client.write("ControllerScopedDINT", 0)
        eventually(lambda: client.read("Local:3:O.Data.8"), False)
        client.write("ControllerScopedINT.1", True)
        eventually(lambda: client.read("Local:3:O.Data.8"), True)
        assert client.read("ControllerScopedDINT") == 32
        assert client.read("Local:2:I.Data") == 0x1234


def test_rockwells_example_computes_its_and(client_class: type[Client]) -> None:
    with running(locate(ROCKWELL)) as server, closing(client_class(server)) as client:
        # The output changes at every step, so a stale value cannot pass.
        for first, second in [(True, True), (True, False), (True, True), (False, True)]:
            client.write("I_AND_1", first)
            client.write("I_AND_2", second)
            eventually(lambda: client.read("O_AND"), first and second)
