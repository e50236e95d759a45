"""The `.cesura` project: a zip of the source, its stamped encoding and versioned JSON."""

from cesura.document.project.archive import read_project, write_project
from cesura.document.project.migrations import VERSION
from cesura.document.project.records import Memo

__all__ = ["VERSION", "Memo", "read_project", "write_project"]
