"""Where the model of 2002 (Horridge, Madden and Wittwer, 2005) differs from the default."""

import sys
from collections.abc import Iterable, Iterator

from attrs import evolve

from termcore.algebra import Array, Basket
from termcore.database import Database
from termcore.errors import InputError
from termcore.model import Closure, Declaration, declarations_in, derived, equation
from termcore.model.declarations import Variable
from termcore.theory.closures import SHORT_RUN, derive_closure, long_run
from termcore.theory.variants import contributions, income_terms, reports
from termcore.theory.variants.revision import revision, with_drivers

_DROPPED = {
    *("port_shift", "national_port_price", "foreign_demand"),
    *("national_export_price", "national_exports"),
    *("return_slack", "relative_return", "updated_population"),
}
_AMENDED = {
    "intermediate_technology": with_drivers(
        "intermediate_requirement", "A good per unit of output"
    ),
    "margin_technology": with_drivers("margin_requirement", "Margin per unit shipped"),
    "total_shipments": {"term": "totdem xtrad_d"},
}

# This model has no heading for one factor's technical change, which joins the factor's own.
_INCOME_TERMS = {
    "Land": "Land alnd",
    "Labour": "Labour alab_o",
    "Capital": "Capital acap",
    **{name: name for name in ("aprim", "atot", "aint_s", "PRODTAX", "ComTax")},
}

_LONG_RUN = long_run(returns="gret")  # this model has no capslack
CLOSURES = (
    SHORT_RUN,
    _LONG_RUN,
    Closure(
        "base",
        "The list that command files start from: capital, real wages and consumption are fixed",
        ("xcap", "xlnd", "xhoutot"),
    ),
    derive_closure(
        "short-run",
        "short-run-spending",
        "As short-run, with national real consumption and investment fixed",
        "houslack = NatMacro[RealHou]",
        "invslack = NatMacro[RealInv]",
    ),
    derive_closure(
        "short-run",
        "short-run-trade",
        "As short-run, with the real trade balance fixed",
        "houslack = shrBoT",
    ),
    derive_closure(
        "long-run",
        "long-run-consumption",
        "As long-run, but national real consumption follows real GDP",
        "shrBoTnom = natfhou",
    ),
)


@derived()
def intermediate_elasticity() -> float:
    return 0.0


@equation("COM SRC REG", term="xexp", flow="export_value")
def exports(
    port_price: Array,
    export_demand_price: Array,
    export_demand_quantity: Array,
    export_elasticity: Array,
    export_appeal: Array,
) -> Array:
    """Exports; each region of exit faces its own demand curve."""
    relative_price = port_price / export_demand_price
    return export_appeal * export_demand_quantity * relative_price ** -abs(export_elasticity)


@derived()
def value_added(factor_payments: Array, factor_price: Array, factors: Array) -> Basket:
    return Basket.of(factor_payments.sum("FAC"), factor_price, factors)


FACTOR_INCOME_PARTS = contributions.to_index(
    "real_factor_income",
    "IND REG",
    "contxgdpfac",
    "Industries' contributions to real GDP at factor cost",
    "value_added",
    over="IND",
)


def revise_declarations(
    default: Iterable[Declaration], database: Database
) -> Iterator[Declaration]:
    """The default declarations, as this variant has them."""
    if (types := len(database.sets["HOU"])) > 1:
        raise InputError(
            f"Variant 2002 has one household type, but the database has {types}. Use variant 2018."
        )
    own = (
        *declarations_in(reports, contributions, sys.modules[__name__]),
        *income_terms.declarations(_INCOME_TERMS),
    )
    for declaration in revision(default, own, _AMENDED, _DROPPED):
        if isinstance(declaration, Variable) and "HOU" in declaration.axes:
            yield evolve(declaration, axes=[axis for axis in declaration.axes if axis != "HOU"])
        else:
            yield declaration
