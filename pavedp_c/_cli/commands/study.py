"""`pavedp study`."""

from collections.abc import Iterator
from pathlib import Path

import click

from ... import _study_api
from ..._report import wording
from ..._report.listing import Listing
from ..._report.study import details, first_page
from ..._report.study.files import STUDY_FILES, study_writers
from ..._solve.analysis.funding_study import Study
from ..arguments import Amount, network_argument, scenario_argument, with_shared_options
from ..invocation import Invocation


@click.command()
@network_argument
@scenario_argument
@with_shared_options(f"Write {', '.join(STUDY_FILES)} into this folder.")
@click.option(
    "--raise",
    "raise_by",
    metavar="POINTS",
    type=Amount(0),
    help="By how much to raise the mean condition. By default 5 % of its scale.",
)
def study(
    call: Invocation, network_path: Path, scenario_path: Path, raise_by: float | None
) -> None:
    """Show a council what five levels of funding cost and leave.

    They are no money, the current budget, the least that holds today's mean condition, the least
    that raises it, and no limit on money.
    """
    network, scenario = call.read(network_path, scenario_path)
    call.expect_to_write(STUDY_FILES)
    with call.doing("Planning five scenarios"):
        found = _study_api.study(
            network, scenario, raise_by=raise_by, **call.search, progress=call.progress
        )
    call.show(
        found.to_dict, f"Funding study: {wording.scope(network, scenario)}", lambda: _parts(found)
    )
    call.write(study_writers(found, call.warnings))


def _parts(found: Study) -> Iterator[str | Listing]:
    """The answer comes last, where it stays on the screen."""
    yield from details.failures(found)
    yield from details.proofs(found)
    yield first_page.summary(found)
    yield from (f"{name}: {words}" for name, words in first_page.choices_in_words(found))
