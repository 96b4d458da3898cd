"""The one reader of users' tables: CSV, xlsx and xls, as people really save them.

It takes a path, and gives a `Grid` of cells, a `Table` with headings, or numbers over some sets.
"""

from termcore.formats.tables.cells import is_remark
from termcore.formats.tables.codes import find_code
from termcore.formats.tables.grid import Grid, read_grid
from termcore.formats.tables.long import read_long_table
from termcore.formats.tables.mapping import MappingTable
from termcore.formats.tables.table import (
    Table,
    mention_rows_left_out,
    mention_unread_columns,
    read_table,
)

__all__ = [
    "Grid",
    "MappingTable",
    "Table",
    "find_code",
    "is_remark",
    "mention_rows_left_out",
    "mention_unread_columns",
    "read_grid",
    "read_long_table",
    "read_table",
]
