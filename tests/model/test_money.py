"""The size of a database's unit of money."""

import pytest

from termcore.model.money import Money


@pytest.mark.parametrize(
    ("unit", "scale"),
    [("USD mln", 1e6), ("Mrd. EUR", 1e9), ("$'000", 1e3), ("Australian dollars", 1)],
)
def test_a_unit_has_its_size(unit, scale):
    assert Money({"unit": unit}).find_scale() == scale


@pytest.mark.parametrize("unit", ["$MM", "$b", "R$ mil", "millones de euros", "Tausend Euro"])
def test_an_unknown_multiple_is_not_taken_for_single_dollars(unit):
    with pytest.warns(UserWarning, match="has no known size"):
        assert Money({"unit": unit}).convert(2e6, "") == 2
