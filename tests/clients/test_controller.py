"""The controller's identity, name and clock."""

import time

from drivers import Pycomm3, Pylogix
from sample import NAME, PROCESSOR, PRODUCT_CODE, REVISION, SERIAL
from server import eventually

REMOTE_RUN = 0x3060
# 2001-09-09, in microseconds.
LONG_AGO = 10**15
# Readings are bracketed by the host's clock. This only allows for that clock being adjusted.
SLACK = 10**6


def now() -> int:
    return time.time_ns() // 1000


def test_pycomm3_gets_the_identity_of_the_export(pycomm3: Pycomm3) -> None:
    expected = {
        "vendor": "Rockwell Automation/Allen-Bradley",
        "product_type": "Programmable Logic Controller",
        "product_code": PRODUCT_CODE,
        "product_name": PROCESSOR,
        "revision": {"major": REVISION[0], "minor": REVISION[1]},
        "serial": f"{SERIAL:08x}",
        "status": REMOTE_RUN.to_bytes(2, "little"),
    }
    for identity in (pycomm3.driver.info, pycomm3.driver.get_module_info(0)):
        assert {key: identity[key] for key in expected} == expected
    assert pycomm3.driver.info["keyswitch"] == "REMOTE RUN"


def test_pylogix_gets_the_identity_of_the_export(pylogix: Pylogix) -> None:
    for reply in (pylogix.plc.GetDeviceProperties(), pylogix.plc.GetModuleProperties(0)):
        device = reply.Value
        assert reply.Status == "Success"
        assert (device.VendorID, device.DeviceID, device.ProductCode) == (1, 14, PRODUCT_CODE)
        assert (device.ProductName, device.Revision) == (PROCESSOR, "{}.{}".format(*REVISION))
        assert (device.SerialNumber, device.Status) == (hex(SERIAL), REMOTE_RUN)


def test_pycomm3_gets_the_name(pycomm3: Pycomm3) -> None:
    assert pycomm3.driver.get_plc_name() == NAME


def test_pylogix_gets_the_name(pylogix: Pylogix) -> None:
    # It has no call for the name, and returns the whole frame of a message.
    reply = pylogix.plc.Message(0x01, 0x64, 1)
    assert reply.Status == "Success"
    assert reply.Value[44:].startswith(len(NAME).to_bytes(2, "little") + NAME.encode())


def clock_of(client: Pycomm3) -> int:
    return int(client.driver.get_plc_time().value["microseconds"])


def test_the_clock_starts_at_the_time_of_the_host(pycomm3: Pycomm3) -> None:
    before, clock, after = now(), clock_of(pycomm3), now()
    assert before - SLACK <= clock <= after + SLACK


def test_pycomm3_sets_the_clock_and_it_runs_on(pycomm3: Pycomm3, pylogix: Pylogix) -> None:
    start = now()
    assert pycomm3.driver.set_plc_time(LONG_AGO).error is None
    for clock in (clock_of(pycomm3), pylogix.plc.GetPLCTime(raw=True).Value):
        assert LONG_AGO <= clock <= LONG_AGO + (now() - start) + SLACK
    first = clock_of(pycomm3)
    eventually(lambda: clock_of(pycomm3) > first, True)


def test_pylogix_sets_the_clock_to_the_present(pycomm3: Pycomm3, pylogix: Pylogix) -> None:
    assert pycomm3.driver.set_plc_time(LONG_AGO).error is None
    reply = pylogix.plc.SetPLCTime(dst=0)
    assert reply.Status == "Success"
    for clock in (clock_of(pycomm3), pylogix.plc.GetPLCTime(raw=True).Value):
        assert reply.Value <= clock <= now() + SLACK
