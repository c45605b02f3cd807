"""pymodbus on the demo, whose map is config/demo.toml."""

import struct
from collections.abc import Iterator
from pathlib import Path

import pytest
from pymodbus.client import ModbusTcpClient
from pymodbus.pdu import ModbusPDU
from pymodbus.pdu.mei_message import ReadDeviceInformationResponse
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest

from drivers import Pycomm3
from server import HOST, REPOSITORY, Server, command, eventually, running

FILL_LEVEL, AGITATOR_SPEED, RECIPE_NAME, SCRATCH = 0, 6, 10, 20
LEVEL, COUNTER = 0, 8
START, STOP = 0, 1
RUNNING = 0
GAP, HOLDING_END = 7, 30

ILLEGAL_FUNCTION, ILLEGAL_ADDRESS, ILLEGAL_VALUE = 1, 2, 3


@pytest.fixture
def server() -> Iterator[Server]:
    with running() as server:
        yield server


@pytest.fixture
def modbus(server: Server) -> Iterator[ModbusTcpClient]:
    with ModbusTcpClient(HOST, port=server.port("modbus")) as client:
        yield client


def accepted(reply: ModbusPDU) -> ModbusPDU:
    assert not reply.isError(), reply
    return reply


def refusal(reply: ModbusPDU) -> int | None:
    return reply.exception_code if reply.isError() else None


def registers(layout: str, *values: object) -> list[int]:
    """High word first, which is the default."""
    return [word for (word,) in struct.iter_unpack(">H", struct.pack(f">{layout}", *values))]


def holding(modbus: ModbusTcpClient, first: int, count: int) -> list[int]:
    return list(accepted(modbus.read_holding_registers(first, count=count)).registers)


def inputs(modbus: ModbusTcpClient, first: int, count: int) -> list[int]:
    return list(accepted(modbus.read_input_registers(first, count=count)).registers)


def coils(modbus: ModbusTcpClient) -> list[bool]:
    return list(accepted(modbus.read_coils(START, count=2)).bits[:2])


def discretes(modbus: ModbusTcpClient) -> list[bool]:
    return list(accepted(modbus.read_discrete_inputs(RUNNING, count=5)).bits[:5])


def test_holding_registers_show_the_recipe_and_gaps_are_zero(modbus: ModbusTcpClient) -> None:
    expected = registers("ffih6x20s20x", 80.0, 65.0, 3000, 120, b"Pale malt")
    assert holding(modbus, 0, HOLDING_END) == expected


def test_input_registers_move_with_the_plant(modbus: ModbusTcpClient) -> None:
    first = inputs(modbus, COUNTER, 2)
    eventually(lambda: inputs(modbus, COUNTER, 2) > first, True)


def test_input_registers_and_discrete_inputs_show_the_tank(
    modbus: ModbusTcpClient, pycomm3: Pycomm3
) -> None:
    # Whatever the demo has done so far, this holds it in its mixing step, too hot to heat.
    pycomm3.write("Stop", True)
    eventually(lambda: discretes(modbus), [False] * 5)
    accepted(modbus.write_registers(FILL_LEVEL, registers("ffi", 80.0, 0.0, 10**9)))
    pycomm3.write("Program:Batch.Step", 2)
    pycomm3.write("Program:Batch.Mixing.DN", False)
    pycomm3.write("Tank.Level", 33.25)
    pycomm3.write("Tank.Temperature", 20.0)
    pycomm3.write("Batches.ACC", 70000)
    pycomm3.write("Start", True)
    eventually(lambda: discretes(modbus), [True, False, False, True, False])
    assert inputs(modbus, LEVEL, 7) == registers("ffih", 33.25, 20.0, 70000, 2)


def test_single_coils_stop_and_start_the_plant(modbus: ModbusTcpClient) -> None:
    eventually(lambda: discretes(modbus)[RUNNING], True)
    for coil, is_running in [(STOP, False), (START, True)]:
        reply = accepted(modbus.write_coil(coil, True))
        assert (reply.address, reply.bits[0]) == (coil, True)
        eventually(lambda: discretes(modbus)[RUNNING], is_running)
        # The logic releases both buttons.
        eventually(lambda: coils(modbus), [False, False])


def test_multiple_coils_stop_and_start_the_plant(modbus: ModbusTcpClient) -> None:
    eventually(lambda: discretes(modbus)[RUNNING], True)
    for states, is_running in [([False, True], False), ([True, False], True)]:
        reply = accepted(modbus.write_coils(START, states))
        assert (reply.address, reply.count) == (START, 2)
        eventually(lambda: discretes(modbus)[RUNNING], is_running)


def test_coils_keep_what_no_logic_clears(tmp_path: Path) -> None:
    # The demo's own coils clear themselves within a scan, so a set one is never sure to be seen.
    config = tmp_path / "coils.toml"
    entries = '{ tag = "Scratch", coil = 0 }, { tag = "Scratch", holding = 0 }'
    config.write_text(f"[modbus]\nmap = [{entries}]\n")
    with (
        running(REPOSITORY / "config/demo.L5X", "--config", config) as server,
        ModbusTcpClient(HOST, port=server.port("modbus")) as modbus,
    ):
        accepted(modbus.write_coils(14, [True, False, True, True]))
        accepted(modbus.write_coil(2, True))
        accepted(modbus.write_coil(16, False))
        states = accepted(modbus.read_coils(0, count=160)).bits
        assert [address for address, state in enumerate(states) if state] == [2, 14, 17]
        assert holding(modbus, 0, 2) == [0x4004, 0x0002]


def test_a_single_register_reaches_its_tag(modbus: ModbusTcpClient, pycomm3: Pycomm3) -> None:
    reply = accepted(modbus.write_register(AGITATOR_SPEED, 0xFFFE))
    assert (reply.address, reply.registers) == (AGITATOR_SPEED, [0xFFFE])
    assert holding(modbus, AGITATOR_SPEED, 1) == [0xFFFE]
    assert pycomm3.read("AgitatorSpeed") == -2


def test_multiple_registers_reach_their_tags(modbus: ModbusTcpClient, pycomm3: Pycomm3) -> None:
    numbers, name = registers("ffi", 55.5, 70.125, 100_000), registers("20s", b"Stout")
    reply = accepted(modbus.write_registers(FILL_LEVEL, numbers))
    assert (reply.address, reply.count) == (FILL_LEVEL, 6)
    accepted(modbus.write_registers(RECIPE_NAME, name))
    assert holding(modbus, FILL_LEVEL, 6) == numbers
    assert holding(modbus, RECIPE_NAME, 10) == name
    assert pycomm3.read("Recipe") == {
        "Name": "Stout",
        "FillLevel": 55.5,
        "Temperature": 70.125,
        "MixTime": 100_000,
    }


def test_a_masked_write_changes_only_its_bits(modbus: ModbusTcpClient) -> None:
    accepted(modbus.write_register(SCRATCH, 0xAB12))
    accepted(modbus.mask_write_register(address=SCRATCH, and_mask=0xF0F2, or_mask=0x1425))
    assert holding(modbus, SCRATCH, 2) == [0xA417, 0]


def test_a_combined_request_writes_before_it_reads(modbus: ModbusTcpClient) -> None:
    reply = modbus.readwrite_registers(
        read_address=SCRATCH, read_count=4, write_address=SCRATCH + 1, values=[11, 22]
    )
    assert accepted(reply).registers == [0, 11, 22, 0]


def test_the_device_identifies_itself(modbus: ModbusTcpClient) -> None:
    def objects(read_code: int, first: int = 0) -> object:
        reply = modbus.read_device_information(read_code=read_code, object_id=first)
        assert isinstance(reply, ReadDeviceInformationResponse), reply
        return reply.information

    version = command("--version").stdout.split()[-1].encode()
    basic = {0: b"dinrail", 1: b"dinrail", 2: version}
    assert objects(1) == basic
    assert objects(2) == basic | {3: b"", 4: b"dinrail PLC server", 5: b"1756-L85E", 6: b"Demo"}
    assert objects(4, 6) == {6: b"Demo"}
    assert refusal(modbus.read_device_information(read_code=4, object_id=0x70)) == ILLEGAL_ADDRESS


@pytest.mark.parametrize("unit", [0, 1, 17, 255])
def test_every_unit_id_is_answered(modbus: ModbusTcpClient, unit: int) -> None:
    reply = accepted(modbus.read_holding_registers(AGITATOR_SPEED, device_id=unit))
    assert (reply.dev_id, reply.registers) == (unit, [120])


def test_reads_past_the_end_of_a_table_are_refused(modbus: ModbusTcpClient) -> None:
    replies = [
        modbus.read_coils(1, count=2),
        modbus.read_discrete_inputs(5),
        modbus.read_holding_registers(HOLDING_END - 1, count=2),
        modbus.read_input_registers(0xFFFF, count=2),
    ]
    assert [refusal(reply) for reply in replies] == [ILLEGAL_ADDRESS] * len(replies)


def test_a_write_that_touches_no_tag_is_refused_whole(modbus: ModbusTcpClient) -> None:
    before = holding(modbus, 0, HOLDING_END)
    replies = [
        modbus.write_coil(2, True),
        modbus.write_coils(STOP, [True, True]),
        modbus.write_register(GAP, 1),
        modbus.write_registers(AGITATOR_SPEED, [1, 2]),
        modbus.write_registers(HOLDING_END - 1, [1, 2]),
        modbus.mask_write_register(address=GAP, and_mask=0, or_mask=1),
        modbus.readwrite_registers(
            read_address=HOLDING_END, read_count=1, write_address=SCRATCH, values=[1]
        ),
    ]
    assert [refusal(reply) for reply in replies] == [ILLEGAL_ADDRESS] * len(replies)
    assert holding(modbus, 0, HOLDING_END) == before


def test_an_unknown_function_is_refused(modbus: ModbusTcpClient) -> None:
    assert refusal(modbus.read_fifo_queue(address=0)) == ILLEGAL_FUNCTION
    assert holding(modbus, AGITATOR_SPEED, 1) == [120]


class UncheckedRead(ReadHoldingRegistersRequest):
    """pymodbus will not send a bad quantity by itself."""

    def x_encode(self) -> bytes:
        return struct.pack(">HH", self.address, self.count)


@pytest.mark.parametrize("count", [0, 126])
def test_a_bad_quantity_is_refused(modbus: ModbusTcpClient, count: int) -> None:
    assert refusal(modbus.execute(False, UncheckedRead(dev_id=1, count=count))) == ILLEGAL_VALUE
    assert holding(modbus, AGITATOR_SPEED, 1) == [120]
