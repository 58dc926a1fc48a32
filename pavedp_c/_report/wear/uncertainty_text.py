"""A scenario's `[uncertainty]` in words."""

from ..._model.scenario import Scenario
from ..._wear.factors import BAND_NORMAL, BAND_SHARE, wear_factors
from .. import wording
from ..listing import Entry, Listing, Number


def forecast_error(scenario: Scenario) -> str:
    """Return the sentence that stands beside the optimiser's gap."""
    given = scenario.uncertainty
    if given is None:
        return (
            "The wear has not been checked against surveys, so the error of this forecast is "
            "unknown. `pavedp fit` measures it."
        )
    network = f"The whole network may wear {_multiples(given.network_spread)} as fast as forecast."
    if given.forecast_error is None:
        unchecked = "The forecast has not been tested on repeated surveys."
        return f"{unchecked} {network}" if given.network_spread else unchecked
    ahead = ""
    if given.forecast_years is not None:
        ahead = f" {wording.counted(given.forecast_years, 'year')} ahead"
    measured = (
        f"The forecast has an error of its own: on held-out surveys, a section's "
        f"{wording.condition_name(scenario)}{ahead} was off by {given.forecast_error:.3g} on "
        "average."
    )
    return f"{measured} {network}" if given.network_spread else measured


def _multiples(spread: float) -> str:
    low, high = wear_factors(spread, BAND_NORMAL)
    return f"{low:.2f} to {high:.2f} times"


def spreads(scenario: Scenario) -> Listing:
    rows: list[list[Entry]] = []
    if (given := scenario.uncertainty) is not None:
        network, section, noise = given.network_spread, given.section_spread, given.survey_noise
        meanings = [
            ("network_spread", network, f"the network wears {_multiples(network)} as fast"),
            ("section_spread", section, f"a section wears {_multiples(section)} as fast as that"),
            (
                "survey_noise",
                noise,
                f"a survey is within {noise * BAND_NORMAL[1]:.2g} of the truth",
            ),
        ]
        rows = [[key, Number(value), meaning] for key, value, meaning in meanings]
    return Listing("Uncertainty", ["Setting", "Value", f"In {BAND_SHARE:.0%} of cases"], rows)
