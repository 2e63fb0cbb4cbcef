"""Listening on this computer alone, until the user stops it."""

import os
import secrets
import signal
import socket
import threading
import webbrowser
from contextlib import suppress
from typing import Self

from werkzeug.serving import WSGIRequestHandler, make_server

from workbench.errors import InputError
from workbench.serve.guard import guarded
from workbench.serve.pages import create_app
from workbench.serve.session import Session

_LOOPBACK = "127.0.0.1"
_ALSO_STOPPING = ("SIGTERM", "SIGHUP")  # besides Ctrl-C. Closing a terminal sends the second


class _Quiet(WSGIRequestHandler):
    def log(self, *_: object) -> None:
        """A line for each request would bury the address."""


class LocalServer:
    """Use it in a `with` block, which ends the processes that it starts."""

    def __init__(self, port: int) -> None:
        with _listening(port) as listener:
            port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
            host = f"{_LOOPBACK}:{port}".removesuffix(":80")  # as a browser writes it
            self.address = f"http://{host}/{token}/"
            self._session = Session()
            app = guarded(create_app(self._session), host, token)
            self._server = make_server(
                _LOOPBACK, port, app, threaded=True, request_handler=_Quiet, fd=listener.fileno()
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._server.server_close()
        self._session.close()

    def run(self, open_browser: bool) -> None:
        for number in (getattr(signal, name) for name in _ALSO_STOPPING if hasattr(signal, name)):
            if signal.getsignal(number) is not signal.SIG_IGN:
                signal.signal(number, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            self._session.warm_up()
            if open_browser:  # some browsers do not return until they are closed
                threading.Thread(target=webbrowser.open, args=(self.address,), daemon=True).start()
            self._server.serve_forever()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        message = f"Port {port} cannot be used ({cause}). Leave --port out to take a free one."
        raise InputError.at("--port", message) from error
