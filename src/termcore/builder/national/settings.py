"""The recipe's [national] table. docs/reference/national-tables.md is the reference."""

from pathlib import Path
from typing import Literal

from attrs import field, frozen

from termcore.builder.national.balancing import LARGEST_GAP

# Rows or columns of a sheet. Each entry is a label ("D1"), a run of labels ("A01..T97") or a
# range of cells ("A7:A111", "116:116"). A leading "-" changes the sign of the numbers.
Lines = tuple[str, ...]
# A total, or totals by sector: inline, or in a file.
Target = float | dict[str, float] | Path


@frozen(kw_only=True)
class Matrix:
    """Commodities by industries on a sheet. Labels not given here are the use table's.

    `row`, `column` and `value` are the columns of a long table. `zero` and `suppressed` are the
    marks that stand for nothing and for an unknown value.
    """

    file: Path | tuple[Path, ...]
    sheet: str | tuple[str, ...] | None = None
    where: dict[str, tuple[str, ...]] = field(factory=dict)
    row: str = ""
    column: str = ""
    value: str = ""
    zero: tuple[str, ...] = ()
    suppressed: tuple[str, ...] = ()
    commodities: Lines = ()
    industries: Lines = ()


@frozen(kw_only=True)
class UseTable(Matrix):
    """A use table or a symmetric input-output table, with its final uses and value added."""

    commodities: Lines
    industries: Lines
    prices: Literal["basic", "producers", "purchasers"]
    covers: Literal["domestic", "total"]
    titles: str | None = None

    households: Lines | dict[str, Lines]
    investment: Lines
    government: Lines
    exports: Lines
    stocks: Lines = ()
    imports: Lines = ()
    duties: Lines = ()
    other_imports: Lines = ()
    residents_abroad: Lines = ()
    non_residents: Lines = ()

    value_added: Lines = ()
    wages: Lines | dict[str, Lines] | None = None
    capital_income: Lines | None = None
    land_income: Lines = ()
    production_tax: Lines = ()
    product_tax: Lines = ()
    jobs: Lines = ()


@frozen(kw_only=True)
class SupplyTable(Matrix):
    """A supply table or, `transposed`, a make table, with its columns by commodity."""

    transposed: bool = False
    imports: Lines = ()
    duties: Lines = ()
    product_tax: Lines = ()
    margins: Lines = ()


@frozen(kw_only=True)
class MarginAssumptions:
    """What to assume where there is no margin matrix."""

    goods: tuple[str, ...] = ()
    shares: dict[str, float] = field(factory=dict)
    retail: tuple[str, ...] = ()


@frozen(kw_only=True)
class SplitSettings:
    """The arguments of `split_sector`."""

    parts: dict[str, float]
    titles: dict[str, str] = field(factory=dict)
    costs: dict[str, dict[str, float]] = field(factory=dict)
    sales: dict[str, dict[str, float]] = field(factory=dict)


@frozen(kw_only=True)
class UpdateSettings:
    """Totals to which the whole database is scaled."""

    year: int | None = None
    relative: bool = False
    mapping: Path | None = None
    gdp: Target | None = None
    value_added: Target | None = None
    wages: Target | None = None
    output: Target | None = None
    households: Target | None = None
    investment: Target | None = None
    government: Target | None = None
    stocks: Target | None = None
    exports: Target | None = None
    imports: Target | None = None


@frozen(kw_only=True)
class NationalSettings:
    """Where the national data are, and what to do with them."""

    database: Path | None = None
    use: UseTable | None = None
    supply: SupplyTable | None = None
    import_matrix: Matrix | None = None
    tax_matrix: Matrix | None = None
    margin_matrix: tuple[Matrix, ...] = ()
    investment_matrix: Matrix | None = None
    margins: MarginAssumptions | None = None
    import_mix: dict[str, float] = field(factory=dict)
    travel_mix: dict[str, float] = field(factory=dict)
    wage_share: dict[str, float] = field(factory=dict)
    sectors: Path | None = None

    gdp: float | None = None
    unit: str | None = None
    year: int | None = None
    scale: float = 1.0
    tolerance: float = LARGEST_GAP
    diagonal: bool = False
    land_share: dict[str, float] = field(factory=dict)
    split: dict[str, SplitSettings] = field(factory=dict)
    household_types: Path | None = None
    update: UpdateSettings | None = None
    price_index: Path | None = None
    inflation: float | None = None
