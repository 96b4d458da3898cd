"""Study files, spreadsheets of events, and the names of places and industries."""

import pandas
import pytest
from termcore_impact import Event, Study, list_industries, list_places, read_study
from termcore_impact.economy import LATEST, Sectors
from termcore_impact.geography import divide_nation, list_known_places, list_states
from termcore_impact.names import choose_one, find_industry, find_place

from termcore import InputError

PLANT = {"place": "IA", "industry": "Food"}


@pytest.fixture(scope="module")
def known():
    return Sectors(LATEST).known


def name_place(known, name):
    states = {state.title: state.label for state in list_states(known)}
    return choose_one(name, find_place(name, list_known_places(known), states), (), "place")


def name_industry(known, name):
    return choose_one(name, find_industry(name, known.detail.names("IND")), (), "industry").label


@pytest.mark.parametrize(
    ("name", "label"),
    [
        *((name, "19049") for name in ("Dallas County, IA", "dallas county, iowa", "19049")),
        *((name, "IA") for name in ("IA", "Iowa", "19")),
        *((name, "19780") for name in ("19780", "Des Moines metro", "DesMoinesIA")),
        ("Washington", "WA"),
        ("6037", "06037"),
        ("Saint Louis County, MO", "29189"),
        ("Dona Ana County", "35013"),
        ("Kanawha County, West Virginia", "54039"),
    ],
)
def test_a_place_is_found(known, name, label):
    assert name_place(known, name).label == label


@pytest.mark.parametrize(
    ("name", "label"),
    [
        *((name, "RedMeat") for name in ("311611", "31161A", "redmeat", "animal slaughtering")),
        *((name, "Vehicles") for name in ("Vehicles", "3361MV")),
        ("722513", "FastFood"),
        ("622110", "Hospitals"),
        ("236220", "Construction"),
        ("storage batteries", "StorageBatt"),
    ],
)
def test_an_industry_is_found(known, name, label):
    assert name_industry(known, name) == label


def test_several_matches_are_listed(known):
    with pytest.raises(
        InputError, match=r"(?s)01129 +Washington County, AL.*Washington County, WI"
    ):
        name_place(known, "Washington County")
    for name in ("battery", "335910"):
        with pytest.raises(InputError, match=r"(?s)335911 +Storage.*335912 +Primary"):
            name_industry(known, name)


def test_naics_codes_agree_with_beas_own_list(known, shared):
    from prepare.us.published import Published
    from prepare.us.sectors import read_sectors

    links = read_sectors(Published(shared / "us")).naics
    private = links[~links["bea"].str.match("F0|S0|GS|23|531H|531O|4200")]
    industries = known.detail.names("IND")
    wrong = [
        (naics, bea)
        for naics, bea in zip(private["naics"], private["bea"], strict=True)
        if not any(
            {*industries.find(bea)} <= own.members for own in find_industry(naics, industries)
        )
    ]
    assert len(private) > 900
    assert wrong == []


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["19049"], {"19049", "Neighbours", "RestIA", "NE", "Pacific"}),
        (["Omaha"], {"36540", "NeighboursIA", "NeighboursNE", "RestIA", "RestNE"}),
        (["Georgia"], {"GA", "FL", "RestSouthAtlantic"}),
        (["DC"], {"DC", "MD", "VA"}),
        (["Iowa", "19049"], {"19049", "RestIA", "NE"}),
    ],
)
def test_the_regions_divide_the_nation(known, names, expected):
    regions = divide_nation(known, [name_place(known, name) for name in names])
    assert sorted(k for region in regions for k in region.members) == list(range(3142))
    assert {region.label for region in regions} >= expected
    whole = {state.label: state.members for state in list_states(known)}
    assert all(region.members == whole.get(region.label, region.members) for region in regions)


def test_a_form_can_list_the_choices():
    assert ("19049", "Dallas County, IA") in list_places()
    assert ("622000", "Hospitals") in list_industries()


def test_a_study_is_saved_as_the_file_that_it_is_read_from(tmp_path):
    events = [
        Event(**PLANT, jobs=(5.0, 9.0), years="2026-"),
        Event(place="NE", visitors=2, mix={"Hotels": 1}),
    ]
    study = read_study(Study(title='A "plant"', dollars=2025, events=events))
    (tmp_path / "study.toml").write_text(study.write(), "utf-8")
    assert read_study(tmp_path / "study.toml") == study
    assert study.years == (2026, 2027, 2028)
    assert study.events[0].spread("jobs", study.years) == [5, 9, 9]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_events_are_read_from_a_spreadsheet(tmp_path, suffix):
    rows = pandas.DataFrame(
        {
            "Event": ["shut", "guests"],
            "Place": ["Dallas County, IA", 19153],
            "NAICS": [311611, None],
            "Jobs": [-1200, None],
            "Visitors": [None, 2.5],
            "Remarks": ["announced", None],
            "Year": [2026, "2026-2027"],
        },
        dtype=object,
    )
    (rows.to_csv if suffix == ".csv" else rows.to_excel)(tmp_path / f"events{suffix}", index=False)
    (tmp_path / "study.toml").write_text(f'events = "events{suffix}"')
    for name in ("study.toml", f"events{suffix}"):
        assert read_study(tmp_path / name).events == (
            Event(
                name="shut", place="Dallas County, IA", industry="311611", jobs=-1200, years="2026"
            ),
            Event(name="guests", place="19153", visitors=2.5, years="2026-2027"),
        )


@pytest.mark.parametrize(
    ("event", "key"),
    [
        (PLANT, "jobs"),
        ({"industry": "Food", "jobs": 5}, "place"),
        ({"place": "IA", "jobs": 5}, "industry"),
        ({**PLANT, "jobs": 0}, "jobs"),
        ({**PLANT, "jobs": "many"}, "jobs"),
        ({**PLANT, "job": 5}, "job"),
        ({**PLANT, "jobs": -5, "output": 3}, "output"),
        ({**PLANT, "jobs": 5, "project": 3}, "project"),
        ({**PLANT, "jobs": 5, "construction": 0}, "construction"),
        ({**PLANT, "close": True, "local": True}, "local"),
        ({**PLANT, "jobs": [5, 6]}, "years"),
        ({**PLANT, "jobs": [5, 6], "years": "2026-2028"}, "jobs"),
        ({**PLANT, "jobs": 5, "years": "2028-2026"}, "years"),
        ({**PLANT, "jobs": 5, "years": "soon"}, "years"),
        ({**PLANT, "project": 5, "years": "2026-"}, "years"),
        ({**PLANT, "project": 5, "construction": 40}, "construction"),
    ],
)
def test_an_error_names_its_field(event, key):
    with pytest.raises(InputError) as refusal:
        read_study({"events": [{**PLANT, "jobs": 1}, event]})
    assert refusal.value.field == ("events", 1, key)


def test_a_study_cannot_end_before_an_events_last_amount():
    with pytest.raises(InputError, match="before the events' year 2028"):
        read_study(**PLANT, jobs=[0, 0, 50], years="2026-", until=2027)


def test_a_percentage_in_a_spreadsheet_is_a_rate_or_a_share_but_no_amount(tmp_path):
    path = tmp_path / "events.csv"
    path.write_text("place,sales_tax,project,construction\nIA,1%,,\nIA,,20,40%\n")
    tax, project = read_study(path).events
    assert (tax.sales_tax, project.construction) == (1, 0.4)
    path.write_text("place,industry,output\nIA,311611,-10%\n")
    with pytest.raises(InputError, match=r"cell C2\) is a percentage"):
        read_study(path)
