"""Which surfaces `init` knows, and what it says of the others."""

import pytest

import pavedp_c as pv


def surfaced(*surfaces, **ratings):
    count = len(surfaces)
    rated = {
        header: values[:count] for header, values in (ratings or {"PCI": [80, 60, 45]}).items()
    }
    return pv.draft({"length_m": [90, 120, 200][:count], "Surface": list(surfaces), **rated})


def test_codes_of_surfaces_are_known_by_their_company():
    assert 'PC = "concrete"' in surfaced("AC", "PC", "AC").text
    assert 'PC = "PC"' in surfaced("ST", "PC", "ST").text
    assert 'ground = "unpaved"' in surfaced("asphalt", "ground", "asphalt").text


@pytest.mark.parametrize(
    ("surfaces", "told"),
    [
        (("Asphalt", "X9", "X9"), '"X9" in 2 rows'),
        (("K", "K", "K"), '"K" in 3 rows'),
        (("1", "2", "1"), '"1", "2" in 3 rows'),
    ],
)
def test_unknown_surfaces_are_reported(surfaces, told):
    draft = surfaced(*surfaces)
    assert not draft.questions
    assert f'"Surface" has {told}, taken to wear as asphalt does' in "".join(draft.warnings)


def test_a_model_without_families_reports_other_surfaces():
    rut = {"Rut mm": [3.5, 8.2, 14.1]}
    told = "the surface is not asphalt in 2 rows"
    assert told in "".join(surfaced("Asphalt", "Concrete", "Gravel", **rut).warnings)
    assert "asphalt" not in "".join(surfaced("Asphalt", "HMA", "Asphalt", **rut).warnings)
