"""The Correct menu: the left-to-right loop of any supervised analysis."""

from __future__ import annotations

from functools import partial

from cesura import CesuraError, MarkerSegment, MenuItem, Segment, SupervisedAnalysis
from cesura.editor.document_page import DocumentPage
from cesura.editor.menus.editor import Editor
from cesura.editor.menus.items import SEPARATOR, performed
from cesura.editor.menus.segment import step_edge
from cesura.framework.loop import ProposalLoop


def items(editor: Editor) -> list[MenuItem]:
    page = editor.page
    front = page.document.front if page else None
    if not (page and isinstance(front, SupervisedAnalysis)):
        return [MenuItem("For analyses that propose, such as Harmony and Quantization")]
    ranks = [
        MenuItem(f"Proposal {n + 1}", partial(_choose, front, n), str(n + 1)) for n in range(9)
    ]
    loop = [
        MenuItem("Next doubtful", partial(_next_doubtful, front), "n"),
        SEPARATOR,
        MenuItem("End earlier", partial(_move_end, front, -1), "Shift+Left"),
        MenuItem("End later", partial(_move_end, front, 1), "Shift+Right"),
        MenuItem("Split", partial(_split, front), "x"),
        MenuItem("Merge with next", partial(_merge, front), "j"),
        MenuItem("Choose", children=ranks),
    ]
    typing = MenuItem("Type a label", page.supervision.begin_entry, "/")
    validating = partial(page.session.perform, "Validate", partial(_validate, front), front)
    # Not performed as the others are, which would ask whether to reopen.
    reopening = partial(page.session.enqueue, "Reopen", partial(_reopen, front), front)
    return [
        MenuItem("Validate", validating, "Return"),
        MenuItem("Reopen", reopening, "Backspace"),
        MenuItem("Go back to the current one", partial(_return_to_current, page, front), "Ctrl+J"),
        *performed(page.session, front, loop),
        typing,
    ]


def show_current(page: DocumentPage) -> None:
    """Scroll to the next segment to validate, if the front analysis has one."""
    front = page.document.front
    if isinstance(front, SupervisedAnalysis) and front.current:
        page.view.reveal(front.current.start)


def _return_to_current(page: DocumentPage, analysis: SupervisedAnalysis) -> None:
    analysis.select([])
    show_current(page)


def _validate(analysis: SupervisedAnalysis) -> None:
    analysis.validate(_focus(analysis))
    analysis.select([])
    if analysis.current is None:
        analysis.tell("Everything is validated.")


def _focus(analysis: SupervisedAnalysis) -> Segment:
    return ProposalLoop(analysis).fresh(analysis.focus)


def _merge(analysis: SupervisedAnalysis) -> None:
    """Where the analysis finds the boundaries, a proposal that only repeats the result joins it."""
    index = analysis.index(segment := _focus(analysis))
    analysis.merge(segment)
    if analysis.overrides("propose") and not isinstance(segment, MarkerSegment):
        merged, *following = analysis.segments[index : index + 2]
        for each in following:
            if not analysis.is_decided(each) and _words(analysis, each) == _words(analysis, merged):
                analysis.merge(merged)


def _words(analysis: SupervisedAnalysis, segment: Segment) -> list[str]:
    return [value for value in analysis.row(segment).values() if isinstance(value, str)]


def _choose(analysis: SupervisedAnalysis, rank: int) -> None:
    analysis.choose(rank, analysis.focus)


def _reopen(analysis: SupervisedAnalysis) -> None:
    analysis.reopen(next((each for each in analysis.selected_segments if each.validated), None))
    analysis.select([])


def _next_doubtful(analysis: SupervisedAnalysis) -> None:
    if not (segment := analysis.next_doubtful(analysis.focus)):
        raise CesuraError("No proposal is doubtful.")
    analysis.select([segment])


def _move_end(analysis: SupervisedAnalysis, step: int) -> None:
    step_edge(analysis, _focus(analysis), "end", step)


def _split(analysis: SupervisedAnalysis) -> None:
    """At the selected note or, with none inside the segment, at the attack nearest its middle."""
    segment, time = analysis.focus, analysis.selection.start
    if time is None or (
        analysis.selected_segments and segment and not segment.start < time < segment.end
    ):
        segment = _focus(analysis)
        notes = analysis.music.attacks_between(segment.start, segment.end)
        middle = (segment.start + segment.end) / 2
        inside = (analysis.music.snap(note.onset) for note in notes)
        time = min(
            inside, key=lambda t: (t <= segment.start, abs(t - middle)), default=segment.start
        )
    analysis.split(analysis.music.snap(time))
