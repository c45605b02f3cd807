"""Clients list the tags of both scopes, and learn their types."""

from declarations import NO_ACCESS, READ_ONLY, READ_WRITE, Declaration
from drivers import Client, Pycomm3, Pylogix
from sample import ALIASES, MODULE_INPUT, SPARE, SPECIAL, TAGS, TYPES

EVERY_TAG = [*TAGS, *SPECIAL, *SPARE, *ALIASES, MODULE_INPUT]


def as_listed(tag: Declaration) -> tuple[str, tuple[int, ...]]:
    if tag.type == "BOOL" and tag.dimensions:
        return "DWORD", (tag.length // 32,)
    return tag.type, tag.dimensions


def test_every_tag_is_listed_with_its_type(client: Client) -> None:
    assert client.tag_types() == {tag.name: as_listed(tag)[0] for tag in EVERY_TAG}


def test_pycomm3_sees_dimensions(pycomm3: Pycomm3) -> None:
    listed = pycomm3.driver.tags
    seen = {name: tuple(tag["dimensions"][: tag["dim"]]) for name, tag in listed.items()}
    assert seen == {tag.name: as_listed(tag)[1] for tag in EVERY_TAG}


def test_pycomm3_tells_aliases_from_base_tags(pycomm3: Pycomm3) -> None:
    aliases = {name for name, tag in pycomm3.driver.tags.items() if tag["alias"]}
    assert aliases == {alias.name for alias in ALIASES}


def test_pycomm3_sees_external_access(pycomm3: Pycomm3) -> None:
    seen = [pycomm3.driver.tags[name]["external_access"] for name in ("OneDINT", "Gauge", "Secret")]
    assert seen == [READ_WRITE, READ_ONLY, NO_ACCESS]


def test_pycomm3_sees_programs_tasks_and_modules(pycomm3: Pycomm3) -> None:
    info = pycomm3.driver.info
    assert {name: entry["routines"] for name, entry in info["programs"].items()} == {
        "Line": ["Main"]
    }
    assert list(info["tasks"]) == ["Cycle"]
    assert info["modules"] == {"Local": {"slots": {1: {"types": ["I"]}}}}


def test_pycomm3_sees_the_members_of_every_type(pycomm3: Pycomm3) -> None:
    seen = {name: entry["attributes"] for name, entry in pycomm3.driver.data_types.items()}
    assert seen == {name: [member.name for member in parts] for name, parts in TYPES.items()}


def test_pycomm3_sees_the_layout_of_a_controller(pycomm3: Pycomm3) -> None:
    valve = pycomm3.driver.data_types["Valve"]
    places = {name: (m["offset"], m.get("bit")) for name, m in valve["internal_tags"].items()}
    expected = {
        "B0": (0, 0),
        "B7": (0, 7),
        "B9": (1, 1),
        "Position": (2, None),
        "Stuck": (4, 0),
        "Strokes": (8, None),
        "Kind": (16, None),
        "Flow": (20, None),
    }
    assert {name: places[name] for name in expected} == expected
    assert valve["template"]["structure_size"] == 24


def test_pylogix_lists_one_scope_at_a_time(pylogix: Pylogix) -> None:
    names = {tag.name for tag in EVERY_TAG}
    in_program = {name for name in names if name.startswith("Program:")}
    assert pylogix.plc.GetProgramsList().Value == ["Program:Line"]
    assert {
        tag.TagName for tag in pylogix.plc.GetProgramTagList("Program:Line").Value
    } == in_program
    controller = {tag.TagName for tag in pylogix.plc.GetTagList(allTags=False).Value}
    assert controller == names - in_program | {"Program:Line"}


def test_pylogix_sees_the_members_of_a_nested_type(pylogix: Pylogix) -> None:
    pylogix.plc.GetTagList()
    fields = pylogix.plc.UDTByName["Station"].Fields
    assert [(field.TagName, field.DataType, field.Size) for field in fields] == [
        ("Number", "SINT", 0),
        ("Inlet", "Valve", 0),
        ("Outlets", "Valve", 3),
        ("Name", "Label", 0),
        ("Note", "ASCIISTRING82", 0),
        ("Alarms", "DWORD", 2),
        ("Levels", "INT", 3),
        ("Total", "LREAL", 0),
        ("Delay", "TIMER", 0),
    ]
