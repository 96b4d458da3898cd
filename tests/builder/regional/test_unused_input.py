import pytest
from regional_cases import OUTPUT, SECTORS

import termcore
from termcore.errors import InputError

LONG = [("place", "sector", "value"), ("N1", "Mill", 5), ("S1", "Mill", 7)]
BY_PLACE = {"file": "output.csv", "place": "place"}
MAP = [("N1", "A"), ("N2", "A"), ("S1", "B"), ("S2", "B"), ("I1", "B")]
FLOWS = [("origin", "destination", "value"), ("N1", "N2", 1)]


def output(**keys):
    return {"activity": {"output": [BY_PLACE, {"file": "t.csv", **keys}]}}


@pytest.mark.parametrize(
    ("rows", "tables", "said"),
    [
        (LONG[:2], output(missing="unknown"), "no effect on Mill: a table gives shares"),
        ([(*row, "year") for row in LONG], output(), "these columns have no effect: 'year'"),
        (LONG, output(ignore=["Totl"]), "has no 'Totl' to ignore"),
        (LONG, output(suppressed=["(D)"]), "no effect: suppressed"),
        (LONG, output(measure="wages"), "no effect: measure"),
        (OUTPUT, output(place="place"), "output.csv (activity.output) has no effect, as t.csv"),
        (
            [("line", "sector", "weight"), *((s, s, 1) for s in SECTORS)],
            {"activity": {"output": {**BY_PLACE, "mapping": "t.csv"}}},
            "no effect: 'weight'",
        ),
        (
            [("place", "group", "title"), *((*row, f"T{k}") for k, row in enumerate(MAP))],
            {"regions": {"mapping": "t.csv"}},
            "no effect: 'title'",
        ),
        ([("label", "title"), ("Nort", "x")], {"regions": {"names": "t.csv"}}, "names Nort, but"),
        ([("label", "name"), ("N1", "x")], {"regions": {"names": "t.csv"}}, "no effect: 'name'"),
        ([("place", "group"), *MAP], {"regions": {"mapping": "t.csv", "rest": "X"}}, "no X"),
        (FLOWS, {"trade": {"observed": {"file": "t.csv", "thin": 3}}}, "no effect: thin"),
        (FLOWS, {"trade": {"observed": {"file": "t.csv", "trust": 0}}}, "no trusted flow"),
        ([], {"trade": {"local_tolerance": 0.2}}, "no effect: local_tolerance"),
        ([], {"margins": {"islands": ["I1"], "overland": ["Shop"]}}, "no effect on Shop"),
        (
            [("sector", "A", "B"), ("Farm", 1, 2), ("Farm", 2, 1)],
            {"national": {"household_types": "t.csv"}},
            "takes the place of an earlier row for Farm",
        ),
        (
            [("sector", "output", "wages"), ("Farm", 1.1, 1.2)],
            {"national": {"update": {"relative": True, "output": "t.csv"}}},
            "no effect: 'wages'",
        ),
    ],
)
def test_input_without_effect_is_mentioned(project, rows, tables, said):
    project.table("t.csv", rows)
    notes = project.build(**tables).report.notes
    assert [said in note.text for note in notes if note.kind == "odd" and note.is_warning] == [True]


def test_a_build_for_the_cache_gives_its_warnings(project, monkeypatch):
    monkeypatch.setenv("TERMCORE_CACHE", str(project.folder / "cache"))
    with pytest.warns(UserWarning, match="no effect: local_tolerance"):
        termcore.load(project.recipe(trade={"local_tolerance": 0.2}))


def test_a_row_of_totals_is_named_by_its_line(project):
    project.table("t.csv", [*LONG, ("Total", "", 12)])
    with pytest.raises(InputError, match=r"t.csv, .*4.* has no sector.* list 'Total' in `ignore`"):
        project.build(**output())
    project.build(**output(ignore=["Total"]))


def test_keeping_everything_is_mentioned(project):
    with pytest.warns(UserWarning, match="there is no Rest"):
        termcore.aggregate(project.build().database, regions={"keep": ["North", "South", "I1"]})
