"""The text of the starter scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..._model.columns import Input
from ..._model.parts import FORMAT
from ..._model.settings import plain
from .findings import Findings
from .lines import assigned
from .placeholders import minimises_cost, model_tables

_LEGEND = """\
#   GUESS        worked out from the headers and values of the network file
#   PLACEHOLDER  made up; put in your own prices, budget and curves"""
_RUNS = (
    "# A starter scenario. It runs as it is, but check two kinds of line before you trust a plan:"
)
_ASKS = (
    "# A starter scenario. It runs once each QUESTION is answered. Check these kinds of line too:"
)

_COLUMN_EXAMPLES = """\
# Each field is read from the column of its own name: id, length (km), width (m), and
# condition or age. For other names and units, remove the # from lines like these.
# id = "seg_id"
# length = { column = "LEN", unit = "ft" }                # km, m, mi or ft
# width = { column = "LANES", factor = 3.6, default = 2 } # 3.6 m a lane, 2 lanes if blank
# condition = "PCI\""""


_PROJECTS = """\
# To join neighbouring sections into projects, remove the # from the next lines. A treatment
# can then have a setup_cost and a min_length_km.
# [projects]"""


@dataclass(frozen=True)
class Ask:
    """A line of `[columns]` that stands for a question, and the lines that could replace it."""

    field: str
    decision: str
    text: str
    answers: list[str]


def scenario_text(
    found: Findings, settings: Input, budget: float, skips: bool, asks: Sequence[Ask] = ()
) -> str:
    """Return the TOML. It `skips` bad rows if there are any, or may be."""
    head = [
        f"format = {FORMAT}",
        "",
        _ASKS if asks else _RUNS,
        _LEGEND,
        "",
        "years = 20  # a short plan cannot see what its work is worth",
        "programme_years = 5  # the years whose work is listed; the rest are the outlook",
        "start_year = {}  # GUESS: {}".format(*found.start),
        *['units = "us"  # GUESS: results are shown in miles and square yards'] * found.is_us,
        f'currency = "{"JPY" if found.is_japanese else "USD"}"  # PLACEHOLDER: only a label',
        "discount_rate = 0.04  # PLACEHOLDER",
        'objective = "life_cycle_cost"  # the least cost to the agency and road users'
        if minimises_cost(found)
        else 'objective = "condition"  # the best mean condition that the budget can buy',
    ]
    if skips:
        head.append('on_bad_row = "skip"  # GUESS: a warning counts them; "error" stops at them')
    given = [assigned(key, value) for key, value in plain(settings).items()]
    given += [f"{assigned(key, value)}  # GUESS" for key, value in found.input.items() if value]
    columns = {
        name: line.text(name, "PLACEHOLDER: " if line.is_placeholder else "GUESS: ")
        for name, line in found.columns.items()
    } | {ask.field: _question(ask) for ask in asks}
    projects = [assigned(key, value) for key, value in (found.projects or {}).items()]
    tables = [
        "\n".join(head),
        "\n".join(["[input]", *given]) if given else "",
        "\n".join(["[columns]", *(columns.values() or [_COLUMN_EXAMPLES])]),
        f"[budget]\nyearly = {round(budget):_}  # PLACEHOLDER",
        *model_tables(found),
        "# A target is a limit. This one holds the mean condition where it is today:\n"
        '# [[limit]]\n# on = "mean_condition"\n# min = "today"',
        "\n# ".join([_PROJECTS, *projects]) if projects else "",
    ]
    return "\n\n".join(filter(None, tables)) + "\n"


def _question(ask: Ask) -> str:
    return "\n# ".join(
        [
            f"# QUESTION: run pavedp init again with --set {ask.decision}=ANSWER, which redrafts "
            "all that follows from it.\n# Or replace the next line with one of those under it, "
            f"less its #.\n{assigned(ask.field, {'ask': ask.text})}",
            *ask.answers,
        ]
    )
