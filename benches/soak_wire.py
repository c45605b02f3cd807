"""Plain clients of EtherNet/IP and Modbus, which check the frame around each reply."""

import asyncio
import itertools
import struct
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass

REGISTER_SESSION, SEND_RR_DATA, SEND_UNIT_DATA = 0x65, 0x6F, 0x70
DINT = b"\xc4\x00"
SERIALS = itertools.count(1)


class WrongReply(Exception):
    pass


def expect(what: str, got: object, wanted: object) -> None:
    if got != wanted:
        raise WrongReply(f"{what}: got {got!r:.200}, wanted {wanted!r:.200}")


@dataclass
class Link:
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter

    async def last_words(self) -> bytes:
        """All that comes before the server closes the socket."""
        try:
            return await self.reader.read()
        except ConnectionResetError:
            return b""


@asynccontextmanager
async def connection(address: str, source: str = "127.0.0.1") -> AsyncIterator[Link]:
    host, port = address.split(":")
    reader, writer = await asyncio.open_connection(host, port, local_addr=(source, 0), limit=4096)
    try:
        yield Link(reader, writer)
    finally:
        writer.transport.abort()


def enip_frame(command: int, data: bytes, handle: bytes = bytes(4)) -> bytes:
    return struct.pack("<HH4sI8sI", command, len(data), handle, 0, b"soak", 0) + data


def tag_request(service: int, tag: str, index: int | None, data: bytes) -> bytes:
    names = (name.encode() for name in tag.split("."))
    path = b"".join(bytes([0x91, len(name)]) + name + bytes(len(name) % 2) for name in names)
    if index is not None:
        path += struct.pack("<HH", 0x29, index)
    return bytes([service, len(path) // 2]) + path + data


def modbus_frame(number: int, pdu: bytes) -> bytes:
    return struct.pack(">HHHB", number % 65536, 0, len(pdu) + 1, 1) + pdu


class Enip:
    def __init__(self, link: Link) -> None:
        self.link, self.handle, self.id, self.sequence = link, bytes(4), b"", 0

    async def start(self, is_connected: bool) -> None:
        self.handle = (await self.exchange(REGISTER_SESSION, b"\1\0\0\0"))[4:8]
        if is_connected:
            forward_open = bytes.fromhex(
                f"54 02 2006 2401 0A0E 00000000 DDCCBBAA 0100 0100 {next(SERIALS):08X} 07 000000"
                "80841E00 F443 80841E00 F443 A3 03 0100 2002 2401"
            )
            reply = await self.ask(forward_open)
            expect("Forward Open", reply[:4], b"\xd4\0\0\0")
            self.id = reply[4:8]

    async def exchange(self, command: int, data: bytes) -> bytes:
        self.link.writer.write(enip_frame(command, data, self.handle))
        header = await self.link.reader.readexactly(24)
        answered, length, status = struct.unpack("<HH4xI", header[:12])
        expect("an EtherNet/IP header", (answered, status), (command, 0))
        return header + await self.link.reader.readexactly(length)

    async def ask(self, message: bytes) -> bytes:
        if not self.id:
            items = struct.pack("<6xHIHH", 2, 0, 0xB2, len(message))
            return (await self.exchange(SEND_RR_DATA, items + message))[40:]
        self.sequence = (self.sequence + 1) % 65536
        items = struct.pack("<6xHHH4sHH", 2, 0xA1, 4, self.id, 0xB1, len(message) + 2)
        sequence = struct.pack("<H", self.sequence)
        reply = await self.exchange(SEND_UNIT_DATA, items + sequence + message)
        expect("a connection", (reply[36:40].hex(), reply[44:46]), ("ddccbbaa", sequence))
        return reply[46:]

    async def read(self, tag: str, first: int, count: int) -> list[int]:
        reply = await self.ask(tag_request(0x4C, tag, first, struct.pack("<H", count)))
        expect(f"a read of {tag}", (reply[:6], len(reply)), (b"\xcc\0\0\0" + DINT, 6 + 4 * count))
        return list(struct.unpack(f"<{count}i", reply[6:]))

    async def write(self, tag: str, first: int, values: list[int]) -> None:
        data = DINT + struct.pack(f"<H{len(values)}i", len(values), *values)
        reply = await self.ask(tag_request(0x4D, tag, first, data))
        expect(f"a write of {tag}", reply, b"\xcd\0\0\0")


class Modbus:
    """It reaches arrays of DINT, by the registers that they start at."""

    def __init__(self, link: Link, registers: dict[str, int]) -> None:
        self.link, self.registers, self.number = link, registers, 0

    async def receive(self, number: int) -> bytes:
        header = await self.link.reader.readexactly(7)
        pdu = await self.link.reader.readexactly(int.from_bytes(header[4:6]) - 1)
        expect("a Modbus header", header + pdu, modbus_frame(number, pdu))
        return pdu

    async def ask(self, pdu: bytes) -> bytes:
        self.number += 1
        self.link.writer.write(modbus_frame(self.number, pdu))
        return await self.receive(self.number)

    async def read(self, tag: str, first: int, count: int) -> list[int]:
        reply = await self.ask(struct.pack(">BHH", 3, self.registers[tag] + 2 * first, 2 * count))
        expect(f"a read of {tag}", (reply[:2], len(reply)), (bytes([3, 4 * count]), 2 + 4 * count))
        return list(struct.unpack(f">{count}i", reply[2:]))

    async def write(self, tag: str, first: int, values: list[int]) -> None:
        head = struct.pack(">BHH", 16, self.registers[tag] + 2 * first, 2 * len(values))
        reply = await self.ask(head + struct.pack(f">B{len(values)}i", 4 * len(values), *values))
        expect(f"a write of {tag}", reply, head)
