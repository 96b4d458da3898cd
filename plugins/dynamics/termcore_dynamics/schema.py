"""The arrays that dynamics add to a database, under the headers of GEMPACK's dynamic TERM."""

from collections.abc import Callable

from termcore.plugin import Array, Data, ratio

_USUAL_NET_RETURN = 0.06  # values capital only as a weight, until a database is prepared


def _value_capital(capital_income: Array, depreciation: Array) -> Array:
    return capital_income / (_USUAL_NET_RETURN + depreciation)


def _measure_return(capital_income: Array, capital_stock: Array) -> Array:
    return ratio(capital_income, capital_stock, 0.0)


def _measure_investment_rate(invest: Array, capital_stock: Array) -> Array:
    return ratio(invest.sum("COM"), capital_stock, 0.0)


def _declare_for_capital(
    name: str, term: str, header: str, description: str, default: Callable[..., Array | float]
) -> Data:
    return Data(
        name,
        "IND REG",
        description,
        term=term,
        header=header,
        weights=lambda capital_stock: capital_stock,
        default=default,
        optional=True,
    )


def _declare_for_labour(
    name: str, term: str, header: str, description: str, default: float
) -> Data:
    return Data(
        name,
        "OCC",
        description,
        term=term,
        header=header,
        weights=lambda wages: wages.sum("IND REG"),
        default=lambda: default,
        optional=True,
    )


ARRAYS = (
    Data(
        "capital_stock",
        "IND REG",
        "Capital at current asset prices",
        term="CAPSTOK",
        header="STOC",
        default=_value_capital,
        optional=True,
    ),
    _declare_for_capital(
        "depreciation", "DPRC", "DPRC", "Depreciation, a fraction a year", lambda: 0.08
    ),
    _declare_for_capital(
        "normal_return", "RNORMAL", "TARG", "Normal gross return", _measure_return
    ),
    _declare_for_capital(
        "trend_investment",
        "GROTREND",
        "TFRO",
        "Trend investment over capital",
        _measure_investment_rate,
    ),
    _declare_for_capital(
        "investment_ceiling", "QRATIO", "QRAT", "Greatest over trend investment", lambda: 4.0
    ),
    _declare_for_capital(
        "investment_elasticity", "ALPHA", "ALFA", "Response of investment to returns", lambda: 5.0
    ),
    _declare_for_capital(
        "expectation_speed",
        "RORADJ",
        "RADJ",
        "Part of the gap between expected and actual returns that closes in a year",
        lambda: 0.8,
    ),
    _declare_for_capital(
        "return_expected", "GRETEXP", "REXP", "Expected gross return; a record", _measure_return
    ),
    _declare_for_labour("employment_ratio", "EMPRAT", "EMPN", "Actual over trend employment", 1.0),
    _declare_for_labour(
        "wage_response", "ELASTWAGE", "ELWN", "Yearly response of real wages to employment", 0.5
    ),
    Data(
        "exogenous_investment",
        "IND",
        "Above 0.5, the industry's investment does not respond to returns",
        header="EXIN",
        weights=lambda invest: invest.sum("COM REG"),
        default=lambda: 0.0,
        optional=True,
    ),
    Data(
        "productivity_trend",
        "IND REG",
        "Baseline growth of labour productivity above the general rate, per cent a year",
        header="PGRO",
        weights=lambda wages: wages.sum("OCC"),
        signed=True,
        default=lambda: 0.0,
        optional=True,
    ),
    Data(
        "employment_trend",
        "REG",
        "Baseline growth of employment above the general rate, per cent a year",
        header="EGRO",
        weights=lambda wages: wages.sum("IND OCC"),
        signed=True,
        default=lambda: 0.0,
        optional=True,
    ),
)
