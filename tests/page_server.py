"""A server of the tests' own."""

import threading
from contextlib import contextmanager

from pairwell.web.server import listen, server_for


@contextmanager
def serving(port=0):
    with listen(port) as listener:
        server = server_for(listener)
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()
