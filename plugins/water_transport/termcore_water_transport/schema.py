"""What the plugin adds to a database."""

from termcore.plugin import Array, Data


def water_margins(trade_margins: Array, water_mode: Array) -> Array:
    """[ORG, REG]"""
    return (trade_margins * water_mode).sum("COM SRC MAR")


def _total_margins(margin_supply: Array) -> Array:
    return margin_supply.sum("ORG REG PRD")


ARRAYS = (
    *(
        Data(name, "MAR", description, header=header, weights=_total_margins, optional=True)
        for name, description, header in (
            ("water_mode", "The share of a margin that is water freight", "WMOD"),
            ("transport_mode", "The share of a margin that is water or land freight", "TMOD"),
        )
    ),
    Data(
        "waterway_shares",
        "WATERWAY ORG REG",
        "A waterway's share of the water margins on a route",
        header="WWAY",
        weights=water_margins,
        optional=True,
    ),
    Data(
        "mode_elasticity",
        "COM",
        "Substitution between water and land freight on a route",
        header="SMOD",
        weights=lambda trade_margins: trade_margins.sum("SRC MAR ORG REG"),
        default=lambda: 0.0,
    ),
)
