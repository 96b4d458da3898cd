"""All that a plugin needs, and all that it may import beside `termcore` itself."""

from typing import TYPE_CHECKING

from termcore.algebra import (
    Array,
    Basket,
    Space,
    Values,
    ces_demand,
    ces_price,
    exp,
    log,
    maximum,
    mean,
    minimum,
    ratio,
    stack,
    where,
)
from termcore.builder import BuildState, BuildStep, Recipe, Report, SectorPart
from termcore.database import Data, Identity, Schema, identity
from termcore.database.expansion import expand_database
from termcore.database.labels import name_worst_cell
from termcore.database.sets import FinalUser
from termcore.database.shares import normalise_shares, quotient
from termcore.errors import in_field, listing, suggest, warn_user
from termcore.formats.databases import read_database
from termcore.formats.files import located, read_toml, replacing
from termcore.formats.har import Har, read_har
from termcore.formats.scenario import Scenario
from termcore.model import (
    Categories,
    Closure,
    Pairing,
    adds_to,
    condition,
    declarations_in,
    derived,
    equation,
    initial,
    shifter,
    unknown,
    updates,
)
from termcore.model.money import Money
from termcore.results import PathResult
from termcore.results.sections import ANSWER, BarChart, LineChart, RegionMap, ReportTable, Section
from termcore.run.series import Series
from termcore.support.hooks import hook
from termcore.support.lazy import import_on_first_use
from termcore.support.progress import listening, progress_shown, report_progress
from termcore.theory.macro import macro_indexes, macro_values
from termcore.theory.nations import Nations

if TYPE_CHECKING:  # most runs need none of these, so each waits for its first use
    from termcore.api.choices import Offers, confining, find_offers, list_choices
    from termcore.builder.national import split_sector
    from termcore.builder.regional import home_share_from_gaps, mean_distances, term_shares
    from termcore.builder.regional.mending import rebalance
    from termcore.builder.regional.neighbours import find_neighbours
    from termcore.builder.scaling import ras
    from termcore.builder.separating import kept_apart
    from termcore.database.aggregation import Regrouping, regrouped
    from termcore.database.splitting import RegionalSplit, split_in_regions
    from termcore.formats.csv_files import write_csv
    from termcore.formats.folders import replacing_folder
    from termcore.formats.settings import structure
    from termcore.formats.tables import Table, find_code, mention_unread_columns, read_table
    from termcore.host.forms import Form, FormField, FormList
    from termcore.model.picking import flag_named, pick
    from termcore.model.writing import quote_label
    from termcore.results.files.workbook import write_sheets
    from termcore.results.report.atlas import read_vendored
    from termcore.results.report.outlining import outline_regions
    from termcore.results.report.wording import word_money
    from termcore.run.recipes import find_inner_recipes, find_recipe, survey
    from termcore.solve.fixed_point import fixed_point
else:
    __getattr__ = import_on_first_use(__name__)

__all__ = [
    "ANSWER",
    "Array",
    "BarChart",
    "Basket",
    "BuildState",
    "BuildStep",
    "Categories",
    "Closure",
    "Data",
    "FinalUser",
    "Form",
    "FormField",
    "FormList",
    "Har",
    "Identity",
    "LineChart",
    "Money",
    "Nations",
    "Offers",
    "Pairing",
    "PathResult",
    "Recipe",
    "RegionMap",
    "RegionalSplit",
    "Regrouping",
    "Report",
    "ReportTable",
    "Scenario",
    "Schema",
    "Section",
    "SectorPart",
    "Series",
    "Space",
    "Table",
    "Values",
    "adds_to",
    "ces_demand",
    "ces_price",
    "condition",
    "confining",
    "declarations_in",
    "derived",
    "equation",
    "exp",
    "expand_database",
    "find_code",
    "find_inner_recipes",
    "find_neighbours",
    "find_offers",
    "find_recipe",
    "fixed_point",
    "flag_named",
    "home_share_from_gaps",
    "hook",
    "identity",
    "import_on_first_use",
    "in_field",
    "initial",
    "kept_apart",
    "list_choices",
    "listening",
    "listing",
    "located",
    "log",
    "macro_indexes",
    "macro_values",
    "maximum",
    "mean",
    "mean_distances",
    "mention_unread_columns",
    "minimum",
    "name_worst_cell",
    "normalise_shares",
    "outline_regions",
    "pick",
    "progress_shown",
    "quote_label",
    "quotient",
    "ras",
    "ratio",
    "read_database",
    "read_har",
    "read_table",
    "read_toml",
    "read_vendored",
    "rebalance",
    "regrouped",
    "replacing",
    "replacing_folder",
    "report_progress",
    "shifter",
    "split_in_regions",
    "split_sector",
    "stack",
    "structure",
    "suggest",
    "survey",
    "term_shares",
    "unknown",
    "updates",
    "warn_user",
    "where",
    "word_money",
    "write_csv",
    "write_sheets",
]


def __dir__() -> list[str]:
    return __all__
