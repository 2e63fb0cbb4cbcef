"""Letting in only the page that was opened from the printed address.

The token is the first part of every path. A cookie would not do: browsers send it to every port of
a host, and so to any other program that listens on this computer.
"""

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment
from wsgiref.util import shift_path_info

_REFUSAL = b"Open the whole address that `fms serve` printed. It is a new one at every start.\n"


def guarded(app: WSGIApplication, host: str, token: str) -> WSGIApplication:
    """`app` sees paths without the token, and the links that it makes have it."""
    origin = f"http://{host}"

    def admit(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        given = shift_path_info(environ) or ""
        if (
            environ.get("HTTP_HOST") == host
            and environ.get("HTTP_ORIGIN", origin) == origin
            and secrets.compare_digest(given.encode(), token.encode())
        ):
            return app(environ, start_response)
        start_response("403 Forbidden", [("Content-Type", "text/plain; charset=utf-8")])
        return [_REFUSAL]

    return admit
