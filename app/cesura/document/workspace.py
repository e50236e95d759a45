"""Music with its analyses, and the one door through which they change."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any, TypeVar, overload

from cesura.document.first_bars import MADE_BY_HAND, StillReadingError, carried_over
from cesura.document.following import Followers, rewire
from cesura.document.history import History
from cesura.document.recordings import Recordings
from cesura.document.settings import Snapshot
from cesura.errors import CesuraError
from cesura.framework.analysis import AbstractAnalysis
from cesura.framework.colors import palette_color
from cesura.framework.inputs import needs_of, role_of, stands_on
from cesura.framework.interaction import Selection
from cesura.framework.mistakes import mistakes_in
from cesura.framework.parameters import with_changes, with_part_indices
from cesura.framework.registry import find_analysis
from cesura.framework.relations import drop_loose_ends
from cesura.framework.requests import Message, Request
from cesura.framework.state import AnalysisState
from cesura.framework.tasks import stop_if_cancelled
from cesura.music import Music
from cesura.source import Source

A = TypeVar("A", bound="AbstractAnalysis")
S = TypeVar("S")

# What the user may change while an analysis is at work, without spoiling its result.
_APART = ("title", "visible", "color", "links", "inputs", "style", "nudges")


class OvertakenError(CesuraError):
    """A result came after a newer edit of the same analysis, and was dropped."""


@dataclass(frozen=True)
class Changed:
    """The analyses, their state or the front one are not what they were."""


@dataclass(frozen=True)
class Selected:
    """The selection has changed. With `reveal`, the view should scroll to it."""

    reveal: bool = False


Event = Changed | Selected | Request


@dataclass
class _Draft:
    snapshot: Snapshot
    afterwards: list[Callable[[], None]] = field(default_factory=list)
    is_new_step: bool = False
    """False while its only changes complete the last step of undo."""


class Workspace:
    """The part of a `Document` that knows nothing of files.

    An edit works on a draft that only its own thread sees, so it may take long, fail or be
    cancelled without harm. Listeners are called on the thread that made the change.
    """

    def __init__(self, source: Source | Music) -> None:
        self.source = source if isinstance(source, Source) else Source(source)
        self.music = self.source.music
        """The `Score` or the `Performance`."""
        self.listeners: list[Callable[[Event], None]] = []
        """Functions that get an event after each change and each new selection.

        They may look and `tell`. To edit in response to a change, use `needs`.
        """
        self.notices: list[str] = []
        self.interactive = False
        """Whether an editor is there to finish deferred work in the background."""
        self._is_partial = False
        self._history: History[Snapshot] = History(Snapshot({}, {}))
        self._followers = Followers(self)
        self._front: AbstractAnalysis | None = None
        self._selection = Selection()
        self._thread = threading.local()
        self._lock = threading.Lock()
        self._reductions: dict[frozenset[int], Music] = {frozenset(): self.music}

    @property
    def snapshot(self) -> Snapshot:
        """Each analysis with its state. It never changes; an edit makes a new one."""
        return self._draft.snapshot if self._draft else self._history.present

    @property
    def analyses(self) -> tuple[AbstractAnalysis, ...]:
        """The attached analyses, in the order of their lanes."""
        return tuple(self.snapshot)

    @property
    def recordings(self) -> Recordings:
        """The recordings of the score."""
        return Recordings(self)

    @property
    def front(self) -> AbstractAnalysis | None:
        """The analysis that the user's clicks and keys go to."""
        return self._front if self._front in self.snapshot else next(reversed(self.analyses), None)

    @front.setter
    def front(self, analysis: AbstractAnalysis | None) -> None:
        self._front = analysis
        self._afterwards(lambda: self._notify(Changed()))

    @property
    def selection(self) -> Selection:
        """What the user has selected."""
        return self._selection

    def select(self, selection: Selection, *, reveal: bool = False) -> None:
        """Replace the selection. With `reveal`, the editor scrolls to it."""
        self._selection = selection
        self._afterwards(lambda: self._notify(Selected(reveal)))

    def show(self, request: Request) -> None:
        """Ask the editor for a form, a figure and so on."""
        self._afterwards(lambda: self._notify(request))

    def notify(self, text: str) -> None:
        """Add to the `notices`, which the editor and the command line show."""

        def add() -> None:
            if text and text not in self.notices:
                self.notices.append(text)
                self._notify(Message(text))

        self._afterwards(add)

    @overload
    def attach(self, analysis: type[A], /, **parameters: Any) -> A: ...
    @overload
    def attach(self, analysis: str, /, **parameters: Any) -> Any: ...
    def attach(self, analysis: str | type[AbstractAnalysis], /, **parameters: Any) -> Any:
        """Add an analysis, by name or by class, and bring it to the front. It is not run yet.

        What it `needs` is attached and run first, if it is missing.
        """
        kind = find_analysis(analysis) if isinstance(analysis, str) else analysis
        if kind.name not in MADE_BY_HAND:
            self.require_whole()
        attached = kind.attached_to(self)
        if not attached.compatible_with(self.music):
            music = f"this {type(self.music).__name__.lower()}"
            raise CesuraError(f"the analysis {kind.name} does not work on {music}")
        defaults = kind.Parameters()
        values = with_changes(defaults, with_part_indices(defaults, parameters, self.music))
        state = AnalysisState(self.free_title(kind.display_name()), self._free_color(), values)
        with self.edit(f"Add {state.title}"):
            self.store(attached, state)
            self.supply_inputs(attached)
            self.front = attached
            if not kind.__module__.startswith("cesura_analyses."):
                for mistake in mistakes_in(kind):
                    self.notify(mistake)
        return attached

    def supply_inputs(self, analysis: AbstractAnalysis) -> None:
        if needs_of(analysis):
            with self.edit("Find inputs"):
                self._followers.supply(analysis)

    @property
    def behind(self) -> list[AbstractAnalysis]:
        """The analyses with work that the editor has left for the background."""
        return self._followers.behind()

    @property
    def seconds_behind(self) -> float:
        """How long those that have yet to follow their inputs took last time."""
        return self._followers.seconds_behind()

    def catch_up(self, analysis: AbstractAnalysis | None = None) -> None:
        """Do that work now, as part of the last step of undo: all, or what one analysis needs."""
        while behind := [a for a in self.behind if analysis is None or stands_on(analysis, a)]:
            with suppress(OvertakenError):  # What is still behind then is done again.
                self._followers.catch_up(behind[0])

    def place_before(self, analysis: AbstractAnalysis, other: AbstractAnalysis) -> None:
        order = [each for each in self.snapshot if each is not analysis]
        order.insert(order.index(other), analysis)
        with self.edit(f"Move {analysis.title}"):
            self._set({each: self.snapshot[each] for each in order})

    def detach(self, analysis: AbstractAnalysis) -> None:
        """Remove an analysis. Those that stand on it keep their segments."""
        with self.edit(f"Remove {analysis.title}"):
            for each, state in self.snapshot.items():
                if state.postponed and analysis in state.inputs.values():
                    self.catch_up(each)
            self._set({each: s for each, s in self.snapshot.items() if each is not analysis})

    def substitute(self, old: AbstractAnalysis, new: AbstractAnalysis) -> None:
        """Move an attached analysis to the place of another, which is removed."""
        with self.edit(f"Replace {old.title}"):
            order = [new if each is old else each for each in self.snapshot if each is not new]
            if self.front is old:
                self.front = new
            self._set({each: self.snapshot[each] for each in order})
            rewire(self, old, new)

    def analysis(self, name: str) -> Any:
        """The attached analysis with that title or else the last with that name or role."""
        for word_for in (attrgetter("title"), attrgetter("name"), role_of):
            for analysis in reversed(self.analyses):
                if word_for(analysis).casefold() == name.casefold():
                    return analysis
        raise CesuraError(f"there is no analysis {name!r} on this music")

    def free_title(self, title: str) -> str:
        taken = {state.title for state in self.snapshot.values()}
        numbered = (f"{title} {number}" for number in range(2, len(taken) + 3))
        return next(each for each in (title, *numbered) if each not in taken)

    def music_without(self, parts: frozenset[int]) -> Music:
        if parts not in self._reductions:
            kept = set(range(len(self.music.parts))) - parts
            self._reductions[parts] = self.music.only_parts(kept)
        return self._reductions[parts]

    @contextmanager
    def edit(self, label: str, *, amend: bool = False) -> Iterator[None]:
        """Make all changes inside one step of undo, or none of them if it raises.

        With `amend` they complete the last step instead.
        """
        outer, history = self._draft, self._history
        base = outer.snapshot if outer else history.present
        draft = self._thread.draft = _Draft(base)
        try:
            yield
            if not outer and draft.snapshot is not base:
                self._settle(base)
        finally:
            self._thread.draft = outer
        amend = amend or not draft.is_new_step
        if outer:
            outer.snapshot = draft.snapshot
            outer.is_new_step |= not amend
            outer.afterwards += draft.afterwards
            return
        if draft.snapshot is not base:
            self._commit(label, history, draft.snapshot, amend)
        for action in draft.afterwards:
            action()

    def store(self, analysis: AbstractAnalysis, state: AnalysisState) -> None:
        with self.edit("Edit"):
            self._set({**self.snapshot, analysis: state})

    def setting(self, kind: type[S]) -> S:
        """The document's `ScoreLayout` or `PageTexts`."""
        value: S = self.snapshot.settings.get(kind) or kind()
        return value

    def change_setting(self, setting: object, label: str = "Change the layout") -> None:
        """Replace the setting of that kind, as a step of undo."""
        self.require_whole()
        if setting != self.setting(type(setting)):
            with self.edit(label):
                self._set(self.snapshot, {type(setting): setting})

    @property
    def undo_label(self) -> str | None:
        return self._history.past.label if self._history.past else None

    @property
    def redo_label(self) -> str | None:
        return self._history.future.label if self._history.future else None

    def undo(self) -> bool:
        """Take back the last step. False if there was none."""
        return self._travel(History.undone)

    def redo(self) -> bool:
        """Do again what was undone. False if there was nothing."""
        return self._travel(History.redone)

    def forget_history(self) -> None:
        self._history = History(self._history.present)

    def require_whole(self) -> None:
        """Raise a `CesuraError` while the editor has read only the first bars."""
        if self._is_partial:
            raise StillReadingError

    def _take_whole(self, source: Source, ids: Mapping[str, str]) -> None:
        """The whole score takes the place of its first bars. No edit may be under way."""
        music, selected = source.music, self._selection.notes

        def carried(snapshot: Snapshot) -> Snapshot:
            states = {
                each: carried_over(state, ids, self.music_without(state.excluded_parts))
                for each, state in snapshot.items()
            }
            return Snapshot(states, snapshot.settings)

        is_in_doubt = bool(self.analyses) and any(n.id not in ids for n in self.music.notes)
        self.source, self.music, self._is_partial = source, music, False
        self._reductions = {frozenset(): music}
        self._history = self._history.mapped(carried)
        notes = tuple(music.note(ids[note.id]) for note in selected if note.id in ids)
        self._selection = replace(self._selection, notes=notes)
        self.notices = list(source.notices)
        if is_in_doubt:
            self.notices.append("The first bars read otherwise in the whole: check your marks.")

    @property
    def _draft(self) -> _Draft | None:
        return getattr(self._thread, "draft", None)

    def _set(
        self,
        states: Mapping[AbstractAnalysis, AnalysisState],
        settings: Mapping[type, Any] | None = None,
    ) -> None:
        draft, old = self._thread.draft, self.snapshot.settings
        draft.snapshot = Snapshot(states, {**old, **settings} if settings else old)
        draft.is_new_step = True

    def _settle(self, base: Snapshot) -> None:
        """What follows from an edit belongs to the same step of undo."""
        self._followers.settle(base)
        changed = {
            each
            for each, state in base.items()
            if each not in self.snapshot or self.snapshot[each].segments is not state.segments
        }
        linking = [
            each
            for each, state in self.snapshot.items()
            if state.links
            and (
                state.links is not getattr(base.get(each), "links", None)
                or any(
                    link.source[0] in changed or link.target[0] in changed for link in state.links
                )
            )
        ]
        if lost := sum(map(drop_loose_ends, linking)):
            relations = "A relation went" if lost == 1 else f"{lost} relations went"
            self.show(Message(f"{relations} with a segment that is gone."))

    def _commit(self, label: str, start: History[Snapshot], draft: Snapshot, amend: bool) -> None:
        with self._lock:
            stop_if_cancelled()
            history = self._history
            # Work that only completed the last step gives way to the user's, and is done again.
            prevails = not amend and history.past is start.past
            merged = _merged(start.present, draft, history.present, prevails)
            self._history = history.amended(merged) if amend else history.after(label, merged)
        self._notify(Changed())

    def _travel(self, move: Callable[[History[Snapshot]], History[Snapshot]]) -> bool:
        with self._lock:
            before = self._history
            after = self._history = move(before)
        if after is before:
            return False
        altered = [a for a, state in after.present.items() if before.present.get(a) is not state]
        causes = (a for a in altered if not set(after.present[a].inputs.values()) & set(altered))
        self.front = next(causes, self._front)
        return True

    def _afterwards(self, action: Callable[[], None]) -> None:
        if self._draft:
            self._draft.afterwards.append(action)
        else:
            action()

    def _notify(self, event: Event) -> None:
        for listener in list(self.listeners):
            listener(event)

    def _free_color(self) -> str:
        used = [state.color for state in self.snapshot.values()]
        return min(map(palette_color, range(len(used) + 1)), key=used.count)


def _merged(base: Snapshot, draft: Snapshot, present: Snapshot, prevails: bool) -> Snapshot:
    """The draft's changes on top of whatever happened since it began."""
    if present is base:
        return draft
    merged = {a: state for a, state in present.items() if a in draft or a not in base}
    for analysis, state in draft.items():
        old, now = base.get(analysis), present.get(analysis)
        if state is old:
            continue
        if old is not None and now is not old:
            if now is None or not (prevails or old.same_work(now)):
                raise OvertakenError(f"{old.title} changed meanwhile; the late result was dropped.")
            kept = [name for name in _APART if getattr(state, name) is getattr(old, name)]
            state = replace(state, **{name: getattr(now, name) for name in kept})
        merged[analysis] = state
    chosen = {kind: v for kind, v in draft.settings.items() if v is not base.settings.get(kind)}
    return Snapshot(merged, {**present.settings, **chosen})
