"""Every command that can have a key, whatever is open and whichever analysis is in front."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any, cast

import cesura
import cesura_resources
from cesura import AbstractAnalysis, SupervisedAnalysis
from cesura.editor.document_page import DocumentPage
from cesura.editor.key_map import KEY_MAP, Command
from cesura.editor.menus import registry
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import flattened

_SAMPLES = ("fugue.abc", "performance.mid")


@dataclass
class Listed:
    """`group` is the title of a menu or an analysis. With `fronts` in front, it is on offer."""

    command: Command
    group: str
    fronts: set[type[AbstractAnalysis] | None] = field(default_factory=set)

    @property
    def key(self) -> str:
        return KEY_MAP.key_of(self.command)

    @property
    def is_changed(self) -> bool:
        return self.key != self.command.default_key

    def rivals(self, others: list[Listed]) -> list[Listed]:
        """Those on offer at the same time with the same key. Defaults share keys on purpose."""
        key = self.key
        return [
            other
            for other in others
            if key and other.key == key and other is not self
            if other.fronts & self.fronts and (self.is_changed or other.is_changed)
        ]

    def hidden_by(self) -> list[str]:
        """The analyses in which the chosen key would begin a label instead."""
        return sorted(
            kind.display_name()
            for kind in self.fronts
            if kind and issubclass(kind, SupervisedAnalysis) and self.is_changed
            if self.key in set(kind.entry_starts)
        )


def all_commands(editor: Editor) -> list[Listed]:
    """In the order of the menus, and then by analysis."""
    catalogue = editor.plugins.catalogue
    kinds = catalogue.analyses if catalogue else {}
    titles = {name: kind.display_name() for name, kind in kinds.items()}
    listed: dict[str, Listed] = {}
    for each in _situations(editor):
        front = each.page.document.front if each.page else None
        for item in (i for menu in registry.MENUS for i in flattened(registry.items(each, menu))):
            if isinstance(item, Command) and item.action:
                found = Listed(item, titles.get(item.owner, item.owner))
                listed.setdefault(item.id, found).fronts.add(type(front) if front else None)
    order = [*registry.MENUS, *sorted({each.group for each in listed.values()})]
    return sorted(listed.values(), key=lambda each: order.index(each.group))


def _situations(editor: Editor) -> Iterator[Editor]:
    """Menus are made for a document, so each analysis is put in front of a sample in turn."""
    catalogue, seen = editor.plugins.catalogue, set()
    for sample in _SAMPLES:
        page = DocumentPage(cesura.open(cesura_resources.path("examples", sample)))
        try:
            for kind in page.compatible(catalogue) if catalogue else []:
                attach = partial(page.document.attach, kind)
                if kind not in seen and page.session.ask(kind, attach, None):
                    seen.add(kind)
                    yield cast(Editor, _WithPage(editor, page))
        finally:
            page.shut_down()
            page.deleteLater()
    yield editor


class _WithPage:
    """The editor as if that page were in front."""

    def __init__(self, editor: Editor, page: DocumentPage) -> None:
        self._editor, self.page = editor, page

    def __getattr__(self, name: str) -> Any:
        return getattr(self._editor, name)
