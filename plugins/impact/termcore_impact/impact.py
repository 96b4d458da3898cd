"""Running a study, and `Impact`, which holds its answer."""

from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import evolve

from termcore import Database, Result
from termcore.plugin import warn_user
from termcore_impact import files, prose, tables
from termcore_impact.economy import open_economy
from termcore_impact.effects import measure_effects, note_rivals
from termcore_impact.findings import Findings
from termcore_impact.planning import plan_study
from termcore_impact.runs import list_plugins
from termcore_impact.settings import Study, StudySource, read_study

if TYPE_CHECKING:
    import pandas


class Impact:
    """What a study found. Money is in millions, at the prices of the study's year."""

    def __init__(self, findings: Findings) -> None:
        self.findings = findings

    def __repr__(self) -> str:
        return f"<Impact {prose.write_title(self.findings)!r}>"

    @property
    def study(self) -> Study:
        return self.findings.study

    @property
    def answer(self) -> str:
        """The main results, in plain words."""
        return "\n\n".join(prose.write_answer(self.findings))

    @property
    def notes(self) -> tuple[str, ...]:
        """What was corrected or assumed for these events, and any doubts about them."""
        return self.findings.notes

    @property
    def assumptions(self) -> list[str]:
        """All that the report says was assumed, the notes included."""
        return prose.list_assumptions(self.findings)

    @property
    def run(self) -> Result:
        """The general equilibrium run of all the events, with every variable of the model."""
        return self.findings.effects.run

    @property
    def checks(self) -> Mapping[str, Mapping[str, Any]]:
        """The worst of each check, over all the study's solves."""
        return self.findings.checks

    @cached_property
    def table(self) -> "pandas.DataFrame":
        """The rows of impact.csv: by event, place, effect and any year, without totals."""
        return _make_frame(tables.list_effects(self.findings))

    @cached_property
    def summary(self) -> "pandas.DataFrame":
        """The effects of all events, and their totals, in the place and the areas round it."""
        return _make_frame(tables.summarise_areas(self.findings))

    @cached_property
    def taxes(self) -> "pandas.DataFrame":
        """The rows of taxes.csv."""
        return _make_frame(tables.list_taxes(self.findings))

    @cached_property
    def industries(self) -> "pandas.DataFrame":
        """The effects on each industry in the study's place, largest first."""
        return _make_frame(tables.list_industries(self.findings))

    @cached_property
    def residence(self) -> "pandas.DataFrame":
        """Jobs by where they are, and by where their holders live."""
        return _make_frame(tables.list_residence(self.findings))

    @cached_property
    def multipliers(self) -> "pandas.DataFrame":
        """For each event and area, the effects over the direct one in the event's place."""
        return _make_frame(tables.list_multipliers(self.findings))

    @cached_property
    def range(self) -> "pandas.DataFrame":
        """The totals under other elasticities. It is empty unless the study asks for `range`."""
        return _make_frame(tables.list_ranges(self.findings))

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the report, the workbook, the tables and the study itself."""
        files.write_folder(self.findings, Path(folder))


def _make_frame(rows: tables.Rows) -> "pandas.DataFrame":
    import pandas

    return pandas.DataFrame(rows)


def run_study(
    study: StudySource = None, *, out: str | PathLike[str] | None = None, **settings: Any
) -> Impact:
    """Find the effects of some events.

    Args:
        study: A `Study`, its file, a dictionary like that file, a table of events, or an example.
        out: A folder to write the results to.
        settings: Keys of a study, and of one more event: `place="19049", industry=..., jobs=-100`.
            `database` may also be an open `Database`.
    """
    opened = settings.pop("database") if isinstance(settings.get("database"), Database) else None
    chosen = read_study(study, **settings)
    if out is not None:
        files.require_folder(Path(out))
    planned = plan_study(chosen, open_economy(chosen, list_plugins(chosen), opened))
    effects = measure_effects(planned)
    notes = (*planned.notes, *note_rivals(planned, effects))
    impact = Impact(Findings(evolve(planned, notes=notes), effects))
    for note in notes:
        if note.startswith(prose.DOUBT):
            warn_user(note)
    if out is not None:
        impact.save(out)
    return impact
