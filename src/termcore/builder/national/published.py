"""The numbers of a country's tables as published, before any assumption."""

from typing import Literal

from attrs import field, frozen

from termcore.algebra import Values
from termcore.database import Set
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
