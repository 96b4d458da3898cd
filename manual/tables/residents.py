"""The plugin residents, beside published estimates and two past episodes."""

import termcore
from manual.tables import Rows, find_published_data, format_row, share_run
from prepare.residents.episodes import EPISODES
from prepare.residents.evidence import run_experiments
from prepare.residents.history import score_episode
from prepare.us.published import Published

MODELS: dict[str, list[str]] = {"standard": [], "residents": ["residents"]}
EVIDENCE = {
    "Other jobs for each factory job": (
        "About 1.0 for states (Bartik and Sotherland 2019); 0.5 to 1.6 in other studies "
        "(Moretti 2010; van Dijk 2014)"
    ),
    "The same, in the long run": "As above",
    "Jobs, %, for orders of 1% of GDP": (
        "1.28, with a standard error of 0.29, for military contracts (Nakamura and Steinsson 2014)"
    ),
    "Consumer prices, %, for those orders": "0.03, with a standard error of 0.18, in that study",
    "Employment, %, when Californians spend 5% less": "A fall is expected",
    "Employment, %, when Louisiana loses 10% of its housing": "Little change is expected",
}
OUTCOMES = {
    "jobs, all": "Jobs",
    "jobs, other industries": "Jobs outside the industries hit",
    "pay, all": "Pay",
    "pay, other industries": "Pay outside them",
    "real GDP, all": "Real GDP",
    "real GDP, other industries": "Real GDP outside them",
    "mean": "Mean",
}
SLOPES = {
    "slope: other jobs on jobs in those hit": (
        "Other jobs, for each job in the industries hit",
        "2.2 to 2.9 (0.7)",
    ),
    "slope: pay per job on jobs": ("Pay per job, %, for 1% of jobs", "1.03 (0.27)"),
    "slope: spending on jobs": ("Household spending, %, for 1% of jobs", "0.72 (0.14)"),
}


def tabulate_experiments() -> Rows:
    database = termcore.load("us-2023")
    states = database.sets["REG"].labels
    found = [run_experiments(database, plugins, states) for plugins in MODELS.values()]
    yield ["Experiment", "Standard", "With residents", "Evidence"]
    for name in found[0].index:
        yield [*format_row(name, (own[name] for own in found)), EVIDENCE[name]]


@share_run
def score_episodes() -> list[dict[str, float]]:
    """By episode, and within it by model."""
    published, database = Published.at(find_published_data()), termcore.load("us")
    return [
        score_episode(published, episode, database, plugins)
        for episode in EPISODES
        for plugins in MODELS.values()
    ]


def tabulate_episodes() -> Rows:
    yield ["Outcome", *(f"{own.title}: {model}" for own in EPISODES for model in MODELS)]
    for name, title in OUTCOMES.items():
        yield format_row(title, (scores.get(name) for scores in score_episodes()))


def tabulate_slopes() -> Rows:
    yield ["Slope", "Standard", "With residents", "Observed (standard error)"]
    oil = score_episodes()[: len(MODELS)]
    for name, (title, observed) in SLOPES.items():
        yield [*format_row(title, (scores[name] for scores in oil)), observed]
