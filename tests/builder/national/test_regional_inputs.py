"""Regional tables, mappings and places as offices publish them, under the invented economy."""

import pytest
from published_cases import assert_same, build, write_book, write_rows

from termcore import InputError

PLACES = [
    ("label", "latitude", "longitude"),
    ("Coast", 60, 22),
    ("Inland", 63, 27),
    ("Rock", 59, 19),
]
JOBS = [
    ("sector", "Coast", "Inland", "Rock"),
    ("Farms", 30, 68, 2),
    ("Works", 70, 30, 0),
    ("Rest", 55, 44, 1),
]
MAPPING = [("line", "sector"), ("Farms", "A01"), ("Works", "C10..D35"), ("Rest", "G47 Shops..P85")]
CELLS = [
    (row[0], place, jobs)
    for row in JOBS[1:]
    for place, jobs in zip(JOBS[0][1:], row[1:], strict=True)
]


def divide(places=(), kind="output", **table):
    table = {"file": "jobs.csv", "sector": "sector", "mapping": "mapping.csv"} | table
    return build(
        tables={"places": {"file": "places.csv", **dict(places)}, "activity": {kind: table}}
    )


@pytest.fixture
def divided(plain):
    for name, rows in {"places": PLACES, "jobs": JOBS, "mapping": MAPPING}.items():
        write_rows(f"{name}.csv", rows)
    return divide().database


def test_runs_on_either_side_of_a_mapping(divided):
    output = divided.values("make").sum(0)
    assert output[1:4, 0] / output[1:4].sum(1) == pytest.approx([0.7, 0.7, 0.55])
    write_rows(
        "jobs.csv", [*JOBS[:3], ("Shops", 50, 4, 0), ("Homes", 2, 20, 0), ("Schools", 3, 20, 1)]
    )
    write_rows("mapping.csv", [*MAPPING[:3], ("Shops..Schools", "G47..P85")])
    assert_same(divide().database, divided)


def test_runs_in_groups_of_sectors(divided):
    write_rows("groups.csv", [("sector", "group"), ("A01..D35", "Goods"), ("G47..P85", "Services")])
    write_rows("names.csv", [("label", "title"), ("S1: Goods", "All goods")])
    merged = build(tables={"sectors": {"mapping": "groups.csv", "names": "names.csv"}}).database
    assert merged.sets["COM"].titles[0] == "All goods"
    assert merged.values("wages")[0].sum() == pytest.approx(divided.values("wages")[:3].sum())


def test_a_mapping_on_a_named_sheet(divided):
    write_book("book.xlsx", {"jobs": JOBS, "key": MAPPING})
    keys = {"file": "book.xlsx", "sheet": "jobs"}
    assert_same(divide(**keys, mapping={"file": "book.xlsx", "sheet": "key"}).database, divided)
    with pytest.raises(InputError, match=r'{ file = "book\.xlsx", sheet = "key" }'):
        divide(**keys, mapping="book.xlsx")


@pytest.mark.parametrize(
    "rows",
    [
        [
            ("unit,nace,geo\\time", "2021 ", "2020 "),
            *((f"PER,{s},{p}", ": ", f"{n} be") for s, p, n in CELLS),
        ],
        [
            ("nace", "geo", "TIME_PERIOD", "OBS_VALUE", "OBS_FLAG"),
            *(
                (s, p, year, n if year == 2020 else 1, "b")
                for s, p, n in CELLS
                for year in (2019, 2020)
            ),
        ],
    ],
)
def test_eurostats_regional_downloads(divided, rows):
    write_rows("jobs.csv", rows, "\t")
    assert_same(divide(sector="nace", place="geo", value="2020").database, divided)


def test_sdmx_columns_go_by_their_code_or_their_whole_heading(divided):
    write_rows("jobs.csv", [("nace: Activity", "geo: Place", "OBS_VALUE: Observation"), *CELLS])
    keys = {"sector": "nace", "place": "geo: Place", "value": "OBS_VALUE: Observation"}
    assert_same(divide(**keys).database, divided)


def test_a_dash_is_unknown_until_the_recipe_says_that_it_is_zero(divided):
    write_rows("jobs.csv", [["-" if cell == 0 else cell for cell in row] for row in JOBS])
    assert "They are Works in Rock, marked '-'" in str(divide().report)
    assert_same(divide(zero="-").database, divided)


def test_places_can_be_ignored(divided):
    write_rows("places.csv", [*PLACES, ("At sea", "", "")])
    with pytest.raises(InputError, match=r'At sea has no latitude.*ignore = \["At sea"\]'):
        divide()
    assert_same(divide({"ignore": "at sea"}).database, divided)


@pytest.mark.parametrize("kind", ["output", "jobs", "wages"])
def test_without_population_a_small_place_stays_small(divided, kind):
    built = divide(kind=kind)
    values = built.database.values
    government, wages = values("use")[:, :, -2].sum((0, 1)), values("wages").sum((0, 1))
    assert government / government.sum() == pytest.approx(wages / wages.sum(), abs=1e-3)
    assert values("make")[..., 2].sum() < 0.02 * values("make").sum()
    assert "government follow the wage bill. That gives Coast 5" in str(built.report)


def test_a_region_with_absurd_government_spending_is_pointed_out(divided):
    write_rows(
        "places.csv",
        [(*row, people) for row, people in zip(PLACES, ("population", 5, 5, 5), strict=True)],
    )
    assert "Government spending is far from the nation's 18% of GDP in Rock" in str(divide().report)
