"""The report's section: who gains, whose trade moves, and what the tariffs raise."""

from collections.abc import Iterator

import numpy as np

from termcore import Result, Set
from termcore.plugin import (
    ANSWER,
    BarChart,
    Money,
    Nations,
    RegionMap,
    ReportTable,
    Section,
    Values,
    word_money,
)

_MOST_ROWS = 12
_NOTICEABLE = 1e-9
_NAMED = 3  # countries at each end
_A_GAIN = 0.5  # in the database's money; less may be the solver's tolerance


def list_sections(result: Result) -> Iterator[Section]:
    if result.periods:  # these are comparisons of two equilibria
        return
    if Nations.of(result.base_database).is_world:
        yield from _report_world(result)
    else:
        yield from _report_duties(result)


def _list_titles(members: Set) -> Values:
    titles = members.titles or members.labels
    return np.array([title or label for title, label in zip(titles, members.labels, strict=True)])


def _find_largest(values: Values) -> Values:
    """Positions of the values furthest from zero, from the highest value down."""
    chosen = np.argsort(-np.abs(values), kind="stable")[:_MOST_ROWS]
    return chosen[np.argsort(-values[chosen], kind="stable")]


def _report_duties(result: Result) -> Iterator[Section]:
    """Only the goods whose rate changed."""
    database, power = result.base_database, np.nan_to_num(result["tariff"].values) / 100
    if not (changed := np.abs(power) > _NOTICEABLE).any():
        return
    imports = database.total("trade", "COM REG", SRC="imp")[changed]
    before = database.values("duties")[changed] / imports.sum(1)
    volumes = np.nan_to_num(result["xuse[*, imp, *]"].transpose("COM", ...).values)
    columns = {
        "Good": _list_titles(database.sets["COM"])[changed],
        "Rate before, %": 100 * before,
        "Rate after, %": 100 * ((1 + before) * (1 + power[changed]) - 1),
        "Imports, % change": (imports * volumes.reshape(len(power), -1)[changed]).sum(1)
        / imports.sum(1),
        f"Change in revenue, {database.about.get('unit', 'money')}": _total_revenue(result, 1)[
            changed
        ],
    }
    yield Section("Tariffs", [ReportTable("Goods whose duty changed", columns)])


def _total_revenue(result: Result, axes: int | tuple[int, ...]) -> Values:
    return np.nansum(result["delIMPTAX"].values, axes)


def _report_world(result: Result) -> Iterator[Section]:
    database = result.base_database
    countries, unit = Nations.of(database), database.about.get("unit", "money")
    names, macro = _list_titles(countries.names), result["CtyMacro"]
    gains = np.atleast_1d(result["EV"].values)
    spending = countries.members @ database.values("household_purchases").sum((0, 1))
    columns = {
        "Country": names,
        "Real GDP, %": macro.sel(MACRO="RealGDP").values,
        "Terms of trade, %": result["ctyptoft"].values,
        "Exports, %": macro.sel(MACRO="ExpVol").values,
        "Imports, %": macro.sel(MACRO="ImpsLanded").values,
        f"Tariff revenue, {unit}": countries.members @ _total_revenue(result, (0, 1)),
        f"Equivalent variation, {unit}": gains,
        "As % of consumption": 100 * gains / np.where(spending > 0, spending, np.nan),
    }
    top = _find_largest(gains)
    money = Money(database.about, result.scenario.dollars, result.scenario.inflation)
    yield from _word_split_countries(result, countries, money)
    yield from _word_countries(names, gains * money.factor, money)
    yield Section(
        "Countries",
        [
            "National results are those of all the countries together. Equivalent variation is "
            "the sum of base-year money that households would value as much as the shock. It "
            "leaves out changes in investment, in government services and in the trade balance.",
            BarChart(
                "Households' largest gains and losses (equivalent variation)",
                names[top],
                {"Equivalent variation": gains[top]},
                unit,
            ),
            ReportTable("Changes by country", columns),
        ],
    )
    parts: list[ReportTable | RegionMap] = [_tabulate_bilateral(result, countries, unit)]
    if countries.split:
        parts.append(_tabulate_volume_parts(result, countries))
    parts.append(RegionMap("Terms of trade and volumes", ["ptoft", "xregx", "xregm"]))
    yield Section("Trade", parts)


def _word_countries(names: Values, gains: Values, money: Money) -> Iterator[Section]:
    """The world's total hides who pays, so the report opens with the countries."""
    sentences = []
    for sign, verb in ((-1, "lose"), (1, "gain")):
        if ends := [k for k in np.argsort(-sign * gains)[:_NAMED] if sign * gains[k] > _A_GAIN]:
            named = "; ".join(f"{names[k]}, {word_money(gains[k], money)}" for k in ends)
            sentences.append(f"The countries whose households {verb} most each year are: {named}.")
    if sentences:
        yield Section(ANSWER, " ".join([*sentences, "These are equivalent variations."]))


def _word_split_countries(result: Result, countries: Nations, money: Money) -> Iterator[Section]:
    """Whoever splits a country or two is asking about them."""
    for k in countries.split if len(countries.split) <= _NAMED else ():
        amounts = result.amounts(f'CtyMacro[*, "{countries.names.labels[k]}"]')
        base, change = (amounts[column].to_pandas() for column in ("base", "change"))
        if abs(gdp := float(change["RealGDP"])) > _A_GAIN:
            text = (
                f"{_list_titles(countries.names)[k]}: real GDP {'rises' if gdp > 0 else 'falls'} "
                f"by {word_money(gdp, money)} a year ({abs(100 * gdp / base['RealGDP']):.3g}%)"
            )
            if jobs := round(change.get("AggEmploy", 0.0)):
                text += f", and jobs {'rise' if jobs > 0 else 'fall'} by {abs(jobs):,}"
            yield Section(ANSWER, f"{text}.")


def _tabulate_bilateral(result: Result, countries: Nations, unit: str) -> ReportTable:
    members, names = countries.members * 1.0, _list_titles(countries.names)
    if countries.is_truncated:
        outside = ~countries.members.any(0)
        members = np.vstack([members, outside])
        names = np.append(names, _list_titles(countries.regions)[outside])
    flows = result.base_database["trade"].sel(SRC="imp").values
    moved = flows * np.nan_to_num(result["xbilat"].values) / 100
    before, change = ((members @ values.sum(0) @ members.T).ravel() for values in (flows, moved))
    top = _find_largest(change)
    top = top[before[top] > 0]
    columns = {
        "From": names[top // len(names)],
        "To": names[top % len(names)],
        f"Before, {unit}": before[top],
        f"Change, {unit}": change[top],
        "% change": 100 * change[top] / before[top],
    }
    return ReportTable("The largest changes in bilateral trade, at base-year prices", columns)


def _tabulate_volume_parts(result: Result, countries: Nations) -> ReportTable:
    """Tables 6 and 9 of Wittwer (2025)."""
    own = countries.members[countries.split].any(0)
    columns = {"Region": _list_titles(countries.regions)[own]}
    for side, name in (("Exports", "contxregx"), ("Imports", "contxregm")):
        parts = result[name].fillna(0)[own]
        for part in parts["TRADEPART"].values:
            columns[f"{side}: {part.lower()}"] = parts.sel(TRADEPART=part).values
        columns[f"{side}: total"] = parts.sum("TRADEPART").values
    return ReportTable("Contributions to regions' trade volumes, percentage points", columns)
