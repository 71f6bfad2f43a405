"""`serve`: run the page on this computer only."""

import errno
import socket
import sys
import threading
import webbrowser
from contextlib import suppress

import uvicorn

from pairwell.kernels.ahead import compiling_aside
from pairwell.model.errors import InputError
from pairwell.web import warming
from pairwell.web.app import create_app

_ADDRESS = "127.0.0.1"


def serve(port: int, open_browser: bool) -> None:
    """Serve until Ctrl-C. Port 0 is any free one."""
    with listen(port) as listener, compiling_aside(warming.__name__):
        url = f"http://{_ADDRESS}:{listener.getsockname()[1]}/"
        print(f"pairwell is at {url} (on this computer only). Ctrl-C stops it.", file=sys.stderr)
        if open_browser:
            # A text-mode browser would not return until it is closed.
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        with suppress(KeyboardInterrupt):
            server_for(listener).run([listener])


def listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"The port is {port}. Give one from 1 to 65535, or 0 for any free one.")
    try:
        return socket.create_server((_ADDRESS, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            cause = "is in use, perhaps by another pairwell page"
        else:
            cause = f"cannot be opened ({errno.errorcode.get(error.errno or 0, error)})"
        way_out = "Choose another with --port, or --port 0 for any free one."
        raise InputError(f"Port {port} {cause}. {way_out}") from None


def server_for(listener: socket.socket) -> uvicorn.Server:
    config = uvicorn.Config(
        create_app(listener.getsockname()[1]),
        # Requests carry the names of files, which belong in no log.
        access_log=False,
        log_level="warning",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        timeout_graceful_shutdown=1,
    )
    return uvicorn.Server(config)
