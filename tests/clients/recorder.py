"""A proxy that records what EtherNet/IP clients and the server say to each other."""

import socket
import socketserver
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from server import HOST, Server

HEADER_SIZE = 24


@dataclass(frozen=True)
class Frame:
    is_request: bool
    data: bytes


def _relay(source: socket.socket, sink: socket.socket, is_request: bool, log: list[Frame]) -> None:
    # A client may reset its socket as it leaves.
    with suppress(OSError), source.makefile("rb") as stream:
        while header := stream.read(HEADER_SIZE):
            data = header + stream.read(int.from_bytes(header[2:4], "little"))
            log.append(Frame(is_request, data))
            sink.sendall(data)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_WR)


@contextmanager
def recording(server: Server) -> Iterator[tuple[Server, list[Frame]]]:
    """Gives a stand-in for the server, and the frames that have passed through it."""
    log: list[Frame] = []

    class Handler(socketserver.BaseRequestHandler):
        def handle(self) -> None:
            with socket.create_connection((HOST, server.port("enip"))) as upstream:
                replies = threading.Thread(target=_relay, args=(upstream, self.request, False, log))
                replies.start()
                _relay(self.request, upstream, True, log)
                replies.join()

    with socketserver.ThreadingTCPServer((HOST, 0), Handler) as proxy:
        # A client that a failed test leaves open must not hang the run.
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever).start()
        try:
            yield Server({"enip": f"{HOST}:{proxy.server_address[1]}"}), log
        finally:
            proxy.shutdown()
