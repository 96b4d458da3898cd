"""Generation in GWh: how a simulation changes it."""

from termcore.plugin import Array, equation, updates


@equation(
    "IND REG", flow="generation", change=True, scale="generation", level="generation", unit="GWh"
)
def generation_change(generation: Array, output: Array) -> Array:
    """Change in electricity generated, GWh."""
    return generation * (output - 1)


@updates("generation")
def updated_generation(generation: Array, output: Array) -> Array:
    return generation * output
