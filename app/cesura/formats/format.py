"""What the folder of a format declares in its `__init__.py`, for `registry.py` to list."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any, Literal

from cesura.files.input_file import InputFile


def _never(_: object) -> bool:
    return False


@dataclass(frozen=True, eq=False)
class WriterOption:
    """A keyword of a writer. `choices` are its values with their titles, the default first."""

    name: str
    title: str
    choices: Mapping[str, str]
    help: str


@dataclass(frozen=True)
class Format:
    """Code is named as `module:name` within `folder`, and imported only when it is needed."""

    name: str
    title: str
    extensions: tuple[str, ...]
    kind: Literal["project", "picture", "music", "annotations"]
    folder: str = ""

    # Opening
    recognises: Callable[[InputFile], bool] = _never
    reader: str = ""
    """`(data, name, movement) -> Source`. A zip comes opened, as the keyword `archive`."""
    reader_options: tuple[str, ...] = ()
    """The keywords of `cesura.open` that `reader` takes as well."""
    first_bars: str = ""
    """`(file, count) -> bytes`: the file cut to that many bars, or nothing if it is short."""

    # Importing labels
    recognises_labels: Callable[[InputFile], bool] = _never
    recognises_line: Callable[[str], bool] = _never
    """For plain text: the first line that any format recognises decides."""
    label_reader: str = ""
    """`(file, music, report) -> list[Layer]`, for a file that one of the two above recognises."""
    embedded_labels: str = ""
    """`(source, music, report) -> list[Layer]`: those in the bytes that a score was read from."""
    markup: str = ""
    """The `Markup` of a format that serves as the `Encoding` of scores."""

    # Exporting
    writer: str = ""
    """`(source, layers, report, **options) -> bytes`. What it leaves out, it tells `report`."""
    writer_options: tuple[WriterOption, ...] = ()
    holds_relations: bool = False

    def load(self, name: str) -> Any:
        return resolve_name(f"{self.folder}.{name}")
