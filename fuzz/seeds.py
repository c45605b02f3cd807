"""Makes each target's first inputs and its dictionary from the tests, the examples and the source.

Usage: seeds.py FOLDER
"""

import hashlib
import os
import random
import re
import struct
import subprocess
import sys
from collections.abc import Iterable, Iterator
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).parent.parent
SEPARATOR = b"||"

# For each target: the extension of its files, and the source that has its words.
FORMATS = {
    "l5x": (".l5x", ["logix", "st"]),
    "l5k": (".l5k", ["logix", "st"]),
    "iec_text": (".st", ["iec"]),
    "plcopen": (".xml", ["iec/plcopen"]),
    "ponto": (".ponto", ["ponto"]),
    "logicview": (".logicview", ["logicview"]),
}

# For each of the specimens, in their order.
PATHS = [
    "Start Small Count.3 Wide Level Precise Unsigned Grid[1,2] Table Bits[33] Text Label Delay "
    "North North.Pumps[1].Run Tally Gauge Private Safe Safe.Secret Program:Main.Count",
    "Site.grid[1,-1] Main.state Main.stamp Main.delay.PT Main.burners Main.both Main.tight "
    "Main.flags Main.rows[1][2] Main.note Main.essay Main.greeting Main %IX0.1 %QW6 %MD8",
    "START LEVEL DELAYS STARTS %M0001 %D0192 %E0000.1 %TM0000[1] %F0000 %I0000 %M0001n2",
    "Pump Valve Loop Loop.SP Limits.TYPE1",
]
TAG_SERVICES = [
    (0x4C, "0100"),
    (0x52, "0100 00000000"),
    (0x4D, "C100 0100 01"),
    (0x4D, "C300 0100 0102"),
    (0x4D, "C400 0100 01020304"),
    (0x53, "C400 0200 04000000 01020304"),
    (0x4E, "0400 01000000 FFFFFFFF"),
]
# The requests that the tests compute, and so do not spell out.
OBJECTS = [
    (0x55, "206B 2400", "0300 0100 0200 0800"),
    (0x06, "208E 2401", ""),
    (0x07, "208E 2401", ""),
    (0x4B, "2100D104 2401", "0000000000000000"),
    (0x05, "2100D204 2401", "01"),
    (0x4C, "2100D304 2401", "0000"),
    (0x06, "2100D404 2401", "01"),
]
LITERALS = (
    "1 true -2.5e3 16#ff 2#1_0 '$FF' text T#1s500ms DT#2024-01-01-00:00:00.5(UTC-05:00) 1.#QNAN "
    "1979-05-27T07:32:00Z [1,2] {PRE=5} Soaking €"
)


def quoted(*patterns: str) -> Iterator[str]:
    """The string literals in the files."""
    for pattern in patterns:
        for file in sorted(ROOT.glob(pattern)):
            yield from re.findall(r'(?<!\')"((?:[^"\\]|\\.)*)"', file.read_text(), re.DOTALL)


def packets(*patterns: str) -> list[bytes]:
    """Those in the notation of the tests: hex digits, with text in single quotes."""
    found = set()
    for text in quoted(*patterns):
        parts = enumerate(text.replace("\\", "").split("'"))
        try:
            found.add(
                b"".join(part.encode() if n % 2 else bytes.fromhex(part) for n, part in parts)
            )
        except ValueError:
            continue
    return sorted(packet for packet in found if len(packet) > 1)


def segments(path: str) -> bytes:
    def segment(part: str) -> bytes:
        if part.isdigit():
            return bytes([0x28, int(part)])
        return bytes([0x91, len(part)]) + part.encode() + bytes(len(part) % 2)

    return b"".join(map(segment, re.findall(r"[\w:]+", path)))


def request(service: int, path: bytes, data: str) -> bytes:
    return bytes([service, len(path) // 2]) + path + bytes.fromhex(data)


def multiple(messages: list[bytes]) -> bytes:
    offsets = accumulate(map(len, messages[:-1]), initial=2 + 2 * len(messages))
    head = struct.pack(f"<{1 + len(messages)}H", len(messages), *offsets)
    return request(0x0A, bytes.fromhex("2002 2401"), (head + b"".join(messages)).hex())


def force(path: str) -> bytes:
    """Forces the tag to 1, and enables the forces."""
    steps = f"0200 01 {len(path):02X}00 {path.encode().hex()} 0100 31 04 01"
    return request(0x4B, bytes.fromhex("2100D304 2401"), steps)


def requests(paths: str, captured: list[bytes]) -> Iterator[bytes]:
    """Each starts with the byte of its way. The first is unconnected."""
    for path in paths.split():
        messages = [request(service, segments(path), data) for service, data in TAG_SERVICES]
        yield from (b"\1" + message for message in [*messages, multiple(messages), force(path)])
    objects = [request(service, bytes.fromhex(path), data) for service, path, data in OBJECTS]
    yield from (b"\0" + message for message in objects + captured)


def projects() -> Iterator[tuple[str, bytes]]:
    """The extension and the content of each example, and of each case's project."""
    with TemporaryDirectory() as cases:
        command = ["cargo", "test", "--test", "logic", "--", "--ignored", "write_the_projects"]
        subprocess.run(command, cwd=ROOT, env={**os.environ, "FOLDER": cases}, check=True)
        for folder in [Path(cases), ROOT / "config", ROOT / "tests/wire", ROOT / "fuzz/projects"]:
            for file in filter(Path.is_file, folder.rglob("*")):
                yield file.suffix.lower(), file.read_bytes()


def save(out: Path, target: str, seeds: Iterable[bytes], words: Iterable[bytes] = ()) -> None:
    corpus, dictionaries = out / "corpus" / target, out / "dictionaries"
    for folder in [corpus, dictionaries]:
        folder.mkdir(parents=True, exist_ok=True)
    for seed in seeds:
        (corpus / hashlib.sha1(seed).hexdigest()).write_bytes(seed)
    short = sorted({word for word in [SEPARATOR, *words] if 0 < len(word) <= 40})
    escaped = ("".join(f"\\x{byte:02X}" for byte in word) for word in short)
    (dictionaries / target).write_text("".join(f'"{word}"\n' for word in escaped))


def save_protocols(out: Path) -> None:
    captured = packets("protocol/tests/**/*.rs", "tests/wire/**/*.rs")
    # A request's data follows its service and a path of six bytes.
    for target in ["enip_stream", "cip_message", "class1"]:
        save(out, target, captured + [packet[6:] for packet in captured], captured)

    commands = packets("protocol/tests/codec/pccc.rs")
    bodies = [command + packet for command in [b"", b"\x0f"] for packet in commands]
    save(out, "pccc", bodies, commands)

    pdus = packets("protocol/tests/codec/modbus.rs", "tests/wire/*modbus*.rs")
    save(out, "modbus_stream", (bytes([n]) + pdu for n in range(4) for pdu in pdus), pdus)

    steps = [
        bytes([n]) + step for n, paths in enumerate(PATHS) for step in requests(paths, captured)
    ]
    names = [segments(path) for paths in PATHS for path in paths.split()]
    save(out, "requests", steps, names + captured)
    save(out, "replies", (bytes([n]) + bytes(size) for n in range(19) for size in [0, 24]))


def save_texts(out: Path) -> None:
    files = list(projects())
    for target, (extension, folders) in FORMATS.items():
        sources = [f"src/lang/{folder}/**/*.[rt][so]*" for folder in folders]
        words = [text.encode() for text in quoted(*sources) if " " not in text]
        save(out, target, (content for suffix, content in files if suffix == extension), words)

    literals = LITERALS.split()
    paths = [(n, path) for n, paths in enumerate(PATHS) for path in paths.split()]
    pairs = (f"{n}{path}={literal}".encode() for n, path in paths for literal in literals)
    save(out, "tag_path", pairs, (text.encode() for text in literals + [path for _, path in paths]))

    dice = random.Random(0)
    save(out, "engines", [b"\0", b"\1", *(dice.randbytes(size) for size in range(20, 300))])


if __name__ == "__main__":
    save_protocols(Path(sys.argv[1]))
    save_texts(Path(sys.argv[1]))
