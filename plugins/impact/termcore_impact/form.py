"""A study as a form, for `termcore serve`."""

import csv
import json
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from termcore.plugin import Form, FormField, FormList, ReportTable
from termcore_impact.economy import list_industries, list_places
from termcore_impact.impact import run_study
from termcore_impact.names import read_naics
from termcore_impact.settings import EXAMPLES

_BY_YEAR = "For several years, put semicolons between the amounts."
_KINDS = {
    "An industry gains or loses jobs, or a plant opens or closes": (
        *("industry", "jobs", "output", "payroll", "new_demand"),
    ),
    "A whole industry closes": ("industry", "close"),
    "A project is built": ("industry", "project", "construction"),
    "Spending on an industry's goods changes": ("industry", "spending"),
    "Visitors' spending changes": ("visitors",),
    "Households' income changes": ("income",),
    "Government's payments to persons change": ("transfers",),
    "Government's purchases change": ("industry", "government"),
    "The sales tax changes": ("sales_tax",),
    "The income tax changes": ("income_tax",),
}


@cache
def _list_places() -> list[tuple[str, str, str]]:
    """A county is also found by its state's name."""
    titles = dict(list_places())
    return [(code, title, titles.get(title[-2:], "")) for code, title in titles.items()]


@cache
def _list_industries() -> list[tuple[str, str, str]]:
    """An industry is also found by the NAICS codes that it covers."""
    covered = defaultdict(list)
    for naics, codes in read_naics().items():
        for code in codes:
            covered[code].append(naics)
    return [(c, title, " ".join(covered[c])) for c, title in list_industries()]


def _summarise_study(folder: Path) -> Iterator[ReportTable]:
    record = json.loads((folder / "impact.json").read_bytes())
    with (folder / "impact.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    money = record["money"]
    measures = {
        "jobs": "Jobs",
        "labour_income": f"Labour income, {money}",
        "value_added": f"Value added, {money}",
    }
    ways = {
        "By place": [record["places"].get(row["place"], row["place"]) for row in rows],
        "The nation, by effect": [row["effect"].capitalize() for row in rows],
    }
    for title, names in ways.items():
        groups = defaultdict(list)
        for name, row in zip(names, rows, strict=True):
            groups[f"{name}, {row['year']}" if "year" in row else name].append(row)
        totals = {
            heading: [sum(float(row[key] or "nan") for row in own) for own in groups.values()]
            for key, heading in measures.items()
        }
        yield ReportTable(title, {"": groups, **totals})


def _ask_amount(key: str, label: str, more: str = "") -> FormField:
    return FormField(key, label, "number", more or "A fall has a minus sign.")


_EVENT = [
    FormField(
        "industry",
        "Industry",
        "search",
        "Type a few words, or a NAICS or BEA code.",
        options=_list_industries,
    ),
    _ask_amount("jobs", "Jobs", "A loss has a minus sign, as in -1200."),
    _ask_amount("output", "Output, millions a year", "Any one of the three is enough."),
    _ask_amount("payroll", "Payroll, millions a year", "Pay and benefits."),
    FormField("close", "Yes, all of it closes in this place", "flag"),
    _ask_amount("project", "Cost, millions", "The total, or one amount for each year."),
    _ask_amount("construction", "Share that is construction", "0 to 1; the rest is equipment."),
    _ask_amount("spending", "Spending, millions a year"),
    _ask_amount("visitors", "Spending, millions a year"),
    _ask_amount("income", "Income after tax, millions a year"),
    _ask_amount("transfers", "Payments, millions a year"),
    _ask_amount("government", "Purchases, millions a year"),
    _ask_amount("sales_tax", "Change in the rate, points"),
    _ask_amount("income_tax", "Change in the rate, points"),
    FormField("name", "Name", help="For the report.", advanced=True),
    FormField("years", "Years", help=f"2026, 2026-2028 or 2026-. {_BY_YEAR}", advanced=True),
    FormField("place", "Place, if not the study's", "place", options=_list_places, advanced=True),
    FormField("new_demand", "Its new sales are taken from no rival", "flag", advanced=True),
]
_CLOSURES = [
    ("short-run", "Short run: a year or two"),
    ("long-run", "Long run: once people and capital have moved"),
]
FORM = Form(
    "impact",
    "Impact study",
    "A plant opens or closes, a project is built, or spending changes: the jobs, income and tax "
    "that a US county, metropolitan area or state gains or loses.",
    [
        FormField(
            "place",
            "Place",
            "place",
            "A county, metropolitan area or state, by name or code.",
            options=_list_places,
        ),
        FormField("title", "Title", help="For the report. It may be left blank."),
        FormField("closure", "Horizon", "choice", options=lambda: _CLOSURES),
        FormField("dollars", "Year of prices", "number", "By default, the data's.", advanced=True),
        FormField("until", "Last year shown", "number", "If events have years.", advanced=True),
        FormField("range", "Give a range for the answer (slower)", "flag", advanced=True),
    ],
    [FormList("events", "Event", _EVENT, kinds=_KINDS)],
    run=lambda file, out: run_study(file, out=out),
    summarise=_summarise_study,
    source="study.toml",
    workbook="impact.xlsx",
    examples=EXAMPLES,
)
