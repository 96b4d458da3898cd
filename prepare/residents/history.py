"""The model against two past episodes.

The outcome is each state's log change less the nation's. The rival is shift-share: each of the
state's industries grows as the nation's did. A score is the model's root mean square error over the
rival's, so below 1 is better.
"""

import numpy as np
import pandas as pd

from prepare.residents.episodes import Episode
from prepare.residents.evidence import Solver
from prepare.us.published import Published
from termcore import Database, Result

Pair = tuple[pd.DataFrame, pd.DataFrame]  # industry x state, at the start and at the end
LAST_JOBS = "2018"  # the last year of jobs by industry and state
PROFESSIONAL = {"1200": "5412OP"}  # a line of jobs that the concordance lacks


def read_outcomes(published: Published, episode: Episode) -> dict[str, Pair]:
    """Jobs, pay and real GDP. GDP is deflated by each industry's national output price."""
    accounts = published.table(
        "state/sagdp_components_2012_2021.csv.gz", episode.start, episode.end
    )
    lines = _read_lines(published, "gdp")
    pay, gdp = (
        _pair_years(published, accounts[accounts["TableName"] == name], lines, episode)
        for name in ("SAGDP4N", "SAGDP2N")
    )
    prices = episode.read_growth(published, "price_index")
    outcomes = {"pay": pay, "real GDP": (gdp[0], gdp[1].div(prices[gdp[1].index], axis=0))}
    if episode.end <= LAST_JOBS:
        outcomes["jobs"] = _pair_years(published, *_read_jobs(published), episode)
    return outcomes


def score_model(
    published: Published, episode: Episode, database: Database, result: Result
) -> dict[str, float]:
    predicted, scores = _predict_outcomes(database, result), {}
    for name, (start, end) in read_outcomes(published, episode).items():
        rival = start.mul(end.sum(axis=1) / start.sum(axis=1), axis=0)
        for scope, left_out in (("all", ()), ("other industries", episode.hit)):
            pairs = ((start, end), (start, rival), predicted[name])
            scores[f"{name}, {scope}"] = _compare(*(_relate(*pair, left_out) for pair in pairs))
    if "jobs, all" not in scores:
        actual, rival = _read_total_jobs(published, episode)
        scores["jobs, all"] = _compare(actual, rival, _relate(*predicted["jobs"], ()))
    return dict(sorted(scores.items())) | {"mean": float(np.mean(list(scores.values())))}


def _predict_outcomes(database: Database, result: Result) -> dict[str, Pair]:
    codes, outcomes = list(database.sets["IND"].codes), {}
    for name, variable in (("jobs", "xlab_o"), ("pay", "wlab_o"), ("real GDP", "xprim")):
        amounts = result.amounts(variable).fillna(0)
        base, change = (amounts[key].to_pandas().set_axis(codes) for key in ("base", "change"))
        outcomes[name] = base, base + change
    return outcomes


def _relate(start: pd.DataFrame, end: pd.DataFrame, left_out: tuple[str, ...]) -> pd.Series:
    """Each state's log change less the nation's."""
    before, after = (table[~table.index.isin(left_out)].sum() for table in (start, end))
    return np.log(after / before) - np.log(after.sum() / before.sum())


def _compare(actual: pd.Series, rival: pd.Series, model: pd.Series) -> float:
    return float(np.sqrt(((model - actual) ** 2).mean() / ((rival - actual) ** 2).mean()))


def _read_lines(published: Published, kind: str) -> pd.Series:
    """For each of BEA's finest regional lines, its first summary code."""
    table = published.table(f"concordances/state_{kind}_line_to_bea_summary.csv")
    return table.groupby("LineCode")["BEA_2017_Summary_Code"].first()


def _read_jobs(published: Published) -> tuple[pd.DataFrame, pd.Series]:
    years = map(str, range(2009, int(LAST_JOBS) + 1))
    table = published.table("state/employment_by_industry_2009_2018.csv", *years)
    return table, pd.concat([_read_lines(published, "employment"), pd.Series(PROFESSIONAL)])


def _pair_years(
    published: Published, table: pd.DataFrame, lines: pd.Series, episode: Episode
) -> Pair:
    """A cell that is withheld in either year is left out of both."""
    start, end = (
        published.by_state(table, "LineCode", "GeoName", year).reindex(lines.index)
        for year in (episode.start, episode.end)
    )
    shown = start.notna() & end.notna()
    return start[shown].groupby(lines).sum(), end[shown].groupby(lines).sum()


def _read_total_jobs(published: Published, episode: Episode) -> tuple[pd.Series, pd.Series]:
    """Without jobs by industry, the rival grows the last year's jobs as national pay grew."""
    summary = published.table(
        "state/summary_income_prices_jobs_2017_2024.csv", episode.start, episode.end
    ).query("LineCode == '15'")
    before, after = (
        published.by_state(summary, "LineCode", "GeoName", y) for y in (episode.start, episode.end)
    )
    table, lines = _read_jobs(published)
    jobs = published.by_state(table, "LineCode", "GeoName", LAST_JOBS).reindex(lines.index)
    jobs = jobs.groupby(lines).sum()
    start, end = read_outcomes(published, episode)["pay"]
    growth = (end.sum(axis=1) / start.sum(axis=1)).reindex(jobs.index).ffill()
    return _relate(before, after, ()), _relate(jobs, jobs.mul(growth, axis=0), ())


def measure_slopes(episode: Episode, database: Database, result: Result) -> dict[str, float]:
    """Regressions across states, which studies of the episode have also estimated."""
    outcomes = _predict_outcomes(database, result)
    start, end = outcomes["jobs"]
    lost, hit = (end - start) / start.sum(), start.index.isin(episode.hit)
    jobs, pay = (_relate(*outcomes[name], ()) for name in ("jobs", "pay"))
    pairs = {
        "slope: other jobs on jobs in those hit": (lost[hit].sum(), lost[~hit].sum()),
        "slope: pay per job on jobs": (jobs, pay - jobs),
        "slope: spending on jobs": (jobs, np.log1p(result["whoutot"].values / 100)),
    }
    return {name: float(np.polyfit(x, y, 1)[0]) for name, (x, y) in pairs.items()}


def score_episode(
    published: Published, episode: Episode, database: Database, plugins: list[str]
) -> dict[str, float]:
    result = episode.simulate(episode, published, database, Solver(database, plugins))
    scores = score_model(published, episode, database, result)
    return scores | measure_slopes(episode, database, result)
