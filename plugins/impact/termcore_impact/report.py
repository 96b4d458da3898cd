"""The client's report: one page that opens with the answer, and names nothing of the model's."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from termcore.plugin import Values
from termcore_impact import drawing, prose, tables
from termcore_impact.effects import MARKET
from termcore_impact.findings import Findings
from termcore_impact.ledger import INCOME, JOBS, MEASURES, OUTPUT, VALUE_ADDED
from termcore_impact.wording import write_figures, write_money

_ASSETS = Path(__file__).parent / "assets"
_ROWS_SHOWN = 10
_MINUS = "\u2212"


@frozen
class Exhibit:
    """A table. Each row has a `name`, `figures`, and perhaps a `remark`, a `style` and a `bar`."""

    title: str
    caption: str
    headings: Sequence[str]
    rows: list[dict[str, Any]]


def write_report(found: Findings) -> str:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string((_ASSETS / "report.html").read_text("utf-8"))
    makers = (
        *(_show_effects, _show_years, _show_areas, _show_range, _show_events),
        *(_show_industries, _show_taxes, _show_residence, _show_multipliers),
    )
    years = found.study.years
    return template.render(
        title=prose.write_title(found),
        answer=prose.write_answer(found),
        scope=prose.capitalise(prose.name_area(found.areas[0]))
        + (f", in {years[found.headline]}" if years else ", each year"),
        figures=list(_list_figures(found)),
        map=drawing.draw_map(found),
        size=(drawing.WIDTH, drawing.HEIGHT),
        legend=_list_legend(found),
        doubts=[note for note in found.notes if note.startswith(prose.DOUBT)],
        failed=found.failed,
        exhibits=[exhibit for make in makers if (exhibit := make(found))],
        assumptions=[a for a in prose.list_assumptions(found) if not a.startswith(prose.DOUBT)],
        limits=prose.LIMITS,
        style=(_ASSETS / "report.css").read_text("utf-8"),
    )


def _sign(value: float, text: str) -> str:
    return f"{'+' if value >= 0 else _MINUS}{text}"


def _write_lead(found: Findings, values: Values) -> str:
    return _sign(values[found.leading], prose.write_amount(found, values))


def _list_figures(found: Findings) -> Iterator[tuple[str, str]]:
    total = found.total(found.areas[0])[found.headline].sum(0)
    if found.counts_jobs:
        yield "Jobs", _write_lead(found, total).rpartition(" ")[0]
    for k in (INCOME, VALUE_ADDED, OUTPUT):
        yield prose.MEASURE_TITLES[k], _sign(total[k], write_money(total[k], found.economy.money))


def _list_legend(found: Findings) -> list[tuple[str, str, str]]:
    """The areas that the map tells apart, none of which includes another."""
    totals = found.activity[:, found.headline].sum((0, 1, 3))
    drawn, legend = np.zeros(totals.shape[1], bool), []
    for area in (area for area in found.areas if area.key not in ("nation", "world")):
        if (own := area.inside & ~drawn).any():
            title = f"Rest of {area.title}" if area.key == "state" else area.title
            legend.append(
                (area.key.removesuffix("s"), title, _write_lead(found, totals[:, own].sum(1)))
            )
        drawn |= area.inside
    return legend


def _make_rows(
    names: Sequence[str], values: ArrayLike, **more: Sequence[Any]
) -> list[dict[str, Any]]:
    figures = ([cell.replace("-", _MINUS) for cell in row] for row in write_figures(values))
    return [
        {"name": name, "figures": own, **{key: each[k] for key, each in more.items()}}
        for k, (name, own) in enumerate(zip(names, figures, strict=True))
    ]


def _show_measures(
    found: Findings, title: str, caption: str, names: Sequence[str], values: Values, **more: Any
) -> Exhibit:
    first = JOBS if found.counts_jobs else INCOME
    caption = f"{caption} Money is in {prose.describe_money(found)} a year.".strip()
    rows = _make_rows(names, values[:, first:], **more)
    return Exhibit(title, caption, prose.MEASURE_TITLES[first:], rows)


def _write_when(found: Findings) -> str:
    return f" in {found.study.years[found.headline]}" if found.study.years else ""


def _draw_bars(values: Values) -> list[dict[str, float]]:
    return drawing.scale_bars(0 * values, values)


def _show_effects(found: Findings) -> Exhibit:
    effects = found.total(found.areas[0])[found.headline]
    running = effects.cumsum(0)
    values = np.array([*effects[:MARKET], running[MARKET - 1], effects[MARKET], running[MARKET]])
    ends = running[[0, 1, 2, 2, 3, 3], found.leading]
    titles, meanings = prose.EFFECT_TITLES, prose.EFFECT_MEANINGS
    return _show_measures(
        found,
        f"How the effect builds up in {prose.name_area(found.areas[0])}{_write_when(found)}",
        "",
        [*titles[:MARKET], "At unchanged prices", titles[MARKET], "Total"],
        values,
        remark=[*meanings[:MARKET], "what standard multipliers give", meanings[MARKET], ""],
        style=["", "", "", "subtotal", "", "total"],
        bar=drawing.scale_bars(ends - values[:, found.leading], ends),
    )


def _show_years(found: Findings) -> Exhibit | None:
    if len(years := found.study.years) < 2:
        return None
    totals = found.total(found.areas[0]).sum(1)
    title = f"Year by year in {prose.name_area(found.areas[0])}"
    caption = "Each year's jobs are those that exist in it. They do not add up over years."
    bars = _draw_bars(totals[:, found.leading])
    return _show_measures(
        found, title, caption * found.counts_jobs, [*map(str, years)], totals, bar=bars
    )


def _show_areas(found: Findings) -> Exhibit | None:
    if len(found.areas) < 2:
        return None
    names, values, styles = [], [], []
    for area in found.areas[1:]:
        effects = found.total(area)[found.headline]
        names += [area.title, *prose.EFFECT_TITLES]
        values += [effects.sum(0), *effects]
        styles += ["subtotal", *["part"] * len(effects)]
    caption = (
        f"A state or nation includes {prose.name_area(found.areas[0])}. Sales that one place "
        "gains are often another's loss, so the market effect offsets more in a wider area."
    )
    title = f"Further afield{_write_when(found)}"
    return _show_measures(found, title, caption, names, np.array(values), style=styles)


def _show_range(found: Findings) -> Exhibit | None:
    if (ends := found.find_range(place := found.areas[0])) is None:
        return None
    values = np.array([ends[0], found.total(place).sum(1), ends[1]])[:, found.headline]
    title = f"A range for {prose.name_area(place)}{_write_when(found)}"
    caption = "With markets that respond half or twice as strongly."
    return _show_measures(
        found, title, caption, ["Low", "Central", "High"], values, style=["", "subtotal", ""]
    )


def _show_events(found: Findings) -> Exhibit | None:
    if len(plans := found.planned.plans) < 2:
        return None
    totals = found.activity[..., found.areas[0].inside].sum((2, 4, 5))
    peaks = [int(np.abs(plan.sizes).argmax()) for plan in plans]
    years = found.study.years
    names = [
        prose.capitalise(plan.name) + (f", in {years[peak]}" if years else "")
        for plan, peak in zip(plans, peaks, strict=True)
    ]
    values = totals[np.arange(len(plans)), peaks]
    title = f"Each event's part in {prose.name_area(found.areas[0])}"
    remarks = [plan.description for plan in plans]
    return _show_measures(found, title, "", names, values, remark=remarks)


def _pick_headline(found: Findings, rows: tables.Rows) -> tables.Rows:
    years = found.study.years
    return [row for row in rows if not years or row["year"] == years[found.headline]]


def _show_industries(found: Findings) -> Exhibit | None:
    if not (rows := _pick_headline(found, tables.list_industries(found))):
        return None
    values = np.array([[row[measure] for measure in MEASURES] for row in rows])
    names = [row["title"] for row in rows[:_ROWS_SHOWN]]
    if len(rows) > _ROWS_SHOWN:
        names.append("All other industries")
        values = np.array([*values[:_ROWS_SHOWN], values[_ROWS_SHOWN:].sum(0)])
    title = f"The industries most affected in {prose.name_area(found.areas[0])}{_write_when(found)}"
    return _show_measures(found, title, "", names, values, bar=_draw_bars(values[:, found.leading]))


def _show_taxes(found: Findings) -> Exhibit:
    sets = found.effects.run.base_database.sets
    home = found.home
    revenue = found.taxes[:, found.headline][..., home.inside].sum((0, 1, 4)).T
    local = found.taxes[:, found.headline][..., found.areas[0].inside].sum((0, 1, 3, 4))
    levied, collecting = np.flatnonzero(revenue.any(1)), np.flatnonzero(revenue.any(0))
    names = [*((sets["TAX"].titles or sets["TAX"].labels)[k] for k in levied), "All taxes"]
    values, styles = [*revenue[levied], revenue.sum(0)], [*[""] * len(levied), "total"]
    if home is not found.areas[0]:
        names, values = (
            [*names, f"Of which from {prose.name_area(found.areas[0])}"],
            [*values, local],
        )
        styles.append("part")
    return Exhibit(
        f"Tax revenue from {prose.name_area(home)}{_write_when(found)}",
        f"By the government that collects it, in {prose.describe_money(found)} a year.",
        [sets["GOV"].labels[k] for k in collecting],
        _make_rows(names, np.array(values)[:, collecting], style=styles),
    )


def _show_residence(found: Findings) -> Exhibit | None:
    rows = _pick_headline(found, tables.list_residence(found))
    values = np.array([[row["jobs_there"], row["jobs_of_residents"]] for row in rows])
    if not rows or np.allclose(values[:, 0], values[:, 1], rtol=1e-3, atol=1e-3):
        return None
    near = [k for k, own in enumerate(found.economy.regions) if own.role != "other" or own.in_state]
    near.sort(key=lambda k: ("place", "neighbour", "other").index(found.economy.regions[k].role))
    names = [*(rows[k]["title"] for k in near), "Elsewhere"]
    return Exhibit(
        f"Where the workers live{_write_when(found)}",
        "Commuters carry a part of the effect to the places where they live.",
        ["Jobs located there", "Jobs held by its residents"],
        _make_rows(names, [*values[near], values.sum(0) - values[near].sum(0)]),
    )


def _show_multipliers(found: Findings) -> Exhibit | None:
    rows = [row for row in tables.list_multipliers(found) if row["area"] in ("place", "state")]
    if not rows or len(found.planned.plans) > 2:
        return None
    first = JOBS if found.counts_jobs else INCOME
    several = len(found.planned.plans) > 1
    return Exhibit(
        "Multipliers",
        "The whole effect for each unit of the direct one. Type I counts suppliers, and Type II "
        "also workers' spending; these two compare with published multipliers.",
        prose.MEASURE_TITLES[first:],
        _make_rows(
            [row["multiplier"] for row in rows],
            [[row[measure] for measure in MEASURES[first:]] for row in rows],
            remark=[f"{row['event']}, " * several + f"in {row['title']}" for row in rows],
        ),
    )
