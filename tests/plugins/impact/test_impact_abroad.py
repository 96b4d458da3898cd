"""Studies outside the United States: in a world of nations, and on another country's data."""

import numpy as np
import pytest
from small_world import PLUGINS, small_world, split_by_tables
from termcore_impact import run_study

from termcore import InputError

pytestmark = pytest.mark.filterwarnings("ignore:Check the event", "ignore:The database's money")


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """One nation has regions, and it alone has a count of jobs."""
    folder = tmp_path_factory.mktemp("world")
    made = small_world(folder, split={"AAA": split_by_tables(folder, ["North", "Middle", "South"])})
    counted = np.isin(np.arange(len(made.sets["REG"])), made.sets["REG"].find("AAA"))
    return made.replace(jobs=1000 * made.values("wages").sum(1) * counted)


def study(world, **event):
    impact = run_study(database=world, plugins=PLUGINS, industry="Steel", **event)
    assert not impact.findings.failed
    return impact, impact.summary.set_index(["area", "effect"])


def test_in_a_world_the_nation_is_the_places_own(world):
    region, *_ = own = [world.sets["REG"].labels[k] for k in world.sets["REG"].find("AAA")][::-1]
    impact, summary = study(world, place=region, jobs=-50)
    rows = impact.table.set_index("place")
    assert summary.loc[("nation", "total"), "jobs"] == pytest.approx(rows.loc[own, "jobs"].sum())
    assert summary.loc[("world", "total"), "output"] == pytest.approx(rows["output"].sum())
    assert rows.drop(own)["jobs"].isna().all()
    assert "nan" not in impact.answer


def test_a_nations_plant_loses_its_sales_abroad_too(world):
    impact, summary = study(world, place="BBB", output=-0.5)
    assert list(summary.index.unique("area")) == ["place", "world"]
    assert "job" not in impact.answer
    abroad = impact.run["xtrad[Steel, imp, *, DDD]"]
    assert abroad.sel(ORG="BBB") < impact.run["xtot[Steel, BBB]"].item() / 2 < 0
    assert abroad.sel(ORG="CCC") > 0
    with pytest.raises(InputError, match="counts no jobs in BBB"):
        study(world, place="BBB", jobs=5)


@pytest.mark.slow
def test_a_steelworks_closes_in_china():
    impact = run_study(database="china", place="Hebei", industry="steel", output=-5000)
    assert "Hebei loses ¥5 billion of output" in impact.answer
    assert (impact.summary.query("effect == 'total'")["jobs"] < 0).all()
    assert any("assumed, not estimated" in text for text in impact.assumptions)
    assert not any("[residents]" in text for text in impact.assumptions)
