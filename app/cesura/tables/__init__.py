"""Tables: read as people and spreadsheets save them, and written exactly."""

from cesura.tables.reader import read_table
from cesura.tables.rows import Row, Table
from cesura.tables.writer import format_table, write_table

__all__ = ["Row", "Table", "format_table", "read_table", "write_table"]
