"""Totals of flows that split into a price index and a quantity index."""

from collections.abc import Callable, Sequence

from attrs import frozen

from termcore.algebra.array import Array, log, stack
from termcore.algebra.chains import chain_total, swap_ends
from termcore.algebra.nests import ratio


@frozen(eq=False)
class Basket:
    """Flows valued four ways, which is all that Fisher's ideal indexes need.

    Baskets add, subtract and sum like the money they hold. Make one with `Basket.of`. After a
    large shock their indexes are chained along its path, for which `at_earlier_prices` records a
    fifth value: the quantities at the end of a link, at the prices of its start.
    """

    base: Array
    at_base_prices: Array
    at_base_quantities: Array
    current: Array
    at_earlier_prices: Callable[[], Array] | None = None

    @classmethod
    def of(cls, value: Array, price: Array, quantity: Array) -> "Basket":
        """Flows with these base-year values, whose prices and quantities are ratios to the base."""
        current = value * (price * quantity)
        return cls(
            value,
            value * quantity,
            value * price,
            current,
            lambda: value * (swap_ends(value.space.array(price)) * quantity),
        )

    @classmethod
    def of_repriced(cls, value: Array, repriced: Array, quantity: Array) -> "Basket":
        """Flows whose base-year quantities would now cost `repriced`, such as a new tax."""
        current = repriced * quantity
        return cls(
            value, value * quantity, repriced, current, lambda: swap_ends(repriced) * quantity
        )

    @classmethod
    def stack(cls, axis: str, **parts: "Basket") -> "Basket":
        """One basket from a part for each label of a new axis."""
        return _combine(
            lambda *values: stack(axis, **dict(zip(parts, values, strict=True))), [*parts.values()]
        )

    def __add__(self, other: "Basket") -> "Basket":
        return _combine(lambda first, second: first + second, [self, other])

    def __sub__(self, other: "Basket") -> "Basket":
        return self + -other

    def __neg__(self) -> "Basket":
        return self * -1.0

    def __mul__(self, share: Array | float) -> "Basket":
        return _combine(lambda values: values * share, [self])

    def sum(self, over: str | None = None) -> "Basket":
        return _combine(lambda values: values.sum(over), [self])

    def at(self, **labels: str) -> "Basket":
        return _combine(lambda values: values.at(**labels), [self])

    def relabel(self, **axes: str) -> "Basket":
        return _combine(lambda values: values.relabel(**axes), [self])

    def spread(self, **axes: str) -> "Basket":
        return _combine(lambda values: values.spread(**axes), [self])

    def swap_roles(self) -> "Basket":
        """The basket whose quantity index is this one's price index."""
        crossed = self.at_earlier_prices
        swapped = (lambda: swap_ends(crossed())) if crossed else None
        return Basket(
            self.base, self.at_base_quantities, self.at_base_prices, self.current, swapped
        )

    @property
    def value_index(self) -> Array:
        return ratio(self.current, self.base)

    @property
    def volume(self) -> Array:
        """The quantity at base-year prices: the right total for units of one and the same good."""
        return ratio(self.at_base_prices, self.base)

    @property
    def quantity_index(self) -> Array:
        def link() -> tuple[Array, Array]:
            growth = _fisher(_link_of(self))
            return growth - 1, growth

        def spread() -> Array:
            at_new_prices = ratio(self.base * self.current / self.at_base_quantities, self.base)
            return log(self.volume / at_new_prices)

        return chain_total(_fisher(self), link, spread, start=1.0)

    @property
    def price_index(self) -> Array:
        return self.value_index / self.quantity_index

    @property
    def quantity_change(self) -> Array:
        """The change in value that is due to quantities, at the prices along the way."""
        return chain_total(_bennet(self), lambda: (_bennet(_link_of(self)), 1.0))

    def real_change(self, whole: "Basket") -> Array:
        """This part's contribution to the real change in `whole`, in base-year money.

        The contributions of all parts add up exactly.
        """

        def link() -> tuple[Array, Array]:
            part, total = _link_of(self), _link_of(whole)
            return _share(part, total) * ratio(whole.base, total.base), _fisher(total)

        return chain_total(_share(self, whole), link)


def _combine(function: Callable[..., Array], baskets: Sequence[Basket]) -> Basket:
    """Apply a linear function to each valuation in turn."""
    columns = [(b.base, b.at_base_prices, b.at_base_quantities, b.current) for b in baskets]
    base, new_quantities, new_prices, current = (function(*c) for c in zip(*columns, strict=True))
    return Basket(
        base, new_quantities, new_prices, current, lambda: function(*map(_cross, baskets))
    )


def _cross(basket: Basket) -> Array:
    """New quantities at earlier prices. Given only four values, it takes the goods to be one."""
    if basket.at_earlier_prices:
        return basket.at_earlier_prices()
    return swap_ends(basket.current) * ratio(_fisher(basket), swap_ends(_fisher(basket)))


def _link_of(basket: Basket) -> Basket:
    """The basket whose base year is the start of a link."""
    crossed = _cross(basket)
    return Basket(swap_ends(basket.current), crossed, swap_ends(crossed), basket.current)


def _fisher(basket: Basket) -> Array:
    # At extreme prices a net total, such as GDP, can change sign. Its correction mends that.
    squared = abs(basket.volume * basket.current / basket.at_base_quantities)
    return ratio(basket.base * squared, basket.base) ** 0.5


def _bennet(basket: Basket) -> Array:
    return (basket.at_base_prices - basket.base + (basket.current - basket.at_base_quantities)) / 2


def _share(part: Basket, whole: Basket) -> Array:
    prices = whole.value_index / _fisher(whole)
    change = part.at_base_prices - part.base + (part.current - part.at_base_quantities) / prices
    return change / (1 + ratio(whole.at_base_quantities, whole.base) / prices)
