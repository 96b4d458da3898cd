"""BEA's codes, and the sectors of the databases. The short labels are model-labelled."""

from pathlib import Path

import pandas as pd
from attrs import frozen

from prepare.us.frames import by_prefix
from prepare.us.published import Published
from termcore.database import Set

WHOLESALE, RETAIL, USED, OTHER = "42", "44RT", "Used", "Other"
DUTIES = "4200ID"
MODES = {
    "truck": "484000",
    "rail": "482000",
    "water": "483000",
    "air": "481000",
    "pipeline": "486000",
}

# BEA does not say which kind of trader handles which good, so each margin is one product.
MERGED = {"423 424 425": WHOLESALE, "44 45 4B": RETAIL, "S004": USED, "S003 S009": OTHER}
OWN_TITLES = {
    RETAIL: "Retail trade",
    OTHER: "Noncomparable imports and rest-of-the-world adjustment",
}


@frozen
class Sectors:
    """The classifications. Tables are indexed by code.

    Attributes:
        industries: The summary code of each of BEA's industries.
        product_of: The database's product for each of BEA's commodities.
        products: The label, title and summary code of each product.
        summary: The label and title of each summary sector.
        naics: The pairs of BEA industry ("bea") and six-digit NAICS industry ("naics").
    """

    industries: pd.Series
    product_of: pd.Series
    products: pd.DataFrame
    summary: pd.DataFrame
    naics: pd.DataFrame

    @property
    def goods(self) -> pd.Index:
        """The products that are shipped: of farms, mines and factories, and used goods."""
        return self.products.index[self.products.index.str.match(f"11[1-4]|21[12]|3|{USED}")]

    def as_set(self) -> Set:
        """The products, with every other BEA code as a group."""
        label = self.products["label"]
        groups: dict[str, list[str]] = {}
        for code, members in label.groupby(self.products["summary"], sort=False):
            for name in (code, *self.summary.loc[code, ["label", "title"]]):
                groups[name] = list(members)
        groups |= {code: [label[product]] for code, product in self.product_of.items()}
        groups |= {code: [label[RETAIL]] for code in ("441", "445", "452", "4A0")}
        manufactures = label.index.str.startswith("3")
        groups["Manufacturing"] = list(label[manufactures])
        # Whole summary sectors, so that the groups are the same in both databases.
        shipped = self.products["summary"].isin(self.products.loc[self.goods, "summary"])
        groups["Goods"], groups["Services"] = list(label[shipped]), list(label[~shipped])
        taken = {*label, *label.index, *self.products["title"]}
        groups = {name: members for name, members in groups.items() if name not in taken}
        return Set(label, label.index, self.products["title"], groups)


def read_sectors(published: Published) -> Sectors:
    codes = published.table("concordances/bea_codes_2017.csv").query(f"code != '{DUTIES}'")
    names = codes.set_index(["level", "kind", "code"])["name"].sort_index(
        level=[0, 1], sort_remaining=False
    )
    links = published.table("concordances/bea_naics_2017.csv").iloc[:, 1:4]
    links.columns = ["summary", "bea", "naics"]
    summary_of = links.drop_duplicates("bea").set_index("bea")["summary"]
    commodities = names["Detail", "Commodity"]
    merged = by_prefix(commodities.index, MERGED, "")
    product_of = merged.where(merged != "", commodities.index)

    labels = pd.read_csv(Path(__file__).with_name("labels.csv"), dtype=str, index_col="code")
    titles = {**names["Summary", "Commodity"], **commodities, **OWN_TITLES}
    labels["title"] = labels.index.map(titles).str.strip()
    products = labels[labels["level"] == "detail"]
    return Sectors(
        industries=summary_of[names["Detail", "Industry"].index],
        product_of=product_of,
        products=products.assign(summary=[summary_of.get(code, code) for code in products.index]),
        summary=labels[labels["level"] == "summary"],
        naics=links.loc[links["naics"].str.len() == 6, ["bea", "naics"]].drop_duplicates(),
    )
