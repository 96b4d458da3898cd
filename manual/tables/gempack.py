"""GEMPACK's published solution for Finland, beside termcore's of the same command file."""

import shutil
import tempfile
from pathlib import Path

import termcore
from manual import ROOT
from manual.tables import Rows, find_published_data, format_row

SHOWN = {
    "NatMacro[RealGDP]": "Real GDP",
    "NatMacro[RealHou]": "Real consumption",
    "NatMacro[ExpVol]": "Exports",
    "NatMacro[CPI]": "Consumer prices",
    "MainMacro[RealGDP, Uusimaa]": "Real GDP of Uusimaa",
    "MainMacro[AggEmploy, Lappi]": "Employment in Lappi",
}


def tabulate_finland() -> Rows:
    published = find_published_data() / "gempack/finland-term"
    with tempfile.TemporaryDirectory() as folder:
        for name in ("premod.har", "orgsets.har"):
            shutil.copyfile(published / name, Path(folder, name))
        ours = termcore.simulate(shutil.copy(ROOT / "examples/gempack/finland.cmf", folder))
    theirs = termcore.load_result(published / "test.sl4")
    yield ["% change", "GEMPACK", "termcore"]
    for selection, heading in SHOWN.items():
        yield format_row(heading, (theirs[selection], ours[selection]), ".5f")
    gaps = termcore.compare(ours, theirs)
    counts = f"{gaps['compared'].sum():,} values of {len(gaps)} variables"
    yield format_row(f"The largest difference among {counts}", [None, gaps["gap"].max()], ".0e")
