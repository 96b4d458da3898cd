"""What has no effect is mentioned."""

import pytest

import termcore

SETBACK = "aprim[Ind1, Reg1]"


def notes_of(result):
    return " ".join(result.run.get("notes", ()))


def test_dates_outside_the_run_are_mentioned(run, tmp_path):
    (tmp_path / "path.csv").write_text("period,value\n2019,1\n2020,2\n2021,3\n2025,4\n")
    shocks = {f"{SETBACK} @ 2018..2020": 1, "fgovgen @ ..2020": tmp_path / "path.csv"}
    notes = notes_of(run(2, shocks))
    assert "2018..2020' is outside the run, 2020..2021" in notes
    assert "path.csv has values for 2019, 2021" in notes
    assert "unused" not in notes_of(run(2, {f"{SETBACK} @ 2020..2021": 1}))


def test_settings_for_paths_are_mentioned_in_a_single_solve(economy):
    result = termcore.simulate(
        database=economy,
        plugins=["dynamics"],
        dynamics={"interest_rate": 4, "baseline": {"growth": 3}},
        parameters={"ALPHA": 3},
        shocks={"delUnity": 0},
    )
    assert "No time passes" in notes_of(result)
    assert "no effect: [dynamics] interest_rate." in notes_of(result)


def test_the_long_run_has_no_use_for_a_rate_of_repayment(run):
    table = {"repayment_rate": 9}
    assert "repayment_rate" in notes_of(run(1, dynamics=table, closure="long-run"))
    assert "repayment_rate" not in notes_of(run(1, dynamics=table))


def test_a_scenario_may_choose_its_headline(run):
    result = run(3, {f"{SETBACK} @ 2020": 10}, dynamics={"headline": "2022"})
    assert result.peak == "2022"
    assert "moves most in Reg1" in notes_of(result)
    with pytest.raises(termcore.InputError, match="headline: 2030 is outside the run"):
        run(3, dynamics={"headline": "2030"})
