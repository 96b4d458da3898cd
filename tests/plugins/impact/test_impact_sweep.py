"""Seeded events in random counties and industries: each solves, or is refused for a true reason.

With `-m slow -s` the whole sweep prints a line for each of its 200 events, each in its own county.
"""

from functools import cache

import numpy as np
import pytest
from termcore_impact import run_study
from termcore_impact.economy import LATEST

from termcore import InputError
from termcore.plugin import find_recipe, survey

pytestmark = pytest.mark.filterwarnings("ignore:Check the event")

EXTREMES = ["15005", "48301", "06037"]  # Kalawao, Loving and Los Angeles
EVENTS = 200
TRUE_REASONS = "cannot lose|times all the jobs|times the nation's|of all the nation's"


@cache
def draw_events():
    """In turn: a whole closure, a gain, a loss, and a gain or loss in any industry at all."""
    known = survey(find_recipe(LATEST))
    estimate, places = known.activity.kinds["jobs"], known.places.names
    jobs, labels = estimate.sizes[:, None] * estimate.shares, known.detail.names("IND").labels
    rng = np.random.default_rng(18)

    def draw_size(most):
        return round(float(np.exp(rng.uniform(np.log(5), np.log(max(most, 5))))))

    others = np.setdiff1d(places.labels, EXTREMES)
    events = []
    for k, county in enumerate([*EXTREMES, *rng.choice(others, EVENTS - 3, replace=False)]):
        local = jobs[:, places.labels.index(county)]
        industry = rng.choice(np.argsort(-local)[: max((local >= 5).sum(), 3)])
        amount = {"jobs": (-1) ** (k + 1) * draw_size(local[industry])}
        if k % 4 == 0:
            amount = {"close": True}
        elif k % 4 == 3:
            industry = rng.choice(np.flatnonzero(estimate.sizes > 0))
            amount = {"jobs": int(rng.choice([-1, 1])) * draw_size(min(2000, local.sum() / 5))}
        events.append({"place": str(county), "industry": labels[industry], **amount})
    return events


def judge_event(event):
    try:
        impact = run_study(**event)
    except InputError as error:
        print(f"\nrefused {event}: {error}")
        assert any(reason in str(error) for reason in TRUE_REASONS.split("|"))
        return
    rows = impact.summary.set_index(["area", "effect"])
    direct = rows.loc["place", "direct"]
    jobs = rows["jobs"] / direct["jobs"]
    second = jobs["place"][["direct", "indirect", "induced"]].sum()
    each = direct["output"] / direct["jobs"]
    totals = ", ".join(f"{area} {own:.3f}" for area, own in jobs[:, "total"].items())
    flagged = any(note.startswith("Check the event") for note in impact.notes)
    print(
        f"\nsolved {event}: {direct['jobs']:.1f} jobs, output per job {each:.3f}, Type I "
        f"{1 + jobs['place', 'indirect']:.3f}, Type II {second:.3f}; with market: {totals}"
        + "; flagged"
        * flagged
    )
    assert not impact.findings.failed
    assert direct["jobs"] == pytest.approx(event.get("jobs", direct["jobs"]), rel=1e-9)
    assert second > 1 - 1e-6
    assert jobs["place", "total"] > -0.25
    assert second < 3 or each > 0.5, "only much output for each job explains so high a multiplier"


def test_a_refinery_in_loving_county_has_the_nations_technology():
    """The county's oil makes its estimate $450 million of output for each refinery job."""
    impact = run_study(place="Loving County, TX", industry="324110", jobs=5)
    direct = impact.summary.query("area == 'place' and effect == 'direct'")
    assert 3 < direct["output"].item() / 5 < 12
    assert impact.notes[0].startswith("Check the event")


@pytest.mark.slow
@pytest.mark.parametrize("number", range(EVENTS))
def test_the_whole_sweep(number):
    judge_event(draw_events()[number])
