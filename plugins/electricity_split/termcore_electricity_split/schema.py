"""What the plugin adds to a database."""

from termcore.plugin import Data

ARRAYS = (
    Data("generation", "IND REG", "Electricity generated, GWh", header="EGWH", optional=True),
    Data(
        "is_power",
        "COM",
        "The share of a commodity that is generated electricity",
        header="EGEN",
        weights=lambda make: make.sum("IND REG"),
        optional=True,
    ),
    Data(
        "generation_elasticity",
        "",
        "Substitution between types of generation; 0 leaves them ordinary goods",
        header="SGEN",
        weights=lambda: 1.0,
        default=lambda: 0.0,
    ),
)
