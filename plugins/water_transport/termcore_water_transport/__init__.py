"""Water freight where there are waterways, and a choice among transport modes."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from termcore import Database, Result
from termcore.plugin import BuildStep, Data, Section, hook
from termcore_water_transport import equations, notes, report, schema
from termcore_water_transport.settings import TABLE

_FOLDER = Path(__file__).parent


@hook
def termcore_schema() -> Iterable[Data]:
    return schema.ARRAYS


@hook
def termcore_build_steps() -> Iterable[BuildStep]:
    steps, estimates = f"{__name__}.steps", tuple(sorted(_FOLDER.glob("data/*.csv")))
    return (
        BuildStep("water_modes", f"{steps}.separate_modes", after="places", optional=True),
        BuildStep("water_parts", f"{steps}.plan_varieties", after="activity", optional=True),
        BuildStep(
            TABLE, f"{steps}.reroute_margins", before="balance", table=TABLE, version=estimates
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
    yield report.report_freight(result)


@hook
def termcore_examples() -> Mapping[str, Path]:
    return {"river-closure": _FOLDER / "examples" / "river-closure.toml"}
