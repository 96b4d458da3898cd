"""The answer, the assumptions and the limits, in words for a client who knows no models."""

import re

import numpy as np

from termcore.plugin import Values
from termcore_impact.effects import (
    DIRECT,
    ELASTICITIES,
    INDIRECT,
    INDUCED,
    MARKET,
    list_elasticities,
)
from termcore_impact.findings import Area, Findings
from termcore_impact.ledger import INCOME, JOBS, OUTPUT, VALUE_ADDED
from termcore_impact.wording import find_sign, join_words, round_number, write_jobs, write_money

DOUBT = "Check the event"  # how a note begins that questions the user's figures
EFFECT_TITLES = ("Direct", "Indirect", "Induced", "Market")
EFFECT_MEANINGS = (
    "the event itself",
    "its suppliers, and theirs",
    "workers' spending",
    "wages, prices, investment and rivals",
)
MEASURE_TITLES = ("Jobs", "Labour income", "Value added", "Output")
_MOST_DESCRIBED = 4
_ROUNDING = 1e-8
_ADVICE = re.compile(r"\s*[^.]*\[residents\][^.]*\.$|\s*To choose, .*")
_ANCHORS = {
    "money-wages": (
        "The exchange rate and interest rates do not react, and wages do not follow the nation's "
        "prices. The nation's jobs therefore change with what it sells abroad, buys at home in "
        "place of imports, and spends. Sales that only move between its businesses count for "
        "little."
    ),
    "real-wages": (
        "Wages keep pace with the nation's prices, so whatever makes living cheaper also makes "
        "workers cheaper to employ. That can decide the sign of the nation's result."
    ),
    "jobs": (
        "Over several years, wages and national policy keep the nation's employment on its path. "
        "An event therefore moves work between places and industries, and changes what it pays."
    ),
}


def capitalise(text: str) -> str:
    return text[:1].upper() + text[1:]


def name_area(area: Area) -> str:
    """Its title inside a sentence."""
    is_name = area.title.split()[0] not in ("The", "Its", "Their")
    return area.title if is_name else area.title[0].lower() + area.title[1:]


def write_title(found: Findings) -> str:
    plans = found.planned.plans
    if found.study.title or len(plans) == 1:
        return found.study.title or capitalise(plans[0].description)
    return f"The economic impact of {len(plans)} events in {name_area(found.areas[0])}"


def describe_events(found: Findings) -> list[str]:
    years, sentences = found.study.years, []
    for plan in found.planned.plans:
        first, last = (years[k] if years else 0 for k in np.flatnonzero(plan.sizes)[[0, -1]])
        when = f" in {first}" if first == last else f" from {first} to {last}"
        sentences.append(f"{capitalise(plan.description)}{when * bool(years)}.")
    return sentences


def describe_money(found: Findings) -> str:
    """Such as "millions of 2023 dollars"."""
    money = found.economy.money
    currency = {"$": "dollars", "€": "euros", "£": "pounds"}.get(find_sign(money), find_sign(money))
    year = money.year or money.about.get("year", "")
    return f"millions of {year} {currency}".replace("  ", " ") if currency else "millions"


def _choose_lead(values: Values) -> int:
    return OUTPUT if np.isnan(values[JOBS]) else JOBS


def write_amount(found: Findings, values: Values) -> str:
    """The leading measure: jobs, or else output."""
    if _choose_lead(values) == JOBS:
        return write_jobs(values[JOBS])
    return f"{write_money(values[OUTPUT], found.economy.money)} of output"


def _write_change(found: Findings, values: Values, is_plural: bool = False) -> str:
    verb = "gain" if values[_choose_lead(values)] >= 0 else "lose"
    return f"{verb}{'s' * (not is_plural)} {write_amount(found, values)}"


def _write_shift(found: Findings, millions: float) -> str:
    return (
        f"{'rises' if millions >= 0 else 'falls'} by {write_money(millions, found.economy.money)}"
    )


def write_answer(found: Findings) -> list[str]:
    """Paragraphs, of which the first can stand alone."""
    events = describe_events(found)
    if len(events) > _MOST_DESCRIBED:
        events = [f"This study covers {len(events)} events."]
    place, year, years = found.areas[0], found.headline, found.study.years
    effects = found.total(place)[year]
    total = effects.sum(0)
    when = f"In {years[year]}, with" if years else "With"
    opening = (
        f"{' '.join(events)} {when} all that follows, {name_area(place)} "
        f"{_write_change(found, total, place.is_plural)}{_write_share(found, total)}. "
        "Labour income there "
        f"{_write_shift(found, total[INCOME])} a year, and value added "
        f"{_write_shift(found, total[VALUE_ADDED])}."
    )
    paragraphs = [opening, _explain_effects(found, effects), _write_wider(found)]
    return [text for text in (*paragraphs, _write_years(found), _write_range(found)) if text]


def _write_share(found: Findings, total: Values) -> str:
    level = found.planned.levels.activity[found.leading][:, found.areas[0].inside].sum()
    share = 100 * total[found.leading] / (level * found.units[found.leading])
    return f", or {round_number(share, 2)}% of the total" if abs(share) >= 0.01 else ""


def _explain_effects(found: Findings, effects: Values) -> str:
    lead, fixed = found.leading, effects[:MARKET].sum(0)
    sources = {
        DIRECT: "directly",
        INDIRECT: "at suppliers",
        INDUCED: "through households' spending",
    }
    parts = [
        f"{write_amount(found, effects[k])} {words}"
        if effects[k, lead] * fixed[lead] > 0
        else f"but {_write_change(found, effects[k])} {words}"
        for k, words in sources.items()
        if abs(effects[k, lead]) > max(1e-4 * abs(fixed[lead]), 0.05 * (lead == JOBS))
    ]
    verb = "add" if effects[MARKET, lead] >= 0 else "take away"
    if effects[MARKET, lead] * fixed[lead] < 0 < effects[MARKET, lead]:
        verb = "win back"
    detail = f": {join_words(parts)}" if len(parts) > 1 else ""
    return (
        f"If no wage or price changed, as standard multipliers assume, the "
        f"{'gain' if fixed[lead] >= 0 else 'loss'} would be {write_amount(found, fixed)}{detail}. "
        f"Changes in wages, prices, investment and rivals' sales then {verb} "
        f"{write_amount(found, effects[MARKET])}."
    )


def _explain_reversal(found: Findings, area: Area) -> str:
    """Why a wider area's result has the other sign, as far as the results themselves show."""
    here, wider = (found.total(own)[found.headline].sum(0) for own in (found.areas[0], area))
    lead = _choose_lead(wider)
    if here[lead] * wider[lead] >= 0:
        return ""
    if lead == JOBS and here[JOBS] * wider[INCOME] > 0:
        how = "take over" if here[JOBS] < 0 else "lose"
        return (
            f", though its labour income {_write_shift(found, wider[INCOME])}: the businesses "
            f"that {how} the sales employ more people, at lower pay"
        )
    if here[lead] < 0:
        return ", because businesses elsewhere take over the sales, and gain more than is lost here"
    return ", because the sales and the workers are drawn from other businesses"


def _keeps_jobs(found: Findings, area: Area) -> bool:
    """Whether the area is a whole nation, whose total of jobs is given."""
    level = found.planned.levels.activity[JOBS][:, area.inside].sum()
    is_given = area.key == "nation" and found.study.national_anchor == "jobs"
    return is_given and abs(found.total(area)[found.headline, :, JOBS].sum()) < _ROUNDING * level


def _write_wider(found: Findings) -> str:
    year, sentences = found.headline, []
    for area in found.areas[1:]:
        total = found.total(area)[year].sum(0)
        change = _write_change(found, total, area.is_plural)
        if area.key == "neighbours":
            sentences.append(f"{area.title} {change}.")
        elif _keeps_jobs(found, area):
            sentences.append(
                "The nation's total of jobs is assumed not to change, so what one place gains, "
                f"others lose; its value added {_write_shift(found, total[VALUE_ADDED])} a year."
            )
        else:
            sentences.append(f"{area.title} as a whole {change}{_explain_reversal(found, area)}.")
    home = found.home
    taxes = found.taxes[:, year][..., home.inside]
    regional = taxes[:, :, 1:]  # the first government is the nation's
    whose, taxes = ("State and local tax", regional) if regional.any() else ("Tax", taxes)
    change = _write_shift(found, taxes.sum())
    return " ".join([*sentences, f"{whose} revenue from {name_area(home)} {change} a year."])


def _write_years(found: Findings) -> str:
    if len(years := found.study.years) < 2:
        return ""
    totals = found.total(found.areas[0]).sum(1)
    peak = int(np.abs(totals[:, found.leading]).argmax())
    text = (
        f"The effect is largest in {years[peak]}, at {write_amount(found, totals[peak])}. Over "
        f"the {len(years)} years together, labour income in {name_area(found.areas[0])} "
        f"{_write_shift(found, totals[:, INCOME].sum())}"
    )
    if not found.counts_jobs:
        return f"{text}."
    here = totals[:, JOBS].sum()
    return (
        f"{text}, and work {'rises' if here >= 0 else 'falls'} by {abs(here):,.0f} job-years. "
        "A job-year is one job for one year, so that is not a number of jobs."
    )


def _write_range(found: Findings) -> str:
    if (ends := found.find_range(found.areas[0])) is None:
        return ""
    low, high = sorted((end[found.headline] for end in ends), key=lambda v: abs(v[found.leading]))
    first, second = (
        f"a {'gain' if own[found.leading] >= 0 else 'loss'} of {write_amount(found, own)}"
        for own in (low, high)
    )
    return (
        f"If markets respond half or twice as strongly as assumed, the result for "
        f"{name_area(found.areas[0])} runs from {first} to {second}."
    )


def list_assumptions(found: Findings) -> list[str]:
    study, money = found.study, found.economy.money
    if study.years:
        horizon = (
            "Each year is compared with the same year without the events, in an economy that "
            "otherwise keeps its present size. People move, and businesses invest, by degrees. "
            "A place's wages keep rising for as long as work there is plentiful."
        )
    elif study.closure == "short-run":
        horizon = (
            "The results are for a full year, a year or two after the event. Wages have responded "
            "to unemployment, but nobody has moved house, and other businesses have the buildings "
            "and machines that they had."
        )
    else:
        horizon = (
            "The results are for a year long after the event, when people have moved and "
            "businesses have adjusted."
        )
    year = money.about.get("year")
    assumptions = [
        *found.notes,
        horizon,
        _ANCHORS[study.national_anchor if study.years or study.closure == "short-run" else "jobs"],
        f"The economy is that of {year or 'the data'}. Money is in {describe_money(found)}"
        + (f", at {money.factor:.3f} times the prices of {year}." if money.factor != 1 else "."),
        "Jobs are yearly averages, full- and part-time, with the self-employed, at the place of "
        "work. Labour income is employees' pay and benefits, with the income of the self-employed. "
        "Commuters' pay counts where they work, and is spent, after tax and saving, at home.",
        "Labour income is part of value added, and value added is part of output, so the three "
        "must not be added together. The last two measure what is made, at unchanged prices. "
        "Labour income also counts changes in everyone's wages, so it can move by more.",
    ]
    if study.range:
        varied = join_words(ELASTICITIES[name] for name in list_elasticities(found.planned.runner))
        assumptions.append(
            f"The range halves and doubles each of these, and adds up the changes that point the "
            f"same way: {varied}. It is no confidence interval, and leaves out errors in the data."
        )
    said = found.planned.assumed  # without its advice, which is for the analyst
    return [*assumptions, *(_ADVICE.sub("", text) for text in said)]


LIMITS = (
    "Purchases between places are estimated, not observed, and so are small places' industries. "
    "A business that buys more or less locally than its industry does will have other effects.",
    "Taxes are at each government's average rates. Abatements, incentives and the cost of public "
    "services are not counted, and no government changes course to balance its budget.",
    "The national result is a small difference between gains and losses in many places, and is "
    "less certain than the local one.",
    "This is an estimate of economic activity. It is not a forecast, or a weighing of costs "
    "against benefits.",
)
