"""Tags and types as a project declares them, and values to fill them with."""

import math
import random
import string
import struct
from dataclasses import dataclass
from typing import TypeAlias

# As pycomm3 shows values: an array of any rank is a flat list, and a structure is a dict.
Value: TypeAlias = bool | int | float | str | list["Value"] | dict[str, "Value"]

READ_WRITE, READ_ONLY, NO_ACCESS = "Read/Write", "Read Only", "None"


@dataclass(frozen=True)
class Declaration:
    """A tag, or a member of a structure."""

    name: str
    type: str
    dimensions: tuple[int, ...] = ()
    access: str = READ_WRITE

    @property
    def length(self) -> int:
        return math.prod(self.dimensions)


Types: TypeAlias = dict[str, list[Declaration]]

INTEGERS = {
    "SINT": (-(2**7), 2**7 - 1),
    "INT": (-(2**15), 2**15 - 1),
    "DINT": (-(2**31), 2**31 - 1),
    "LINT": (-(2**63), 2**63 - 1),
    "USINT": (0, 2**8 - 1),
    "UINT": (0, 2**16 - 1),
    "UDINT": (0, 2**32 - 1),
    "ULINT": (0, 2**64 - 1),
}
ATOMICS = ["BOOL", *INTEGERS, "REAL", "LREAL"]


def members(type_name: str, names: str) -> list[Declaration]:
    return [Declaration(name, type_name) for name in names.split()]


def string_type(capacity: int) -> list[Declaration]:
    return [Declaration("LEN", "DINT"), Declaration("DATA", "SINT", (capacity,))]


BUILT_IN: Types = {
    "STRING": string_type(82),
    "TIMER": members("DINT", "PRE ACC") + members("BOOL", "EN TT DN"),
    "COUNTER": members("DINT", "PRE ACC") + members("BOOL", "CU CD DN OV UN"),
    "CONTROL": members("DINT", "LEN POS") + members("BOOL", "EN EU DN EM ER UL IN FD"),
}


def is_string(structure: list[Declaration]) -> bool:
    return [member.name for member in structure] == ["LEN", "DATA"]


def as_real(number: float) -> float:
    """Rounded to 32 bits, so that values compare exactly."""
    return float(struct.unpack("<f", struct.pack("<f", number))[0])


def arbitrary(declaration: Declaration, types: Types, seed: str) -> Value:
    """A repeatable value whose parts all differ, so that a wrong offset shows."""
    chance = random.Random(f"{seed} {declaration.name}")

    def whole(part: Declaration) -> Value:
        if part.dimensions:
            return [element(part.type) for _ in range(part.length)]
        return element(part.type)

    def element(type_name: str) -> Value:
        if type_name == "BOOL":
            return chance.random() < 0.5
        if type_name in INTEGERS:
            return chance.randint(*INTEGERS[type_name])
        if type_name in ("REAL", "LREAL"):
            number = chance.uniform(-1e6, 1e6)
            return as_real(number) if type_name == "REAL" else number
        structure = types[type_name]
        if is_string(structure):
            length = chance.randint(1, structure[1].length)
            return "".join(chance.choices(string.ascii_letters, k=length))
        return {member.name: whole(member) for member in structure}

    return whole(declaration)


def writable_parts(tag: Declaration, types: Types) -> list[Declaration]:
    """The tag itself, or its writable members if it has others, as an Add-On Instruction has."""
    if tag.access != READ_WRITE:
        return []
    structure = types.get(tag.type, [])
    writable = [member for member in structure if member.access == READ_WRITE]
    if writable == structure:
        return [tag]
    return [Declaration(f"{tag.name}.{m.name}", m.type, m.dimensions) for m in writable]
