"""Giving analyses their inputs, and bringing them up to date when an input changes."""

from __future__ import annotations

import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from weakref import WeakKeyDictionary

from cesura.errors import CesuraError
from cesura.framework import AbstractAnalysis, Form, SupervisedAnalysis, inputs, parameter
from cesura.framework.faults import explain
from cesura.framework.host import Host, stored_state
from cesura.framework.loop import ProposalLoop
from cesura.framework.registry import find_role

# In the editor, an analysis that took more seconds than this follows in the background.
_QUICK = 0.01
# One that has not followed yet counts as slow, or it would begin anew between any two keys.
_UNTIMED = 1.0


class Followers:
    """The analyses of one document that stand on others."""

    def __init__(self, document: Host) -> None:
        self._document = document
        self._seconds: WeakKeyDictionary[AbstractAnalysis, float] = WeakKeyDictionary()

    def behind(self) -> list[AbstractAnalysis]:
        """Those with work left for later, each after those that it stands on."""
        states = self._document.snapshot
        return [
            each
            for each in self._in_order()
            if states[each].pending is not None or states[each].postponed or inputs.is_stale(each)
        ]

    def seconds_behind(self) -> float:
        stale = filter(inputs.is_stale, self.behind())
        return sum(self._seconds.get(each, _UNTIMED) for each in stale)

    def supply(self, analysis: AbstractAnalysis) -> None:
        """Find or make each input that is missing, and run those that have never run."""
        _refuse_circle(type(analysis), self._document)
        for name, role in inputs.needs_of(analysis).items():
            if name not in inputs.inputs_of(analysis):
                candidates = inputs.candidates(analysis, name)
                found = analysis.pick_input(name, candidates) or self._made(role, analysis)
                if found:
                    inputs.use_input(analysis, name, found)
                if found and len(candidates) > 1 and not analysis.overrides("pick_input"):
                    self._ask(analysis, name, candidates)
            other = inputs.inputs_of(analysis).get(name)
            if other and role != inputs.ANY_ROLE and _has_never_run(other):
                other.run()
        for other in self.behind():
            if other is not analysis and inputs.stands_on(analysis, other):
                self.catch_up(other)

    def settle(self, before: Mapping[AbstractAnalysis, object]) -> None:
        """Called at the end of an edit, with the analyses that there were when it began."""
        added = [each for each in self._document.analyses if each not in before]
        removed = [each for each in before if each not in self._document.snapshot]
        for analysis in self._document.analyses if added or removed else ():
            if analysis in before and not stored_state(analysis).locked:
                self._offer(analysis, added)
            if any(each in removed for each in stored_state(analysis).inputs.values()):
                self._document.notify(inputs.complaint(analysis))
        for analysis in self._in_order():
            if self._can_postpone(analysis):
                self._set_postponed(analysis, True)
            elif inputs.is_stale(analysis) and not self._must_wait(analysis):
                self._follow(analysis)

    def catch_up(self, analysis: AbstractAnalysis) -> None:
        if isinstance(analysis, SupervisedAnalysis) and analysis.foresight:
            with self._document.edit("Propose", amend=True):
                ProposalLoop(analysis).propose_ahead(analysis.foresight)
        with self._document.edit("Propose", amend=True):
            self._set_postponed(analysis, False)
            if inputs.is_stale(analysis):
                self._follow(analysis)
            if isinstance(analysis, SupervisedAnalysis):
                analysis.catch_up()

    def _in_order(self) -> list[AbstractAnalysis]:
        def with_inputs(analysis: AbstractAnalysis) -> Iterator[AbstractAnalysis]:
            for each in inputs.inputs_of(analysis).values():
                yield from with_inputs(each)
            yield analysis

        return list(dict.fromkeys(a for each in self._document.analyses for a in with_inputs(each)))

    def _can_postpone(self, analysis: AbstractAnalysis) -> bool:
        """Whatever stands on a postponed analysis has to wait with it."""
        if self._document.interactive:
            return False
        if any(stored_state(each).postponed for each in inputs.inputs_of(analysis).values()):
            return True
        return type(analysis).follows_lazily is True and inputs.is_stale(analysis)

    def _set_postponed(self, analysis: AbstractAnalysis, postponed: bool) -> None:
        if (state := stored_state(analysis)).postponed != postponed:
            self._document.store(analysis, state.altered(postponed=postponed))

    def _must_wait(self, analysis: AbstractAnalysis) -> bool:
        if self._document.interactive and self._seconds.get(analysis, _UNTIMED) > _QUICK:
            return True
        return any(a is not analysis and inputs.stands_on(analysis, a) for a in self.behind())

    def _follow(self, analysis: AbstractAnalysis) -> None:
        """A fault in it must not cost the user the edit that it follows."""
        began, trouble = time.perf_counter(), ""
        try:
            with self._document.edit("Follow"):
                if not analysis.state.locked:
                    analysis.inputs_changed()
        except Exception as error:
            trouble = f"{analysis.title} could not follow the change: {explain(error)}"
            self._document.notify(trouble)
        inputs.mark_fresh(analysis, trouble)
        self._seconds[analysis] = time.perf_counter() - began

    def _offer(self, analysis: AbstractAnalysis, added: Collection[AbstractAnalysis]) -> None:
        """A new analysis may fill a place that is empty. One that was passed over does not."""
        for name in inputs.needs_of(analysis):
            now = inputs.inputs_of(analysis).get(name)
            new = [each for each in inputs.candidates(analysis, name) if each in added]
            if new and (found := analysis.pick_input(name, [now] if now else new)):
                inputs.use_input(analysis, name, found)

    def _made(self, role: str, analysis: AbstractAnalysis) -> AbstractAnalysis | None:
        """A new analysis with that role, in the lane above the one that needs it."""
        kind = find_role(role)
        if kind is None:
            return None
        front = self._document.front
        # Whoever does without non-commercial weights must not get them through an input.
        is_free = getattr(analysis.parameters, "noncommercial", None) is False
        shared = (
            {"noncommercial": False}
            if is_free and hasattr(kind.Parameters, "noncommercial")
            else {}
        )
        made: AbstractAnalysis = self._document.attach(kind, **shared)
        self._document.place_before(made, analysis)
        self._document.front = front
        return made

    def _ask(self, analysis: AbstractAnalysis, name: str, candidates: list[Any]) -> None:
        by_title = {each.title: each for each in candidates}
        taken = inputs.input_of(analysis, name).title

        @dataclass(frozen=True)
        class Choice:
            input: str = parameter(taken, label="Stand on", choices=list(by_title))

        def accept(choice: Choice) -> None:
            inputs.use_input(analysis, name, by_title[choice.input])

        if self._document.interactive:
            self._document.show(Form(f"Which {name} is for {analysis.title}?", Choice(), accept))
        else:
            self._document.notify(f"Of {' and '.join(by_title)}, {analysis.title} uses {taken}.")


def rewire(document: Host, old: AbstractAnalysis, new: AbstractAnalysis) -> None:
    """Let the inputs and the relations that lead to one analysis lead to another."""

    def renewed(end: tuple[Any, int]) -> tuple[Any, int]:
        return (new, end[1]) if end[0] is old else end

    for analysis, state in document.snapshot.items():
        if state.inputs or state.links:
            named = {name: new if each is old else each for name, each in state.inputs.items()}
            links = tuple(
                link._replace(source=renewed(link.source), target=renewed(link.target))
                for link in state.links
            )
            document.store(analysis, state.altered(inputs=named, links=links))


def _has_never_run(analysis: AbstractAnalysis) -> bool:
    state = analysis.state
    is_empty = not state.segments and state.memory is None and not state.automatic
    return is_empty and (analysis.can_run or analysis.can_segment)


def _refuse_circle(kind: type[AbstractAnalysis], document: Host, *path: Any) -> None:
    """Follow the needs that would have to be attached, before any of them is."""
    if kind in path:
        names = " needs ".join(each.name for each in (*path[path.index(kind) :], kind))
        raise CesuraError(f"these analyses need each other in a circle: {names}")
    present = {
        inputs.role_of(each) for each in document.analyses if type(each) not in (*path, kind)
    }
    for role in set(inputs.needs_of(kind).values()) - present:
        if needed := find_role(role):
            _refuse_circle(needed, document, *path, kind)
