"""The OECD's 50 industries, and their model-labelled links to the North American ones."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from prepare.us.frames import by_prefix
from termcore import Set

SECTORS = pd.read_csv(Path(__file__).with_name("sectors.csv"), index_col="code").fillna("")
GOODS = (SECTORS["tariff_sector"] != "").to_numpy()


def make_sector_set() -> Set:
    labels = SECTORS["label"]
    groups = {
        "Goods": labels[GOODS],
        "Services": labels[~GOODS],
        "Mining": labels[SECTORS.index.str.startswith("B")],
        "Manufacturing": labels[SECTORS.index.str.startswith("C")],
        "BasicMetals": labels[SECTORS.index.str.startswith("C24")],
    }
    return Set(labels, SECTORS.index, SECTORS["title"], groups)


def classify_naics(codes: Iterable[str]) -> pd.Series:
    """Our label for each code of NAICS or of BEA's products. Scrap and used goods have none."""
    return by_prefix(codes, dict(zip(SECTORS["naics"], SECTORS["label"], strict=True)), None)
