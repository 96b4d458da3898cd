"""The programs that write and check the manual's figures."""

import sys
from types import SimpleNamespace

import pytest

from manual.blocks import find_tables, format_rows
from manual.examples import rewrite_examples, run_examples
from manual.figures import texts_agree
from manual.sources import find_unsourced

PAGE = "# A page\n\n<!-- table: made_up.tabulate_loss -->\n<!-- end -->\n\nThe end.\n"
TYPED = "| Region | Jobs |\n|---|---|\n| Iowa | {} |\n"


@pytest.fixture
def page(tmp_path, monkeypatch):
    rows = [["", "Welfare, $ billion"], ["Iowa", "-10.1"]]
    module = SimpleNamespace(tabulate_loss=lambda: rows)
    monkeypatch.setitem(sys.modules, "manual.tables.made_up", module)
    (path := tmp_path / "page.md").write_text(PAGE, "utf-8")
    return path


@pytest.mark.parametrize(
    ("old", "new"),
    [("-10.1", "+99"), ("-10.1", "10.1"), ("Iowa", "Ohio"), ("| Iowa | -10.1 |\n", "")],
)
def test_an_edited_table_is_noticed_and_put_right(page, old, new):
    find_tables(page)[0].rewrite_page()
    written = page.read_text("utf-8")
    assert written.endswith("| Iowa | -10.1 |\n\n<!-- end -->\n\nThe end.\n")
    assert find_tables(page)[0].list_differences() == []
    page.write_text(written.replace(old, new), "utf-8")
    assert len(find_tables(page)[0].list_differences()) == 1
    find_tables(page)[0].rewrite_page()
    assert page.read_text("utf-8") == written


@pytest.mark.parametrize(
    ("shown", "computed", "agree"),
    [
        ("-10.1", "-10.2", True),
        ("-10.1", "-10.3", False),
        ("-10", "-10.4", False),
        ("999 jobs", "1,000 jobs", True),
        ("-0.01%", "0.00%", True),
        ("8e-06", "2e-05", True),
        ("8e-06", "8e-04", False),
        ("111CA", "112CA", False),
    ],
)
def test_only_a_last_digit_may_differ(shown, computed, agree):
    assert texts_agree(shown, computed) == agree


def test_a_table_has_chosen_digits_and_no_negative_zero():
    assert format_rows([["a", "b"], ["-0.00", "-0.01"]]).endswith("| 0.00 | -0.01 |")
    with pytest.raises(TypeError, match="digits"):
        format_rows([["a"], [1 / 3]])


@pytest.mark.parametrize(
    "text",
    [TYPED.format("-1,200"), TYPED.format("about 3%"), "GDP falls 0.4%.", "It is $10\nbillion."],
)
def test_a_typed_figure_needs_a_source(text):
    assert list(find_unsourced(text))
    assert not list(find_unsourced(f"<!-- facts: Wittwer (2024) -->\n\n{text}"))
    assert list(find_unsourced(f"<!-- facts: Wittwer (2024) -->\n\nAnother paragraph.\n\n{text}"))


def test_years_and_code_are_not_figures():
    assert not list(find_unsourced(TYPED.format("BEA, 2017") + "\n" + TYPED.format("`0.5`")))


def test_a_stale_console_example_is_noticed_and_put_right(command, tmp_path):
    shock = '--database ../economy.nc --shock "phi=10" --out run'
    example = f'```console\n$ termcore simulate {shock}\n$ termcore show run "NatMacro[CPI]"\n'
    (page := tmp_path / "page.md").write_text(f"{example}CPI     7.0000\n```\n", "utf-8")
    assert [line.is_current() for line in run_examples(page, tmp_path / "a")] == [False]
    rewrite_examples(page, tmp_path / "b")
    assert page.read_text("utf-8") == f"{example}CPI    10.0000\n```\n"

    page.write_text(f"{example}Never printed\n```\n", "utf-8")
    with pytest.raises(AssertionError, match="lacks: Never printed"):
        run_examples(page, tmp_path / "c")
