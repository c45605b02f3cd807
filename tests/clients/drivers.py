"""pycomm3 and pylogix behind one interface, so that each check runs with both.

Both keep their default settings unless `small_packets` is given. Neither is ever asked to
discover devices, because that broadcasts.
"""

from abc import ABC, abstractmethod
from typing import Any, cast

from pycomm3 import LogixDriver
from pylogix import PLC

from declarations import Value
from server import HOST, Server


class RefusedError(Exception):
    """Holds the client's own text for the status that it got."""


class Client(ABC):
    @abstractmethod
    def __init__(self, server: Server, *, small_packets: bool = False) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def tag_types(self) -> dict[str, str]:
        """The name of each listed tag, in both scopes, and that of its type."""

    @abstractmethod
    def read(self, path: str, like: Value = 0) -> Value:
        """Only the shape of `like` counts: an array's length, and a structure's members."""

    @abstractmethod
    def write(self, path: str, value: Value) -> None: ...


class Pycomm3(Client):
    def __init__(self, server: Server, *, small_packets: bool = False) -> None:
        self.driver: Any = LogixDriver(f"{HOST}:{server.port('enip')}")
        if small_packets:
            # What it falls back to on old hardware. It has no public setting for this.
            self.driver._cfg |= {"extended forward open": False, "connection_size": 500}
        assert self.driver.open()  # type: ignore[no-untyped-call]

    def close(self) -> None:
        self.driver.close()

    def tag_types(self) -> dict[str, str]:
        return {name: tag["data_type_name"] for name, tag in self.driver.tags.items()}

    def read(self, path: str, like: Value = 0) -> Value:
        return self._value(self.driver.read(self.request(path, like)))

    def write(self, path: str, value: Value) -> None:
        self._value(self.driver.write(self.request(path, value), value))

    @staticmethod
    def request(path: str, like: Value) -> str:
        return f"{path}{{{len(like)}}}" if isinstance(like, list) else path

    @staticmethod
    def _value(reply: Any) -> Value:
        if reply.error:
            raise RefusedError(f"{reply.tag}: {reply.error}")
        value: Value = reply.value
        return value


class Pylogix(Client):
    """pylogix decodes no structure but STRING, so the others go member by member."""

    def __init__(self, server: Server, *, small_packets: bool = False) -> None:
        self.plc = PLC(HOST, port=server.port("enip"))
        if small_packets:
            self.plc.ConnectionSize = 504

    def close(self) -> None:
        self.plc.Close()

    def tag_types(self) -> dict[str, str]:
        # It lists the programs among the tags, and shows two types under names of its own.
        usual = {"ASCIISTRING82": "STRING", "LWORD": "ULINT"}
        return {
            tag.TagName: usual.get(tag.DataType, tag.DataType)
            for tag in self._value(self.plc.GetTagList())
            if tag.TagName not in self.plc.ProgramNames
        }

    def read(self, path: str, like: Value = 0) -> Value:
        if isinstance(like, dict):
            return {name: self.read(f"{path}.{name}", part) for name, part in like.items()}
        if isinstance(like, list) and self._is_opaque(path, like[0]):
            return [self.read(f"{path}[{index}]", part) for index, part in enumerate(like)]
        if isinstance(like, list):
            value = self._value(self.plc.Read(self._first(path, like), len(like)))
        else:
            value = self._read_one(path)
        if isinstance(value, bytes):
            return value[4 : 4 + int.from_bytes(value[:4], "little")].decode("latin-1")
        return cast(Value, value)

    def write(self, path: str, value: Value) -> None:
        if isinstance(value, dict):
            for name, part in value.items():
                self.write(f"{path}.{name}", part)
        elif isinstance(value, list) and self._is_opaque(path, value[0]):
            for index, part in enumerate(value):
                self.write(f"{path}[{index}]", part)
        elif isinstance(value, list):
            self._value(self.plc.Write(self._first(path, value), value))
        elif isinstance(value, str) and self._is_opaque(path, value):
            # It would send STRING's handle, which a controller refuses for a custom string.
            self.write(path, {"DATA": [*value.encode(), 0][: len(value) or 1], "LEN": len(value)})
        else:
            self._value(self.plc.Write(path, value))

    def _is_opaque(self, path: str, element: Value) -> bool:
        """Whether pylogix knows this type only as bytes."""
        return isinstance(element, dict | str) and isinstance(self._read_one(path), bytes)

    def _read_one(self, path: str) -> Any:
        try:
            return self._value(self.plc.Read(path))
        except UnicodeDecodeError:
            # It takes a STRING for UTF-8, but a controller holds any bytes.
            characters = self._value(self.plc.Read(f"{path}.DATA", 82))
            length = self._value(self.plc.Read(f"{path}.LEN"))
            return bytes(code & 0xFF for code in characters[:length]).decode("latin-1")

    @staticmethod
    def _first(path: str, elements: list[Value]) -> str:
        # It finds its way into a BOOL array only by an index.
        needs_index = isinstance(elements[0], bool) and not path.endswith("]")
        return f"{path}[0]" if needs_index else path

    @staticmethod
    def _value(reply: Any) -> Any:
        if reply.Status != "Success":
            raise RefusedError(f"{reply.TagName}: {reply.Status}")
        return reply.Value
