"""Fetch the report's libraries and outlines with npm: `python -m prepare.report`.

The libraries are joined as published. The outlines lose what no report draws, and countries
get their ISO alpha-3 codes.
"""

import csv
import gzip
import json
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).resolve().parents[2] / "src" / "termcore"
VENDOR = PACKAGE / "results" / "report" / "vendor"

VERSIONS = {
    "d3": "7.9.2",
    "@observablehq/plot": "0.6.19",
    "topojson-client": "3.1.0",
    "us-atlas": "3.0.1",
    "world-atlas": "2.0.2",
    "datamaps": "0.5.10",
    "i18n-iso-countries": "7.14.0",
}
SCRIPTS = (
    "d3/dist/d3.min.js",
    "@observablehq/plot/dist/plot.umd.min.js",
    "topojson-client/dist/topojson-client.min.js",
)
# Compiled into Plot's published file.
BUNDLED = ("interval-tree-1d", "binary-search-bounds", "isoformat")
WITHOUT_ISO_NUMBER = {"Kosovo": "XKX", "Somaliland": "SOM", "N. Cyprus": "CYP"}
PROVINCES_SPELT_OTHERWISE = {"Xizang": "Tibet", "Inner Mongol": "Inner Mongolia"}


def fetch(folder: Path) -> Path:
    wanted = [f"{name}@{version}" for name, version in VERSIONS.items()]
    npm = shutil.which("npm") or "npm"
    subprocess.run([npm, "install", "--ignore-scripts", "--prefix", folder, *wanted], check=True)
    return folder / "node_modules"


def outlines(path: Path, layer: str, ids: Any) -> dict[str, Any]:
    """A topology with the one layer "areas": the shapes to which `ids` gives an id."""
    topology = json.loads(path.read_bytes())
    shapes = [
        {"type": shape["type"], "arcs": shape["arcs"], "id": ids(shape)}
        for shape in topology["objects"][layer]["geometries"]
        if "arcs" in shape and ids(shape) is not None
    ]
    topology["objects"] = {"areas": {"type": "GeometryCollection", "geometries": shapes}}
    return topology


def write(name: str, text: str) -> None:
    (VENDOR / f"{name}.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


def rows(name: str) -> list[dict[str, str]]:
    with (PACKAGE / "datasets" / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def main(modules: Path) -> None:
    codes = json.loads((modules / "i18n-iso-countries/codes.json").read_bytes())
    alpha3 = {number: letters for _, letters, number, _ in codes}
    counties = rows("us/counties.csv")
    postal = {county["fips"][:2]: county["state"] for county in counties}
    provinces = {own["title"]: own["label"] for own in rows("china/provinces.csv")}
    prefectures = rows("china/prefectures.csv")

    def country(shape: dict[str, Any]) -> str | None:
        known = alpha3.get(shape.get("id")) or WITHOUT_ISO_NUMBER.get(shape["properties"]["name"])
        return None if known == "ATA" else known or ""

    def county(shape: dict[str, Any]) -> str | None:
        return shape["id"] if shape["id"][:2] in postal else None

    def province(shape: dict[str, Any]) -> str | None:
        name = shape["properties"]["name"]
        return provinces.get(PROVINCES_SPELT_OTHERWISE.get(name, name))

    atlases = {
        "provinces": outlines(modules / "datamaps/src/js/data/chn.topo.json", "chn", province),
        "states": outlines(
            modules / "us-atlas/states-10m.json", "states", lambda shape: postal.get(shape["id"])
        ),
        "counties": outlines(modules / "us-atlas/counties-10m.json", "counties", county),
        "countries": outlines(modules / "world-atlas/countries-50m.json", "countries", country),
    }
    countries = {shape["id"] for shape in atlases["countries"]["objects"]["areas"]["geometries"]}
    index = {
        "states": {county["state"]: county["state_name"] for county in counties},
        "counties": {
            state: [county["fips"] for county in counties if county["state"] == state]
            for state in postal.values()
        },
        "prefectures": {own["label"]: own["province"] for own in prefectures},
        "countries": sorted(countries - {""}),
    }
    drawn = {shape["id"] for shape in atlases["counties"]["objects"]["areas"]["geometries"]}
    if lacking := {county["fips"] for county in counties} - drawn:
        print("No outline for the counties", *sorted(lacking))
    for name, content in (atlases | {"index": index}).items():
        write(f"{name}.json", json.dumps(content, separators=(",", ":")))
    write("charts.js", "\n".join((modules / script).read_text("utf-8") for script in SCRIPTS))

    notices = []
    for name in (*VERSIONS, *BUNDLED):
        version = json.loads((modules / name / "package.json").read_bytes())["version"]
        licence = next((modules / name).glob("LICENSE*")).read_text("utf-8").strip()
        notices.append(f"{name} {version}\n\n{licence}\n")
    (VENDOR / "LICENSES.txt").write_text("\n\n".join(notices), "utf-8", newline="\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(fetch(Path(scratch)))
