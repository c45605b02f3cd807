"""MSG against someone else's server, and someone else's PCCC client against a mapped file."""

import socket
import struct
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pytest
from pylogix import PLC

from drivers import Pycomm3
from libplctag import Libplctag
from server import HOST, eventually, running

PROJECT = """IE_VER := 2.21;
CONTROLLER Node (ProcessorType := "1756-L83E", Major := 33)
  TAG
    Go : BOOL;
    Out : DINT[2000];
    Back : DINT[2000];
    Words : INT[20] (PLCMappingFile := 7);
    Floats : REAL[4] (PLCMappingFile := 8);
    Put : MESSAGE (MessageType := CIP Data Table Write, LocalElement := "Out[0]", {settings});
    Get : MESSAGE (MessageType := CIP Data Table Read, LocalElement := "Back[0]", {settings});
  END_TAG
  PROGRAM Main (MAIN := "Logic")
    ROUTINE Logic N: XIC(Go)MSG(Put); N: XIC(Put.DN)MSG(Get); END_ROUTINE
  END_PROGRAM
  TASK Cycle (Type := CONTINUOUS) Main; END_TASK
END_CONTROLLER
"""


def project(folder: Path, length: int = 1, connected_flag: int = 2) -> Path:
    settings = (
        f'RemoteElement := "Table[0]", RequestedLength := {length}, '
        f'ConnectedFlag := {connected_flag}, ConnectionPath := "2, 192.0.2.2, 1, 0"'
    )
    path = folder / "node.L5K"
    path.write_text(PROJECT.format(settings=settings))
    return path


def is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


@pytest.fixture(scope="module")
def cpppo() -> Iterator[int]:
    with socket.create_server((HOST, 0)) as free:
        port = free.getsockname()[1]
    arguments = ["--no-config", "-a", f"{HOST}:{port}", "Table=DINT[2000]"]
    with subprocess.Popen([sys.executable, "-m", "cpppo.server.enip", *arguments]) as process:
        try:
            eventually(lambda: is_listening(port), True)
            yield port
        finally:
            process.kill()


@pytest.mark.parametrize("length", [3, 2000])
@pytest.mark.parametrize("connected_flag", [1, 2], ids=["connected", "unconnected"])
def test_a_message_writes_and_reads_a_tag_of_cpppo(
    tmp_path: Path, cpppo: int, length: int, connected_flag: int
) -> None:
    config = tmp_path / "config.toml"
    config.write_text(f'routes."192.0.2.2" = "{HOST}:{cpppo}"')
    values = [length * connected_flag - 7 * position for position in range(length)]
    with (
        running(project(tmp_path, length, connected_flag), "--config", config) as server,
        PLC(HOST, port=server.port("enip")) as plc,
    ):
        assert plc.Write("Out[0]", values).Status == "Success"
        plc.Write("Go", True)
        outcome = ["Put.ERR", "Get.ERR", "Get.DN"]
        eventually(lambda: [plc.Read(member).Value for member in outcome], [0, 0, True])
        assert plc.Read("Back[0]", length).Value == values


def test_libplctag_reads_and_writes_mapped_files(tmp_path: Path) -> None:
    with running(project(tmp_path)) as server, closing(Pycomm3(server)) as witness:
        words = Libplctag(server, "plc=lgxpccc&elem_size=2")
        words.write("N7:2", struct.pack("<3h", 5, -6, 7), 3)
        assert witness.read("Words", [0] * 6) == [0, 0, 5, -6, 7, 0]
        assert words.read("N7:3", 2) == struct.pack("<2h", -6, 7)

        floats = Libplctag(server, "plc=lgxpccc&elem_size=4")
        floats.write("F8:1", struct.pack("<f", 2.5))
        assert witness.read("Floats", [0.0] * 4) == [0.0, 2.5, 0.0, 0.0]
        assert floats.read("F8:0", 2) == struct.pack("<2f", 0.0, 2.5)
