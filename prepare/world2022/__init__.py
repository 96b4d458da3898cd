"""The worlds of 2022: their accounts, the USA's ports by partner, and the tariffs of 2025."""

from pathlib import Path

import termcore_trade_taxes

PLUGIN = Path(termcore_trade_taxes.__file__).parent
BUNDLE = PLUGIN / "data/2022"
