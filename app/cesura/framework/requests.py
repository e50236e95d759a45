"""What an analysis can ask the editor to show, without importing Qt."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cesura.framework.canvas import Canvas
from cesura.framework.interaction import Audition, MenuItem
from cesura.music import Music


@dataclass(frozen=True)
class Message:
    """A sentence for the status bar."""

    text: str


@dataclass(frozen=True)
class Form:
    """A dialog made from the fields of the dataclass `values`. OK calls `accept(values)`.

    As the user types, `check(values)` gives a line to show under the fields, or raises a
    `CesuraError` to refuse them, and `preview(values, canvas)` draws what would come of them.
    """

    title: str
    values: Any
    accept: Callable[[Any], object]
    check: Callable[[Any], str] | None = None
    preview: Callable[[Any, Canvas], object] | None = None


@dataclass(frozen=True)
class Panel:
    """A form that stays beside the score while its analysis is in front.

    `accept(values)` is called whenever the user pauses, even if `check` refuses the values, so
    that nothing typed need be lost. `buttons` are shown under the fields.
    """

    values: Any
    accept: Callable[[Any], object]
    check: Callable[[Any], str] | None = None
    preview: Callable[[Any, Canvas], object] | None = None
    buttons: Sequence[MenuItem] = ()


@dataclass(frozen=True)
class NewDocument:
    """Music to open in a tab of its own."""

    music: Music


@dataclass(frozen=True)
class Figure:
    """A picture apart from the score, in a window from which it can be exported."""

    title: str
    draw: Callable[[Canvas], object]
    width: float = 720


@dataclass(frozen=True)
class ChooseFile:
    """A file dialog for reading a file or, given a `suggested_name`, for writing one.

    With `folder`, the user chooses a folder.
    """

    title: str
    accept: Callable[[Path], object]
    extensions: tuple[str, ...] = ()
    suggested_name: str = ""
    folder: bool = False


Request = Message | Form | NewDocument | Figure | ChooseFile | Audition
