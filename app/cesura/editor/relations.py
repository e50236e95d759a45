"""The relations of a whole document, as menus and panels see them."""

from collections.abc import Iterable

from cesura import AbstractAnalysis, Document, Relation, Segment, Selection
from cesura.framework.relations import STYLES, relations_of

STYLE_NAMES = {style.replace("-", " ").capitalize(): style for style in STYLES}


def all_relations(document: Document) -> list[Relation]:
    """In the order of the music."""
    found = (relation for each in document.analyses for relation in relations_of(each))
    return sorted(found, key=lambda relation: (relation.source.start, relation.target.start))


def selected_relations(document: Document) -> list[Relation]:
    """None while segments are selected, since the same keys edit and delete those."""
    ids = document.selection.relation_ids
    if not ids or document.selection.segment_ids:
        return []
    return [relation for relation in all_relations(document) if relation.id in ids]


def select_relations(document: Document, relations: Iterable[Relation]) -> None:
    ids = frozenset(relation.id for relation in relations)
    document.select(Selection(relation_ids=ids), reveal=True)


def describe_end(analysis: AbstractAnalysis, segment: Segment) -> str:
    """Such as `“V7” in Harmony, bar 3, beat 1`."""
    label = f"“{text}”" if (text := analysis.label_of(segment)) else "a segment"
    return f"{label} in {analysis.title}, {analysis.music.describe(segment.start)}"
