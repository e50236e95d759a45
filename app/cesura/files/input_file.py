"""A file on its way in. Whatever tells its format is worked out once, when first asked for."""

from __future__ import annotations

import json
import re
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from cesura.errors import FileError
from cesura.files.disk import read_file
from cesura.files.limits import Archive, check_size
from cesura.files.text import decode, wide_encoding

_HEAD = 2**18
_COMMENT = re.compile(r"<!--.*?(-->|\Z)", re.DOTALL)
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)")
_JSON = re.compile(r'\s*(\{\s*("|\}|$)|\[\s*[\[{\]])')


class InputFile:
    """`archive` is the zip that the file is, if it is one, and `members` are the names in it."""

    def __init__(self, data: bytes, name: str) -> None:
        check_size(len(data), name)
        self.data, self.name = data, name
        self.archive = Archive(data, name) if data.startswith(b"PK\x03\x04") else None
        self.members = self.archive.names if self.archive else []

    @classmethod
    def read(cls, path: str | PathLike[str]) -> InputFile:
        return cls(read_file(Path(path)), fspath(path))

    @property
    def is_office_document(self) -> bool:
        return "[Content_Types].xml" in self.members

    @cached_property
    def head(self) -> str:
        """The beginning as text, whatever the bytes are. An archive has none."""
        head = b"" if self.archive else self.data[:_HEAD]
        if wide := wide_encoding(head):
            head = head.decode(wide, errors="replace").encode()
        return decode(head.replace(b"\0", b"?"), self.name).strip()

    @property
    def is_xml(self) -> bool:
        return self.head.startswith("<")

    @cached_property
    def xml_root(self) -> str:
        """The name of the first element, or nothing."""
        root = _ROOT.search(_COMMENT.sub("", self.head)) if self.is_xml else None
        return root[1] if root else ""

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.name)

    @cached_property
    def json(self) -> Any:
        """`None` unless the text begins as a JSON object or list does."""
        return parse_json(self.text, self.name) if _JSON.match(self.text) else None


def parse_json(text: str, name: str) -> Any:
    try:
        value = json.loads(text)
        # An escape such as \ud800 gives half a character, which could never be saved again.
        json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        cause = f"the JSON is not well-formed ({error.msg})"
        raise FileError(name, cause, error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise FileError(name, "the JSON is nested too deeply or holds impossible values") from error
    return value
