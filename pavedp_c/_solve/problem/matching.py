"""Matches a given schedule, or a `where`, to a problem's sections, years and treatments."""

import numpy as np

from ..._model.arrays import Actions, BoolArray
from ..._model.errors import InputError, spelled_as_known, suggestion
from ..._model.parts import Where
from ..._model.schedule import ScheduleRows
from ..._model.warn import warn
from .problem import Problem


def members_of(problem: Problem, where: Where, place: str, may_be_empty: bool) -> BoolArray | None:
    """Return which sections a `where` selects; None for the whole network."""
    if not where:
        return None
    network = problem.network
    members = np.ones(len(network), bool)
    for column, cells in where.items():
        wanted = cells if isinstance(cells, tuple) else (cells,)
        # A field's name stands for the field, unless the input has a column of that name.
        is_field = column not in network._source.column_names
        if is_field and column == "family" and network._family is not None:
            named = [network._source.matching(network._family_names, str(cell)) for cell in wanted]
            members &= np.isin(network._family, np.nonzero(named)[-1])
        elif is_field and column == "id":
            members &= np.isin(problem.sections, problem.find([str(cell) for cell in wanted]))
        else:
            members &= network._source.matches(column, wanted)
    if not members.any():
        message = f"{place}: no section has {where}. Check the spelling in where."
        if not may_be_empty:
            raise InputError(message)
        warn(message)
    return members


def actions_of(problem: Problem, rows: ScheduleRows) -> Actions:
    """Raise one InputError for all the rows that do not match."""
    names = [treatment.name for treatment in problem.treatments]
    if rows.treatment is None and len(names) > 1 and rows.section:
        raise InputError(f'{rows.source[0]} has no column "treatment". Add it.')
    treatments = rows.treatment or names[:1] * len(rows.section)
    codes = {name: k + 1 for k, name in enumerate(names)}
    given = {name: codes.get(spelled_as_known(name, codes), 0) for name in set(treatments)}
    kinds = np.array([given[name] for name in treatments], np.uint8)
    sections = problem.find(rows.section)
    first = problem.scenario.start_year
    years = rows.year - first
    outside = (years < 0) | (years >= problem.years)
    repeated = (sections >= 0) & ~outside
    matched = np.flatnonzero(repeated)
    cells = sections[matched] * problem.years + years[matched]
    repeated[matched[np.unique(cells, return_index=True)[1]]] = False

    faults = []

    def report(bad: BoolArray, column: str, cause: str, remedy: str) -> None:
        count = f" ({bad.sum():,} rows in all)" if bad.sum() > 1 else ""
        place = f'{rows.source[bad.argmax()]}, row {rows.row[bad.argmax()]}, column "{column}"'
        faults.append(f"{place}: {cause}{count}.\n{remedy}")

    if (bad := sections < 0).any():
        cause = f'"{rows.section[bad.argmax()]}" is not in the network'
        report(bad, "section", cause, "Write each id as the network has it.")
    if outside.any():
        cause = f"{rows.year[outside.argmax()]} is outside {first} to {first + problem.years - 1}"
        report(outside, "year", cause, "Years are labelled from the scenario's start_year.")
    if (bad := kinds == 0).any():
        name = treatments[bad.argmax()]
        report(bad, "treatment", f'"{name}" is not in the scenario', suggestion(name, names))
    if repeated.any():
        cause = f'section "{rows.section[repeated.argmax()]}" already has work in that year'
        report(repeated, "year", cause, "Keep one treatment a section and year.")
    if faults:
        raise InputError("\n".join(faults))
    actions = problem.no_work()
    actions[sections, years] = kinds
    return actions
