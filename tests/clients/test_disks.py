"""A state directory on a disk that fills up, or turns read-only. It is a tmpfs that only we see."""

import json
import subprocess
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path

import pytest

from rig import PROJECT
from server import BINARY, DEADLINE_SECONDS, Server, command, environment, eventually, running

FILL = "! cat /dev/zero >filler"
# A disk with a file that is open for writing cannot be remounted, so this covers it.
PROTECT = 'mount --bind -o ro "$PWD" "$PWD"'
FAULTS = {"full": (FILL, "rm filler"), "read-only": (PROTECT, 'cd / && umount "$OLDPWD"')}


@dataclass
class Disk:
    path: Path
    # Runs a command where the disk is mounted.
    enter: list[str]

    def shell(self, script: str) -> str:
        arguments = [*self.enter, "sh", "-c", f'cd "$0" && {script}', str(self.path)]
        return subprocess.run(arguments, check=True, capture_output=True, text=True).stdout

    def controller(self) -> AbstractContextManager[Server]:
        config = self.path.with_name("often.toml")
        config.write_text('save_interval = "20ms"')
        return running(PROJECT, "--config", config, "--state-dir", self.path, wrapper=self.enter)

    def has_saved(self, total: int) -> bool:
        """The value must be one that is not in the database by chance."""
        digits = self.shell("od -An -v -tx1 state.db | tr -d ' \n'")
        return total.to_bytes(4, "little").hex() in digits


@pytest.fixture
def disk(tmp_path: Path) -> Iterator[Disk]:
    path = tmp_path / "disk"
    path.mkdir()
    script = 'mount -t tmpfs -o size=1m disk "$0" && echo mounted && read -r _'
    arguments = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, str(path)]
    with subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        assert holder.stdout is not None
        assert holder.stdout.readline() == b"mounted\n"
        target = f"--target={holder.pid}"
        yield Disk(path, ["nsenter", target, "--user", "--mount", "--preserve-credentials"])


def ask(server: Server, name: str, *arguments: str) -> str:
    outcome = command(name, server.addresses["enip"], *arguments)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def total(server: Server) -> int:
    return int(json.loads(ask(server, "read", "Total", "--json"))["Total"])


@pytest.mark.parametrize("fault", FAULTS)
def test_the_scan_goes_on_and_saving_resumes(fault: str, disk: Disk) -> None:
    cause, cure = FAULTS[fault]
    with disk.controller() as server:
        ask(server, "write", "Total=111111111")
        eventually(lambda: disk.has_saved(111111111), True)
        disk.shell(cause)
        ask(server, "write", "Total=222222222")
        eventually(lambda: "minor 7/49" in ask(server, "faults"), True)
        assert (ask(server, "mode").strip(), disk.has_saved(222222222)) == ("run", False)
        disk.shell(cure)
        eventually(lambda: disk.has_saved(222222222), True)
    with disk.controller() as server:
        assert total(server) == 222222222


def test_it_stops_and_starts_on_a_full_disk_with_what_was_saved(disk: Disk) -> None:
    with disk.controller() as server:
        ask(server, "write", "Total=1")
    disk.shell(FILL)
    for _ in range(2):
        with disk.controller() as server:
            assert total(server) == 1
            ask(server, "write", "Total=2")
            eventually(lambda: "minor 7/49" in ask(server, "faults"), True)


def test_it_does_not_start_on_a_read_only_disk(disk: Disk) -> None:
    disk.shell(PROTECT)
    arguments = ["run", "--enip=off", "--modbus=off", f"--state-dir={disk.path}"]
    outcome = subprocess.run(
        [*disk.enter, BINARY, *arguments],
        env=environment(),
        capture_output=True,
        text=True,
        timeout=DEADLINE_SECONDS,
        check=False,
    )
    assert outcome.returncode == 1
    assert f"cannot use the state directory {disk.path}: Read-only file system" in outcome.stderr
