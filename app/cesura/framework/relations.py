"""Relations between two segments, of one analysis or of two.

The application uses these functions and not the methods of the same names, which a plugin
written before there were relations may use for something else.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from cesura.errors import CesuraError
from cesura.framework import colors
from cesura.framework.canvas import CONNECTOR_STYLES
from cesura.framework.editing import change
from cesura.framework.host import Attached, stored_state
from cesura.framework.segment import Segment, next_id
from cesura.framework.state import Link

STYLES: tuple[str, ...] = CONNECTOR_STYLES


@dataclass(frozen=True)
class Relation:
    """An arrow from `source` to `target`. It goes when either of them does.

    `style` is `arrow`, `dashed-arrow`, `line`, `slur` or `dashed-slur`. `analysis` is the one that
    lists it, and `source_analysis` and `target_analysis` hold its ends. The `id` stays the same
    through edits and saving.
    """

    source: Segment
    target: Segment
    label: str = ""
    style: str = "arrow"
    color: str = ""
    id: int = field(default=0, compare=False, repr=False)
    analysis: Any = field(default=None, compare=False, repr=False)
    source_analysis: Any = field(default=None, compare=False, repr=False)
    target_analysis: Any = field(default=None, compare=False, repr=False)


class RelationList:
    """`analysis.relations`. Unlike a property, it lets a plugin assign to that name."""

    def __get__(self, analysis: Attached | None, kind: type) -> list[Relation]:
        return relations_of(analysis) if analysis else []


def relations_of(analysis: Attached) -> list[Relation]:
    """In the order in which they were made, with the latest versions of their segments."""
    document = analysis.document
    for owner in {end[0] for link in analysis.state.links for end in (link.source, link.target)}:
        if (
            owner in document.snapshot
            and stored_state(owner).postponed
            and not document.interactive
        ):
            document.catch_up(owner)
    return [*filter(None, (_resolved(analysis, link) for link in analysis.state.links))]


def relate(
    analysis: Attached,
    source: Segment,
    target: Segment,
    label: str = "",
    *,
    style: str = "arrow",
    color: str = "",
) -> Relation:
    ends = [(_owner(analysis, segment), segment.id) for segment in (source, target)]
    if ends[0] == ends[1]:
        raise CesuraError("A relation joins two different segments.")
    link = _checked(Link(next_id(), ends[0], ends[1], str(label), style, color))
    change(analysis, "Relate", links=(*analysis.state.links, link))
    relation = _resolved(analysis, link)
    assert relation
    return relation


def update_relation(relation: Relation, *, reverse: bool = False, **changes: str) -> Relation:
    """Set `label`, `style` or `color`, or let it point the other way."""
    if unknown := changes.keys() - {"label", "style", "color"}:
        raise CesuraError(f"A relation has a label, a style and a color, but no {min(unknown)}.")
    analysis, old = relation.analysis, _link_of(relation)
    ends = {"source": old.target, "target": old.source} if reverse else {}
    new = _checked(old._replace(**ends, **changes))  # type: ignore[arg-type]
    if new != old:
        links = tuple(new if link is old else link for link in analysis.state.links)
        change(analysis, "Reverse relation" if reverse else "Edit relation", links=links)
    return _resolved(analysis, new) or replace(relation, **changes)  # type: ignore[arg-type]


def unrelate(*relations: Relation) -> None:
    if not relations:
        return
    with relations[0].analysis.document.edit("Delete relation"):
        for relation in relations:
            analysis, gone = relation.analysis, _link_of(relation)
            change(analysis, links=tuple(link for link in analysis.state.links if link is not gone))


def drop_loose_ends(analysis: Attached) -> int:
    """Forget the relations that have lost a segment. Returns how many there were."""
    state = stored_state(analysis)
    owners = {end[0] for link in state.links for end in (link.source, link.target)}
    ids = {each: own.index_of for each, own in analysis.document.snapshot.items() if each in owners}
    whole = tuple(
        link
        for link in state.links
        if all(id in ids.get(owner, ()) for owner, id in (link.source, link.target))
    )
    if len(whole) < len(state.links):
        analysis.document.store(analysis, state.altered(links=whole))
    return len(state.links) - len(whole)


def _resolved(analysis: Attached, link: Link) -> Relation | None:
    segments = []
    for owner, id in (link.source, link.target):
        state = analysis.document.snapshot.get(owner)
        if state is None or id not in state.index_of:
            return None
        segments.append(state.segments[state.index_of[id]])
    owners = analysis, link.source[0], link.target[0]
    return Relation(segments[0], segments[1], link.label, link.style, link.color, link.id, *owners)


def _owner(analysis: Attached, segment: Segment) -> Any:
    """A segment that was added to a second analysis has the same id in both."""
    if not isinstance(segment, Segment):
        raise TypeError(f"expected a segment, not {segment!r}")
    holders = [
        each
        for each in (analysis, *analysis.document.analyses)
        if segment.id in each.state.index_of
    ]
    if not holders:
        raise CesuraError("That segment is in no analysis of this document.")
    exact = (each for each in holders if each.segments[each.state.index_of[segment.id]] is segment)
    return next(exact, holders[0])


def _link_of(relation: Relation) -> Link:
    links: tuple[Link, ...] = relation.analysis.state.links
    for link in links:
        if link.id == relation.id:
            return link
    raise CesuraError("That relation is no longer in the analysis.")


def _checked(link: Link) -> Link:
    if link.style not in STYLES:
        raise CesuraError(f"A relation's style is one of {', '.join(STYLES)}, not {link.style!r}.")
    if link.color and not colors.is_valid(link.color):
        raise CesuraError(f"{link.color!r} is not a colour; write it like #0072b2.")
    return link
