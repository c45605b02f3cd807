"""What the soak's clients do. Each goes on until it is cancelled, or gets a wrong reply."""

import asyncio
import itertools
import random
import struct
from collections import Counter
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field

from process import Controller
from soak_wire import Enip, Modbus, connection, enip_frame, expect, modbus_frame, tag_request

CLIENTS = 200
CELLS_EACH = 4
# The arrays of DINT that the soak adds to the project, with their lengths.
TAGS = {"SoakScans": 2, "SoakZeros": 60, "SoakCells": CLIENTS * CELLS_EACH}
REGISTERS = {"SoakScans": 0, "SoakZeros": 100, "SoakCells": 1000}
READ_ZEROS = struct.pack(">BHH", 3, REGISTERS["SoakZeros"], 120)
ZEROS = bytes([3, 240]) + bytes(240)
# More than one address may have at once.
STORM_SIZE = 600
# Only turns a hang into a failure.
PATIENCE = 120


@dataclass
class Clients:
    controller: Controller
    # The project's own tags.
    names: list[str]
    done: Counter[str] = field(default_factory=Counter)
    shapes: dict[str, tuple[bytes, int]] = field(default_factory=dict)

    async def poll(self, number: int) -> None:
        """Half use Modbus, a quarter connected messages, and a quarter unconnected ones."""
        await asyncio.sleep(number / CLIENTS)
        async with connection(
            self.controller.enip if number % 2 else self.controller.modbus
        ) as link:
            client = Enip(link) if number % 2 else Modbus(link, REGISTERS)
            if isinstance(client, Enip):
                await client.start(is_connected=number % 4 == 1)
            first, cells, scans = number * CELLS_EACH, [0] * CELLS_EACH, 0
            while True:
                async with asyncio.timeout(PATIENCE):
                    expect("cells", await client.read("SoakCells", first, CELLS_EACH), cells)
                    cells = [random.getrandbits(31) for _ in cells]
                    await client.write("SoakCells", first, cells)
                    expect("new cells", await client.read("SoakCells", first, CELLS_EACH), cells)
                    begun, ended = await client.read("SoakScans", 0, 2)
                    expect("a whole scan", begun, ended)
                    expect("the newer scan", max(scans, ended), ended)
                    scans = ended
                    self.done["replies"] += 4
                    if isinstance(client, Enip) and not client.id:
                        await self.read_a_tag_of_the_project(client)
                await asyncio.sleep(random.uniform(0.5, 1.5))

    async def read_a_tag_of_the_project(self, client: Enip) -> None:
        """The logic owns its value, but its type and size never change."""
        name = random.choice(self.names)
        reply = await client.ask(tag_request(0x4C, name, None, b"\1\0"))
        # It may be too long for one reply, or have members that clients may not see.
        expect(f"{name} is found", reply[2] in (0x00, 0x06, 0x0F), True)
        shape = (reply[: 8 if reply[4:5] == b"\xa0" else 6], len(reply))
        expect(name, shape, self.shapes.setdefault(name, shape))
        self.done["replies"] += 1

    async def send_bad_frames(self) -> None:
        too_long = enip_frame(0x6F, bytes(9000))[:24]
        while True:
            async with asyncio.timeout(PATIENCE):
                async with connection(self.controller.enip) as link:
                    enip = Enip(link)
                    await enip.start(is_connected=False)
                    # The path names no object and no tag, or is longer than the message.
                    reply = await enip.ask(
                        b"\x4c\x09\x91\x03???" + random.randbytes(random.randrange(30))
                    )
                    expect("a refusal", (reply[0], reply[2] != 0), (0xCC, True))
                    link.writer.write(too_long)
                    expect("a wrong length", (await link.last_words())[8:9], b"\x65")
                async with connection(self.controller.modbus) as link:
                    reply = await Modbus(link, REGISTERS).ask(
                        b"\x10" + random.randbytes(4) + b"\xff"
                    )
                    expect("an exception", reply, b"\x90\x03")
                    link.writer.write(b"\0\1\0\0\xff\xff\1" + random.randbytes(20))
                    expect("a wrong length", await link.last_words(), b"")
                for address in (self.controller.enip, self.controller.http):
                    async with connection(address) as link:
                        link.writer.write(random.randbytes(200))
                        link.writer.write_eof()
                        await link.last_words()
            self.done["bad frames"] += 6
            await asyncio.sleep(0.25)

    async def stall(self, address: str, start: bytes) -> None:
        """Sends half of a request, and is closed for it."""
        while True:
            async with asyncio.timeout(PATIENCE), connection(address) as link:
                link.writer.write(start)
                expect("a half-sent request", await link.last_words(), b"")
            self.done["stalls"] += 1

    async def read_slowly(self) -> None:
        """Asks for more than the buffers hold, and takes it over some seconds."""
        while True:
            async with asyncio.timeout(PATIENCE), connection(self.controller.modbus) as link:
                client = Modbus(link, REGISTERS)
                link.writer.write(b"".join(modbus_frame(n, READ_ZEROS) for n in range(3000)))
                for number in range(3000):
                    expect("a slow read", await client.receive(number), ZEROS)
                    if number % 100 == 0:
                        await asyncio.sleep(0.2)
            self.done["replies"] += 3000
            await asyncio.sleep(10)

    async def never_read(self, address: str, request: bytes) -> None:
        """Asks on until the server gives it up."""
        while True:
            async with asyncio.timeout(PATIENCE), connection(address) as link:
                with suppress(ConnectionError):
                    for count in itertools.chain([500] * 20, itertools.repeat(1)):
                        link.writer.write(request * count)
                        await link.writer.drain()
                        await asyncio.sleep(0.2)
            self.done["deaf clients"] += 1

    async def storm(self) -> None:
        """From a second address. Each leaves with no goodbye, and none may displace the others."""
        for is_enip in itertools.cycle([True, False]):
            await asyncio.sleep(15)
            address = self.controller.enip if is_enip else self.controller.modbus
            async with asyncio.timeout(PATIENCE), AsyncExitStack() as links:
                for _ in range(STORM_SIZE):
                    link = await links.enter_async_context(connection(address, "127.0.0.2"))
                    client = Enip(link) if is_enip else Modbus(link, REGISTERS)
                    if isinstance(client, Enip):
                        await client.start(is_connected=True)
                    expect("a read in a storm", await client.read("SoakZeros", 0, 1), [0])
            self.done["reconnects"] += STORM_SIZE
