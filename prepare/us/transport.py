"""Transport margins by mode: 1997's pattern, scaled to 2017's totals."""

import pandas as pd

from prepare.us.frames import by_prefix, fit_frame, or_else, row_shares
from prepare.us.published import Published
from prepare.us.sectors import MODES, USED

# The 1997 commodity of the products whose code does not start like it.
CODES_1997 = {
    "3311 3312": "331A",
    "3313 3314": "331B",
    "33299A": "332A",
    "3325 3326 3327 3328 3329": "332B",
    "3342 3343": "334A",
    "3362 3363": "336A",
    "3365 3366 3369": "336B",
    "3121": "3121",
    USED: "S004",
}
PIPED = ("211000", "324110")

# 1997 has one line for all crops, which hides the barges. These follow 2017's tons by mode.
FREIGHT_GROUPS = {"1111B0": "02", "1111A0": "03"}
FREIGHT_MODES = {"1": "truck", "2": "rail", "3": "water", "4": "air"}


def mode_shares(published: Published, by_product: pd.Series, by_mode: pd.Series) -> pd.DataFrame:
    """Each mode's share of the transport margin on each product: product x mode's code."""
    columns = ("truck", "rail", "water", "air", "oil_pipeline", "gas_pipeline")
    cells = published.table("national/summary_1997_use_margins_by_mode.csv.gz", *columns)
    cells["pipeline"] = cells["oil_pipeline"] + cells["gas_pipeline"]
    old = cells.groupby("commodity")[list(MODES)].sum().clip(lower=0).rename(columns=MODES)

    codes = by_prefix(by_product.index, CODES_1997, "")
    for product in codes.index[codes == ""]:
        codes[product] = product[:4] if product[:4] in old.index else product[:3] + "0"
    seed = old.reindex(codes, fill_value=0).set_axis(codes.index)
    seed = or_else(seed, old.sum())
    seed.loc[~seed.index.isin(PIPED), MODES["pipeline"]] = 0

    # The scaling stands for twenty years of change, so shares seen in 2017 are left out of it.
    seen = _shares_of_tons(published).reindex(columns=seed.columns, fill_value=0)
    rest = row_shares(seed.drop(seen.index))
    totals = by_mode[seed.columns] * by_product.sum() / by_mode[seed.columns].sum()
    scaled = fit_frame(rest, by_product, totals - by_product[seen.index] @ seen)
    return pd.concat([row_shares(scaled), seen]).loc[seed.index]


def _shares_of_tons(published: Published) -> pd.DataFrame:
    freight = published.table("trade/faf5_2017_state_by_mode_sctg01_07.csv.gz", "tons_2017")
    products = freight["sctg"].map({group: code for code, group in FREIGHT_GROUPS.items()})
    modes = freight["dms_mode"].map(FREIGHT_MODES).map(MODES)
    return row_shares(freight["tons_2017"].groupby([products, modes]).sum().unstack(fill_value=0))
