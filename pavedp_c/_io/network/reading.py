"""One field in every row of a table, with the rows that are wrong or blank."""

from dataclasses import dataclass, field

from ..._model.arrays import BoolArray, FloatArray
from .faults import Fault, occurring
from .origin import Origin


@dataclass(eq=False)
class Reading:
    origin: Origin
    values: FloatArray  # NaN in blank and faulty rows
    faults: list[Fault] = field(default_factory=list)
    blanks: list[Fault] = field(default_factory=list)  # faults only where a value is needed
    defaulted: BoolArray | None = None
    years: FloatArray | None = None  # of the columns that served, if there is one a year

    def narrowed(self, kept: BoolArray) -> "Reading":
        """Return the reading in the table that has only the `kept` rows."""
        return Reading(
            self.origin,
            self.values[kept],
            occurring(fault.renumbered(kept) for fault in self.faults),
            occurring(fault.renumbered(kept) for fault in self.blanks),
            None if self.defaulted is None else self.defaulted[kept],
            None if self.years is None else self.years[kept],
        )
