"""Whether the `report` extra is installed."""

from importlib.util import find_spec

HOW_TO_ADD = "Add the report extra: pip install matplotlib Jinja2"


def has_report_extra() -> bool:
    return all(find_spec(name) is not None for name in ("matplotlib", "jinja2"))
