"""Gathering a report's sections: the standard findings, then those that others add."""

import warnings
from collections.abc import Iterator, Mapping

from termcore.errors import InputError
from termcore.results.maps import axis_of_places
from termcore.results.report.findings import findings
from termcore.results.result import AskForSections, Result
from termcore.results.sections import RegionMap, Section


def gather_sections(result: Result, added: Mapping[str, AskForSections]) -> Iterator[Section]:
    """A section that fails is reported in its place: it is not worth losing the run for."""
    for owner, ask in {"the standard findings": findings, **added}.items():
        try:
            for section in ask(result=result) or ():
                yield _check_section(result, section)
        except Exception as error:
            cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
            fault = f"The report lacks a section from {owner}. {cause}"
            warnings.warn(fault, stacklevel=2)
            yield Section(f"Missing: {owner}", fault)


def _check_section(result: Result, section: object) -> Section:
    if not isinstance(section, Section):
        raise InputError(f"It gave a {type(section).__name__}, not a Section.")
    for part in section.parts:
        if isinstance(part, RegionMap):
            axis_of_places(result, part.selections)
    return section
