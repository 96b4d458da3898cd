"""Which of the plugin's equations a database calls for."""

from collections.abc import Iterator

from termcore import Database, InputError
from termcore.plugin import Categories, declarations_in
from termcore_electricity_split import accounts, nest

_ALL_POWER = 0.999


def list_declarations(database: Database) -> Iterator[object]:
    if "generation" not in database:
        raise InputError(
            "This database was built without electricity_split, which acts during a build. Give "
            "a bundled name or the recipe in place of the file. If you have only the file, write "
            'a recipe with [rebalance] database = "FILE" and a table [electricity_split].'
        )
    yield from declarations_in(accounts)
    goods = database.sets["COM"]
    shares = zip(goods.labels, database.values("is_power"), strict=True)
    types = [label for label, share in shares if share > _ALL_POWER]
    if database.values("generation_elasticity") > 0:
        if len(types) < 2:
            raise InputError(
                "generation_elasticity needs two types of generation, but the aggregation has "
                "merged them. Keep them apart, or set it to 0."
            )
        yield Categories("GEN", goods.subset(types))
        yield from declarations_in(nest)
