"""Electricity as nine types of generation and distribution, each where its plants are."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from pathlib import Path

from termcore import Database, Result
from termcore.plugin import BuildStep, Data, Section, hook
from termcore_electricity_split import equations, notes, report, schema
from termcore_electricity_split.settings import TABLE

_FOLDER = Path(__file__).parent


@hook
def termcore_schema() -> Iterable[Data]:
    return schema.ARRAYS


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    steps, estimates = f"{__name__}.steps", tuple(sorted(_FOLDER.glob("data/*.csv")))
    early = partial(BuildStep, optional=True)  # only a build from a national table has these
    return (
        early("electricity_sector", f"{steps}.separate_electricity", after="places"),
        early("electricity_parts", f"{steps}.plan_parts", after="activity"),
        early("electricity_nation", f"{steps}.split_nation", before="shares"),
        early("electricity_plants", f"{steps}.place_generators", after="shares"),
        # Plants stay where they are, even if the recipe calls electricity a local good.
        early("electricity_stays", f"{steps}.place_generators", after="local"),
        BuildStep(
            TABLE, f"{steps}.split_regions", before="balance", table=TABLE, version=estimates
        ),
    )


@hook
def termcore_equations(database: Database) -> Iterator[object]:
    return equations.list_declarations(database)


@hook
def termcore_notes(result: Result) -> Iterable[str]:
    return notes.list_notes(result)


@hook
def termcore_report(result: Result) -> Iterator[Section]:
    yield report.report_generation(result)


@hook
def termcore_databases() -> Mapping[str, Path]:
    return {name: _FOLDER / "data" / f"{name}.toml" for name in ("china-coal", "china-prefectures")}


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {"china-coal": _FOLDER / "examples" / "china-coal.toml"}
