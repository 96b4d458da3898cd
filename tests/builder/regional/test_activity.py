import numpy as np
import pandas as pd
import pytest
from regional_cases import OUTPUT, SECTORS, shares

from termcore.builder.regional import write_activity
from termcore.errors import InputError

PLACES = [row[0] for row in OUTPUT[1:]]
VALUES = np.array([row[1:] for row in OUTPUT[1:]], dtype=float).T
PEOPLE = np.array([0.1, 0.3, 0.25, 0.25, 0.1])
LONG = ("place", "sector", "value")


def output_shares(project, *tables):
    built = project.build(activity={"output": list(tables)})
    return shares(built.database.values("capital_income")), built


def long(project, *rows, name="long.csv", **keys):
    return {"file": project.table(name, [LONG, *rows]), **keys}


def test_every_layout_gives_the_same_shares(project):
    cells = [(p, s, VALUES[i, j]) for i, s in enumerate(SECTORS) for j, p in enumerate(PLACES)]
    by_sector = project.table("wide.csv", zip(*OUTPUT, strict=True))
    write_activity(project.folder / "a.nc", {"gva": pd.DataFrame(VALUES, SECTORS, PLACES)})
    for table in (
        long(project, *(cell for cell in cells if cell[2])),
        {"file": by_sector, "sector": "place"},
        {"file": "a.nc", "value": "gva"},
    ):
        np.testing.assert_allclose(output_shares(project, table)[0], shares(VALUES))


def test_the_compact_form_keeps_its_digits_and_zeros(project):
    values = VALUES * np.random.default_rng(0).lognormal(0, 5, VALUES.shape)
    write_activity(project.folder / "a.nc", {"gva": pd.DataFrame(values, SECTORS, PLACES)}, 3)
    np.testing.assert_allclose(output_shares(project, {"file": "a.nc"})[0], shares(values), 2e-3)


def test_without_tables_everything_follows_population(project):
    found, built = output_shares(project)
    np.testing.assert_allclose(found, np.tile(PEOPLE, (6, 1)))
    assert "Regional shares of output follow population." in str(built.report)


def test_suppressed_cells_follow_the_estimate_so_far(project):
    rows = [("N1", "Farm", 20), ("N2", "Farm", 60), ("S1", "Farm", "(D)")]
    found, built = output_shares(project, long(project, *rows, suppressed=["(D)"]))
    np.testing.assert_allclose(found[0], [0.1875, 0.5625, PEOPLE[2], 0, 0])
    assert "1 unknown cells of long.csv" in str(built.report)


def test_suppressed_cells_share_what_control_totals_leave(project):
    rows = [("N1", "Farm", ""), ("N2", "Farm", ""), ("S1", "Farm", 10), ("S2", "Farm", "")]
    totals = [("North", "Farm", 40), ("South", "Farm", 50), ("Isle", "Farm", 10)]
    table = long(project, *rows, ("I1", "Farm", 7), totals=long(project, *totals, name="t.csv"))
    np.testing.assert_allclose(output_shares(project, table)[0][0], [0.1, 0.3, 0.1, 0.4, 0.1])


def test_a_coarser_table_sets_totals_and_keeps_the_detail(project):
    mapping = project.table("m.csv", [("line", "sector"), *(("Goods", s) for s in SECTORS[:3])])
    rows = [
        ("North", "Goods", 30),
        ("South", "Goods", 65),
        ("Isle", "Goods", 5),
        ("Isle", "All", 9),
    ]
    control = long(project, *rows, mapping=mapping, measure="value_added")
    found, built = output_shares(project, project.base["activity"]["output"], control)
    goods = built.database.values("capital_income")[:3].sum(0)
    np.testing.assert_allclose(shares(np.add.reduceat(goods, [0, 2, 4])), [0.3, 0.65, 0.05])
    assert "that its mapping lacks are left out: All." in str(built.report)
    assert found[0, 0] / found[0, 1] == pytest.approx(50 / 20)
    np.testing.assert_array_equal(found == 0, VALUES == 0)
    np.testing.assert_allclose(found[3:], shares(VALUES[3:]))


def test_a_finer_classification_adds_up(project):
    mapping = project.table("m.csv", [("Wheat", "Farm"), ("Pigs", "Farm")])
    table = long(project, ("N1", "Wheat", 1), ("N1", "Pigs", 2), ("I1", "Pigs", 1), mapping=mapping)
    np.testing.assert_allclose(output_shares(project, table)[0][0], [0.75, 0, 0, 0, 0.25])


def test_a_table_for_one_state_moves_activity_only_within_it(project):
    local = long(project, ("S1", "Farm", 1), ("S2", "Farm", 4), missing="unknown")
    found, _ = output_shares(project, project.base["activity"]["output"], local)
    np.testing.assert_allclose(found[0], [0.5, 0.2, 0.05, 0.2, 0.05])


def test_a_control_total_that_cannot_be_met_is_reported(project):
    mapping = project.table("m.csv", [("line", "sector"), ("Both", "Farm"), ("Both", "Mine")])
    control = long(project, ("North", "Both", 99), ("South", "Both", 1), mapping=mapping)
    _, built = output_shares(project, project.base["activity"]["output"], control)
    assert "could not be met in full for Farm, Mine" in str(built.report)


def test_wages_ports_and_jobs(project):
    port = {"file": project.table("port.csv", [("place", "value"), ("S2", 1)])}
    wages = long(project, ("North", "Farm", 1), ("South", "Farm", 1), name="wages.csv")
    jobs = long(project, ("N1", "Farm", 700), ("S1", "Farm", 300), name="jobs.csv")
    activity = {"wages": wages, "exports": port, "imports": port, "jobs": jobs}
    built = project.build(activity=activity)
    values = built.database.values
    np.testing.assert_allclose(shares(values("wages")[0, 0]), [5 / 14, 2 / 14, 0.3, 0.2, 0])
    np.testing.assert_allclose(shares(values("capital_income")), shares(VALUES))
    np.testing.assert_allclose(shares(values("trade")[:, 1].sum((0, 2))), [0, 0, 0, 1, 0])
    np.testing.assert_allclose(shares(values("use")[:, 0, -1].sum(0)), [0, 0, 0, 1, 0])
    np.testing.assert_allclose(values("jobs")[0], [700, 0, 300, 0, 0])
    assert "pay the mean wage of the other sectors" in str(built.report)


def test_negative_cells_count_as_zero_and_are_reported(project):
    found, built = output_shares(project, long(project, ("N1", "Farm", -5), ("N2", "Farm", 1)))
    np.testing.assert_allclose(found[0], [0, 1, 0, 0, 0])
    assert "1 negative cells" in str(built.report)


def test_repeated_cells_add_up_on_request(project):
    rows = [("N1", "Farm", 1), ("n1", "Farm", 2), ("N2", "FARM", 1)]
    found, _ = output_shares(project, long(project, *rows, repeats="add"))
    np.testing.assert_allclose(found[0], [0.75, 0.25, 0, 0, 0])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([("Nort", "Farm", 1)], "unknown place 'Nort'. Did you mean 'North'"),
        ([("N1", "Farms", 1)], "unknown sector 'Farms'. Did you mean 'Farm'"),
        ([("N1", "Farm", 1), ("N1", "Farm", 2)], "Farm in N1 is listed more than once"),
        ([("N1", "Farm", 1), ("North", "Farm", 2)], "counts the place N1 twice"),
        ([("N1", "Farm", "hidden")], "long.csv.*`suppressed`"),
        ([], "no rows to use|no table"),
    ],
)
def test_faulty_tables_are_refused(project, rows, message):
    with pytest.raises(InputError, match=message):
        output_shares(project, long(project, *rows))
