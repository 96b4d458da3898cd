"""The numbers of a country's tables as published, before any assumption."""

from typing import Literal

from attrs import field, frozen

from termcore.algebra import Values
from termcore.builder.national.selection import flag_dwellings, flag_known
from termcore.database import Set
from termcore.database.labels import Flags
from termcore.database.sets import EXPORTS, HOUSEHOLDS

# Published tables have one user more than the database: stock building, in the last column.
STOCKS = -1
HOUSEHOLD_COLUMN, EXPORT_COLUMN = HOUSEHOLDS - 1, EXPORTS - 1
AT_HOME = slice(None, EXPORT_COLUMN)


@frozen(kw_only=True, eq=False)
class Published:
    """Matrices are by commodity and user: industries, Hou, Inv, Gov, Exp and stocks.

    Attributes:
        sets: COM, IND, and OCC and HOU if there are several of those.
        arrays: Arrays that go into the database as they are, such as the factor payments.
        make: By commodity and industry; None for a symmetric table.
        imports: By commodity if `covers` is "total", else by user.
        import_mix: Where imports are by user, the share that some commodities have of them.
        margin_columns: By commodity; a margin service's total is negative.
        margin_matrices: Likewise, by commodity and user.
        bought_abroad: By commodity, the part of households' use that they bought abroad.
        other_imports, residents_abroad, non_residents: By user, what has no commodity.
        duties_deducted: Whether the duties are columns of the use table itself.
        local: Names of the commodities that are used where they are made.
        unread: The use table's lines that have numbers and were left out, in words.
    """

    sets: dict[str, Set]
    arrays: dict[str, Values]
    use: Values
    prices: Literal["basic", "producers", "purchasers"]
    covers: Literal["domestic", "total"]
    make: Values | None = None
    imports: Values | None = None
    import_matrix: Values | None = None
    import_mix: dict[str, float] = field(factory=dict)
    duties: Values | None = None
    tax_by_user: Values | None = None
    tax_by_commodity: Values | None = None
    tax_matrix: Values | None = None
    margin_columns: tuple[Values, ...] = ()
    margin_matrices: tuple[Values, ...] = ()
    bought_abroad: Values | None = None
    other_imports: Values | None = None
    residents_abroad: Values | None = None
    non_residents: Values | None = None
    travel_mix: dict[str, float] = field(factory=dict)
    duties_deducted: bool = False
    local: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()

    @property
    def duties_in_use(self) -> bool:
        """Whether the cells of `use` include the duties."""
        return self.prices != "basic" or self.duties_deducted

    def flag_tradable(self) -> Flags:
        """The commodities to which a rule may give foreign trade."""
        return ~(flag_known(self.local, self.sets["COM"]) | flag_dwellings(self.sets["COM"]))
