"""Looks in the pieces' ratings for what their means would hide."""

from collections.abc import Iterator

import numpy as np

from ...tables.numbers import NumberReader
from ...tables.table import InputTable
from ...tables.words import counted, quoted
from ..field_reader import FieldReader
from ..fields import ANY_NUMBER
from ..quantities import read_field
from ..suspects import suspect_values
from .pieces import Pieces

_WIDE_SPREAD = 0.1  # a standard deviation by area, as a share of the scale


def doubts_about_ratings(
    fields: FieldReader, pieces: Pieces, sections: InputTable
) -> Iterator[str]:
    """Yield the usual warnings about the condition, and one about sections that are uneven."""
    scenario = fields.scenario
    kind = fields.kind("condition") if fields.either else ANY_NUMBER
    on_curves = [value for points in scenario.condition.curves.values() for _, value in points]
    for origin in (rating.origin for rating in fields.ratings() if rating.origin.headers):
        reader = NumberReader(pieces.table, fields.reader.mark, origin.headers)
        values = read_field(kind, origin.without_default(), reader, scenario.start_year).values
        if np.isnan(values).all():
            continue
        if fields.either:
            yield from suspect_values(kind, origin, values, pieces.table, scenario.condition)
        scale = np.ptp(on_curves) if on_curves else np.nanmax(np.abs(values))
        spread = np.sqrt(pieces.mean((values - pieces.mean(values)[pieces.section]) ** 2))
        if len(uneven := np.flatnonzero(spread > _WIDE_SPREAD * scale)):
            what = "condition" if fields.either else f"condition ({quoted(origin.headers[0])})"
            yield (
                f"{sections.name}: the pieces of {counted(len(uneven), 'section')} differ widely "
                f"in {what} ({sections.row_list(uneven)}). The plan sees only their mean; for "
                "shorter sections, add a column to merge_by."
            )
