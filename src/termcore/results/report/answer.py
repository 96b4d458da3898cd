"""The answer that opens a report: what happens, who loses and gains most, and by how much."""

from collections.abc import Iterator, Sequence

import numpy as np

from termcore.algebra import Values
from termcore.results.amounts import choose_money, find_amounts
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline
from termcore.results.report.places import Places
from termcore.results.report.record import word_shocks
from termcore.results.report.wording import (
    NOISE,
    add_sign,
    word_count,
    word_list,
    word_money,
    word_move,
    word_names,
    word_percentage,
    word_whole,
)
from termcore.results.sections import KeyFigures, Part

_NAMED = 3  # places or industries at each end
_MOST_SHOCKS = 3
_APART = " Jobs can move against output, as when each unit comes to take more or less work."
_SLIGHT = 0.02  # of the largest change in money: less than this is not worth naming


def list_answers(result: ResultData, places: Sequence[Places]) -> Iterator[Part]:
    """`places` starts with the model's own regions."""
    answer = _Answer(result, places[0])
    yield answer.pick_figures()
    yield answer.word_total()
    if result.periods:
        yield from answer.word_path()
    for own in places:
        yield from answer.word_places(own)
    yield from answer.word_industries()
    yield from _word_cause(result)


def _word_cause(result: ResultData) -> Iterator[str]:
    shocks = word_shocks(result)
    if 0 < len(shocks) <= _MOST_SHOCKS:
        yield f"What was changed: {' '.join(words for _, words in shocks)}"
    elif shocks:
        groups = list(dict.fromkeys(group for group, _ in shocks if group))[:8]
        among = f", among them {word_list(groups)}" if groups else ""
        yield f"What was changed: {len(shocks):,} shocks{among}. The section Scenario lists them."


def _word_jobs(jobs: float) -> str:
    count = word_count(jobs)
    noun = "job is" if count == "1" else "jobs are"
    if count == "0":
        return "the number of jobs hardly changes"
    return f"{count} {noun} {'gained' if jobs > 0 else 'lost'}"


class _Answer:
    def __init__(self, result: ResultData, regions: Places) -> None:
        self.result, self.regions, self.money = result, regions, choose_money(result)
        self.shown, self.period = choose_headline(result)
        self.jobs = None if regions.jobs is None else float(regions.jobs.sum())
        # A tiny shock moves the nation by less than the noise, but its own region by more.
        self.moves = any(np.any(abs(self.shown.values(n)) > NOISE) for n in ("xgdpexp", "xtot"))
        self.gdp, self.spending = map(self.find_amount, ("RealGDP", "RealHou"))

    def find_amount(self, item: str) -> float:
        amounts = find_amounts(self.shown, f"NatMacro[{item}]", self.money)
        return float(amounts.change.item()) if self.moves else 0.0

    def find_percentage(self, item: str) -> float:
        return float(self.shown.values(f"NatMacro[{item}]").item())

    def sign_money(self, amount: float) -> str:
        return add_sign(amount, word_money(amount, self.money))

    def sign_percentage(self, item: str) -> str:
        return add_sign(change := self.find_percentage(item), word_percentage(change))

    def pick_figures(self) -> KeyFigures:
        where = f"in {word_whole(self.result)}" + f", {self.period}" * bool(self.period)
        figures = [
            (heading, self.sign_money(amount), f"a year ({self.sign_percentage(item)}) {where}")
            for heading, item, amount in (
                ("Real GDP", "RealGDP", self.gdp),
                ("Real household spending", "RealHou", self.spending),
            )
        ]
        jobs = ("Employment", self.sign_percentage("AggEmploy"), where)
        if self.jobs is not None:
            jobs = ("Jobs", add_sign(self.jobs, word_count(self.jobs)), where)
        return KeyFigures([figures[0], jobs, figures[1]])

    def word_total(self) -> str:
        gdp, employment = map(self.find_percentage, ("RealGDP", "AggEmploy"))
        size = f"{word_money(self.gdp, self.money)} a year ({word_percentage(gdp)})"
        work = f"employment {word_move(employment, word_percentage(employment))}"
        against = f"the baseline in {self.period}" if self.period else "what would otherwise be"
        text = (
            f"In {word_whole(self.result)}, real GDP "
            f"{word_move(np.sign(self.gdp), size)} and "
            f"{work if self.jobs is None else _word_jobs(self.jobs)}, compared with {against}."
        )
        if self.jobs and round(self.jobs) * employment < -NOISE:
            better = "gained" if employment > 0 else "lost"
            text += (
                f" The jobs that are {better} pay better, so that weighted by wages {work} instead."
            )
        year = self.money.year or self.money.about.get("year") or "base-year"
        return f"{text} Money is at {year} prices."

    def word_path(self) -> Iterator[str]:
        """One period can mislead, so the worst or best of each path is given too."""
        periods = self.result.periods
        gdp = find_amounts(self.result, "NatMacro[RealGDP]", self.money).change.ravel()
        paths = {"real GDP is": (gdp, lambda value: f"{self.sign_money(value)} a year")}
        if self.jobs is not None:
            jobs = find_amounts(self.result, "xlab_o", self.money).change.sum((0, 1))
            paths["jobs are"] = jobs, lambda value: add_sign(value, word_count(value))
        clauses = [
            f"{subject} furthest from the baseline in {periods[at]} ({word(values[at])})"
            for subject, (values, word) in paths.items()
            for at in [int(np.argmax(np.abs(values)))]
        ]
        ends = word_list(word(values[-1]) for values, word in paths.values())
        ends += " jobs" * (self.jobs is not None)
        if len(periods) > 1 and self.moves:
            yield f"Over time, {', and '.join(clauses)}. By {periods[-1]} the gap is {ends}."

    def word_places(self, places: Places) -> Iterator[str]:
        if len(places.members) < 2 or not np.nanmax(np.abs(places.percent), initial=0) > NOISE:
            return
        names, kind = word_names(places.members), places.kind
        measure = places.measure[:1].lower() + places.measure[1:]
        counts = {
            verb: int((sign * places.percent > NOISE).sum())
            for verb, sign in (("falls", -1), ("rises", 1))
        }
        moves = (f"{verb} in {n:,}" for verb, n in counts.items() if n)
        text = f"Of the {len(names):,} {kind}, {measure} {word_list(moves)}."
        ends = self.word_ends(names, places.percent, places.money, places.jobs, True)
        yield f"{text} {ends}"

    def word_industries(self) -> Iterator[str]:
        percent, regions = self.shown.values("natxtot"), self.regions
        if len(percent) > 1 and self.moves:
            money = find_amounts(self.shown, "natxtot", self.money).change
            jobs = None if regions.industry_jobs is None else regions.industry_jobs.sum(1)
            names = word_names(self.result.catalogue.sets["IND"])
            if ends := self.word_ends(names, percent, money, jobs, False):
                first = np.nanargmax(np.abs(money))
                if jobs is not None and round(jobs[first]) * money[first] < 0:
                    ends += _APART
                yield f"Industries are ranked by their output. {ends}"

    def word_ends(
        self, names: Sequence[str], percent: Values, money: Values, jobs: Values | None, sized: bool
    ) -> str:
        """The largest losses and gains in money; if `sized`, also the largest for its size."""
        money, percent = np.nan_to_num(money), np.nan_to_num(percent)

        def word_one(k: int) -> str:
            amounts = [self.sign_money(money[k]), add_sign(percent[k], word_percentage(percent[k]))]
            if jobs is not None and np.isfinite(jobs[k]):
                amounts.append(f"{add_sign(jobs[k], word_count(jobs[k]))} jobs")
            return f"{names[k]} ({', '.join(amounts)})"

        sentences, largest = [], np.abs(money).max()
        for sign in sorted((-1, 1), key=lambda sign: -np.max(sign * money)):
            order = np.argsort(-sign * money, kind="stable")[:_NAMED]
            if ends := [int(k) for k in order if sign * money[k] > _SLIGHT * largest]:
                noun = {-1: ("loss is", "losses are"), 1: ("gain is", "gains are")}[sign]
                sentences.append(
                    f"The largest {noun[len(ends) > 1]} in {word_list(map(word_one, ends))}."
                )
                most = int(np.argmax(sign * percent))
                if sized and most != ends[0] and len(sentences) == 1:
                    verb = "loses" if sign < 0 else "gains"
                    name = names[most] if most in ends else word_one(most)
                    sentences.append(f"For its size, {name} {verb} most.")
        return " ".join(sentences)
