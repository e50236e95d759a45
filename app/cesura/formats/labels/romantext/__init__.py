"""RomanText (Tymoczko, Gotham, Cuthbert and Ariza, ISMIR 2019)."""

from cesura.formats.labels.romantext.reader import read
from cesura.formats.labels.romantext.writer import write

__all__ = ["read", "write"]
