"""The one reader of users' tables: CSV, xlsx and xls, as people really save them.

It takes a path, and gives a `Grid` of cells, a `Table` with headings, or numbers over some sets.
"""

from termcore.formats.tables.body import COLUMNS, ROWS, Body, find_body
from termcore.formats.tables.cells import is_remark, key
from termcore.formats.tables.codes import (
    RUN,
    find_code,
    is_same_label,
    match_labels,
    remove_prefix,
    split_label,
)
from termcore.formats.tables.grid import Grid, cell_name, read_grid, read_grids
from termcore.formats.tables.long import read_long_table
from termcore.formats.tables.mapping import MappingTable
from termcore.formats.tables.reshaping import (
    filter_matrix,
    find_dimensions,
    join_grids,
    list_value_columns,
    pivot_table,
)
from termcore.formats.tables.table import (
    Table,
    find_table,
    mention_rows_left_out,
    mention_unread_columns,
    read_series,
    read_table,
    select_period,
)

__all__ = [
    "COLUMNS",
    "ROWS",
    "RUN",
    "Body",
    "Grid",
    "MappingTable",
    "Table",
    "cell_name",
    "filter_matrix",
    "find_body",
    "find_code",
    "find_dimensions",
    "find_table",
    "is_remark",
    "is_same_label",
    "join_grids",
    "key",
    "list_value_columns",
    "match_labels",
    "mention_rows_left_out",
    "mention_unread_columns",
    "pivot_table",
    "read_grid",
    "read_grids",
    "read_long_table",
    "read_series",
    "read_table",
    "remove_prefix",
    "select_period",
    "split_label",
]
