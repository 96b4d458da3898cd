import pytest

import termcore


@pytest.fixture(scope="session")
def run(economy):
    """Runs the small economy, whose first industry is taken for housing."""

    def run(shocks=None, plugins=(), **settings):
        settings = {"database": economy, "residents": {"housing": ["Ind0"]}} | settings
        return termcore.simulate(shocks=shocks, plugins=["residents", *plugins], **settings)

    return run


@pytest.fixture(scope="session")
def plains(us):
    """Kansas, its neighbour across a commuting border, and three states with traits of note."""
    kept = ["KS", "MO", "OR", "KY", "LA"]
    return termcore.aggregate(us, regions={"keep": kept, "rest": "RestUS"})
