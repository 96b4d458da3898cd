"""The answer that opens a report: what happens, who loses and gains most, and by how much."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from termcore.algebra import Values
from termcore.database import Database
from termcore.results.amounts import choose_money, find_amounts
from termcore.results.data import ResultData
from termcore.results.paths import choose_headline
from termcore.results.report.places import Places, measure_places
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
from termcore.results.sections import ANSWER, KeyFigures, Part, Section

_NAMED = 3  # places or industries, at the end that matters more
_MOST_SHOCKS = 2
_FEW_JOBS = 10
_APART = " Jobs can move against output, as when each unit comes to take more or less work."
_SLIGHT = 0.02  # of the largest change in money: less than this is not worth naming


def give_answer(result: ResultData) -> Iterator[Section]:
    yield Section(ANSWER, _list_answers(result))


def _list_answers(result: ResultData) -> Iterator[Part]:
    places = list(measure_places(result))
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
        groups = list(dict.fromkeys(group for group, _ in shocks if group))
        among = f" ({'; '.join(groups[:8])}{'; and others' * bool(groups[8:])})" if groups else ""
        yield f"What was changed: {len(shocks):,} shocks{among}. The section Scenario lists them."


def _word_jobs(jobs: float) -> str:
    count = word_count(jobs)
    noun = "job is" if count == "1" else "jobs are"
    if count == "0":
        return "the number of jobs hardly changes"
    return f"{count} {noun} {'gained' if jobs > 0 else 'lost'}"


def _counts_all_jobs(database: Database) -> bool:
    return bool(np.all(database.values("jobs").any(0) >= database.values("wages").any((0, 1))))


class _Answer:
    def __init__(self, result: ResultData, regions: Places) -> None:
        self.result, self.regions, self.money = result, regions, choose_money(result)
        self.shown, self.period = choose_headline(result)
        self.jobs = None  # a world may count them in one country alone, and then has no total
        if regions.jobs is not None and _counts_all_jobs(result.model.database):
            self.jobs = float(regions.jobs.sum())
        # A tiny shock moves the nation by less than the noise, but its own region by more.
        self.moves = any(np.any(abs(self.shown.values(n)) > NOISE) for n in ("xgdpexp", "xtot"))
        self.gdp, self.spending = map(self.add_regions, ("xgdpexp", "xhoutot"))

    def add_regions(self, name: str) -> float:
        return float(find_amounts(self.shown, name, self.money).change.sum()) if self.moves else 0.0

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
        if self.jobs and abs(self.jobs) >= _FEW_JOBS and np.sign(self.jobs) * employment < NOISE:
            better = "lost" if self.jobs > 0 else "gained"
            text += f" Weighted by wages, {work}, because the jobs that are {better} pay better."
        year = self.money.year or self.money.about.get("year") or "base-year"
        return f"{text} Money is at {year} prices."

    def word_path(self) -> Iterator[str]:
        """One period can mislead, so the widest gap and the last are given too."""
        if len(periods := self.result.periods) < 2 or not self.moves:
            return
        gdp = find_amounts(self.result, "xgdpexp", self.money).change.sum(0)
        paths: dict[str, tuple[Values, Callable[[float], str]]] = {
            "real GDP": (gdp, lambda value: f"{word_money(value, self.money)} a year")
        }
        if self.jobs is not None:
            jobs = find_amounts(self.result, "xlab_o", self.money).change.sum((0, 1))
            paths["the number of jobs"] = jobs, word_count
        for subject, (values, word) in paths.items():
            at = int(np.argmax(np.abs(values)))
            widest, last = (f"{word(v)} {'below' if v < 0 else 'above'}" for v in values[[at, -1]])
            text = (
                f"Over time, {subject} is furthest from the baseline in {periods[at]}, {widest} it."
            )
            yield text + f" By {periods[-1]} it is {last}." * (at < len(periods) - 1)

    def word_places(self, places: Places) -> Iterator[str]:
        if len(places.members) < 2 or not np.any(np.abs(places.percent) > NOISE):
            return
        names, measure = word_names(places.members), places.measure
        counts = {"falls": (places.percent < -NOISE).sum(), "rises": (places.percent > NOISE).sum()}
        moves = word_list(
            f"{verb} in {'all' if count == len(names) else format(count, ',')}"
            for verb, count in counts.items()
            if count
        )
        sentences = [
            f"Of the {len(names):,} {places.kind}, {measure[:1].lower()}{measure[1:]} {moves}.",
            *self.word_ends(names, places.percent, places.money, places.jobs, ""),
        ]
        most = int(np.nanargmax(np.abs(places.percent)))
        if most != np.nanargmax(np.abs(places.money)):
            change = places.percent[most]
            verb = "loses" if change < 0 else "gains"
            sentences.append(f"For its size, {names[most]} {verb} most: {word_percentage(change)}.")
        yield " ".join(sentences)

    def word_industries(self) -> Iterator[str]:
        percent, by_region = self.shown.values("natxtot"), self.regions.industry_jobs
        if len(percent) < 2 or not self.moves:
            return
        money = find_amounts(self.shown, "natxtot", self.money).change
        jobs = None if by_region is None or self.jobs is None else by_region.sum(1)
        names = word_names(self.result.catalogue.sets["IND"])
        if ends := " ".join(self.word_ends(names, percent, money, jobs, " of output")):
            first = np.nanargmax(np.abs(money))
            apart = jobs is not None and round(jobs[first]) * money[first] < 0
            yield f"Among industries, {ends}{_APART * bool(apart)}"

    def word_ends(
        self, names: Sequence[str], percent: Values, money: Values, jobs: Values | None, what: str
    ) -> Iterator[str]:
        """The largest losses and gains in money, with those that are larger first."""
        money, named = np.nan_to_num(money), _NAMED
        for sign in sorted((-1, 1), key=lambda sign: -np.max(sign * money)):
            order = np.argsort(-sign * money, kind="stable")[:named]
            ends = [int(k) for k in order if sign * money[k] > _SLIGHT * np.abs(money).max()]
            if not ends:
                return
            first, *others = ends
            text = (
                f"{names[first]} {'loses' if sign < 0 else 'gains'} most: "
                f"{word_money(money[first], self.money)}{what} a year "
                f"({word_percentage(percent[first])})"
            )
            if jobs is not None and abs(jobs[first]) >= 1:
                verb = "gains" if jobs[first] > 0 else "loses"
                turn = " and" if sign * jobs[first] > 0 else f", but it {verb}"
                count = word_count(jobs[first])
                text += f"{turn} {count} {'job' if count == '1' else 'jobs'}"
            yield f"{text}."
            if following := [f"{names[k]} ({word_money(money[k], self.money)})" for k in others]:
                yield f"Next {'come' if others[1:] else 'comes'} {word_list(following)}."
            named = 1
