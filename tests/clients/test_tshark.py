"""Wireshark's decoder, which shares no code with any client, finds no fault in the replies."""

import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from drivers import Pycomm3, Pylogix, RefusedError
from libplctag import Libplctag
from recorder import Frame, recording
from sample import INITIAL
from server import Server

# Identity, Message Router, controller name, fault log, TCP/IP Interface and Ethernet Link.
CLASSES = [0x01, 0x02, 0x64, 0x73, 0xF5, 0xF6]
CIP_COMMANDS = [0x6F, 0x70]
FAULTY = "_ws.malformed || _ws.expert.severity >= warning"


def converse(server: Server) -> None:
    with closing(Pycomm3(server)) as pycomm3:
        for name in ("OneDINT", "Text", "Filler", "LongDints"):
            pycomm3.write(name, pycomm3.read(name, INITIAL[name]))
        assert all(pycomm3.driver.read("OneINT", "OneREAL", "Delay"))
        for code in CLASSES:
            assert pycomm3.driver.generic_message(service=1, class_code=code, instance=1)
    with closing(Pylogix(server, small_packets=True)) as pylogix:
        pylogix.write("OneDINT.3", True)
        assert pylogix.plc.GetPLCTime().Status == "Success"
        with pytest.raises(RefusedError):
            pylogix.read("Missing")
    Libplctag(server, "plc=ControlLogix&use_connected_msg=0").read("ManyINT", 5)


def save(frames: list[Frame], capture: Path) -> Path:
    lines = [f"{'I' if frame.is_request else 'O'} 0000 {frame.data.hex(' ')}\n" for frame in frames]
    command = ["text2pcap", "-q", "-D", "-T", "50000,44818", "-", str(capture)]
    subprocess.run(command, input="".join(lines), text=True, check=True)
    return capture


def matching(capture: Path, display_filter: str) -> list[str]:
    """A summary of each packet that passes the filter."""
    command = ["tshark", "-n", "-r", str(capture), "-Y", display_filter]
    return subprocess.check_output(command, text=True).splitlines()


def test_a_recorded_exchange_has_no_malformed_packet(server: Server, tmp_path: Path) -> None:
    with recording(server) as (proxy, frames):
        converse(proxy)
    capture = save(frames, tmp_path / "exchange.pcapng")
    assert len(matching(capture, "enip")) == len(frames)
    assert len(matching(capture, "cip")) == sum(frame.data[0] in CIP_COMMANDS for frame in frames)
    assert matching(capture, FAULTY) == []


def test_a_damaged_reply_would_be_noticed(server: Server, tmp_path: Path) -> None:
    with recording(server) as (proxy, frames):
        Pycomm3(proxy).close()
    identity = next(f.data for f in frames if not f.is_request and f.data[0] == 0x63)
    name_length = 62
    damaged = identity[:name_length] + b"\xff" + identity[name_length + 1 :]
    assert len(matching(save([Frame(False, damaged)], tmp_path / "damaged.pcapng"), FAULTY)) == 1
