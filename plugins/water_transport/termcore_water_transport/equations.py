"""Which of the plugin's equations a database calls for."""

from collections.abc import Iterator

from termcore import Database, InputError
from termcore.plugin import declarations_in
from termcore_water_transport import modes, waterways


def list_declarations(database: Database) -> Iterator[object]:
    if "water_mode" not in database:
        raise InputError(
            "This database was built without water_transport, which acts during a build. Give a "
            "bundled name or the recipe in place of the file. If you have only the file, write a "
            'recipe with [rebalance] database = "FILE" and a table [water_transport].'
        )
    yield from declarations_in(modes)
    if "waterway_shares" in database:
        yield from declarations_in(waterways)
