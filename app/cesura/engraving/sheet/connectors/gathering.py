"""Finding every connector of a piece, since one shows on systems that its maker is not on."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from weakref import WeakKeyDictionary

from cesura.engraving.sheet.connectors.connector import LABEL_SIZE, Connector, end_at
from cesura.engraving.sheet.lane_canvas import ConnectorCanvas
from cesura.engraving.sheet.lettering import Lettering, with_carets
from cesura.framework import AbstractAnalysis, Segment
from cesura.framework.colors import INK
from cesura.framework.relations import relations_of

_MENTIONS_CONNECT: WeakKeyDictionary[type, bool] = WeakKeyDictionary()


def connectors_of(
    analysis: AbstractAnalysis, *, printing: bool, plain: bool = False
) -> list[Connector]:
    """Its relations and, unless `plain`, what its hooks connect."""
    return _from_relations(analysis) + ([] if plain else _from_hooks(analysis, printing))


def _from_relations(analysis: AbstractAnalysis) -> list[Connector]:
    return [
        Connector(
            analysis,
            end_at(relation.source, relation.source_analysis),
            end_at(relation.target, relation.target_analysis),
            Lettering.of(with_carets(relation.label), LABEL_SIZE, False, True),
            relation.style,
            relation.color or INK,
            relation=relation,
        )
        for relation in relations_of(analysis)
    ]


def _from_hooks(analysis: AbstractAnalysis, printing: bool) -> list[Connector]:
    """Runs each drawing hook once more, if the plugin's code has a use for `connect`."""
    kinds = {type(analysis), *analysis.offered_kinds(), *map(type, analysis.segments[:1])}
    if not any(map(_mentions_connect, kinds)):
        return []
    found: dict[object, Connector] = {}
    for segment in (None, *analysis.segments):
        # A slip is reported where the segment's lane is drawn.
        with suppress(Exception, SystemExit):
            for each in _drawn_for(analysis, segment, printing):
                found.setdefault((each.key, each.label, each.style), each)
    return list(found.values())


def note_use_of_connect(analysis: AbstractAnalysis) -> None:
    """For a plugin that is seen to connect by a way that its code did not show."""
    _MENTIONS_CONNECT[type(analysis)] = True


def _drawn_for(
    analysis: AbstractAnalysis, segment: Segment | None, printing: bool
) -> list[Connector]:
    canvas = ConnectorCanvas(analysis, segment, printing)
    if segment is None:
        analysis.draw_lane(canvas)
    else:
        canvas.color = analysis.color_of(segment)
        analysis.draw(segment, canvas)
    return canvas.connectors


def _mentions_connect(kind: type) -> bool:
    if kind not in _MENTIONS_CONNECT:
        _MENTIONS_CONNECT[kind] = "connect" in _names_used_by(kind)
    return _MENTIONS_CONNECT[kind]


def _names_used_by(kind: type) -> Iterator[str]:
    """The names in a class's methods, and in the functions and classes that those name."""
    waiting: list[object] = [kind]
    seen: set[object] = set()
    while waiting:
        thing = waiting.pop()
        thing = getattr(thing, "__func__", thing)
        if not isinstance(thing, type | FunctionType) or thing in seen:
            continue
        seen.add(thing)
        package = str(thing.__module__).partition(".")[0]
        if isinstance(thing, type):
            waiting += [*thing.__bases__, *vars(thing).values()]
        elif package != "cesura" and package not in sys.stdlib_module_names:
            names = list(_names_in(thing.__code__))
            yield from names
            waiting += _named(names, thing.__globals__)


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names_in(inner)


def _named(names: list[str], scope: dict[str, object]) -> Iterable[object]:
    things = [scope.get(name) for name in names]
    modules = [vars(thing) for thing in things if isinstance(thing, ModuleType)]
    return things + [module.get(name) for module in modules for name in names]
