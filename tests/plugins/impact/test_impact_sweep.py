"""Seeded events in random counties and industries: each solves, or is refused for a true reason.

With `-m slow -s` the whole sweep prints a line for each of its 200 events.
"""

from functools import cache

import numpy as np
import pytest
from attrs import evolve
from termcore_impact import Impact, read_study
from termcore_impact.economy import LATEST, open_economy
from termcore_impact.effects import measure_effects
from termcore_impact.findings import Findings
from termcore_impact.planning import plan_study

from termcore import InputError
from termcore.plugin import find_recipe, survey

EXTREMES = ["15005", "48301", "06037"]  # Kalawao, Loving and Los Angeles
COUNTIES = 50  # with four events in each
TRUE_REASONS = "cannot lose|times all the jobs|times the nation's|of all the nation's"


@cache
def draw_events():
    """By county: a whole closure, a loss, a gain, and a gain or loss in any industry at all."""
    known = survey(find_recipe(LATEST))
    estimate, places = known.activity.kinds["jobs"], known.places.names
    jobs, labels = estimate.sizes[:, None] * estimate.shares, known.detail.names("IND").labels
    rng = np.random.default_rng(18)
    drawn = {}
    for county in [*EXTREMES, *rng.choice(places.labels, COUNTIES - 3, replace=False).tolist()]:
        local = jobs[:, places.labels.index(county)]
        present = rng.choice(np.argsort(-local)[: max((local >= 5).sum(), 3)], 3, replace=False)
        other = rng.choice(np.setdiff1d(np.flatnonzero(estimate.sizes > 0), present))

        def draw_size(most):
            return round(float(np.exp(rng.uniform(np.log(5), np.log(max(most, 5))))))

        amounts = [
            {"close": True},
            {"jobs": -draw_size(local[present[1]])},
            {"jobs": draw_size(local[present[2]])},
            {"jobs": int(rng.choice([-1, 1])) * draw_size(min(2000, local.sum() / 5))},
        ]
        pairs = zip([*present, other], amounts, strict=True)
        drawn[county] = [{"place": county, "industry": labels[k], **own} for k, own in pairs]
    return list(drawn.values())


def run_events(events):
    """They share one database, so that it is built once."""
    economy = open_economy(read_study({"events": events}), ["impact"], None)
    for event in events:
        try:
            planned = plan_study(read_study(**event), evolve(economy, places=economy.places[:1]))
        except InputError as error:
            print(f"\nrefused {event}: {error}")
            assert any(reason in str(error) for reason in TRUE_REASONS.split("|"))
        else:
            judge_impact(event, Impact(Findings(planned, measure_effects(planned))))


def judge_impact(event, impact):
    rows = impact.summary.query("area == 'place'").set_index("effect")
    direct, jobs = rows.loc["direct"], rows["jobs"] / rows.loc["direct", "jobs"]
    second = jobs[["direct", "indirect", "induced"]].sum()
    each = direct["output"] / direct["jobs"]
    print(
        f"\nsolved {event}: {direct['jobs']:.0f} jobs, Type II {second:.3f}, with market "
        f"{jobs['total']:.3f}, output per job {each:.3f}"
    )
    assert not impact.findings.failed
    assert direct["jobs"] == pytest.approx(event.get("jobs", direct["jobs"]), rel=1e-9)
    assert second > 1 - 1e-6
    assert jobs["total"] > -0.25
    assert second < 3 or each > 0.5, "only much output for each job explains so high a multiplier"


def test_a_few_events_in_the_smallest_counties():
    run_events([draw_events()[0][k] for k in (0, 3)])


@pytest.mark.slow
@pytest.mark.parametrize("county", range(COUNTIES))
def test_the_whole_sweep(county):
    run_events(draw_events()[county])
