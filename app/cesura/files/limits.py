"""How much a file may hold, and reading archives within those bounds."""

import io
import zipfile
import zlib

from cesura.errors import FileError

MEGABYTE = 2**20
MAX_FILE_SIZE = 128 * MEGABYTE
MAX_UNPACKED_SIZE = 128 * MEGABYTE
# Humdrum and ABC say in a byte what takes XML fifty, and need that much more memory to read.
MAX_PIECE_SIZE = 2 * MEGABYTE
MAX_LINES = 1_000_000
MAX_MEMBERS = 10_000
MAX_NESTING = 100
MAX_XML_DEPTH = 256  # libxml2 itself holds this one.
MAX_ELEMENTS = 4_000_000
MAX_NOTES = 300_000
MAX_BARS = 50_000
MAX_STAVES = 500

# What zipfile raises, beside its own error, when the bytes are not what their headers promise.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)


def check_size(size: int, name: str) -> None:
    """Refuse a file of that many bytes if it is too large. Call it before reading the file."""
    if size > MAX_FILE_SIZE:
        raise FileError(name, f"the file is larger than {MAX_FILE_SIZE // MEGABYTE} MB, the limit")


def check_length(characters: int, what: str, name: str) -> None:
    if characters > MAX_PIECE_SIZE:
        raise FileError(name, f"the {what} is over {MAX_PIECE_SIZE // MEGABYTE} MB long, the limit")


def check_count(count: int, limit: int, what: str, name: str) -> None:
    if count > limit:
        raise FileError(name, f"the file holds more than {limit:,} {what}, the limit")


class Archive:
    """A zip file in memory. All that is read from it together stays within `budget` bytes."""

    def __init__(self, data: bytes, name: str, budget: int = MAX_UNPACKED_SIZE) -> None:
        check_count(data.count(b"PK\x01\x02"), MAX_MEMBERS, "packed files", name)
        self._name, self._budget, self._unpacked = name, budget, 0
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except _DAMAGE as error:
            raise FileError(name, "the archive is damaged or was cut short") from error
        self.names = self._zip.namelist()

    def read(self, member: str) -> bytes:
        if member not in self.names:
            raise FileError(self._name, f"{member} is missing from the archive")
        info = self._zip.getinfo(member)
        if info.flag_bits & 1:
            raise FileError(self._name, "the archive is protected by a password")
        # The other methods unpack a whole block at once, however large it turns out to be.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise FileError(self._name, f"{member} is packed by a method other than deflate")
        self._unpacked += info.file_size
        if self._unpacked > self._budget:
            limit = self._budget // MEGABYTE
            raise FileError(self._name, f"the archive unpacks to more than {limit} MB, the limit")
        try:
            with self._zip.open(info) as stream:
                return stream.read(info.file_size + 1)
        except _DAMAGE as error:
            raise FileError(self._name, f"{member} is damaged in the archive") from error
