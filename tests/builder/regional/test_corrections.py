import numpy as np
import pytest
from regional_cases import Project, nation

from termcore.errors import InputError


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path, nation().replace(jobs=1000.0))


def measure(database, industry, region):
    cell = {"IND": industry, "REG": region}
    output = database["make"].sum("COM") + database["stocks"]
    arrays = {"jobs": database["jobs"], "wages": database["wages"], "output": output}
    return {name: float(values.sel(cell).sum()) for name, values in arrays.items()}


@pytest.mark.parametrize("industry", ["Mill", "Mine", "Homes"], ids=["present", "absent", "local"])
@pytest.mark.parametrize(
    "known",
    [
        {"jobs": 150},
        {"wages": 9},
        {"output": 30},
        {"output": 30, "wages": 5, "jobs": 7},
        {"jobs": 0},
    ],
    ids=str,
)
def test_a_corrected_cell_is_exactly_as_given(project, industry, known):
    corrections = {f"{name}[{industry}, North One]": value for name, value in known.items()}
    trade = {"local": ["Homes"], "local_tolerance": 0.5}
    found = measure(project.build(corrections=corrections, trade=trade).database, industry, "N1")
    assert {name: found[name] for name in known} == pytest.approx(known, rel=1e-10)
    assert all(found.values()) == all(known.values()) == any(found.values())


def test_the_rest_follows_and_the_report_says_what_moved(project):
    plain, built = project.build().database, project.build(corrections={"jobs[Mill, N1]": 200})
    before, after = (measure(database, "Mill", "N1") for database in (plain, built.database))
    assert after == pytest.approx({name: 2 * value for name, value in before.items()}, rel=0.01)
    sold = [d["trade"].sel(COM="Mill", SRC="dom", ORG="N1").sum() for d in (plain, built.database)]
    assert sold[1] / sold[0] == pytest.approx(2, rel=0.01)
    others = built.database["jobs"].sel(IND="Mill", REG=["N2", "S1", "S2"])
    np.testing.assert_allclose(others, np.array([500, 250, 150]) * 8 / 9)
    assert "jobs from 100 to 200" in str(built.report)


def test_corrections_inside_merged_sectors_and_regions(project):
    tables = {"sectors": {"groups": {"Goods": ["Farm", "Mill"]}}, "regions": {"column": "state"}}
    corrections = {"jobs[Mill, N1]": 460, "jobs[Mill, S1]": 150}
    database = project.build(**tables, corrections=corrections).database
    assert measure(database, "Goods", "North")["jobs"] == pytest.approx(700 + 460 + 300)
    database = project.build(**tables, corrections={"output[Goods, Isle]": 12}).database
    assert measure(database, "Goods", "Isle")["output"] == pytest.approx(12, rel=1e-10)


@pytest.mark.parametrize(
    ("corrections", "message"),
    [
        ({"job[Mill, N1]": 1}, "Did you mean 'jobs'"),
        ({"jobs[Mill, N9]": 1}, r"jobs\[Mill, N9\]: .*'N9' is not in place"),
        ({"jobs[Mill, N1]": 1001}, "times the nation's"),
        ({"jobs[Mill, N1]": -1}, "cannot be negative"),
        ({"jobs[Mill]": 1}, "name some places"),
        ({"jobs[Mill, N1]": 1, "jobs[Mill, North]": 2}, "overlaps"),
        ({"wages[Mill, N1]": 3, "output[Mill, N1]": 2}, "wages are more than output"),
    ],
)
def test_faulty_corrections_are_refused(project, corrections, message):
    with pytest.raises(InputError, match=message):
        project.build(corrections=corrections)
