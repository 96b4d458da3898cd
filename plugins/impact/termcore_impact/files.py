"""The folder that a study writes."""

import json
from pathlib import Path

from termcore import InputError
from termcore.plugin import ReportTable, replacing_folder, report_progress, write_csv
from termcore_impact import prose, tables
from termcore_impact.findings import Findings
from termcore_impact.settings import HEADING

RECORD, STUDY, MODEL = "impact.json", "study.toml", "model"
_OURS = (RECORD, "impact.csv", "taxes.csv", "impact.xlsx", "report.html")
_FORMAT = 1


def require_folder(folder: Path) -> None:
    """Find a fault now, and not after the work."""
    if (
        taken := next(own for own in (folder, *folder.absolute().parents) if own.exists())
    ).is_file():
        raise InputError(f"Cannot write the folder {folder}: {taken} is a file.", field=["out"])
    if (folder / "run.json").exists():
        raise InputError(f"{folder} holds a simulation. Choose another folder.", field=["out"])


def write_folder(found: Findings, folder: Path) -> None:
    from termcore_impact.report import write_report

    report_progress("Writing the report")
    require_folder(folder)
    ours = [*_OURS] if (folder / RECORD).exists() else []
    if (folder / STUDY).is_file() and (folder / STUDY).read_bytes().startswith(HEADING.encode()):
        ours.append(STUDY)
    with replacing_folder(folder, ours) as new:
        for name, rows in (("impact", tables.list_effects), ("taxes", tables.list_taxes)):
            listed = rows(found)
            write_csv(new / f"{name}.csv", [[*listed[0]], *([*row.values()] for row in listed)])
        (new / STUDY).write_bytes(found.study.write().encode())
        (new / "report.html").write_text(write_report(found), "utf-8")
        _write_workbook(found, new / "impact.xlsx")
        record = json.dumps(_record_study(found), indent=2, ensure_ascii=False)
        (new / RECORD).write_text(record, "utf-8")
        if (folder / MODEL).exists():  # it can fail, so it goes before the files are replaced
            found.effects.run.save(folder / MODEL)
            return
    found.effects.run.save(folder / MODEL)


def _record_study(found: Findings) -> dict[str, object]:
    return {
        "format": _FORMAT,
        "title": prose.write_title(found),
        "answer": prose.write_answer(found),
        "notes": found.notes,
        "money": prose.describe_money(found),
        "places": {region.label: region.title for region in found.economy.regions},
        "checks": found.checks,
        "versions": found.effects.run.run["versions"],
    }


def _write_workbook(found: Findings, path: Path) -> None:
    from termcore.plugin import write_sheets

    titles = {region.label: region.title for region in found.economy.regions}
    sheets = {
        "Summary": tables.summarise_areas(found),
        "Range": tables.list_ranges(found),
        "Multipliers": tables.list_multipliers(found),
        "Industries": tables.list_industries(found),
        "Where workers live": tables.list_residence(found),
        "Events and places": tables.list_effects(found),
        "Taxes": tables.list_taxes(found),
    }

    def make_sheet(name: str, rows: tables.Rows) -> ReportTable:
        columns = {key: [row[key] for row in rows] for key in rows[0]}
        if "title" in columns:  # a client wants the name, and not the label
            labelled = [*columns][[*columns].index("title") - 1]
            columns[labelled] = columns.pop("title")
        elif "place" in columns:
            columns["place"] = [titles[label] for label in columns["place"]]
        if "year" in columns:
            columns = {"year": [*map(str, columns.pop("year"))], **columns}
        return ReportTable(
            name, {prose.capitalise(k.replace("_", " ")): v for k, v in columns.items()}
        )

    notes = [*prose.write_answer(found), *prose.list_assumptions(found), *prose.LIMITS]
    filled = (make_sheet(name, rows) for name, rows in sheets.items() if rows)
    write_sheets(prose.write_title(found), notes, filled, path)
