"""The form for any scenario. Its rows of shocks and swaps are not laid out as the file's are."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import termcore
from termcore import InputError
from termcore.plugin import Form, FormField, FormList, Offers, ReportTable, Scenario
from termcore_serve.entries import Faults, read_number, write_number

SIMULATE = "simulate"
Keys = tuple[str | int, ...]

_SELECTION = r"\s*(\w+)\s*(?:\[([^\]]*)\])?\s*"
_PERIODS = r"(?:@\s*(.*?)\s*)?"
_USUAL = ("variant", "method", "subintervals", "tolerance")  # a result's copy spells them out
_WHEN = FormField("periods", "Periods", help="With the plugin dynamics: 2026, or 2026..2028.")
_SHOCKS = FormList(
    "shocks",
    "Shock",
    [
        FormField("variable", "What changes", "variable"),
        FormField("elements", "Where", "elements"),
        FormField(
            "value",
            "By how much",
            help="Per cent, such as -10; an amount, such as +100 million; or a table's file.",
        ),
        FormField("group", "Group", help="The report gives each group's part in the result."),
        _WHEN,
    ],
)
_SWAPS = FormList(
    "swaps",
    "Swap",
    [
        FormField("variable", "This variable", "variable"),
        FormField("elements", "Where", "elements"),
        FormField("other_variable", "changes places with", "variable"),
        FormField("other_elements", "Where", "elements"),
        _WHEN,
    ],
    help="A swap lets you set a result, such as output, and frees something that was fixed.",
)


def make_scenario_form(offers: Offers, list_own: Callable[[], list[tuple[str, str]]]) -> Form:
    def list_databases() -> list[tuple[str, str]]:
        bundled = [(name, f"{title} ({name})") for name, title in offers.databases.items()]
        bundled.sort(key=lambda option: not option[0].startswith("us"))
        return [*list_own(), *bundled]

    fields = [
        FormField("title", "Title"),
        FormField("database", "Database", "choice", options=list_databases),
        FormField("plugins", "Extensions of the model", "choices", options=offers.plugins.items),
        FormField(
            "closure",
            "What stays fixed (the closure)",
            "choice",
            options=lambda: [("short-run", "Short run"), ("long-run", "Long run")],
        ),
        FormField("dollars", "Year of prices", "number", "By default, the year of the data."),
        *offers.settings,
    ]
    return Form(
        SIMULATE,
        "Scenario",
        "Any change to productivity, demand, taxes or trade, in any region.",
        fields,
        [_SHOCKS, _SWAPS],
        run=lambda file, out: termcore.simulate(file, out=out),
        summarise=_summarise_result,
        source="scenario.toml",
        examples=offers.examples,
    )


def spread_scenario(table: Mapping[str, Any]) -> dict[str, Any]:
    """A scenario's table with rows of shocks and swaps. A list that fits no rows stays as it is."""
    usual = Scenario()
    table = {k: v for k, v in table.items() if k not in _USUAL or v != getattr(usual, k)}
    with suppress(TypeError, AttributeError):
        table["swaps"] = list(map(_spread_swap, table.get("swaps", ())))
    with suppress(TypeError, AttributeError):
        table["shocks"] = [
            _spread_shock("" if group == "shocks" else group, text, value)
            for name, item in table.get("shocks", {}).items()
            for group, shocks in [(name, item) if isinstance(item, dict) else ("", {name: item})]
            for text, value in shocks.items()
        ]
    return table


def gather_scenario(rows: Mapping[str, Any], faults: Faults) -> tuple[dict[str, Any], list[Keys]]:
    """A scenario's table, and pairs of an error's field in it and the same among the rows."""
    table, places = dict(rows), []
    if isinstance(listed := table.get("shocks", []), list):
        table["shocks"] = {}
        for k, row in _list_filled(listed, "shocks", ("variable", "value"), faults):
            text = _join_selection(row, "") + _join_periods(row)
            keys = (*filter(None, [str(row.get("group", ""))]), text)
            group = table["shocks"].setdefault(keys[0], {}) if keys[1:] else table["shocks"]
            if not isinstance(group, dict) or text in group:
                faults[f"shocks.{k}"] = f"{text} is shocked twice. Give it one shock."
                continue
            group[text] = _read_shock(row["value"])
            places += [("shocks", *keys), ("shocks", k)]
    if (listed := table.get("swaps")) and all(isinstance(row, dict) for row in listed):
        table["swaps"] = []
        for k, row in _list_filled(listed, "swaps", ("variable", "other_variable"), faults):
            places += [("swaps", len(table["swaps"])), ("swaps", k)]
            sides = " = ".join(_join_selection(row, side) for side in ("", "other_"))
            table["swaps"].append(sides + _join_periods(row))
    return table, places


def _spread_shock(group: str, text: str, value: Any) -> dict[str, Any]:
    found = re.fullmatch(_SELECTION + _PERIODS, text)
    parts = zip(("variable", "elements", "periods"), found.groups(), strict=True) if found else ()
    row = dict(parts) or {"variable": text}
    row |= {"group": group, "value": write_number(value) if type(value) in (int, float) else value}
    return {key: item for key, item in row.items() if item not in (None, "")}


def _spread_swap(text: str) -> dict[str, Any]:
    """A TypeError if it fits no row."""
    found = re.fullmatch(f"{_SELECTION}={_SELECTION}{_PERIODS}", text)
    keys = (field.key for field in _SWAPS.fields)
    return {key: found[k] for k, key in enumerate(keys, 1) if found[k]}  # type: ignore[index]


def _list_filled(
    rows: Sequence[Any], key: str, needed: Sequence[str], faults: Faults
) -> Iterator[tuple[int, dict[str, Any]]]:
    for k, row in enumerate(rows):
        if not isinstance(row, dict):
            faults["more"] = f"Write {key} as a scenario file has them."
        elif missing := [name for name in needed if name not in row]:
            faults |= {f"{key}.{k}.{name}": "Fill this in." for name in missing if row}
        else:
            yield k, row


def _join_selection(row: Mapping[str, Any], side: str) -> str:
    """The page shows a variable as its meaning, with its name in brackets."""
    variable, elements = (str(row.get(side + key, "")) for key in ("variable", "elements"))
    name = re.sub(r".* \((\w+)\)$", r"\1", variable)
    return f"{name}[{elements}]" if elements.strip("*, ") else name


def _join_periods(row: Mapping[str, Any]) -> str:
    return f" @ {row['periods']}" if "periods" in row else ""


def _read_shock(value: Any) -> Any:
    with suppress(InputError):
        return read_number(value) if isinstance(value, str) else value
    return value


def _summarise_result(folder: Path) -> Iterator[ReportTable]:
    result = termcore.load_result(folder)
    sets = result.base_database.sets

    def tabulate(title: str, axis: str, measures: Mapping[str, str]) -> ReportTable:
        """`measures` are selections by heading. One that ends in a comma is given as an amount."""
        columns = {}
        for heading, selection in measures.items():
            if not heading.endswith(","):
                columns[heading] = result[selection]
                continue
            with suppress(InputError):  # a database need not count jobs
                amounts = result.amounts(selection)
                columns[f"{heading} {amounts['unit'].values.flat[0]}"] = amounts["change"]
        members = sets.get(axis)
        pairs = (
            zip(members.labels, members.titles or members.labels, strict=True) if members else ()
        )
        names = [title or label for label, title in pairs] or [title]
        rows = [f"{name}, {period}" for name in names for period in result.periods] or names
        return ReportTable(title, {"": rows} | {k: v.values.ravel() for k, v in columns.items()})

    nation = {
        "Real GDP, %": "NatMacro[RealGDP]",
        "Real GDP,": "NatMacro[RealGDP]",
        "Employment, %": "NatMacro[AggEmploy]",
        "Employment,": "NatMacro[AggEmploy]",
        "Real household spending,": "NatMacro[RealHou]",
        "Real wage, %": "NatMacro[averealwage]",
        "Consumer prices, %": "NatMacro[CPI]",
    }
    yield tabulate("The whole economy", "", nation)
    regions = {"Real GDP,": "xgdpexp", "Real GDP, %": "xgdpexp", "Employment,": "xlab_io"}
    yield tabulate("Regions", "REG", regions)
    industries = {"Output,": "natxtot", "Output, %": "natxtot", "Employment,": "natemploy"}
    yield tabulate("Industries", "IND", industries)
