"""`pavedp app`."""

import threading
import webbrowser
from pathlib import Path

import click

from ..._model.errors import InputError
from .. import streams


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path), default=".")
@click.option("--example", is_flag=True, help="Start with the streets of a made-up town.")
@click.option(
    "--port",
    metavar="N",
    type=click.IntRange(0, 65535),
    default=0,
    help="Listen on this port; by default on a free one.",
)
@click.option("--no-browser", is_flag=True, help="Print the address, but do not open it.")
def app(folder: Path, example: bool, port: int, no_browser: bool) -> None:
    """Plan in your browser, on this computer alone.

    FOLDER keeps the inventory, the scenario and the results as ordinary files. It is the current
    folder by default, and is made if need be.
    """
    try:
        from ..._app.server import serve
    except ModuleNotFoundError as error:
        if error.name not in ("flask", "waitress", "werkzeug"):
            raise
        remedy = "To add it, run: pip install flask waitress"
        raise InputError(f"The app needs the extra pavedp-c[app]. {remedy}") from None

    def announce(address: str) -> None:
        streams.to_stdout(f"{address}\n")
        streams.to_stderr(f"Your files are in {folder.resolve()}. Press Ctrl-C here to close.")
        if not no_browser:  # some browsers' commands return only when they are closed
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(folder, port, announce, example)
