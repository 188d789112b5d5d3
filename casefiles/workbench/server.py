"""Listening on loopback until Ctrl-C."""

import errno
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from pathlib import Path
from types import FrameType

import uvicorn

from casefiles.lab import Lab
from casefiles.workbench.app import make_app
from casefiles.workbench.bench import Bench
from casefiles.workbench.guard import Guard
from recognition.support.errors import UsageError

_LOOPBACK = "127.0.0.1"


def run(lab: Lab, port: int, words: Path | None, announce: Callable[[str], None]) -> None:
    """`announce` is given the address as soon as it can be asked for."""
    lab.writers()  # A lab that cannot be opened is refused now, in the terminal.
    with _listen(port) as listener:
        port, token = listener.getsockname()[1], secrets.token_urlsafe(32)
        config = uvicorn.Config(
            Guard(make_app(Bench(lab, words), token), token, port),
            # An access log would hold the token.
            access_log=False,
            log_level="error",
            server_header=False,
            proxy_headers=False,
            ws="none",
        )
        announce(f"http://{_LOOPBACK}:{port}/?token={token}")
        _Server(config).run([listener])


def open_browser(address: str) -> None:
    # Some launchers return only when the browser closes.
    threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()


class _Server(uvicorn.Server):
    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        # A second Ctrl-C would cut short the tidying, which is brief, and print a traceback.
        if not self.should_exit:
            super().handle_exit(sig, frame)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        # Otherwise a stalled upload or download would keep Ctrl-C waiting.
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)


def _listen(port: int) -> socket.socket:
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = "is in use" if error.errno == errno.EADDRINUSE else "may not be used"
        raise UsageError(
            f"Port {port} {cause}. Give another with --port, or leave it out to take a free one."
        ) from error
    # Connections inherit this. Without it each of the pad's small answers waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
