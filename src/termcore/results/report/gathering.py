"""Gathering a report's sections: the standard findings, then those that others add."""

import warnings
from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

from termcore.errors import InputError
from termcore.results.data import ResultData
from termcore.results.report.answer import give_answer
from termcore.results.report.findings import findings, show_places
from termcore.results.report.maps import axis_of_places
from termcore.results.sections import ANSWER, PlaceViews, RegionMap, Section

_STANDARD = {"the answer": give_answer, "the map": show_places, "the standard findings": findings}
_gathered: WeakKeyDictionary[ResultData, Sequence[Section]] = WeakKeyDictionary()


def gather_sections(result: ResultData) -> Sequence[Section]:
    """What the report says between the scenario and the checks. Each reporter is asked once."""
    if result not in _gathered:
        stored = result.stored_sections
        _gathered[result] = _complete(result, stored()) if stored else _put_answer_first(result)
    return _gathered[result]


def _put_answer_first(result: ResultData) -> list[Section]:
    """Plugins know the question better, so their answers come before the standard one."""
    sections = list(_ask_reporters(result))
    answers = [section for section in sections if section.title == ANSWER]
    parts = [part for section in (*answers[1:], *answers[:1]) for part in section.parts]
    return [Section(ANSWER, parts)] * bool(parts) + [own for own in sections if own.title != ANSWER]


def _complete(result: ResultData, stored: Sequence[Section]) -> Sequence[Section]:
    """A folder without an answer and views of places gets them, if its model can be opened."""
    if any(isinstance(part, PlaceViews) for section in stored for part in section.parts):
        return stored
    try:
        standard = [section for ask in _STANDARD.values() for section in ask(result)]
    except Exception as error:  # what is stored can still be shown
        warnings.warn(f"The report has no answer or views of places. {error}", stacklevel=2)
        return stored
    taken = {"Map", "The whole economy", *(section.title for section in standard)}
    return [*standard, *(section for section in stored if section.title not in taken)]


def _ask_reporters(result: ResultData) -> Iterator[Section]:
    """A section that fails is reported in its place: it is not worth losing the run for."""
    for owner, ask in {**_STANDARD, **result.reporters}.items():
        try:
            for section in ask(result) or ():
                yield _check_section(result, section)
        except Exception as error:
            cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            fault = f"The report lacks a section from {owner}. {cause}"
            warnings.warn(fault, stacklevel=2)
            yield Section(f"Missing: {owner}", fault)


def _check_section(result: ResultData, section: object) -> Section:
    if not isinstance(section, Section):
        raise InputError(f"It gave a {type(section).__name__}, not a Section.")
    for part in section.parts:
        if isinstance(part, RegionMap):
            axis_of_places(result, part.selections)
    return section
