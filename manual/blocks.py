"""The tables that programs write into pages.

    <!-- table: tourism.tabulate_visitors -->
    <!-- end -->

Between these lines go the rows that `tabulate_visitors()` in manual/tables/tourism.py gives, the
headings first. A function may give finished Markdown instead. `slow table:` in place of `table:`
leaves the check to the slow tests.
"""

import importlib
import re
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

import attrs

from manual.figures import FIGURE, texts_agree

MARKED = re.compile(
    r"^<!-- (?P<slow>slow )?table: (?P<name>\w+\.\w+) -->\n"
    r"(?P<shown>(?:(?!<!--).*\n)*)<!-- end -->$",
    re.MULTILINE,
)


@attrs.frozen
class Table:
    page: Path
    name: str
    slow: bool
    shown: str

    @property
    def module(self) -> str:
        return self.name.partition(".")[0]

    def compute_text(self) -> str:
        module = importlib.import_module(f"manual.tables.{self.module}")
        made = getattr(module, self.name.partition(".")[2])()
        return made.strip() if isinstance(made, str) else format_rows(made)

    def list_differences(self) -> list[str]:
        """The lines of the page that are not what the program gives."""
        pairs = zip_longest(self.shown.splitlines(), self.compute_text().splitlines(), fillvalue="")
        return [
            f"{self.page.name} shows {shown}\n{self.name} gives {computed}"
            for shown, computed in pairs
            if not texts_agree(shown, computed)
        ]

    def rewrite_page(self) -> None:
        text = self.compute_text()

        def fill_block(found: re.Match[str]) -> str:
            opening = found[0].partition("\n")[0]
            return (
                f"{opening}\n\n{text}\n\n<!-- end -->" if found["name"] == self.name else found[0]
            )

        # The page is read only now, since it may have been edited during a long computation.
        self.page.write_text(MARKED.sub(fill_block, self.page.read_text("utf-8")), "utf-8")


def find_tables(page: Path) -> list[Table]:
    return [
        Table(page, found["name"], bool(found["slow"]), found["shown"].strip())
        for found in MARKED.finditer(page.read_text("utf-8"))
    ]


def format_rows(rows: Iterable[Iterable[object]]) -> str:
    """A Markdown table, whose columns of figures are aligned to the right."""
    headings, *body = ([_format_cell(cell) for cell in row] for row in rows)
    columns = zip(headings, *body, strict=True)
    rule = "|".join("---:" if _holds_figures(cells) else "---" for _, *cells in columns)
    first, *rest = (f"| {' | '.join(row)} |" for row in (headings, *body))
    return "\n".join([first, f"|{rule}|", *rest])


def _format_cell(cell: object) -> str:
    if isinstance(cell, float):
        raise TypeError(f"Format {cell} as text, with the digits that the reader should see.")
    return re.sub(r"(?<![\w.])-(0(?:\.0+)?)(?![\w.])", r"\1", str(cell))  # no negative zero


def _holds_figures(cells: list[str]) -> bool:
    return any(cells) and all(FIGURE.fullmatch(cell.rstrip("%")) for cell in cells if cell)
