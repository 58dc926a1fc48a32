"""Runs a command, and turns whatever ends it into a message and an exit code."""

import errno
import glob
import os
import sys
from collections.abc import Iterator, Sequence

import click

from .._kernels import IN_USE
from .._model.errors import InfeasibleError, InputError, StoppedError
from .._model.interrupts import came_from_ctrl_c
from .._version import __version__
from . import streams
from .commands import app, compare, curve, evaluate, explain, fit, init, needs, plan, stress, study

DONE, FAULT, BAD_INPUT, INFEASIBLE, STOPPED = range(5)


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_InOrder,
    commands=[
        app.app,
        plan.demo,
        init.init,
        fit.fit,
        plan.plan,
        curve.curve,
        evaluate.evaluate,
        needs.needs,
        study.study,
        stress.stress,
        explain.explain,
        compare.compare,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit codes: 0 done, 2 bad input, 3 no plan can meet the limits, 4 stopped before a "
    "plan was found.",
)
@click.version_option(__version__, message=f"pavedp %(version)s (kernel: {IN_USE})")
def pavedp() -> None:
    """Plan pavement repairs: the best schedule for the money, with a proven gap.

    Start with `pavedp demo`. For your own roads, `pavedp init roads.csv` writes a scenario, and
    `pavedp plan roads.csv scenario.toml --out results` plans them.
    """


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code."""
    streams.tolerate_any_text()
    if arguments is None:
        arguments = list(_with_wildcards(sys.argv[1:])) if os.name == "nt" else sys.argv[1:]
    try:
        pavedp.main(arguments, "pavedp", standalone_mode=False)
    except (Exception, KeyboardInterrupt) as error:
        return _reported(error)
    return DONE


def _with_wildcards(arguments: Sequence[str]) -> Iterator[str]:
    """Expand ~, * and ?, which Windows' shells leave to the program.

    click would also take the brackets of roads[2024].csv for a pattern.
    """
    for argument in arguments:
        if argument.startswith(("~/", "~\\")):
            argument = os.path.expanduser(argument)  # noqa: PTH111 (keeps the rest as typed)
        is_pattern = "*" in argument or "?" in argument
        found = glob.glob(argument.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        yield from sorted(found) or [argument]


def _ran_out_of_memory(error: BaseException | None) -> bool:
    """A library may have made another error of it."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        error = error.__context__
    return False


def _reported(error: BaseException) -> int:
    """Say what ended the command, and return the exit code."""
    if isinstance(error, click.Abort) or came_from_ctrl_c(error):
        return _failed(STOPPED, "Interrupted.")
    if _ran_out_of_memory(error):
        remedy = "Close other programs, or give fewer sections, years or treatments at once."
        return _failed(STOPPED, f"Out of memory. {remedy}")
    match error:
        case click.ClickException():
            error.show()
            return BAD_INPUT
        case InputError():
            return _failed(BAD_INPUT, f"Error: {error}")
        case InfeasibleError():
            return _failed(INFEASIBLE, str(error))
        case StoppedError():
            return _failed(STOPPED, str(error))
        case OSError():
            place = f"{error.filename}: " if error.filename else ""
            return _failed(BAD_INPUT, f"Error: {place}{error.strerror or error}.")
    if sys.flags.dev_mode:
        raise error
    return _failed(
        FAULT,
        f"This is a fault in pavedp, not in your input ({type(error).__name__}: {error}). "
        "Please report it; PYTHONDEVMODE=1 shows where it happened.",
    )


def _failed(code: int, message: str) -> int:
    streams.to_stderr(message)
    return code
