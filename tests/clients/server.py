"""The dinrail process under test."""

import os
import select
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("DINRAIL") or REPOSITORY / "target/release/dinrail")
HOST = "127.0.0.1"

# Only a failure ever waits this long.
DEADLINE_SECONDS = 20


@dataclass(frozen=True)
class Server:
    # The fields of the `ready` line.
    addresses: dict[str, str]

    def port(self, protocol: str) -> int:
        return int(self.addresses[protocol].rpartition(":")[2])


def environment() -> dict[str, str]:
    # The HTTP port is fixed by default, so two servers would fight over it.
    return os.environ | {"DINRAIL_HTTP_LISTEN": "off"}


def command(*arguments: str | Path) -> subprocess.CompletedProcess[str]:
    """Runs a command that ends by itself."""
    return subprocess.run(
        [BINARY, *arguments],
        env=environment(),
        capture_output=True,
        text=True,
        timeout=DEADLINE_SECONDS,
        check=False,
    )


@contextmanager
def running(*arguments: str | Path, enip: int = 0, wrapper: Sequence[str] = ()) -> Iterator[Server]:
    """Runs `dinrail run` on free ports, and requires it to stop cleanly afterwards."""
    ports = ["--enip", f"{HOST}:{enip}", "--modbus", f"{HOST}:0"]
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(
            [*wrapper, BINARY, "run", *arguments, *ports],
            env=environment(),
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as process,
    ):
        try:
            yield Server(_ready_fields(process))
        finally:
            _stop(process)
            log.seek(0)
            # pytest shows this when the test fails.
            print(log.read())
        assert process.returncode == 0, f"dinrail ended with {process.returncode}"


def _ready_fields(process: subprocess.Popen[str]) -> dict[str, str]:
    assert process.stdout is not None
    has_output = select.select([process.stdout], [], [], DEADLINE_SECONDS)[0]
    words = process.stdout.readline().split() if has_output else []
    assert words[:1] == ["ready"], f"dinrail did not get ready: {words}"
    return dict(word.split("=", 1) for word in words[1:])


def _stop(process: subprocess.Popen[str]) -> None:
    process.terminate()
    try:
        process.wait(DEADLINE_SECONDS)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()


def eventually(read: Callable[[], object], expected: object) -> None:
    """Polls until the logic has produced a value."""
    deadline = time.monotonic() + DEADLINE_SECONDS
    while (value := read()) != expected:
        assert time.monotonic() < deadline, f"still {value!r}, and not {expected!r}"
        time.sleep(0.002)
