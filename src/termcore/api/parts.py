"""`termcore show` for a database: some cells of one of its arrays."""

from pathlib import Path

from termcore.database.database import as_array
from termcore.database.sets import make_space
from termcore.host.plugins import gather_offers
from termcore.model.selection import Selection, name_and_elements, narrow_selection
from termcore.results.catalogue import Entry
from termcore.results.tables import LongTable
from termcore.run.databases import open_database
from termcore.run.setup import enable_plugins
from termcore.support.memory import require_memory


def is_database(source: str) -> bool:
    """Whether a text names a database, and not a result."""
    if Path(source).is_file():
        return Path(source).suffix.lower() != ".sl4"
    return not Path(source).exists() and source.casefold() in gather_offers("termcore_databases")


def tabulate_cells(source: str, text: str, plugins: str | None) -> LongTable:
    """The cells that a text such as `TRADE[Farms, dom, IA]` selects."""
    database = open_database(source, enable_plugins(plugins))
    name, elements = name_and_elements(text)
    data = database.schema[name]
    part = narrow_selection(Selection.whole(data.title, data.axes, database.sets), elements, {})
    require_memory(32 * part.size, f"The {part.size:,} values of {data.title}", "Select fewer.")
    values = part.of_data(as_array(database, data.name, make_space(database.sets)))
    entry = Entry(data.title, [data.name], data.axes, data.description, "base-year level")
    return LongTable(entry, part, values)
