"""The manual's examples run, and its figures are the ones that the programs give."""

import re

import pytest

from manual import DOCS, PAGES, ROOT
from manual.blocks import find_tables
from manual.examples import BLOCK, run_examples
from manual.sources import DECLARED, find_unsourced
from manual.tables import MissingDataError, forget_runs

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
TABLES = [table for page in PAGES for table in find_tables(page)]


def group_tables():
    """A module's tables share their runs, so they make one test, or a quick and a slow one."""
    for module, slow in sorted({(table.module, table.slow) for table in TABLES}):
        tables = [table for table in TABLES if (table.module, table.slow) == (module, slow)]
        marks = [pytest.mark.slow] if slow else []
        yield pytest.param(tables, marks=marks, id=f"{module}-{'slow' if slow else 'quick'}")


@pytest.mark.parametrize("tables", list(group_tables()))
def test_regression_of_tables(tables):
    differences, missing = [], None
    for table in tables:
        try:
            differences += table.list_differences()
        except MissingDataError as error:
            missing = str(error)
    forget_runs(tables[0].module)
    assert not differences, "\n".join([*differences, "If the change is meant, run `make docs`."])
    if missing:
        pytest.skip(missing)


@each_page
def test_every_marker_opens_a_table_that_is_checked(page):
    markers = re.findall(r"<!--[^>\n]*\btable\s*:", BLOCK.sub("", page.read_text("utf-8")))
    assert len(markers) == len(find_tables(page))


def test_every_program_has_its_table_in_a_page():
    written = {
        f"{file.stem}.{function}"
        for file in (ROOT / "manual/tables").glob("*.py")
        for function in re.findall(r"^def (tabulate_\w+)\(\)", file.read_text("utf-8"), re.M)
    }
    assert written - {table.name for table in TABLES} == set()


@each_page
def test_other_figures_name_their_source(page):
    text = page.read_text("utf-8")
    assert list(find_unsourced(text)) == [], "See docs/how-to/editing-the-manual.md"
    files = [source for source in DECLARED.findall(text) if re.fullmatch(r"\w+/\S+", source)]
    assert [file for file in files if not (ROOT / file).exists()] == []


@each_page
def test_only_the_reference_has_long_pages(page):
    assert page.parent.name == "reference" or len(page.read_text("utf-8").split()) <= 1800


@each_page
def test_no_merge_is_left_unfinished(page):
    assert not re.search(r"^(<{7}|>{7}) ", page.read_text("utf-8"), re.MULTILINE)


@each_page
def test_examples(page, tmp_path):
    stale = [line for line in run_examples(page, tmp_path) if not line.is_current()]
    assert not stale, f"If the change is meant, run `make docs ONLY={page.stem}`."


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text("utf-8")))
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", text):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_index_lists_every_page():
    index = (DOCS / "index.md").read_text("utf-8")
    paths = [page.relative_to(DOCS).as_posix() for page in DOCS.glob("*/*.md")]
    assert [path for path in paths if f"({path})" not in index] == []
