"""Between files and what is typed: nothing is lost or changed on the way."""

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st
from termcore_serve import entries
from termcore_serve.comparing import pair_tables
from termcore_serve.project import Project
from termcore_serve.scenarios import gather_scenario, spread_scenario

from termcore import InputError
from termcore.formats.scenario import make_scenario
from termcore.plugin import read_toml


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    return Project(tmp_path_factory.mktemp("project").resolve())


def test_termcore_forms_are_found_without_enabling_their_plugins(project):
    assert list(project.forms) == ["impact", "simulate"]
    assert "dynamics" in project.offers.plugins
    assert "serve" not in project.offers.plugins


def test_every_example_comes_back_from_its_form_unchanged(project):
    for form in project.forms.values():
        assert form.examples
        for name, path in form.examples.items():
            table = read_toml(path)
            is_scenario = form.command == "simulate"
            typed = entries.fill_form(form, spread_scenario(table) if is_scenario else table)
            back, faults = entries.read_form(form, typed)
            if is_scenario:
                back = gather_scenario(back, faults)[0]
                table, back = (squeeze(make_scenario(own, name, path)) for own in (table, back))
            assert (back, faults) == (table, {}), name


def test_a_plugins_settings_have_fields_with_their_meanings(project):
    form = project.forms["simulate"]
    fields = {field.key: field for field in form.fields}
    assert fields["dynamics.baseline.growth"].help.endswith("rises to meet it. By default, 2.")
    assert [code for code, _ in fields["dynamics.frequency"].options()][1:] == [
        "annual",
        "quarterly",
    ]
    table = {
        "dynamics": {"periods": 4, "baseline": {"growth": 1.5, "shocks": {"aprim": -1}}},
        "topdown": {"within": ["IA", "NE"]},
    }
    typed = entries.fill_form(form, table)
    assert typed == {
        "dynamics.periods": ["4"],
        "dynamics.baseline.growth": ["1.5"],
        "topdown.within": ["IA; NE"],
        "more": ["[dynamics.baseline.shocks]\naprim = -1\n"],
    }
    assert entries.read_form(form, typed) == (table, {})
    assert entries.locate_fault(form, typed, ["dynamics", "periods"]) == "dynamics.periods"
    faults = entries.read_form(form, typed | {"more": ["dynamics.periods = 5"]})[1]
    assert "periods has a field of its own" in faults["more"]


def squeeze(scenario):
    """Without the spaces and the wildcards that do not matter."""

    def plain(text):
        return text.replace(" ", "").replace("[*,*]", "").replace("[*]", "")

    shocks = {g: {plain(k): v for k, v in own.items()} for g, own in scenario.shocks.items()}
    return evolve(scenario, shocks=shocks, swaps=[plain(swap) for swap in scenario.swaps])


def test_an_example_brings_its_tables(project):
    project.copy_tables(project.offers.examples["port-closure"])
    assert (project.root / "port-closure/import-cost.csv").is_file()


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_number_is_read_as_it_was_written(number):
    assert entries.read_number(str(number)) == number


@pytest.mark.parametrize("text", ["1,5", "12,00", "0,125", "nan", "1e999", "ten", "1 200"])
def test_a_doubtful_number_is_refused(text):
    assert entries.read_number("\N{MINUS SIGN}1,200") == -1200
    with pytest.raises(InputError, match="Give a number"):
        entries.read_number(text)


def test_only_the_fields_of_an_events_kind_are_read(project):
    typed = {"kind": "Visitors' spending changes", "jobs": "5", "visitors": "1; 2.5"}
    typed = {f"events.0.{key}": [value] for key, value in typed.items()}
    table, faults = entries.read_form(project.forms["impact"], typed)
    assert (table, faults) == ({"events": [{"visitors": [1, 2.5]}]}, {})


def test_removing_a_row_moves_the_later_ones_up():
    typed = {f"shocks.{k}.value": [str(k)] for k in range(3)}
    assert entries.remove_row(typed, "shocks", 1) == {
        "shocks.0.value": ["0"],
        "shocks.1.value": ["2"],
    }


def test_a_name_is_never_taken_twice_or_from_the_projects_settings(project):
    (project.root / "results/zurich").mkdir(parents=True)
    titles = ("Zürich", "../../x", "termcore", "NUL", "北京")
    names = ["zurich-2", "x", "termcore-2", "nul-2", "scenario"]
    assert list(map(project.choose_name, titles)) == names


def test_amounts_in_different_units_are_not_subtracted():
    first, second = ({"T": {"": ["a", "b"], unit: [1.0, 2.0]}} for unit in ("$", "2025 $"))
    assert [own.rows[0] for own in pair_tables(first, second)] == [
        ["a", "1.000", "", ""],
        ["a", "", "1.000", ""],
    ]
