"""Read an ORANI-G database, the national model from which TERM databases are usually made."""

import numpy as np

from termcore.algebra import Values
from termcore.builder.national.flows import DEFAULT_ELASTICITIES, make_national_database
from termcore.builder.national.notes import report_move
from termcore.builder.report import Report
from termcore.database import Database, Set
from termcore.database.sets import DOM, IMP, SOURCES
from termcore.database.shares import normalise_shares
from termcore.errors import InputError
from termcore.formats.har import Har

# A set is the header of its name or, failing that, this axis of this header.
SET_SOURCES = {
    "COM": ("1BAS", 0),
    "IND": ("1BAS", 2),
    "MAR": ("1MAR", 3),
    "OCC": ("1LAB", 1),
    "HOU": ("3PUR", 1),
}
ELASTICITIES = {
    "occupation_elasticity": ("SLAB", "IND"),
    "factor_elasticity": ("P028", "IND"),
    "transformation_elasticity": ("SCET", "IND"),
    "import_elasticity": ("1ARM", "COM"),
    "export_elasticity": ("P018", "COM"),
}


def read_oranig(har: Har, report: Report, scale: float = 1.0) -> tuple[Database, Values]:
    """The raw national database and its stock building, ready for `clean`."""
    try:
        return _Oranig(har).read_raw(report, scale)
    except InputError as error:
        text = str(error)
        raise InputError(text if str(har.path) in text else f"{har.path}: {text}") from None


class _Oranig:
    def __init__(self, har: Har) -> None:
        self.har = har
        self.sets = {name: self._read_set(name) for name in ("COM", "IND", "OCC")}
        self.sets["MAR"] = self._read_set("MAR") if "1MAR" in har else Set([])
        if "3PUR" in har and har["3PUR"].values.ndim == 2:
            self.sets["HOU"] = self._read_set("HOU")

    def _read_set(self, name: str) -> Set:
        if name in self.har:
            return Set(self.har[name].strings)
        header, position = SET_SOURCES[name]
        axes = self.har[header].axes
        if len(axes) <= position or (labels := axes[position].labels) is None:
            raise InputError(f"Neither a header {name} nor {header} lists the elements of {name}.")
        return Set(labels)

    def read(self, header: str, axes: str, required: bool = False) -> Values:
        labels = [SOURCES if axis == "SRC" else self.sets[axis].labels for axis in axes.split()]
        if header not in self.har and not required:
            return np.zeros([len(elements) for elements in labels])
        return np.asarray(self.har[header].aligned(labels), dtype=float)

    def by_user(self, kind: str, more: str = "") -> tuple[Values, Values]:
        """One kind of flow by COM, SRC and USR, and the investors' part by industry."""
        required = kind == "BAS"
        current, capital = (self.read(d + kind, "COM SRC IND" + more, required) for d in "12")
        households, government = (self.read(d + kind, "COM SRC" + more, required) for d in "35")
        exports = np.zeros_like(households)
        exports[:, DOM] = self.read("4" + kind, "COM" + more, required)
        final = np.stack([households, capital.sum(2), government, exports], 2)
        return np.concatenate([current, final], 2), capital

    def read_raw(self, report: Report, scale: float) -> tuple[Database, Values]:
        basic, basic_invested = self.by_user("BAS")
        tax, tax_invested = self.by_user("TAX")
        margins, margins_invested = self.by_user("MAR", " MAR")
        inventories = self.read("6BAS", "COM SRC")
        duties = self.read("0TAR", "COM")
        duties_paid = duties[:, None] * normalise_shares(np.maximum(basic[:, IMP], 0))
        basic[:, IMP] -= duties_paid
        tax[:, IMP] += duties_paid
        other_costs = self.read("1OCT", "IND")
        com, ind = [self.sets["COM"]], [self.sets["IND"]]
        for rule, amounts, axes in (
            ("Duties were moved from imports to taxes", duties_paid.sum(1), com),
            ("Duties on imports nobody uses were dropped", duties * ~basic[:, IMP].any(1), com),
            ("Taxes on stocks were dropped", self.read("6TAX", "COM SRC").sum(1), com),
            ("Other costs were added to production tax", other_costs, ind),
        ):
            report_move(report, rule, scale * amounts, axes)
        arrays = {
            "basic": basic,
            "tax": tax,
            "margins": margins,
            "duties": duties,
            "invest": (basic_invested + tax_invested + margins_invested.sum(-1)).sum(1),
            "make": self.read("MAKE", "COM IND", required=True),
            "wages": self.read("1LAB", "IND OCC", required=True),
            "capital_income": self.read("1CAP", "IND", required=True),
            "land_income": self.read("1LND", "IND"),
            "production_tax": self.read("1PTX", "IND") + other_costs,
            **self._read_elasticities(),
            **self._read_households(),
        }
        for name in DEFAULT_ELASTICITIES.keys() - arrays.keys():
            report.assumed(f"The file gives no {name}, so it is {DEFAULT_ELASTICITIES[name]:g}.")
        return make_national_database(self.sets, arrays), inventories

    def _read_elasticities(self) -> dict[str, Values]:
        return {
            name: np.abs(self.read(header, axis))
            for name, (header, axis) in ELASTICITIES.items()
            if header in self.har
        }

    def _read_households(self) -> dict[str, Values]:
        arrays = {}
        types = len(self.sets["HOU"]) if "HOU" in self.sets else 1
        if "XPEL" in self.har:
            common = self.read("XPEL", "COM")
            arrays["expenditure_elasticity"] = np.repeat(common[:, None], types, 1)
        if "P021" in self.har:
            arrays["frisch"] = -np.abs(self.read("P021", ""))
        if "HOU" in self.sets:
            arrays["household_purchases"] = self.read("3PUR", "COM HOU")
            if "XPLH" in self.har:
                arrays["expenditure_elasticity"] = self.read("XPLH", "COM HOU")
            if "P21H" in self.har:
                arrays["frisch"] = -np.abs(self.read("P21H", "HOU"))
        return arrays
