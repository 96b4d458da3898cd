"""Gathering a report's sections: the standard findings, then those that others add."""

import warnings
from collections.abc import Iterator, Sequence
from weakref import WeakKeyDictionary

from termcore.errors import InputError
from termcore.results.data import ResultData
from termcore.results.report.findings import findings
from termcore.results.report.maps import axis_of_places
from termcore.results.sections import RegionMap, Section

_gathered: WeakKeyDictionary[ResultData, Sequence[Section]] = WeakKeyDictionary()


def gather_sections(result: ResultData) -> Sequence[Section]:
    """What the report says between the scenario and the checks. Each reporter is asked once."""
    if result not in _gathered:
        stored = result.stored_sections
        _gathered[result] = stored() if stored else list(_ask_reporters(result))
    return _gathered[result]


def _ask_reporters(result: ResultData) -> Iterator[Section]:
    """A section that fails is reported in its place: it is not worth losing the run for."""
    for owner, ask in {"the standard findings": findings, **result.reporters}.items():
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
