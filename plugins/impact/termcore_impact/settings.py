"""A study, as the user states it. docs/reference/impact-events.md describes each key."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from attrs import asdict, evolve, field, fields, frozen

from termcore import InputError
from termcore.plugin import in_field, located, read_toml, suggest
from termcore_impact.events import Event, blame_event
from termcore_impact.sheets import read_events

EXAMPLES = {path.stem: path for path in sorted(Path(__file__).parent.glob("examples/*.toml"))}
HEADING = "# A study for `termcore impact`, as termcore wrote it.\n"
_MOST_YEARS = 60


@frozen(kw_only=True)
class Study:
    """Some events, and the economy in which they happen. Files are found from `folder`."""

    title: str = ""
    database: str = ""
    place: str = ""
    closure: Literal["short-run", "long-run"] = "short-run"
    dollars: int | None = None
    inflation: float | None = None
    until: int | None = None
    range: bool = False
    all_industries: bool = False
    map: Path | None = None
    map_key: str = ""
    plugins: tuple[str, ...] = ()
    parameters: dict[str, float] = field(factory=dict)
    residents: dict[str, Any] = field(factory=dict)
    events: tuple[Event, ...] = field(default=(), converter=tuple[Event, ...])

    @property
    def years(self) -> tuple[int, ...]:
        """Those of a study over time; otherwise none."""
        firsts = [span[0] for event in self.events if (span := event.span)]
        if not firsts:
            return ()
        last = self.until or max(event.find_last_year() for event in self.events)
        return tuple(range(min(firsts), last + 1))

    @property
    def national_anchor(self) -> str:
        """Within a year or two, money wages are sticky. Over more, the nation's jobs are given."""
        usual = "jobs" if self.years or self.closure == "long-run" else "money-wages"
        return str(self.residents.get("national_anchor", usual))

    @property
    def has_sticky_wages(self) -> bool:
        """Whether money wages ignore the nation's prices. In the long run, no wage is sticky."""
        is_short = self.closure == "short-run" or bool(self.years)
        return is_short and self.national_anchor == "money-wages"

    def write(self) -> str:
        """The text of a study file that runs this study again, from any folder."""
        import tomli_w

        return HEADING + tomli_w.dumps(_list_settings(self))


def _list_settings(item: Study | Event) -> dict[str, Any]:
    """What differs from the defaults, as plain values."""
    usual = type(item)()
    table = {k: v for k, v in asdict(item, recurse=False).items() if v != getattr(usual, k)}
    if isinstance(item, Study):
        table["events"] = [_list_settings(event) for event in item.events]
    return {key: str(value) if isinstance(value, Path) else value for key, value in table.items()}


StudySource = Study | Mapping[str, Any] | str | PathLike[str] | None


def read_study(source: StudySource = None, **settings: Any) -> Study:
    """A checked study: from a file, an example's name, a table of events or a dictionary.

    `settings` are keys of a study, which replace the source's; or of one more event.
    """
    from termcore.plugin import structure

    table, folder, where = _open_source(source)
    given = {key: value for key, value in settings.items() if value is not None}
    of_event = {f.name for f in fields(Event)} - {"place"}
    added = {key: given.pop(key) for key in list(given) if key in of_event}
    table = _anchor_files(table, folder) | _anchor_files(given, Path())
    if isinstance(events := table.get("events", []), str | Path):
        with in_field("events"):
            events = read_events(located(events, folder))
    if isinstance(events, list | tuple) and (added or not events):
        events = [*events, added]
    study = structure(table | {"events": events}, Study, where, folder)
    return _complete_study(study)


def _open_source(source: StudySource) -> tuple[dict[str, Any], Path, str]:
    if source is None or isinstance(source, Mapping | Study):
        table = _list_settings(source) if isinstance(source, Study) else dict(source or {})
        return table, Path(), "The study"
    if not Path(source).suffix and not Path(source).is_file():
        if str(source) not in EXAMPLES:
            hint = suggest(str(source), EXAMPLES)
            raise InputError(f"There is no study or example {str(source)!r}. {hint}")
        source = EXAMPLES[str(source)]
    path = located(source, Path())
    table = read_toml(path) if path.suffix.lower() == ".toml" else {"events": path.resolve()}
    return table, path.parent, path.name


def _anchor_files(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    """Names of files in full, so that a saved study finds them."""

    def anchor(value: Any) -> Any:
        is_file = isinstance(value, str | Path) and Path(value).suffix
        return str((folder / value).resolve()) if is_file else value

    anchored = {key: anchor(table[key]) for key in ("database", "map") if key in table}
    if isinstance(own := table.get("residents"), Mapping):
        anchored["residents"] = {key: anchor(value) for key, value in own.items()}
    return {**table, **anchored}


def _complete_study(study: Study) -> Study:
    events = [evolve(event, place=event.place or study.place) for event in study.events]
    names = [event.name for event in events]
    for k, event in enumerate(events):
        with blame_event(events, k):
            event.require_usable(any(other.years for other in events))
            if event.name and event.name in names[:k]:
                raise InputError("Another event has this name.", field=["name"])
    study = evolve(study, events=events)
    needed = max((event.find_last_year(1) for event in events if event.years), default=None)
    if study.until is not None and (needed is None or study.until < needed):
        cause = f"is before the events' year {needed}" if needed else "needs events with years"
        raise InputError(f"until = {study.until} {cause}.", field=["until"])
    if len(study.years) > _MOST_YEARS:
        raise InputError(f"A study covers at most {_MOST_YEARS} years.", field=["until"])
    return study
