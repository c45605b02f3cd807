"""The logic sees what clients write, and clients see what it makes of that."""

from drivers import Client
from server import eventually


def test_a_module_input_drives_an_output(client: Client) -> None:
    for state in (True, False, True):
        client.write("Local:1:I.Data.3", state)
        eventually(lambda: client.read("Lamp"), state)


def test_an_add_on_instruction_works_on_its_instance(client: Client) -> None:
    assert client.read("Busy.Sum") == 42
    client.write("Busy.Left", -100)
    expected = {
        "EnableIn": True,
        "EnableOut": True,
        "Left": -100,
        "Hold": False,
        "Right": 22,
        "Sum": -78,
    }
    eventually(lambda: client.read("Busy", {**expected}), expected)
