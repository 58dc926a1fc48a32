"""Puts the screens together behind the guard, and listens on this computer alone."""

import logging
import os
import socket
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from flask import Flask, g, redirect, request, url_for
from waitress.server import create_server
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

import pavedp_c as pv

from . import drafting
from .folder import MAX_UPLOAD_MB
from .guard import HOST, Guard
from .runner import fault
from .screens import compare, frame, hand_over, plan, programme, roads, rules
from .web import screen, space
from .workspace import Workspace

_MAX_REQUEST_BYTES = MAX_UPLOAD_MB * 1_000_000
TOO_LARGE = (
    f"That is more than {MAX_UPLOAD_MB} MB. Copy the file into the folder yourself, and choose it "
    "from the list."
)
_CHANGED = "The files were changed by another program, so this was not saved. Reload the page."
# These change nothing in the workspace, so they neither wait for other requests nor delay them.
_WITHOUT_LOCK = ("static", "frame.state", "frame.stop", "frame.report_style", "programme.why")
_KEEP_SCRIPTS_SECONDS = 300
_THREADS = 6  # as many as a browser opens connections


def create_app(workspace: Workspace) -> Flask:
    app = Flask(__name__)
    app.config.update(
        WORKSPACE=workspace,
        MAX_CONTENT_LENGTH=_MAX_REQUEST_BYTES,
        SEND_FILE_MAX_AGE_DEFAULT=_KEEP_SCRIPTS_SECONDS,
    )
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.globals.update(max_upload_mb=MAX_UPLOAD_MB, too_large=TOO_LARGE)
    for module in (frame, roads, rules, plan, programme, compare, hand_over):
        app.register_blueprint(module.routes)
    app.before_request(_begin)
    app.after_request(_with_script_type)
    app.teardown_request(lambda _: g.pop("held", ExitStack()).close())
    app.register_error_handler(Exception, _failed)
    return app


def serve(folder: Path, port: int, announce: Callable[[str], object], example: bool) -> None:
    """Serve a folder until Ctrl-C. `announce` gets the address once it can be opened."""
    listener = _listening(port)
    folder.mkdir(parents=True, exist_ok=True)
    workspace = Workspace(folder)
    if example:
        drafting.use_inventory(workspace, drafting.copy_example(workspace))
    guard = Guard(create_app(workspace), listener.getsockname()[1])
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    server = create_server(
        guard, sockets=[listener], threads=_THREADS, max_request_body_size=_MAX_REQUEST_BYTES
    )
    try:
        announce(guard.address)
        server.run()
    finally:
        workspace.close()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise pv.InputError(
            f"Port {port} cannot be used: {cause}. Leave out --port to take a free one."
        ) from None


def _begin() -> Any:
    if request.endpoint is None or request.endpoint in _WITHOUT_LOCK:
        return None
    g.held = ExitStack()
    g.held.enter_context(space().lock)
    g.held.enter_context(pv.Call(folder=space().folder.root))
    if request.method == "POST":
        # A write says which files it was made for, so that it cannot undo another's change.
        is_behind = request.headers.get("Pavedp-Version") != space().version
        return ({"error": _CHANGED}, 409) if is_behind else None
    if space().choices.inventory is None and request.blueprint != "roads":
        return redirect(url_for("roads.show"))
    return None


def _with_script_type(response: Any) -> Any:
    """Windows' registry often calls scripts plain text, which a browser then will not run."""
    if request.endpoint == "static" and request.path.endswith(".js") and response.status_code < 300:
        response.mimetype = "text/javascript"
    return response


def _failed(error: Exception) -> Any:
    if isinstance(error, HTTPException):
        is_large = isinstance(error, RequestEntityTooLarge)
        message, status = TOO_LARGE if is_large else error.description, error.code
    else:
        message = space().folder.shortened(fault(error))
        status = 400 if isinstance(error, pv.InputError | OSError) else 500
    if status == 500:
        logging.getLogger("pavedp_c").debug("The app failed", exc_info=error)
    if request.method == "GET" and "text/html" in request.headers.get("Accept", ""):
        with space().lock:
            return screen("failed.html", message=message), status
    return {"error": message}, status
