"""How many varieties of a good each region offers, which is its weight in every buyer's nest.

The standard model keeps them as they are. More varieties win sales, but change no price index.
"""

from termcore.algebra import Array, Space, mean, stack
from termcore.model import derived


@derived()
def plant_varieties(space: Space) -> Array:
    """Open to plugins: an index of the number of plants in a region's industry."""
    return space.expand(1.0, "IND REG")


@derived()
def varieties_made(plant_varieties: Array, make: Array) -> Array:
    return mean(plant_varieties, make, "IND", if_empty=1.0)


@derived()
def maker_preference(plant_varieties: Array, varieties_made: Array) -> Array:
    """Among the industries that make one commodity in a region."""
    return plant_varieties / varieties_made


def _add_imports(domestic: Array) -> Array:
    return stack("SRC", dom=domestic, imp=1.0) if domestic.varies_over("ORG") else domestic


@derived()
def varieties_shipped(varieties_made: Array) -> Array:
    return _add_imports(varieties_made.relabel(REG="ORG"))


@derived()
def varieties_offered(varieties_shipped: Array, delivered: Array) -> Array:
    """To the buyers in a region. Exports and government demand are in proportion to it."""
    return mean(varieties_shipped, delivered, "ORG", if_empty=1.0)


@derived()
def source_preference(varieties_offered: Array, purchases: Array) -> Array:
    """Between domestic and imported goods."""
    return varieties_offered / mean(varieties_offered, purchases, "SRC")


@derived()
def carrier_preference(varieties_made: Array, margin_supply: Array) -> Array:
    """Among the regions that produce a margin."""
    carriers = varieties_made.relabel(COM="MAR", REG="PRD")
    return carriers / mean(carriers, margin_supply, "PRD", if_empty=1.0)
