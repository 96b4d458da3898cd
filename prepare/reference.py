"""Write docs/variables.md from the equation registry: python -m prepare.reference"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from termcore.api.listings import Inventory

PAGE = Path(__file__).resolve().parents[1] / "docs" / "variables.md"

OPENING = """\
# Variables

<!-- Written by `python -m prepare.reference`. Edit the equations' docstrings instead. -->

Either name selects a variable. Results are percentage changes, unless marked as ordinary changes.
*Exogenous* gives the standard closures in which a variable can be shocked without a swap.
`termcore list variables` prints this table for any `--database`, `--plugins` and `--variant`.

The sets are explained with [the theory](theory.md#notation), and `termcore list sets` gives their
elements. Results that a plugin works out after the solve are on its own page.
"""

# Heading, database and plugins. Each section has only the variables that no earlier one has.
SECTIONS = (
    ("The standard model", "us", ""),
    ("With trade_taxes, on one country", "us", "trade_taxes"),
    ("With trade_taxes, on a world", "world", "trade_taxes"),
    ("With electricity_split", "china", "electricity_split"),
    ("With water_transport", "china", "water_transport"),
    ("With tourism", "us-2023", "tourism"),
    ("With residents", "us", "residents"),
    ("With impact", "us", "impact"),
    ("With dynamics", "china", "dynamics"),
)


def page() -> str:
    return "\n".join([OPENING, *_sections()])


def _sections() -> Iterator[str]:
    listed: set[str] = set()
    for heading, database, plugins in SECTIONS:
        headings, rows = Inventory(database, plugins, "2018").variables()
        yield f"## {heading}\n\n{_line(headings)}\n{'|---' * len(headings)}|"
        for variable, name, *rest in rows:
            if variable not in listed:
                listed.add(variable)
                yield _line([f"`{variable}`", f"`{name}`", *rest])
        yield ""


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
