"""What is probably not meant in a plugin's class, though it loads and runs."""

from __future__ import annotations

import dis
import inspect
import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from types import CodeType
from typing import Any
from weakref import WeakKeyDictionary

from cesura.framework import colors
from cesura.framework.analysis import AbstractAnalysis
from cesura.framework.inputs import needs_of

_SETTABLE = {"memory", "visible"}
_KNOWN: WeakKeyDictionary[type, list[str]] = WeakKeyDictionary()
_LOOKS_LIKE_A_COLOUR = re.compile(r"#[0-9A-Za-z]{5,9}")


def mistakes_in(kind: type[AbstractAnalysis]) -> list[str]:
    """A sentence for each near miss of a hook, clash with the base class, or invalid colour."""
    if kind not in _KNOWN:
        _KNOWN[kind] = _look_for_mistakes(kind)
    return _KNOWN[kind].copy()


def _look_for_mistakes(kind: type[AbstractAnalysis]) -> list[str]:
    base = next(each for each in kind.__mro__ if each.__module__.startswith("cesura.framework."))
    taken = {name for name in dir(base) if not name.startswith("_")} | {"document"}
    own = [each for each in kind.__mro__[:-1] if not each.__module__.startswith("cesura.")]
    own = [each for each in own if not each.__module__.startswith("cesura_analyses.")] or [kind]
    members = {name: value for each in reversed(own) for name, value in vars(each).items()}
    codes = [code for value in members.values() for code in _codes(value)]
    used = {name for code in codes for name in code.co_names}
    found = [
        *_near_misses(kind, [name for name in members if name not in used], taken),
        *_clashes(kind, base, members, taken),
        *_colours(members, codes),
    ]
    return [f"{kind.__name__}: {sentence}" for sentence in dict.fromkeys(found)]


def _near_misses(kind: type, uncalled: list[str], taken: set[str]) -> Iterator[str]:
    by_letters = {name.replace("_", "").lower(): name for name in taken}
    inherited = {name for each in kind.__mro__[1:] for name in _built_in_names(each)}
    for name in uncalled:
        if name.startswith("_") or name in taken or name in inherited:
            continue
        for near in get_close_matches(name.replace("_", "").lower(), by_letters, 1, 0.86):
            meant = by_letters[near]
            if meant not in vars(kind):
                yield f"Cesura never uses `{name}`. Did you mean `{meant}`?"


def _built_in_names(kind: type) -> list[str]:
    return list(vars(kind)) if kind.__module__.startswith("cesura_analyses.") else []


def _clashes(kind: type, base: type, members: dict[str, Any], taken: set[str]) -> Iterator[str]:
    for name in sorted(taken & members.keys() - _class_variables(base)):
        ours, theirs = inspect.getattr_static(base, name, None), members[name]
        is_override = _is_method(ours) and _is_method(theirs) and _takes_the_same(ours, theirs)
        if not (is_override or (isinstance(ours, property) and isinstance(theirs, property))):
            yield f"`{name}` hides what the base class has under that name; call yours otherwise."
    for name in sorted(taken - _SETTABLE):
        if any(_assigns(value, name) for value in members.values()):
            yield f"`self.{name} = …` clashes with the base class's `{name}`; call yours otherwise."
    if members.get("needs") and not needs_of(kind):
        yield '`needs` is ignored. To stand on another analysis, write `needs = ("harmony",)`.'


def _class_variables(base: type) -> set[str]:
    """What a plugin is meant to give a value of its own, such as `needs`."""
    hints = (pair for each in base.__mro__ for pair in inspect.get_annotations(each).items())
    return {name for name, hint in hints if str(hint).startswith("ClassVar")}


def _is_method(value: object) -> bool:
    return inspect.isfunction(getattr(value, "__func__", value))


def _takes_the_same(ours: Any, theirs: Any) -> bool:
    code = getattr(ours, "__func__", ours).__code__
    count = code.co_argcount + isinstance(ours, staticmethod) - isinstance(theirs, staticmethod)
    try:
        inspect.signature(getattr(theirs, "__func__", theirs)).bind(*range(count))
    except TypeError:
        return False
    return True


def _assigns(method: object, name: str) -> bool:
    return any(
        (step.opname, step.argval, *before.argrepr.split()[-1:]) == ("STORE_ATTR", name, "self")
        for code in _codes(method)
        if name in code.co_names
        for before, step in pairwise(dis.get_instructions(code))
    )


def _colours(members: dict[str, Any], codes: list[CodeType]) -> Iterator[str]:
    for value in (*members.values(), *(each for code in codes for each in code.co_consts)):
        is_meant = isinstance(value, str) and _LOOKS_LIKE_A_COLOUR.fullmatch(value)
        if is_meant and not colors.is_valid(value):
            yield f"{value!r} is not a colour; write #rrggbb or #rrggbbaa."


def _codes(value: object) -> Iterator[CodeType]:
    function = getattr(value, "fget", None) or getattr(value, "__func__", value)
    code = value if isinstance(value, CodeType) else getattr(function, "__code__", None)
    if isinstance(code, CodeType):
        yield code
        for constant in code.co_consts:
            yield from _codes(constant)
