"""External access and mistakes get a controller's errors, and the connection goes on."""

import pytest

from drivers import Client, Pycomm3, Pylogix, RefusedError
from sample import INITIAL, PROGRAM

# The clients have their own words for each status.
PRIVILEGE_VIOLATION = "Permission denied|Privilege violation"  # 0x0F
UNKNOWN_TAG = "IOI syntax error|Path segment error"  # 0x04
PAST_THE_END = "beyond end of the object|Unknown error 255"  # 0xFF, 0x2105


@pytest.mark.parametrize("path", ["Gauge", f"{PROGRAM}Gauge", "Limit"])
def test_read_only_tags_and_constants_cannot_be_written(client: Client, path: str) -> None:
    for target, value in [(path, 1), (f"{path}.0", True), (f"{path}.0", False)]:
        with pytest.raises(RefusedError, match=PRIVILEGE_VIOLATION):
            client.write(target, value)
    assert client.read(path) == INITIAL[path]


def test_a_tag_without_access_seems_not_to_exist(client: Client) -> None:
    with pytest.raises(RefusedError, match=UNKNOWN_TAG):
        client.read("Secret")
    with pytest.raises(RefusedError, match=UNKNOWN_TAG):
        client.write("Secret", 1)


def test_each_member_has_its_own_access(client: Client) -> None:
    vault = INITIAL["Vault"]
    assert isinstance(vault, dict)
    for path in ("Vault", "Vault.Private"):
        with pytest.raises(RefusedError, match=PRIVILEGE_VIOLATION):
            client.read(path)
    for path in ("Vault.Shown", "Vault.Private", "Idle.Sum"):
        with pytest.raises(RefusedError, match=PRIVILEGE_VIOLATION):
            client.write(path, 1)
    client.write("Vault.Open", 5)
    assert client.read("Vault.Open") == 5
    assert client.read("Vault.Shown") == vault["Shown"]


def test_a_run_past_the_end_is_refused_whole(client: Client) -> None:
    with pytest.raises(RefusedError, match=PAST_THE_END):
        client.read("ManyDINT[3]", [0, 0, 0])
    with pytest.raises(RefusedError, match=PAST_THE_END):
        client.write("ManyDINT[3]", [1, 2, 3])
    assert client.read("ManyDINT", INITIAL["ManyDINT"]) == INITIAL["ManyDINT"]


@pytest.mark.parametrize("path", ["Missing", "Filler.Missing", "Program:Missing.OneDINT"])
def test_an_unknown_name_is_refused(pylogix: Pylogix, path: str) -> None:
    # pycomm3 refuses a name that was not listed without asking.
    with pytest.raises(RefusedError, match=UNKNOWN_TAG):
        pylogix.read(path)


def test_a_value_of_another_type_is_not_converted(pylogix: Pylogix) -> None:
    real = 0xCA
    assert pylogix.plc.Write("OneDINT", 1.0, datatype=real).Status == "Unknown error 255"
    pylogix.plc.KnownTags.clear()
    assert pylogix.read("OneDINT") == INITIAL["OneDINT"]


def test_one_refusal_leaves_the_rest_of_a_packet_alone(pycomm3: Pycomm3, pylogix: Pylogix) -> None:
    replies = pycomm3.driver.write(("OneINT", 1), ("Gauge", 2), ("OneDINT", 3))
    assert [bool(reply) for reply in replies] == [True, False, True]
    replies = pylogix.plc.Read(["OneINT", "Missing", "OneDINT"])
    assert [(reply.Value, reply.Status) for reply in replies] == [
        (1, "Success"),
        (None, "Path segment error"),
        (3, "Success"),
    ]
