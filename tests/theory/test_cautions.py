import pytest

import termcore


@pytest.fixture(scope="module")
def states(us):
    sectors = {"keep": ["Housing", "Farms", "Retail", "Vehicles"], "rest": "Other"}
    return termcore.aggregate(us, regions={"keep": ["KY", "IA"], "rest": "Rest"}, sectors=sectors)


def find_notes(states, **settings):
    result = termcore.simulate(database=states, **settings)
    return result, " ".join(result.run.get("notes", ()))


def test_a_sign_that_indexed_wages_set_is_noted_with_its_remedy(states):
    shocks = {"fhou[KY]": -1.33}
    indexed, notes = find_notes(states, shocks=shocks)
    sticky, other_notes = find_notes(states, shocks=shocks, swaps=["flab_io[KY] = avewage[KY]"])
    assert sticky["xlab_io[KY]"] < 0 < indexed["xlab_io[KY]"]
    assert "Employment in Kentucky rises mainly because" in notes and "--plugins residents" in notes
    assert "real wages" not in other_notes
    assert "real wages" not in find_notes(states, shocks=shocks, plugins=["residents"])[1]


@pytest.mark.parametrize("shocks", [{}, {"phi": 10}, {"aprim[Farms, IA]": 20}, {"fgovtot[KY]": -5}])
def test_other_runs_have_no_such_note(states, closure, shocks):
    assert "real wages" not in find_notes(states, shocks=shocks, closure=closure)[1]
