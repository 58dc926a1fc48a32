"""The one check that stands before every route, static files and unknown paths included."""

import secrets
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response

HOST = "127.0.0.1"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; frame-src 'self'; form-action 'none'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
# For the report and the study, which carry their own styles and have no scripts.
DOCUMENT_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; form-action 'none'; base-uri 'none'; "
    "frame-ancestors 'self'; sandbox allow-modals"
)
_REFUSAL = "To come in, open the whole address that pavedp app printed when it started."


class Guard:
    """Lets in only the browser that was given `address`, and writes only from our own pages."""

    def __init__(self, app: WSGIApplication, port: int) -> None:
        self._app, self._token = app, secrets.token_urlsafe(32)
        self._host = HOST if port == 80 else f"{HOST}:{port}"
        # A browser shares cookies among ports, and two folders may be open at once.
        self._cookie = f"pavedp-{port}"
        self.address = f"http://{self._host}/?token={self._token}"

    def __call__(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        def start_with_headers(status: str, headers: list[tuple[str, str]], *rest: Any) -> Any:
            given = {name for name, _ in headers}
            return start(
                status, headers + [h for h in _HEADERS.items() if h[0] not in given], *rest
            )

        return self._answerer(Request(environ, shallow=True))(environ, start_with_headers)

    def _answerer(self, request: Request) -> WSGIApplication:
        only_reads = request.method in ("GET", "HEAD")
        if request.headers.get("Host") == self._host:
            if only_reads and request.path == "/" and self._is_token(request.args.get("token")):
                welcome = redirect("/", 303)
                welcome.set_cookie(self._cookie, self._token, httponly=True, samesite="Strict")
                return welcome
            is_ours = request.headers.get("Origin") == f"http://{self._host}"
            if self._is_token(request.cookies.get(self._cookie)) and (only_reads or is_ours):
                return self._app
        return Response(_REFUSAL, 403)

    def _is_token(self, given: str | None) -> bool:
        return secrets.compare_digest((given or "").encode(errors="replace"), self._token.encode())
