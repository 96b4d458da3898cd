"""What both formats store beside the numbers: the format version and each array's declaration."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NoReturn

from termcore.database import Data
from termcore.errors import InputError

FORMAT_VERSION = 1
FACTORED_VERSION = 2  # of netCDF files alone, and only of those that hold formulas


def describe_array(data: Data) -> dict[str, str]:
    """An array's declaration as text. A file holds no code, so formulas are left out."""
    return {
        "long_name": data.description,
        "term": data.term,
        "header": data.header,
        "aggregation": "sum" if data.weights is None else "mean",
        "sign": "any" if data.signed else "not negative",
    }


def declare_stored_array(name: str, axes: tuple[str, ...], description: Mapping[str, Any]) -> Data:
    """The declaration of a stored array whose plugin is not enabled."""
    return Data(
        name,
        axes,
        str(description.get("long_name", "")),
        term=str(description.get("term", "")),
        header=str(description.get("header", "")),
        weights=None if description.get("aggregation") == "sum" else partial(_refuse_weights, name),
        signed=description.get("sign") != "not negative",
        optional=True,
    )


def belongs_to_absent_plugin(data: Data) -> bool:
    """Whether a parameter was found in a file, and no enabled plugin declares it."""
    return getattr(data.weights, "func", None) is _refuse_weights


def _refuse_weights(name: str) -> NoReturn:
    raise InputError(
        f"The array {name} must be averaged, and only the plugin that added it knows the "
        "weights. Enable that plugin."
    )
