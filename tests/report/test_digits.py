"""Results show the digits that mean something."""

import math

import pytest

from pavedp_c._model.digits import decimals_for, figure, roughly
from pavedp_c._report.limit_tables import round_below
from pavedp_c._report.listing import Number, numbers


@pytest.mark.parametrize(
    ("value", "shown", "estimate"),
    [
        (68.3721, "68.4", "68"),
        (100, "100.0", "100"),
        (3.5172, "3.52", "3.5"),
        (615_951.2, "615,951", "620,000"),
        (0.0349, "0.0349", "0.035"),
        (9.2e-7, "0.000000920", "0.00000092"),
        (-1e-17, "0", "0"),
    ],
)
def test_a_figure_has_three_digits_and_no_exponent(value, shown, estimate):
    assert (figure(value), roughly(value)) == (shown, estimate)


def test_a_column_shares_its_decimals():
    assert list(map(str, numbers([65, 4.26, math.nan]))) == ["65.0", "4.3", ""]


def test_close_values_are_told_apart_up_to_a_point():
    assert decimals_for([72.92, 72.70, 41.9], apart=True) == 1
    assert decimals_for([72.92, 72.89, 41.9], apart=True) == 2
    assert decimals_for([72.92, 72.92 + 1e-9], apart=True) == 1


def test_a_gap_is_rounded_up():
    assert [str(Number(gap, "gap")) for gap in (0.01301, 1.21e-6, 0)] == ["1.4%", "0.00013%", "0%"]


def test_round_sums():
    assert [round_below(x) for x in (7800, 1000, 3e6, 0.19)] == [
        5000,
        1000,
        2e6,
        pytest.approx(0.1),
    ]
