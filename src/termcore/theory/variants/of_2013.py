"""Where Horridge's model of 2013 differs from the default: exports, labour and argument order."""

import sys
from collections.abc import Iterable, Iterator

from attrs import evolve

from termcore.algebra import Array, Basket, stack
from termcore.database import Database
from termcore.model import Closure, Declaration, declarations_in, equation
from termcore.model.declarations import Variable
from termcore.theory.closures import SHORT_RUN, derive_closure, long_run
from termcore.theory.variants import contributions, income_terms, labour_2013, macro_2013, reports
from termcore.theory.variants.revision import revision, with_drivers


def _domestic_exports(export_value: Array) -> Array:
    return export_value.at(SRC="dom")


_DROPPED = {
    *("port_shift", "national_port_price", "foreign_demand"),
    *("national_export_price", "national_exports"),
    *("import_supply_shift", "labour_supply_shift"),
}
_AMENDED: dict[str, dict[str, object]] = {
    "foreign_import_price": {"axes": "COM", "description": "Foreign-currency price of imports"},
    "export_quantity_shift": {"axes": "COM REG", "flow": _domestic_exports},
    "export_price_shift": {"axes": "COM REG", "flow": _domestic_exports},
    "national_export_quantity_shift": {"axes": ""},
    "national_export_price_shift": {"axes": ""},
    "factor_technology": with_drivers("factor_requirement", "Primary factors per unit of output"),
    "labour_technology": with_drivers("labour_requirement", "Labour per effective unit"),
    "intermediate_technology": with_drivers(
        "intermediate_requirement", "A good per unit of output"
    ),
    "tax_power": with_drivers("tax_factor", "Power (1 + rate) of the commodity tax"),
    "regional_use": {"term": "xuse"},
    "average_wage": {"term": "plab_io avewage"},
    "real_wage": {"term": "realwage_io averealwage"},
}
_INCOME_TERMS = (
    *("Land", "Labour", "Capital", "alnd", "acap", "alab_o", "aprim", "atot", "aint_s"),
    *("atrad", "atradmar", "PRODTAX", "ComTax"),
)

_SHORT_RUN = evolve(SHORT_RUN, swaps=("flabsupA = flab_i", "flabsup_id = labslack"))
_LONG_RUN = long_run(labour=("flabsup_id = xlab_id",))
CLOSURES = (
    Closure("*", exogenous=("flabsupA", "flabsup_id")),
    _SHORT_RUN,
    _LONG_RUN,
    Closure(
        "base",
        "The list that command files start from: capital and real consumption are fixed, and "
        "labour supply rises with real wages",
        ("xcap", "xlnd", "xhouhtot"),
    ),
    derive_closure(
        "short-run",
        "short-run-investment",
        "As short-run, with national real investment fixed",
        "invslack = NatMacro[RealInv]",
    ),
    derive_closure(
        "short-run",
        "short-run-consumption",
        "As short-run, but national household spending follows nominal GDP",
        "houslack = natfhou",
    ),
    derive_closure(
        "long-run",
        "long-run-government",
        "As long-run, but government demand follows each region's real consumption",
        "fgovtot = fgovtot2",
    ),
)


@equation("COM REG", term="xexpd", flow=_domestic_exports)
def domestic_exports(
    port_price: Array,
    export_demand_price: Array,
    export_demand_quantity: Array,
    export_elasticity: Array,
    export_appeal: Array,
) -> Array:
    """Exports of a domestic good; each region of exit faces its own demand curve."""
    relative_price = port_price.at(SRC="dom") / export_demand_price
    return export_appeal * export_demand_quantity * relative_price ** -abs(export_elasticity)


@equation("COM SRC REG", term="xexp", flow="export_value")
def exports(domestic_exports: Array) -> Array:
    """Exports, by region of exit. Re-exports do not change."""
    return stack("SRC", dom=domestic_exports, imp=1.0)


@equation("COM SRC REG", term="xtrad_r", flow="trade")
def arrivals(trade_flows: Basket) -> Array:
    """Shipments into a region from all origins, weighted by basic values."""
    return trade_flows.sum("ORG").quantity_index


@equation("REG", term="xprim_i", flow="factor_payments")
def regional_output(output_at_value_added: Basket) -> Array:
    """A region's output, with industries weighted by value added."""
    return output_at_value_added.sum("IND").quantity_index


OUTPUT_PARTS = contributions.to_index(
    "regional_output",
    "IND REG",
    "contxprim_i",
    "Industries' contributions to a region's output",
    "output_at_value_added",
    over="IND",
)


def revise_declarations(
    default: Iterable[Declaration], database: Database
) -> Iterator[Declaration]:
    """The default declarations, as this variant has them."""
    own = (
        *declarations_in(reports, contributions, labour_2013, macro_2013, sys.modules[__name__]),
        *income_terms.declarations({name: name for name in _INCOME_TERMS}),
        macro_2013.regions_and_nation(database),
    )
    for declaration in revision(default, own, _AMENDED, _DROPPED):
        if isinstance(declaration, Variable) and declaration.axes[-2:] == ("REG", "HOU"):
            yield evolve(declaration, axes=(*declaration.axes[:-2], "HOU", "REG"))
        else:
            yield declaration
