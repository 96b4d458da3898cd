"""The plugin's arrays, and the identities r31 to r35 of Wittwer (2025).

In a database of several countries, TRADE[c, imp, o, d] is what region o sells to region d across
a border, at o's basic price. The standard identities r32, r36 and r37 hold as they are.
"""

from termcore import Set
from termcore.plugin import Array, Data, identity

DOM, IMP = 0, 1  # positions along SRC


def find_positions(whole: Set, part: Set) -> list[int]:
    return [whole.labels.index(label) for label in part.labels]


def _give_zero() -> float:
    return 0.0


ARRAYS = (
    Data(
        "duties",
        "COM",
        "One country's import duties. A memorandum item: they are part of TAX on imports",
        term="TARIFFS",
        header="0TAR",
        signed=True,
        default=_give_zero,
    ),
    Data(
        "import_taxes",
        "COM ORG REG",
        "Tariff revenue",
        term="IMPTAX",
        header="MTAX",
        signed=True,
        default=_give_zero,
    ),
    Data(
        "export_taxes",
        "COM ORG REG",
        "Export tax revenue",
        term="EXPTAX",
        header="XTAX",
        signed=True,
        default=_give_zero,
    ),
    Data(
        "freight",
        "COM MAR ORG REG",
        "International transport margins",
        term="TRANMAR",
        header="TRNM",
        default=_give_zero,
    ),
    Data(
        "freight_supply",
        "MAR ORG PRD",
        "International margins on each origin's exports, by the region that produces them",
        term="TRANSUPP",
        header="TRNS",
        default=_give_zero,
    ),
    Data(
        "foreign_elasticity",
        "COM",
        "Substitution between foreign origins",
        term="SIGMAIMPIMP",
        header="SGMM",
        weights=lambda trade: trade.at(SRC="imp").sum("ORG REG"),
        optional=True,
    ),
)


def in_a_country(same_country: Array) -> Array:
    """By region, 1 if it is part of a country of the model, and otherwise 0."""
    return same_country.sum("ORG").nonzero() * 1.0


def deliveries(
    use: Array,
    trade: Array,
    trade_margins: Array,
    freight: Array,
    export_taxes: Array,
    import_taxes: Array,
    same_country: Array,
) -> tuple[Array, Array]:
    """A region's use of a good equals deliveries to it, margins and trade taxes included."""
    delivered = trade.sum("ORG") + trade_margins.sum("MAR ORG")
    if not same_country.any():
        return use.sum("USR"), delivered
    at_borders = freight.sum("MAR ORG") + export_taxes.sum("ORG") + import_taxes.sum("ORG")
    delivered += use.space.stack("SRC", {"dom": 0.0, "imp": at_borders})
    return use.sum("USR"), delivered * in_a_country(same_country)


def sales(
    make: Array, trade: Array, margin_supply: Array, freight_supply: Array, same_country: Array
) -> tuple[Array, Array]:
    """A region's output of a commodity equals its shipments and the margins it supplies."""
    shipped = trade.sum("REG").relabel(ORG="REG")
    margins = margin_supply.sum("ORG REG").relabel(PRD="REG").spread(MAR="COM")
    sold = shipped.at(SRC="dom") + margins
    if not same_country.any():
        return make.sum("IND"), sold
    carriage = freight_supply.sum("ORG").relabel(PRD="REG").spread(MAR="COM")
    return make.sum("IND"), sold + (shipped.at(SRC="imp") + carriage) * in_a_country(same_country)


@identity
def international_margins(freight: Array, freight_supply: Array) -> tuple[Array, Array]:
    """The international margins on an origin's exports equal those produced for them."""
    return freight.sum("COM REG"), freight_supply.sum("PRD")


IDENTITIES = (
    identity(deliveries, replaces=True),
    identity(sales, replaces=True),
    international_margins,
)
