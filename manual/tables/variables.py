"""The variable reference, from the equation registry."""

from manual.blocks import format_rows
from termcore.api.listings import Inventory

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


def tabulate_variables() -> str:
    listed: set[str] = set()
    sections = []
    for heading, database, plugins in SECTIONS:
        headings, rows = Inventory(database, plugins, "2018").variables()
        new = [[f"`{row[0]}`", f"`{row[1]}`", *row[2:]] for row in rows if row[0] not in listed]
        listed.update(row[0] for row in rows)
        sections.append(f"## {heading}\n\n{format_rows([headings, *new])}")
    return "\n\n".join(sections)
