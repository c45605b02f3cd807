"""Runs an L5X export under good and bad clients and online changes, and checks every reply.

It needs Linux. It works on a copy, to which it adds three arrays, and a rung at each end of the
first main routine in ladder. It exits with 1 after a wrong reply, a major fault, or growth.
"""

import argparse
import asyncio
import itertools
import re
import resource
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from process import BINARY, Controller, json_of, megabytes, processor_seconds, running
from soak_clients import CLIENTS, READ_ZEROS, REGISTERS, TAGS, Clients
from soak_wire import enip_frame, expect, modbus_frame

SECONDS_BETWEEN_CHANGES = 10
ROWS = 20
# From the second quarter of the run to the last.
MOST_GROWTH = 1.05


def edition(export: str, number: int) -> str:
    """Each has a tag of its own before the others, so that all of them move."""
    arrays = {f"SoakEdition{number}": 1 + number % 7} | TAGS
    tag = '<Tag Name="{}" TagType="Base" DataType="DINT" Dimensions="{}"/>'.format
    tags = "".join(itertools.starmap(tag, arrays.items()))
    text = re.sub(r"<Tags\b[^>]*>", lambda found: found[0] + tags, export, count=1)
    rung = '<Rung Type="N"><Text>ADD(SoakScans[{0}],1,SoakScans[{0}]);</Text></Rung>'.format
    for program in re.finditer(r'<Program [^>]*MainRoutineName="(\w+)".*?</Program>', text, re.S):
        ladder = f'<Routine Name="{program[1]}" Type="RLL">.*?<RLLContent>(.*?)</RLLContent>'
        if main := re.compile(ladder, re.S).search(text, *program.span()):
            return text[: main.start(1)] + rung(0) + main[1] + rung(1) + text[main.end(1) :]
    raise SystemExit("the export has no program whose main routine is ladder")


@dataclass
class Row:
    """Storms and compilations come and go, so what is left between them is the least."""

    least_megabytes: float
    least_descriptors: int


async def change_online(clients: Clients, export: str, project: Path) -> None:
    for number in itertools.count(1):
        await asyncio.sleep(SECONDS_BETWEEN_CHANGES)
        project.write_text(edition(export, number))
        command = (BINARY, "download", clients.controller.http, project, "--json")
        reply = await asyncio.to_thread(json_of, *command)
        expect("the edition", reply["edition"], number)
        clients.done["changes"] += 1


async def watch(clients: Clients, seconds: float) -> list[Row]:
    """The script's own longest stall tells whether the host was too busy to run anything."""
    pid, start, rows = clients.controller.process.pid, time.monotonic(), []
    print("| Seconds | MB, least | MB, most | Descriptors, least | Most | Replies | Stall, ms |")
    print("| --- " * 7 + "|")
    for row in range(1, ROWS + 1):
        memory: list[float] = []
        descriptors: list[int] = []
        stall = 0.0
        while not memory or time.monotonic() < start + seconds * row / ROWS:
            before = time.monotonic()
            await asyncio.sleep(0.25)
            stall = max(stall, time.monotonic() - before - 0.25)
            memory.append(megabytes(pid, "VmRSS") + megabytes(pid, "VmSwap"))
            descriptors.append(len(list(Path(f"/proc/{pid}/fd").iterdir())))
        rows.append(Row(min(memory), min(descriptors)))
        cells = (
            *(time.monotonic() - start, min(memory), max(memory)),
            *(min(descriptors), max(descriptors), clients.done["replies"], stall * 1e3),
        )
        print("".join(f"| {cell:,.0f} " for cell in cells) + "|", flush=True)
    return rows


async def soak(clients: Clients, export: str, project: Path, seconds: float) -> list[Row]:
    controller = clients.controller
    page = b"GET /console/main.js HTTP/1.1\r\nHost: localhost\r\n\r\n"
    jobs = [
        *map(clients.poll, range(CLIENTS)),
        clients.send_bad_frames(),
        clients.stall(controller.enip, enip_frame(0x63, b"")[:10]),
        clients.stall(controller.modbus, modbus_frame(1, READ_ZEROS)[:8]),
        clients.stall(controller.http, page[:20]),
        clients.read_slowly(),
        clients.never_read(controller.enip, enip_frame(0x63, b"")),
        clients.never_read(controller.modbus, modbus_frame(1, READ_ZEROS)),
        clients.never_read(controller.http, page),
        clients.storm(),
        change_online(clients, export, project),
    ]
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(job) for job in jobs]
        rows = await watch(clients, seconds)
        for task in tasks:
            task.cancel()
    return rows


def complaints(controller: Controller, rows: list[Row]) -> list[str]:
    faults = [fault for fault in controller.get("/api/faults") if fault["kind"] == "major"]
    found = [f"major fault at {fault['time']}: {fault['message']}" for fault in faults]
    if controller.read("SoakScans")["SoakScans"][0] == 0:
        found.append("the soak's rungs never ran")
    for measure in ("least_megabytes", "least_descriptors"):
        values = [getattr(row, measure) for row in rows]
        early, late = median(values[ROWS // 4 : ROWS // 2]), median(values[-ROWS // 4 :])
        if late > early * MOST_GROWTH:
            found.append(f"{measure} has grown from {early:.0f} to {late:.0f}")
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("export", type=Path)
    parser.add_argument("--minutes", type=float, default=20)
    arguments = parser.parse_args()
    export = arguments.export.read_text(encoding="utf-8-sig")
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))

    with tempfile.TemporaryDirectory() as folder:
        project, config = Path(folder, "soak.L5X"), Path(folder, "soak.toml")
        project.write_text(edition(export, 0))
        entries = (f"{{ tag = '{tag}', holding = {first} }}" for tag, first in REGISTERS.items())
        config.write_text(f"state_dir = 'state'\nmodbus.map = [{', '.join(entries)}]")
        with running(project, "--config", config) as controller:
            names = [tag["name"] for tag in json_of(BINARY, "tags", controller.enip, "--json")]
            clients = Clients(controller, [name for name in names if not name.startswith("Soak")])
            rows = asyncio.run(soak(clients, export, project, arguments.minutes * 60))
            print("\n" + ", ".join(f"{count:,} {what}" for what, count in clients.done.items()))
            for task in controller.get("/api/status")["tasks"]:
                longest = task["scan_time_us"]["max"] / 1e3
                print(f"{task['name']}: {task['scans']:,} scans, the longest {longest:.0f} ms")
            seconds = processor_seconds(controller.process.pid)
            print(
                f"processor time: {seconds:.0f} s, and {time.process_time():.0f} s for the clients"
            )
            if found := complaints(controller, rows):
                raise SystemExit("\n".join(found))
    print("no wrong reply, no major fault, and no growth")


if __name__ == "__main__":
    main()
