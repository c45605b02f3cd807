"""libplctag's C interface, as `.ci/libplctag` builds it. A tag's value is its raw bytes."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

from server import DEADLINE_SECONDS, HOST, REPOSITORY, Server

LIBRARY = REPOSITORY / "target/libplctag/libplctag.so"
TIMEOUT_MS = DEADLINE_SECONDS * 1000


class PlcTagError(Exception):
    """Holds libplctag's name for the error, such as PLCTAG_ERR_NOT_FOUND."""


@cache
def _library() -> ctypes.CDLL:
    assert LIBRARY.exists(), "run .ci/libplctag first"
    library = ctypes.CDLL(str(LIBRARY))
    library.plc_tag_decode_error.restype = ctypes.c_char_p
    return library


def _call(function: str, *arguments: object) -> int:
    result: int = _library()[f"plc_tag_{function}"](*arguments)
    if result < 0:
        raise PlcTagError(_library().plc_tag_decode_error(result).decode())
    return result


@dataclass(frozen=True)
class Libplctag:
    server: Server
    # Any of libplctag's attributes, such as "plc=lgxpccc".
    attributes: str = "plc=ControlLogix"

    def read(self, name: str, count: int = 1) -> bytes:
        with self._tag(name, count) as tag:
            _call("read", tag, TIMEOUT_MS)
            buffer = ctypes.create_string_buffer(_call("get_size", tag))
            _call("get_raw_bytes", tag, 0, buffer, len(buffer))
            return buffer.raw

    def write(self, name: str, data: bytes, count: int = 1) -> None:
        with self._tag(name, count) as tag:
            _call("set_raw_bytes", tag, 0, data, len(data))
            _call("write", tag, TIMEOUT_MS)

    def write_bit(self, name: str, value: bool) -> None:
        with self._tag(name, 1) as tag:
            _call("set_bit", tag, 0, value)
            _call("write", tag, TIMEOUT_MS)

    @contextmanager
    def _tag(self, name: str, count: int) -> Iterator[int]:
        target = f"protocol=ab-eip&gateway={HOST}:{self.server.port('enip')}&path=1,0"
        attributes = f"{target}&{self.attributes}&name={name}&elem_count={count}"
        tag = _call("create", attributes.encode(), TIMEOUT_MS)
        try:
            yield tag
        finally:
            _call("destroy", tag)
