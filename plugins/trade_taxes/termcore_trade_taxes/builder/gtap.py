"""Reading a GTAP database, in the layout of version 6 or 7."""

import re

import numpy as np
from numpy.typing import NDArray

from termcore import Database, InputError, Set
from termcore.plugin import (
    FinalUser,
    Har,
    Report,
    Values,
    flag_named,
    listing,
    normalise_shares,
    quotient,
    read_har,
    warn_user,
)
from termcore_trade_taxes.builder.accounts import ACCOUNTS, total_materials, total_sales
from termcore_trade_taxes.settings import GtapSettings

_CAPITAL = ("capital",)
_LAND = ("land", "natres", "natlres")
_LABOUR = re.compile(
    "lab|skill|wage|work|tech_aspros|clerks|service_shop|off_mgr|ag_othlowsk", re.I
)
_EXPENDITURE_RANGE = (0.05, 1.9)  # keeps subsistence and luxury demand positive


class _Flows:
    """The headers of basedata.har, in the order of its own sets."""

    def __init__(self, har: Har) -> None:
        self.har = har
        self.is_new = "VDFB" in har
        if not self.is_new and "VDFM" not in har:
            raise InputError(
                f"{har.path} is not GTAP's base data: it has neither the header VDFB (version 7) "
                "nor VDFM (version 6). Name basedata.har or gsdfdat.har."
            )
        self.goods, self.buyers, self.regions = self._read_labels("VDFB" if self.is_new else "VDFM")
        self.factors = self._read_labels("EVFP" if self.is_new else "EVFA")[0]
        self.margins = self._read_labels("VST")[0]
        # Version 6 has investment as a last industry.
        self.industries = self.buyers if self.is_new else self.buyers[:-1]

    def read(self, header: str, *axes: tuple[str, ...]) -> Values:
        return self.har[header].aligned([*axes, self.regions])

    def use(self, price: str) -> Values:
        """[COM, SRC, USR, REG], at the price that ends the headers' names."""
        by_source = []
        for source in "DM" if self.is_new else "DI":
            firms = self.read(f"V{source}F{price}", self.goods, self.buyers)
            private, public = (self.read(f"V{source}{user}{price}", self.goods) for user in "PG")
            invested = self.read(f"V{source}I{price}", self.goods) if self.is_new else firms[:, -1]
            final = np.stack([private, invested, public, np.zeros_like(public)], 1)
            by_source.append(np.concatenate([firms[:, : len(self.industries)], final], 1))
        return np.stack(by_source, 1)

    def _read_labels(self, header: str) -> list[tuple[str, ...]]:
        labels = [axis.labels for axis in self.har[header].axes if axis.labels]
        if len(labels) != self.har[header].values.ndim:
            raise InputError(f"In {self.har.path}, the header {header} must name its elements.")
        return labels


def read_gtap(settings: GtapSettings, report: Report) -> Database:
    """The countries' accounts. Factors are valued with their taxes, as firms pay. (n7 to n10)"""
    flows = _Flows(read_har(settings.file))
    new, goods, industries = flows.is_new, flows.goods, flows.industries
    basic, paid = map(flows.use, "BP" if new else "MA")
    names = ("VXSB", "VFOB", "VCIF", "VMSB") if new else ("VXMD", "VXWD", "VIWS", "VIMS")
    shipped, fob, cif, landed = (flows.read(name, goods, flows.regions) for name in names)
    freight = flows.read("VTWR", flows.margins, goods, flows.regions).swapaxes(0, 1)
    earned = flows.read("EVFP" if new else "EVFA", flows.factors, flows.buyers)
    earned = earned[:, : len(industries)]
    capital, land, labour = _classify_factors(Set(flows.factors), settings, report)

    sets = {"COM": goods, "IND": industries, "MAR": flows.margins, "REG": flows.regions}
    arrays = {
        "use": basic,
        "tax": paid - basic,
        "bilateral": shipped,
        "export_taxes": (fob - shipped) * (shipped > 0),
        "import_taxes": (landed - cif) * (shipped > 0),
        "freight": freight * (shipped > 0)[:, None],
        "carriers": flows.read("VST", flows.margins),
        "wages": earned[labour].swapaxes(0, 1),
        "capital_income": earned[capital].sum(0),
        "land_income": earned[land].sum(0),
        "population": 1e6 * flows.read("POP") if "POP" in flows.har else 1.0,
        "make": 0.0,
        "production_tax": 0.0,
    }
    accounts = Database(
        {name: Set(labels) for name, labels in sets.items()}
        | {"OCC": Set(np.array(flows.factors)[labour])},
        arrays,
        ACCOUNTS,
        {"unit": "$ million"},
    )
    if new:
        make = flows.read("MAKB", goods, industries)
        production_tax = (make - flows.read("MAKS", goods, industries)).sum(0)
    else:
        make = np.eye(len(goods))[:, :, None] * total_sales(accounts)
        production_tax = make.sum(0) - total_materials(accounts) - earned.sum(0)
    accounts = accounts.replace(make=make, production_tax=production_tax)
    report.built(f"{settings.file.name} is in the layout of GTAP's version {7 if new else 6}.")
    if settings.parameters is None:
        report.assumed("Without `parameters`, all the elasticities take the plugin's defaults.")
        return accounts
    parameters = _read_parameters(read_har(settings.parameters), flows, accounts, earned)
    return accounts.replace(**parameters)


def _classify_factors(
    factors: Set, settings: GtapSettings, report: Report
) -> list[NDArray[np.bool_]]:
    """Which endowments are capital, land and labour."""
    capital, land = (
        flag_named(
            factors, given or filter(factors.find, usual), "[world.gtap], among GTAP's endowments"
        )
        for given, usual in ((settings.capital, _CAPITAL), (settings.land, _LAND))
    )
    labour = ~capital & ~land
    if not capital.any() or not labour.any() or (capital & land).any():
        raise InputError(
            f"Cannot tell capital, land and labour apart among {listing(factors.labels)}. List "
            "the first two as `capital` and `land` in [world.gtap]."
        )
    named = flag_named(factors, settings.labour, "[world.gtap], among GTAP's endowments")
    if (named & ~labour).any():
        raise InputError("[world.gtap] lists an endowment as labour that is capital or land.")
    if unsure := [f for f in np.array(factors.labels)[labour & ~named] if not _LABOUR.search(f)]:
        warn_user(
            f"These endowments are taken for labour, which in the short run is in unlimited "
            f"supply: {listing(unsure)}. In [world.gtap], list all land and natural resources "
            "under `land`, or confirm these under `labour`."
        )
    report.assumed(f"The endowments that are labour: {listing(np.array(factors.labels)[labour])}.")
    return [capital, land, labour]


def _read_parameters(
    har: Har, flows: _Flows, accounts: Database, earned: Values
) -> dict[str, Values]:
    """Those that the file has for these sectors. GTAP's variants lack some, or regroup them."""

    def read_header(headers: str, labels: tuple[str, ...]) -> Values | None:
        """[sector, REG or 1], from the first of the headers that fits."""
        faults = []
        for header in filter(har.__contains__, headers.split()):
            axes = [labels, flows.regions][: har[header].values.ndim]
            try:
                return har[header].aligned(axes).reshape(len(labels), -1)
            except InputError as error:
                faults.append(str(error))
        warn_user(
            f"{har.path} has no header {' or '.join(headers.split())} for the base data's sectors "
            f"and regions, so the plugin's default takes its place. {' '.join(faults)}".strip()
        )
        return None

    found = {}
    imports = accounts.values("bilateral").sum(1)
    for name, header, labels, weights in (
        ("import_elasticity", "ESBD", flows.goods, imports),
        ("foreign_elasticity", "ESBM", flows.goods, imports),
        ("factor_elasticity", "ESBV", flows.buyers, earned.sum(0)),
    ):
        if (values := read_header(header, labels)) is not None:  # TERM has one for all regions
            shares = normalise_shares(weights, 1, 1 / weights.shape[1])
            found[name] = (values[: len(weights)] * shares).sum(1)
    budgets = (accounts.values("use") + accounts.values("tax"))[:, :, FinalUser.HOUSEHOLDS].sum(1)
    expansion, substitution = (read_header(h, flows.goods) for h in ("INCP INC1", "SUBP SUB1"))
    if expansion is not None and substitution is not None:
        found["expenditure_elasticity"] = _read_income_elasticities(
            normalise_shares(budgets, 0), expansion, 1 - substitution
        ).clip(*_EXPENDITURE_RANGE)
    if not found:
        raise InputError(
            f"{har.path} has none of GTAP's elasticities for these base data. Name the parameter "
            "file of the same aggregation, or leave out `parameters` to take the defaults."
        )
    return found


def _read_income_elasticities(shares: Values, expansion: Values, alpha: Values) -> Values:
    """Those of GTAP's CDE demand system, [COM, REG]."""
    scaled = expansion * (1 - alpha) + (shares * expansion * alpha).sum(0)
    return quotient(scaled, (shares * expansion).sum(0), 1.0) + alpha - (shares * alpha).sum(0)
