"""Which parts of the `report` extra are installed."""

from importlib.util import find_spec

HOW_TO_ADD = "Add the report extra: pip install matplotlib Jinja2"


def can_write_page() -> bool:
    return find_spec("jinja2") is not None


def can_plot() -> bool:
    return find_spec("matplotlib") is not None
