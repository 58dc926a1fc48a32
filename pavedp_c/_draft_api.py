"""The public function that drafts a scenario. What it needs loads on first use."""

from collections.abc import Mapping
from typing import Any, Literal

from ._io.starter.results import Draft
from ._model.columns import Input
from ._model.errors import InputError
from ._model.settings import typed


def draft(
    network: Any = None,
    answers: Mapping[str, str | int] | None = None,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    decimal: Literal[".", ","] | None = None,
    header_row: int | None = None,
) -> Draft:
    """Draft a scenario for an inventory, as `pavedp init` does. Nothing is written.

    Parameters
    ----------
    network : path or table, optional
        The inventory, in any form that `read_network` takes. Without it, the draft is general.
    answers : dict, optional
        By the name of a decision, a candidate's `answer` or a header of the file. An answer
        redrafts all that follows from it, so call again with all the answers so far.
    sheet, encoding, decimal, header_row : optional
        How to read the file. They go into the scenario's `[input]`.

    Returns
    -------
    Draft
        The scenario's `text`, and the `decisions` behind it.

    Raises
    ------
    InputError
        If the file cannot be read, or an answer fits neither a candidate nor a column.

    Examples
    --------
    >>> import pavedp_c as pv
    >>> roads = {"Length": [250, 420], "PCI": [80, 60]}
    >>> (question,) = pv.draft(roads).questions
    >>> question.name, [candidate.answer for candidate in question.candidates]
    ('unit', ['m', 'ft', 'km', 'mi'])
    >>> round(pv.draft(roads, {"unit": "m"}).understood.length_km, 2)
    0.67
    """
    from ._io.starter.drafting import draft_for

    if not isinstance(answers, Mapping | None):
        raise InputError('answers must be a dict, such as {"condition": "PCI"}.')
    given = {"sheet": sheet, "encoding": encoding, "decimal": decimal, "header_row": header_row}
    texts = {str(name): str(answer) for name, answer in (answers or {}).items()}
    return draft_for(network, typed(given, Input), texts)[0]
