"""The names that a page shows, and the words by which its reader can find each."""

from collections.abc import Mapping, Sequence
from typing import Any

from attrs import evolve

from termcore.database import Set
from termcore.results.data import ResultData
from termcore.results.report.atlas import name_states
from termcore.results.report.wording import word_names
from termcore.results.sections import BarChart, LineChart, Part, ReportTable, Section
from termcore.results.tables import names_of


def list_search_keys(set_: Set) -> dict[str, list[str]]:
    """Each element's name and label, and a text with its code, its parents and its parts."""
    keys = [[label, *set_.codes[k : k + 1]] for k, label in enumerate(set_.labels)]
    for group in set_.groups:
        for k in set_.find(group):
            keys[k].append(group)
    states = name_states()
    for own, places in zip(keys, set_.places, strict=False):
        own += [*places, *(states[place] for place in places if place in states)]
    return {
        "names": word_names(set_),
        "labels": list(set_.labels),
        "keys": [" ".join(dict.fromkeys(own)) for own in keys],
    }


def respell(result: ResultData, sections: Sequence[Section]) -> list[Section]:
    """Where a table or a chart lists regions or industries by their labels, it gets their names."""
    spellings: list[Mapping[Any, str]] = []
    for set_ in (result.catalogue.sets[axis] for axis in ("REG", "IND")):
        names = word_names(set_)
        spellings += [dict(zip(own, names, strict=True)) for own in (names_of(set_), set_.labels)]

    def name_all(texts: Sequence[Any]) -> Sequence[Any]:
        fitting = next((own for own in spellings if all(text in own for text in texts)), None)
        return [fitting[text] for text in texts] if fitting else texts

    def name_part(part: Part) -> Part:
        if isinstance(part, ReportTable):
            return evolve(part, columns={k: name_all(cells) for k, cells in part.columns.items()})
        if isinstance(part, BarChart | LineChart):
            series = dict(zip(name_all(list(part.series)), part.series.values(), strict=True))
            return evolve(part, labels=name_all(part.labels), series=series)
        return part

    return [Section(section.title, map(name_part, section.parts)) for section in sections]
