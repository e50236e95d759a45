"""Roles, and the analyses that an analysis stands on.

The application asks through these functions and not through an analysis's attributes, because a
plugin written before there were roles may use `role`, `needs` or `input` for something else.
"""

from __future__ import annotations

from collections.abc import Mapping
from inspect import getattr_static
from typing import Any

from cesura.errors import CesuraError
from cesura.framework.editing import change
from cesura.framework.host import Attached, stored_state

ANY_ROLE = "*"


class MissingInputError(CesuraError):
    """An analysis asked for an input that is not there."""


class OwnName:
    """The role of an analysis that neither states nor inherits one."""

    def __get__(self, analysis: Any, kind: Any) -> str:
        return str((analysis or kind).name)


def role_of(analysis: Any) -> str:
    """The role of an analysis, or of a class of them."""
    is_class = isinstance(analysis, type)
    if not is_class and (state := analysis.document.snapshot.get(analysis)) and state.role:
        return str(state.role)
    kind = analysis if is_class else type(analysis)
    role = getattr_static(kind, "role")
    if hasattr(role, "__get__"):
        role = role.__get__(None if is_class else analysis, kind)
    return role if isinstance(role, str) and role else str(analysis.name)


def needs_of(analysis: Any) -> dict[str, str]:
    """The name of each input, with the role that it must have."""
    kind = analysis if isinstance(analysis, type) else type(analysis)
    needs = getattr_static(kind, "needs")
    if sum("input" in vars(base) for base in kind.__mro__) > 1:
        return {}
    if isinstance(needs, tuple | list) and all(isinstance(role, str) for role in needs):
        return {role: role for role in needs}
    is_named = isinstance(needs, Mapping) and all(
        isinstance(word, str) for pair in needs.items() for word in pair
    )
    return dict(needs) if is_named else {}


def inputs_of(analysis: Attached) -> dict[str, Any]:
    """The inputs that are there, by name."""
    attached = analysis.document.snapshot
    return {name: each for name, each in stored_state(analysis).inputs.items() if each in attached}


def input_of(analysis: Attached, name: str) -> Any:
    if found := inputs_of(analysis).get(name):
        return found
    title = analysis.state.title
    if name not in needs_of(analysis):
        raise CesuraError(f'{title} asks for the input "{name}"; write needs = ("{name}",) in it.')
    if name in analysis.state.inputs:
        raise MissingInputError(f"{title} stood on {_wanted(analysis, name)} that was removed.")
    raise MissingInputError(f"{title} needs {_wanted(analysis, name)}, and there is none.")


def candidates(analysis: Attached, name: str) -> list[Any]:
    """The attached analyses that could be that input without making a circle."""
    role = needs_of(analysis)[name]
    return [
        other
        for other in analysis.document.analyses
        if role in (ANY_ROLE, role_of(other)) and not stands_on(other, analysis)
    ]


def stands_on(analysis: Attached, other: Attached) -> bool:
    """Directly, through others, or by being that one."""
    return analysis is other or any(stands_on(each, other) for each in inputs_of(analysis).values())


def use_input(analysis: Attached, name: str, other: Attached) -> None:
    title, other_title = analysis.state.title, other.state.title
    if name not in needs_of(analysis):
        raise CesuraError(f'{title} has no input "{name}".')
    if stands_on(other, analysis):
        raise CesuraError(f"{title} cannot stand on {other_title}: that would be a circle.")
    if other not in candidates(analysis, name):
        raise CesuraError(f"{title} needs {_wanted(analysis, name)}; {other_title} is not one.")
    if analysis.state.inputs.get(name) is not other:
        change(analysis, "Choose input", inputs={**analysis.state.inputs, name: other})


def is_stale(analysis: Attached) -> bool:
    """Whether an input has changed since the analysis last read it. One that is gone has not."""
    state, attached = stored_state(analysis), analysis.document.snapshot
    inputs = [attached.get(each) for each in state.inputs.values()]
    if not inputs or None in inputs:
        return False
    pairs = zip(inputs, state.seen, strict=False)
    return len(inputs) != len(state.seen) or not all(seen.same_work(now) for now, seen in pairs)


def mark_fresh(analysis: Attached, trouble: str = "") -> None:
    if stored_state(analysis).inputs:
        seen = tuple(each.state for each in inputs_of(analysis).values())
        state = stored_state(analysis).altered(seen=seen, trouble=trouble, postponed=False)
        analysis.document.store(analysis, state)


def complaint(analysis: Attached) -> str:
    """Why the analysis does not follow its inputs, in a sentence, or nothing if it does."""
    state = analysis.state
    for name in state.inputs.keys() - inputs_of(analysis).keys():
        lost = _wanted(analysis, name)
        return f"{state.title} stood on {lost} that was removed, and keeps its segments."
    return state.trouble


def remark(analysis: Attached) -> str:
    """The complaint in a few words, to end a summary."""
    if len(inputs_of(analysis)) < len(analysis.state.inputs):
        return "; its input was removed"
    return "; out of date" if analysis.state.trouble else ""


def _wanted(analysis: Attached, name: str) -> str:
    role = needs_of(analysis).get(name, name)
    return "an analysis" if role == ANY_ROLE else f"an analysis of {role}"
