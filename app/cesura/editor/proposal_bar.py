"""The strip under the score in a supervised analysis: proposals, a field to type in, progress."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter, QHBoxLayout, QLineEdit, QProgressBar, QWidget

from cesura import CesuraError, Proposal, Segment, SupervisedAnalysis
from cesura.editor.jobs import Latest
from cesura.editor.proposal_list import ProposalList
from cesura.editor.session import Session
from cesura.editor.widgets import named
from cesura.framework.loop import ProposalLoop
from cesura.framework.state import AnalysisState
from cesura.framework.supervised import choose_shown

# Ranking proposals at once would compete with the repaint that shows the new segment.
_AFTER_THE_FRAME_MS = 20
_TYPING_PAUSE_MS = 100


class ProposalBar(QWidget):
    def __init__(self, session: Session, score: QWidget) -> None:
        super().__init__()
        self._session, self._score = session, score
        self._latest = Latest(self, delay_ms=_AFTER_THE_FRAME_MS)
        self._completing = Latest(self, delay_ms=_TYPING_PAUSE_MS)
        self._shown: tuple[Segment | None, AnalysisState] | None = None
        self._listed: tuple[Segment, list[Proposal]] | None = None
        self._counted: AnalysisState | None = None
        self.proposals = ProposalList()
        self.proposals.failed.connect(partial(session.report, "A proposal's picture"))
        self.proposals.chosen.connect(self._choose)
        self.entry = _Entry()
        self.entry.textEdited.connect(self._complete)
        self.entry.submitted.connect(self._submit)
        self.entry.abandoned.connect(self._leave_entry)
        self.progress = named(QProgressBar(), "Validated segments")
        self.progress.setFormat("%v of %m validated")
        self.progress.setFixedWidth(
            self.fontMetrics().horizontalAdvance("1000 of 1000 validated") + 16
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 5, 8, 0)
        layout.addWidget(self.entry)
        layout.addWidget(self.proposals, 1)
        layout.addWidget(self.progress)
        self.hide()
        for signal in (session.changed, session.selected):
            signal.connect(self.refresh)

    @property
    def is_busy(self) -> bool:
        return self._latest.is_busy or self._completing.is_busy or self.proposals.is_busy

    @property
    def _analysis(self) -> SupervisedAnalysis | None:
        front = self._session.document.front
        return front if isinstance(front, SupervisedAnalysis) and front.segments else None

    def refresh(self) -> None:
        analysis = self._analysis
        self.setVisible(analysis is not None)
        if analysis is None:
            return
        self._count(analysis.state)
        self.proposals.belong_to(analysis)
        segment, document = analysis.focus, self._session.document
        state, shown = analysis.state, self._shown
        if segment is None or ProposalLoop(analysis).is_stale(segment):
            self._latest.stop()
            self.proposals.show_proposals((), -1)
            segment = None
        elif not (shown and segment is shown[0] and state.same_work(shown[1])):

            def ranked() -> tuple[list[Proposal], int]:
                with document.edit("Propose"):
                    proposals = list(analysis.proposals(segment, analysis.music))[:9]
                    return proposals, _rank_of(segment, proposals, analysis)

            def show(result: tuple[list[Proposal], int]) -> None:
                self._listed = (segment, result[0]) if segment else None
                self.proposals.show_proposals(*result)

            self._latest.run(ranked, show, partial(self._session.report, analysis.name))
        self._shown = segment, state

    def stop(self) -> None:
        self._latest.stop()
        self._completing.stop()

    def begin_entry(self, text: str = "") -> None:
        self.entry.setFocus()
        self.entry.setText(text)
        self._complete(text)

    def _count(self, state: AnalysisState) -> None:
        if state is not self._counted:
            self._counted = state
            # Left to itself, a progress bar repaints the window at once, and the frame comes twice.
            self.progress.setUpdatesEnabled(False)
            self.progress.setMaximum(len(state.segments))
            self.progress.setValue(state.validated_count)
            self.progress.setUpdatesEnabled(True)

    def _choose(self, rank: int) -> None:
        if (analysis := self._analysis) and self._listed:
            segment, proposals = self._listed
            choose = partial(choose_shown, analysis, segment, rank, proposals[rank].label)
            self._session.perform("Correct", choose, analysis)

    def _complete(self, text: str) -> None:
        """In the background, since completions may need the analysis's whole model."""

        def offer(completions: Sequence[str]) -> None:
            if self.entry.text() == text:
                self.entry.offer(completions)

        analysis = self._analysis
        if text and analysis and (segment := analysis.focus):
            ask = partial(analysis.completions, text, segment)
            self._completing.run(ask, offer, partial(self._session.report, analysis.name))
        else:
            self.entry.offer(())

    def _submit(self, text: str, goes_on: bool) -> None:
        def enter(analysis: SupervisedAnalysis) -> None:
            # Validating a segment further on would validate, unseen, all before it.
            is_current = analysis.focus is analysis.current
            analysis.enter(text, analysis.focus)
            if goes_on and is_current:
                analysis.validate()
                analysis.select([])

        def refused(error: CesuraError) -> None:
            self.entry.setFocus()
            self.entry.setText(text)
            self._session.refused.emit(str(error))

        self._leave_entry()
        if text.strip() and (analysis := self._analysis):
            self._session.perform("Correct", partial(enter, analysis), analysis, refused=refused)

    def _leave_entry(self) -> None:
        self.entry.offer(())
        self.entry.clear()
        self._score.setFocus()


def _rank_of(segment: Segment, proposals: list[Proposal], analysis: SupervisedAnalysis) -> int:
    """Which proposal the segment has: the one with its data, else the one that reads the same."""
    same = [rank for rank, each in enumerate(proposals) if (each.data == segment.data) is True]
    alike = [
        rank
        for rank, each in enumerate(proposals)
        if analysis.label_of(replace(segment, data=each.data)) == analysis.label_of(segment)
    ]
    return next(iter(same or alike), -1)


class _Entry(QLineEdit):
    submitted = Signal(str, bool)
    abandoned = Signal()

    def __init__(self) -> None:
        super().__init__(placeholderText="Type a label")
        self.setAccessibleName("Label of the segment")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("m") * 11)
        self.offers = QStringListModel(self)
        self._completer = QCompleter(self.offers, self)
        self._completer.setWidget(self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        self._completer.highlighted.connect(self.setText)
        self._completer.activated.connect(lambda text: self.submitted.emit(text, True))

    def offer(self, completions: Sequence[str]) -> None:
        self.offers.setStringList([str(each) for each in completions[:12]])
        if completions:
            self._completer.complete()
        elif popup := self._completer.popup():
            popup.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            stays = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            self.submitted.emit(self.text(), not stays)
        elif event.key() == Qt.Key.Key_Escape:
            self.abandoned.emit()
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab takes the first completion."""
        offers = [each for each in self.offers.stringList() if each.startswith(self.text())]
        if forward and offers and self.text() != offers[0]:
            self.setText(offers[0])
            return True
        return super().focusNextPrevChild(forward)
