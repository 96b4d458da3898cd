"""What a database may hold: declarations of arrays and of the identities among them."""

from collections.abc import Callable, Iterable

from attrs import field, frozen

from termcore.algebra import Array, split_axes
from termcore.errors import InputError, suggest

# A formula's arguments name the database arrays that it needs.
Formula = Callable[..., Array | float]


@frozen
class Data:
    """One array of the database.

    Attributes:
        name: The plain name, by which equations ask for it.
        axes: Its sets, such as "COM REG".
        description: One line, with the unit unless it is the database's money.
        term: The coefficient name that TERM users know.
        header: Its header in a HAR file.
        weights: The rule for aggregation: None adds up, a formula gives weights for a mean.
        signed: Whether values may be negative.
        default: What the model takes when a database lacks the array.
        optional: Whether a database may lack the array although it has no default.
        nonzero: If a value may not be zero, unless its weight is: the advice to give when it is.
    """

    name: str
    axes: tuple[str, ...] = field(converter=split_axes)
    description: str = ""
    term: str = field(default="", kw_only=True)
    header: str = field(default="", kw_only=True)
    weights: Formula | None = field(default=None, kw_only=True)
    signed: bool = field(default=False, kw_only=True)
    default: Formula | None = field(default=None, kw_only=True)
    optional: bool = field(default=False, kw_only=True)
    nonzero: str = field(default="", kw_only=True)

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def title(self) -> str:
        """How messages name the array."""
        return self.term or self.name


@frozen
class Identity:
    """Two totals that must be equal in every cell. Declare one with `@identity`."""

    name: str
    description: str
    sides: Callable[..., tuple[Array, Array]]
    replaces: bool = False


def identity(sides: Callable[..., tuple[Array, Array]], *, replaces: bool = False) -> Identity:
    """Declare an identity: a function from database arrays, by name, to its two sides."""
    description = (sides.__doc__ or "").strip().partition("\n")[0]
    return Identity(sides.__name__, description, sides, replaces)


@frozen
class Schema:
    """The arrays and identities of one kind of database."""

    arrays: tuple[Data, ...] = field(converter=tuple[Data, ...])
    identities: tuple[Identity, ...] = field(default=(), converter=tuple[Identity, ...])

    def find(self, name: str) -> Data | None:
        """The array with this plain name, TERM name or header, in any letter case."""
        wanted = name.strip().casefold()
        for spelling in ("name", "term", "header"):
            for data in self.arrays:
                if wanted and getattr(data, spelling).casefold() == wanted:
                    return data
        return None

    def __getitem__(self, name: str) -> Data:
        if (data := self.find(name)) is None:
            known = [text for data in self.arrays for text in (data.name, data.term) if text]
            raise InputError(f"The database has no array {name!r}. {suggest(name, known)}")
        return data

    def extended(self, declarations: Iterable[Data | Identity]) -> "Schema":
        """This schema with more declarations; one with a known name takes the old one's place."""
        arrays = {data.name: data for data in self.arrays}
        identities = {known.name: known for known in self.identities}
        for declaration in declarations:
            if isinstance(declaration, Data):
                arrays[declaration.name] = declaration
            else:
                identities[declaration.name] = declaration
        return Schema(tuple(arrays.values()), tuple(identities.values()))
