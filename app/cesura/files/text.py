"""Text as people really save it: any Unicode form or Windows code page, any line ending."""

import codecs
import re

from cesura.errors import FileError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Without a mark, the zero bytes among the first four show the width and order of the characters.
_ZEROS = {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}
_HIGH_RUNS = re.compile(rb"[\xa8\xb8\xc0-\xff]{3,}")
_HIGH = re.compile(rb"[\xc0-\xff]")


def decode(data: bytes, name: str, declared: str = "") -> str:
    r"""The text of a file, with `\n` for line endings and no byte-order mark.

    `declared` is the encoding that the file claims. Editors save in another without changing
    the claim, so it counts only where the bytes are not Unicode.

    >>> decode("Fauré\r\n".encode("utf-16"), "a.txt"), decode(b"Faur\xe9", "a.txt")
    ('Fauré\n', 'Fauré')
    """
    if wide := wide_encoding(data):
        try:
            text = data.decode(wide)
        except UnicodeDecodeError as error:
            raise FileError(name, f"the {wide.upper()} text is damaged or was cut short") from error
    else:
        text = _decode_narrow(data.removeprefix(codecs.BOM_UTF8), declared)
    # Old editors end a file with Ctrl-Z, and some programs pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text:
        raise FileError(name, "this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def wide_encoding(data: bytes) -> str | None:
    """The form of UTF-16 or UTF-32 that `data` begins in, if any."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _ZEROS.get("".join("x" if byte else "0" for byte in data[:4]))


def is_unicode(data: bytes) -> bool:
    """False where `decode` has to guess a code page."""
    return bool(wide_encoding(data)) or data.decode(errors="ignore").encode() == data


def _decode_narrow(data: bytes, declared: str) -> str:
    # Files that claim Latin-1 nearly always mean its Windows superset.
    if declared.lower() in ("", "iso-8859-1", "latin1") or declared.lower().startswith("utf"):
        declared = "utf-8"
    for encoding in ("utf-8", declared):
        try:
            return data.decode(encoding)
        except (ValueError, LookupError):
            continue
    # One stray byte, pasted into UTF-8, must not garble all the other accents.
    lenient = data.decode("utf-8", errors="replace")
    if len(lenient) - len(lenient.encode("ascii", errors="ignore")) > 3 * lenient.count("\ufffd"):
        return lenient
    return data.decode(_code_page(data[:1_000_000]), errors="replace")


def _code_page(data: bytes) -> str:
    """Cyrillic fills whole words with high bytes; Western languages have one here and there."""
    in_runs = sum(map(len, _HIGH_RUNS.findall(data)))
    return "cp1251" if 2 * in_runs > len(_HIGH.findall(data)) else "cp1252"
