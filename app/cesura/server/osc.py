"""Datagrams in and out."""

from __future__ import annotations

import contextlib
import socket
import socketserver
import struct
import time
from collections.abc import Iterator
from typing import Any

from cesura.errors import CesuraError
from cesura.server.session import PREFIX, Reply, Session

try:
    from pythonosc.osc_message import OscMessage, ParseError
    from pythonosc.osc_message_builder import OscMessageBuilder
except ImportError as error:
    raise CesuraError("the OSC server needs python-osc: pip install python-osc") from error

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 9123

_BUNDLE = b"#bundle\0"
_DEEPEST_BUNDLE = 4
_MOST_MESSAGES = 2_000
_REPLIES_AT_ONCE = 32


class HarmonyServer(socketserver.UDPServer):
    """Offers the harmony loop over Open Sound Control, one message at a time.

    Call `serve_forever` to start it. A `port` of 0 picks a free one. Replies go to the sender, at
    `reply_port` if one is given.
    """

    max_packet_size = 65_535

    def __init__(
        self, host: str = DEFAULT_HOST, port: int = DEFAULT_PORT, reply_port: int | None = None
    ) -> None:
        self._session, self._reply_port = Session(), reply_port
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            super().__init__((host, port), socketserver.BaseRequestHandler)
        except (OSError, OverflowError, TypeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise CesuraError(f"cannot listen on {host}, port {port}: {cause}") from error
        # A patch may send a whole piece before the first of its notes has been read.
        self.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**21)

    @property
    def port(self) -> int:
        """The port that the server listens on."""
        return int(self.server_address[1])

    def finish_request(self, request: Any, client_address: Any) -> None:
        """Answer the messages in one packet. `serve_forever` calls this."""
        for count, reply in enumerate(self._replies(request[0]), 1):
            self._send(reply, client_address)
            # UDP drops what the patch has no room for, so give it time to read.
            if count % _REPLIES_AT_ONCE == 0:
                time.sleep(0.005)

    def handle_error(self, request: Any, client_address: Any) -> None:
        """Print a fault of the server's own, and tell the patch, so that it does not wait."""
        super().handle_error(request, client_address)
        with contextlib.suppress(OSError):
            self._send(
                (f"{PREFIX}error", ["", "the server failed; see its output"]), client_address
            )

    def _send(self, reply: Reply, client_address: Any) -> None:
        host, port, *rest = client_address
        self.socket.sendto(_datagram(reply), (host, self._reply_port or port, *rest))

    def _replies(self, datagram: bytes) -> Iterator[Reply]:
        try:
            messages = [OscMessage(content) for content in _unbundled(datagram)]
        except (ParseError, ValueError, IndexError, OverflowError, struct.error):
            yield f"{PREFIX}error", ["", "the packet is not well-formed OSC"]
            return
        if len(messages) > _MOST_MESSAGES:
            yield f"{PREFIX}error", ["", f"a bundle may hold {_MOST_MESSAGES} messages at most"]
            return
        for message in messages:
            # Answering our own replies, should a patch echo them, would never end.
            if message.address not in (f"{PREFIX}error", f"{PREFIX}done"):
                yield from self._session.handle(message.address, message.params)


def _unbundled(packet: bytes, depth: int = 0) -> Iterator[bytes]:
    """The messages in a packet. Time tags are ignored, so that none can make the server wait."""
    if not packet.startswith(_BUNDLE):
        if not packet.startswith(b"/"):
            raise ValueError("a message starts with its address")
        yield packet
        return
    position = len(_BUNDLE) + 8
    while position < len(packet):
        (size,) = struct.unpack_from(">I", packet, position)
        position += 4 + size
        if depth >= _DEEPEST_BUNDLE or position > len(packet):
            raise ValueError("the bundle is cut short or nested too deeply")
        yield from _unbundled(packet[position - size : position], depth + 1)


def _datagram(reply: Reply) -> bytes:
    builder = OscMessageBuilder(reply[0])
    for value in reply[1]:
        builder.add_arg(value)
    return builder.build().dgram
