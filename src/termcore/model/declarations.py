"""What a theory is made of. Each declaration's arguments name the things that it needs."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from types import ModuleType
from typing import Any, Literal, TypedDict, Unpack, get_args

from attrs import field, frozen
from attrs.validators import in_

from termcore.algebra import split_axes
from termcore.database import Identity, Set
from termcore.model.units import MONEY, PERCENTAGE, Unit, find_change_unit, name_count

Function = Callable[..., Any]
Measure = str | Function | None  # base-year data: a name, or a function of names
Growth = Literal["", "gdp", "employment", "productivity"]


class VariableOptions(TypedDict, total=False):
    """What may be said about a variable beside its name, axes and meaning.

    Attributes:
        term: The name that TERM users know; several may be separated by spaces.
        flow: The base-year value behind it, summed over any axes that the variable lacks.
            Where it is zero the variable does not exist: it is not solved for, and not reported.
        alive: Where to solve for it nonetheless, in place of `flow`.
        change: True for an ordinary change (0 in the base year); otherwise it is a ratio (1).
        scale: A change variable's natural size, against which its accuracy is judged.
        nominal: True for an input that is in proportion to the price level.
        rate: For a tax, its base-year rate; shocks can then be "+25 points" or "to 0".
        level: Its base-year amount, by which results and shocks can be stated as amounts.
            A shifter may name the variable that it moves one for one, and so share its level.
        unit: What its level, or an ordinary change, counts: "money" (for a level, the default),
            "jobs", "people" or a physical unit. An ordinary change may also be "points" or "rate".
        total_of: In place of a level, the variable whose amounts add up to this one's. For a table
            of unlike items, such a selection for each element of the first axis, or "*" for
            one whose level is its own flow of money.
        carries: Over periods, a shifter takes the value that this variable had in the one before.
        grows_with: Over periods, what the variable grows with in a baseline, where it is exogenous.
        reported_as: A derived value that results give in its place, such as a shifter
            together with whatever else moves the same thing.
        replaces: True to take the place of another plugin's declaration of this name.
    """

    term: str
    flow: Measure
    alive: Measure
    change: bool
    scale: Measure | float
    nominal: bool
    rate: Measure
    level: Measure
    unit: str
    total_of: str | Mapping[str, str]
    carries: str
    grows_with: Growth
    reported_as: str
    replaces: bool


@frozen(eq=False)
class Variable:
    """A variable of the model: defined by `formula`, or else an input.

    Results give `reported_as` in its place, if that is named: a shifter together with its drivers.
    """

    name: str
    axes: tuple[str, ...] = field(converter=split_axes)
    description: str
    formula: Function | None = None
    exogenous: bool = False
    term: str = ""
    flow: Measure = None
    alive: Measure = None
    change: bool = False
    scale: Measure | float = 1.0
    nominal: bool = False
    rate: Measure = None
    replaces: bool = False
    reported_as: str = ""
    level: Measure = None
    unit: str = ""
    total_of: str | Mapping[str, str] = ""
    carries: str = ""
    grows_with: Growth = field(default="", validator=in_(get_args(Growth)))

    @property
    def title(self) -> str:
        """How tables and messages name it."""
        return self.term.split()[0] if self.term else self.name

    @property
    def unchanged(self) -> float:
        return 0.0 if self.change else 1.0

    @property
    def reported_unit(self) -> Unit:
        return find_change_unit(self.unit) if self.change else PERCENTAGE

    @property
    def counts(self) -> str:
        """What its own amounts are in; blank if it has none."""
        if self.level is None and not self.change:
            return ""
        return name_count(self.unit or (MONEY if self.level is not None else ""))


@frozen(eq=False)
class Condition:
    """Two positive sides that the solver makes equal."""

    name: str
    axes: tuple[str, ...] = field(converter=split_axes)
    description: str
    formula: Function
    flow: Measure = None
    replaces: bool = False

    @property
    def title(self) -> str:
        return self.name


@frozen(eq=False)
class Derived:
    """A named step between equations: a coefficient, a `Basket`, or any other value."""

    name: str
    formula: Function
    replaces: bool = False
    initial: bool = False
    moves_with: str = ""


@frozen(eq=False)
class Term:
    """One more term of the derived value `total`."""

    name: str
    total: str
    formula: Function
    replaces: bool = False


@frozen(eq=False)
class Update:
    """A database array's value at the solution."""

    array: str
    formula: Function
    replaces: bool = False

    @property
    def name(self) -> str:
        return f"updated_{self.array}"


@frozen(eq=False)
class Categories:
    """A set that belongs to the model, such as the parts of GDP."""

    name: str
    elements: Set
    replaces: bool = False


@frozen(eq=False)
class Pairing:
    """A hint for the solver: elements of `axis` are tied most closely to these of `partner`.

    `positions` takes the database and gives, for each element, its partner's position or -1.
    If an element holds several regions, as a country does, `holders` gives each region's element.
    """

    axis: str
    partner: str
    positions: Function
    replaces: bool = False
    holders: Function | None = None

    @property
    def name(self) -> str:
        return f"{self.axis} with {self.partner}"


@frozen(eq=False)
class Locality:
    """A hint for the solver: the elements of `axis` are like economies, each a world to itself.

    It pools what it learns over them, and corrects each as a whole.
    """

    axis: str
    name = "locality"
    replaces: bool = False


@frozen
class Closure:
    """A choice of exogenous variables: every `shifter`, those in `exogenous`, then the `swaps`.

    Declarations with the same name add to each other, unless one `replaces` the standard one.
    The name "*" adds to every closure.

    Attributes:
        family: The closure that this one derives from. It starts from that one, unless it has an
            `exogenous` list of its own. Either way it inherits what plugins add to that one,
            except from a plugin that also adds to this one.
        over_time: True for a closure that is solved period by period. An addition so marked acts
            only on those, and there takes the place of its plugin's unmarked addition.
        defaults: Further swaps, each written `freed = fixed` with whole variables. One gives way
            wherever an addition or a scenario has another use for the variable that it frees.
        inherits_swaps: False to inherit only the exogenous lists of the family's additions.
        inherited: Where each inherited swap comes from; set when closures are merged.
    """

    name: str
    description: str = ""
    exogenous: tuple[str, ...] = field(default=(), converter=tuple[str, ...])
    swaps: tuple[str, ...] = field(default=(), converter=tuple[str, ...])
    replaces: bool = False
    family: str = field(default="", kw_only=True)
    over_time: bool = field(default=False, kw_only=True)
    defaults: tuple[str, ...] = field(default=(), converter=tuple[str, ...], kw_only=True)
    inherits_swaps: bool = field(default=True, kw_only=True)
    inherited: Mapping[str, str] = field(factory=dict, eq=False, repr=False, kw_only=True)


Declaration = (
    Variable | Condition | Derived | Term | Update | Categories | Pairing | Locality | Identity
)


def unknown(name: str, axes: str, description: str, **options: Unpack[VariableOptions]) -> Variable:
    """Declare an input that the solver finds, unless a closure makes it exogenous."""
    return Variable(name, axes, description, **options)


def shifter(name: str, axes: str, description: str, **options: Unpack[VariableOptions]) -> Variable:
    """Declare an input that is exogenous in every closure, unless a swap frees it."""
    return Variable(name, axes, description, exogenous=True, **options)


def equation(axes: str = "", **options: Unpack[VariableOptions]) -> Callable[[Function], Variable]:
    """Declare the variable that a function defines. Its docstring gives the meaning."""
    return lambda formula: Variable(formula.__name__, axes, _summary(formula), formula, **options)


def condition(
    axes: str = "", *, flow: Measure = None, replaces: bool = False
) -> Callable[[Function], Condition]:
    """Declare a function that returns two positive sides, equal in equilibrium where `flow` is."""
    return lambda f: Condition(f.__name__, axes, _summary(f), f, flow, replaces)


def derived(*, replaces: bool = False) -> Callable[[Function], Derived]:
    """Declare a value that equations share and that is not reported."""
    return lambda formula: Derived(formula.__name__, formula, replaces)


def initial(*, moves_with: str = "") -> Callable[[Function], Derived]:
    """Declare an array of base-year data that linear steps do not work out afresh.

    It keeps its first value, or is multiplied in each step by the ratio named in `moves_with`.
    To the exact method it is like any `derived` value.
    """
    return lambda formula: Derived(formula.__name__, formula, initial=True, moves_with=moves_with)


def adds_to(total: str) -> Callable[[Function], Term]:
    """Declare a further term of a derived value, such as tax revenue or market demand."""
    return lambda formula: Term(formula.__name__, total, formula)


def updates(array: str, *, replaces: bool = False) -> Callable[[Function], Update]:
    """Declare a database array's value at the solution: usually value * price * quantity."""
    return lambda formula: Update(array, formula, replaces)


def declarations_in(*modules: ModuleType) -> Iterable[Declaration]:
    """Everything declared at the top of these modules, alone or in a tuple."""
    for module in modules:
        for value in vars(module).values():
            for item in value if isinstance(value, tuple) else (value,):
                if isinstance(item, Declaration):
                    yield item


def arguments_of(formula: Function) -> tuple[str, ...]:
    if inspect.isfunction(formula) and not hasattr(formula, "__wrapped__"):  # much the quicker
        return formula.__code__.co_varnames[: formula.__code__.co_argcount]
    return tuple(inspect.signature(formula).parameters)


def _summary(formula: Function) -> str:
    """A docstring's first paragraph, without the reference in brackets that may follow it."""
    paragraph = " ".join((formula.__doc__ or "").strip().partition("\n\n")[0].split())
    return paragraph.partition(". (")[0].rstrip(".")
