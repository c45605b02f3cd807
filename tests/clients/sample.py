"""A project with one of everything that a client can meet, and the L5X for it."""

import itertools
from dataclasses import replace

from declarations import (
    ATOMICS,
    BUILT_IN,
    NO_ACCESS,
    READ_ONLY,
    Declaration,
    Types,
    Value,
    arbitrary,
    is_string,
    members,
    string_type,
)

NAME = "ClientSample"
PROCESSOR = "1756-L83E"
PRODUCT_CODE = 166
REVISION = (33, 12)
SERIAL = 0x00C0FFEE

PROGRAM = "Program:Line."
SCOPES = ["", PROGRAM]

USER_TYPES: Types = {
    "Label": string_type(13),
    # More than eight BOOLs in a row, a second run, and members that need padding.
    "Valve": [
        *members("BOOL", "B0 B1 B2 B3 B4 B5 B6 B7 B8 B9"),
        Declaration("Position", "INT"),
        Declaration("Stuck", "BOOL"),
        Declaration("Strokes", "LINT"),
        Declaration("Kind", "SINT"),
        Declaration("Flow", "REAL"),
    ],
    "Station": [
        Declaration("Number", "SINT"),
        Declaration("Inlet", "Valve"),
        Declaration("Outlets", "Valve", (3,)),
        Declaration("Name", "Label"),
        Declaration("Note", "STRING"),
        Declaration("Alarms", "BOOL", (64,)),
        Declaration("Levels", "INT", (3,)),
        Declaration("Total", "LREAL"),
        Declaration("Delay", "TIMER"),
    ],
    # Longer than one packet by itself.
    "Log": [Declaration("Count", "INT"), Declaration("Entries", "DINT", (1200,))],
    "Guarded": [
        Declaration("Open", "DINT"),
        Declaration("Shown", "DINT", access=READ_ONLY),
        Declaration("Private", "DINT", access=NO_ACCESS),
    ],
}
ADD_ON = [
    Declaration("EnableIn", "BOOL", access=READ_ONLY),
    Declaration("EnableOut", "BOOL", access=READ_ONLY),
    Declaration("Left", "DINT"),
    Declaration("Hold", "BOOL"),
    Declaration("Right", "DINT"),
    Declaration("Sum", "DINT", access=READ_ONLY),
]
MODULE_TYPE = "AB:1756_DI:I:0"
TYPES = BUILT_IN | USER_TYPES | {"Adder": ADD_ON, MODULE_TYPE: members("DINT", "Fault Data")}

_IN_EACH_SCOPE = [
    *(Declaration(f"One{atomic}", atomic) for atomic in ATOMICS),
    *(Declaration(f"Many{atomic}", atomic, (5,)) for atomic in ATOMICS if atomic != "BOOL"),
    Declaration("Flags", "BOOL", (96,)),
    Declaration("Grid", "INT", (3, 4)),
    Declaration("Cube", "DINT", (2, 3, 4)),
    Declaration("LongBytes", "SINT", (9001,)),
    Declaration("LongDints", "DINT", (3000,)),
    Declaration("LongGrid", "LREAL", (30, 40)),
    Declaration("Text", "STRING"),
    Declaration("Texts", "STRING", (60,)),
    Declaration("Short", "Label"),
    Declaration("Shorts", "Label", (3,)),
    Declaration("Delay", "TIMER"),
    Declaration("Delays", "TIMER", (3,)),
    Declaration("Parts", "COUNTER"),
    Declaration("Cursor", "CONTROL"),
    Declaration("Drain", "Valve"),
    Declaration("Filler", "Station"),
    Declaration("Stations", "Station", (16,)),
    Declaration("History", "Log"),
    Declaration("Idle", "Adder"),
    Declaration("Gauge", "DINT", access=READ_ONLY),
]

# Only clients change these. Both scopes use the same names, for different values.
TAGS = [replace(tag, name=scope + tag.name) for scope in SCOPES for tag in _IN_EACH_SCOPE]
MODULE_INPUT = Declaration("Local:1:I", MODULE_TYPE)
CONSTANT = Declaration("Limit", "DINT")
# Each of these has a check of its own.
SPECIAL = [
    CONSTANT,
    Declaration("Secret", "DINT", access=NO_ACCESS),
    Declaration("Vault", "Guarded"),
    Declaration("Busy", "Adder"),
    Declaration("Lamp", "BOOL"),
]
# Enough to spread the list of each scope over several replies.
SPARE = [
    Declaration(f"{scope}Spare_with_a_rather_long_name_{number}", "INT")
    for scope in SCOPES
    for number in range(200)
]
ALIASES = {
    Declaration("Nickname", "DINT"): "OneDINT",
    Declaration("InletFlow", "REAL"): "Filler.Inlet.Flow",
    Declaration("Button", "BOOL"): "Local:1:I.Data.3",
    Declaration(f"{PROGRAM}Corner", "DINT"): "Cube[1,2,3]",
}
RUNGS = ["XIC(Button)OTE(Lamp);", "Adder(Busy);"]

INITIAL = {
    tag.name: arbitrary(tag, TYPES, "initial") for tag in [*TAGS, *SPECIAL, *SPARE, MODULE_INPUT]
}
# Prescan and the first scan only touch instances that the logic calls.
INITIAL["Busy"] = {"Left": 20, "Hold": False, "Right": 22}


def l5x() -> str:
    rungs = _routine("Main", RUNGS)
    return f"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<RSLogix5000Content SchemaRevision="1.0" SoftwareRevision="{REVISION[0]}.00" TargetName="{NAME}"
 TargetType="Controller" ContainsContext="false">
<Controller Use="Target" Name="{NAME}" ProcessorType="{PROCESSOR}" MajorRev="{REVISION[0]}"
 MinorRev="{REVISION[1]}" ProjectSN="16#{SERIAL:08x}">
<DataTypes>{"".join(map(_data_type, USER_TYPES))}</DataTypes>
<Modules>
<Module Name="Local" CatalogNumber="{PROCESSOR}" ProductCode="{PRODUCT_CODE}" ParentModule="Local">
<Ports><Port Id="1" Address="0" Type="ICP" Upstream="false"/></Ports>
</Module>
<Module Name="Inputs" CatalogNumber="1756-IB16" ParentModule="Local">
<Ports><Port Id="1" Address="1" Type="ICP" Upstream="true"/></Ports>
<Communications><Connections><Connection Name="StandardInput">
<InputTag ExternalAccess="Read/Write">{_data(MODULE_INPUT)}</InputTag>
</Connection></Connections></Communications>
</Module>
</Modules>
<AddOnInstructionDefinitions><AddOnInstructionDefinition Name="Adder" Revision="1.0">
<Parameters>{"".join(map(_parameter, ADD_ON))}</Parameters>
{_routine("Logic", ["XIO(Hold)ADD(Left,Right,Sum);"])}
</AddOnInstructionDefinition></AddOnInstructionDefinitions>
{_tags("")}
<Programs><Program Name="Line" MainRoutineName="Main">{_tags(PROGRAM)}{rungs}</Program></Programs>
<Tasks><Task Name="Cycle" Type="CONTINUOUS" Priority="10" Watchdog="60000">
<ScheduledPrograms><ScheduledProgram Name="Line"/></ScheduledPrograms>
</Task></Tasks>
</Controller>
</RSLogix5000Content>
"""


def _element(kind: str, content: str = "", /, **attributes: object) -> str:
    listed = "".join(f' {key}="{value}"' for key, value in attributes.items() if value != "")
    return f"<{kind}{listed}>{content}</{kind}>\n"


def _routine(name: str, rungs: list[str]) -> str:
    content = "".join(
        _element("Rung", _element("Text", f"<![CDATA[{text}]]>"), Number=number, Type="N")
        for number, text in enumerate(rungs)
    )
    routine = _element("Routine", _element("RLLContent", content), Name=name, Type="RLL")
    return _element("Routines", routine)


def _parameter(parameter: Declaration) -> str:
    return _element(
        "Parameter",
        Name=parameter.name,
        TagType="Base",
        DataType=parameter.type,
        Usage="Output" if parameter.name in ("EnableOut", "Sum") else "Input",
        Required="false",
        ExternalAccess=parameter.access,
    )


def _data_type(name: str) -> str:
    listed: list[str] = []
    host, bit = "", 0
    for member in USER_TYPES[name]:
        attributes: dict[str, object] = {"Name": member.name, "ExternalAccess": member.access}
        if member.type == "BOOL" and not member.dimensions:
            # Each run of up to eight BOOLs lives in a hidden SINT just before it.
            if bit == 0:
                host = f"ZZZZZZZZZZ{name[:10]}{len(listed)}"
                listed.append(
                    _element("Member", Name=host, DataType="SINT", Dimension=0, Hidden="true")
                )
            attributes |= {"DataType": "BIT", "Dimension": 0, "Target": host, "BitNumber": bit}
            bit = (bit + 1) % 8
        else:
            attributes |= {"DataType": member.type, "Dimension": sum(member.dimensions)}
            bit = 0
        listed.append(_element("Member", **attributes, Hidden="false"))
    family = "StringFamily" if is_string(USER_TYPES[name]) else "NoFamily"
    content = _element("Members", "".join(listed))
    return _element("DataType", content, Name=name, Family=family, Class="User")


def _tags(scope: str) -> str:
    def is_here(tag: Declaration) -> bool:
        return tag.name.startswith(PROGRAM) == (scope == PROGRAM)

    base = [
        _element(
            "Tag",
            _data(tag),
            Name=tag.name.removeprefix(scope),
            TagType="Base",
            DataType=tag.type,
            Dimensions=" ".join(map(str, tag.dimensions)),
            Constant=str(tag == CONSTANT).lower(),
            ExternalAccess=tag.access,
        )
        for tag in filter(is_here, [*TAGS, *SPECIAL, *SPARE])
    ]
    aliases = [
        _element("Tag", Name=tag.name.removeprefix(scope), TagType="Alias", AliasFor=ALIASES[tag])
        for tag in filter(is_here, ALIASES)
    ]
    return _element("Tags", "".join(base + aliases))


def _data(tag: Declaration) -> str:
    value = INITIAL[tag.name]
    if isinstance(value, str):
        return _element("Data", f"<![CDATA['{value}']]>", Format="String", Length=len(value))
    if isinstance(value, list) and tag.name.removeprefix(PROGRAM).startswith("Long"):
        # A fraction of the size, which counts when each test starts a server.
        return _element("Data", f"<![CDATA[{str(value).replace(' ', '')}]]>", Format="L5K")
    return _element("Data", _decorated(replace(tag, name=""), value), Format="Decorated")


def _decorated(part: Declaration, value: Value) -> str:
    """A part with a name is a member."""
    suffix = "Member" if part.name else ""
    named: dict[str, object] = {"Name": part.name, "DataType": part.type}
    if isinstance(value, list):
        indexes = itertools.product(*map(range, part.dimensions))
        content = "".join(
            _array_element(part.type, index, element)
            for index, element in zip(indexes, value, strict=True)
        )
        dimensions = ",".join(map(str, part.dimensions))
        return _element(f"Array{suffix}", content, **named, Dimensions=dimensions)
    if isinstance(value, dict):
        content = "".join(_decorated(m, value[m.name]) for m in TYPES[part.type] if m.name in value)
        return _element(f"Structure{suffix}", content, **named)
    if isinstance(value, str):
        content = _decorated(Declaration("LEN", "DINT"), len(value)) + _element(
            "DataValueMember", f"<![CDATA['{value}']]>", Name="DATA", DataType=part.type
        )
        return _element(f"Structure{suffix}", content, **named)
    return _element(f"DataValue{suffix}", **named, Value=_number(value))


def _array_element(type_name: str, index: tuple[int, ...], value: Value) -> str:
    subscript = f"[{','.join(map(str, index))}]"
    if isinstance(value, int | float):
        return _element("Element", Index=subscript, Value=_number(value))
    return _element("Element", _decorated(Declaration("", type_name), value), Index=subscript)


def _number(value: float) -> str:
    return repr(int(value) if isinstance(value, bool) else value)
