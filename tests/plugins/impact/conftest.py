import numpy as np
import pytest
from synthetic import synthetic_database

from termcore import Database


@pytest.fixture(scope="session")
def country():
    """A user's own database, with industries that make several products, real zeros and jobs."""
    made = synthetic_database(households=2)
    jobs = made.values("wages").sum(1) * np.linspace(800, 1200, 15).reshape(5, 3)
    about = {"title": "Elsewhere", "unit": "£ million", "year": "2020"}
    return Database(made.own_sets, {**made.arrays, "jobs": jobs}, about=about)


@pytest.fixture(scope="session")
def iowa():
    """Iowa's 70 sectors, and the rest of the nation."""
    import termcore

    return termcore.load({"extends": "us-2023", "regions": {"keep": ["IA"], "rest": "RestUS"}})
