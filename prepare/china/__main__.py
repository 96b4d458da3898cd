"""`python -m prepare.china DATA`: write the bundled inputs from the published files in DATA."""

import argparse
from pathlib import Path

from prepare.china.activity import activity
from prepare.china.farms import split_farms
from prepare.china.national import national_database
from prepare.china.places import list_prefecture_neighbours, prefectures, provinces
from termcore.builder import Report
from termcore.builder.regional import write_activity
from termcore.formats.databases import write_database

BUNDLE = Path(__file__).resolve().parents[2] / "src/termcore/datasets/china"


def prepare(data: Path, folder: Path) -> Report:
    report = Report("China's national table")
    national = national_database(data, report)
    places = prefectures(data)
    by_code = activity(data, national)
    tables = {kind: table.rename(columns=places["label"]) for kind, table in by_code.items()}
    write_database(national, folder / "national.nc", compress=True)
    write_activity(folder / "activity.nc", tables, digits=4)
    write_activity(folder / "farms.nc", split_farms(data, national, by_code), digits=4)
    places.to_csv(folder / "prefectures.csv", lineterminator="\n")
    pairs = list_prefecture_neighbours(data, places.index)
    pairs.to_csv(folder / "neighbours.csv", index=False, lineterminator="\n")
    names = provinces(data).reset_index().set_index("label")
    names.to_csv(folder / "provinces.csv", lineterminator="\n")
    return report


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds china/ and world/")
    parser.add_argument("--out", type=Path, default=BUNDLE)
    arguments = parser.parse_args()
    print(prepare(arguments.data, arguments.out))
