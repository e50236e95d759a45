"""All relations of the document as a table, linked both ways to the score."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from cesura import AbstractAnalysis, Relation, Segment
from cesura.editor.relations import all_relations, describe_end, select_relations
from cesura.editor.session import Session
from cesura.editor.widgets import PlainList


class RelationTable(PlainList):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Relations")
        self.setHeaderLabels(["From", "To", "Label", "Style"])
        self.setRootIsDecorated(False)
        self.setAlternatingRowColors(True)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.itemSelectionChanged.connect(self._select_in_score)
        self.relations: list[Relation] = []
        self._session: Session | None = None
        self._shown: object = None

    def show_relations(self, session: Session | None, words: list[str]) -> None:
        """Those whose rows have all the words."""
        self._session, document = session, session.document if session else None
        with QSignalBlocker(self):
            if (shown := (document and document.snapshot, words)) != self._shown:
                self._shown = shown
                self._fill(words)
            ids = document.selection.relation_ids if document else frozenset()
            for row, relation in enumerate(self.relations):
                if item := self.topLevelItem(row):
                    item.setSelected(relation.id in ids)

    def _fill(self, words: list[str]) -> None:
        self.clear()
        self.relations = all_relations(self._session.document) if self._session else []
        for each in self.relations:
            ends = (each.source_analysis, each.source), (each.target_analysis, each.target)
            cells = [
                *(self._describe(*end) for end in ends),
                each.label,
                each.style.replace("-", " "),
            ]
            QTreeWidgetItem(self, cells).setHidden(not has_words(" ".join(cells), words))
        for column in range(3):
            self.setColumnWidth(column, max(self.sizeHintForColumn(column) + 24, 120))

    def _describe(self, analysis: AbstractAnalysis, segment: Segment) -> str:
        assert self._session
        return self._session.ask(analysis, partial(describe_end, analysis, segment), "")

    def _select_in_score(self) -> None:
        if self._session:
            rows = map(self.indexOfTopLevelItem, self.selectedItems())
            select_relations(self._session.document, [self.relations[row] for row in rows])


def has_words(text: str, words: list[str]) -> bool:
    """Case counts only in a word that has a capital, since `V` and `v` differ."""
    return all(word in (text.lower() if word.islower() else text) for word in words)
