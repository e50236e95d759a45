"""What is to be written into a score, whichever its format."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import readings, same_notes
from cesura.formats.labels.common.whole_labels import whole_label
from cesura.formats.labels.layer import SEGMENT_ID, Layer, LayerRow, Link
from cesura.music import Note, Score
from cesura.tonal import ChordLabel, HarmonyLabel, Key

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


@dataclass(frozen=True)
class Span:
    """`level` is the lowest that no overlapping span has, from 1."""

    start: Fraction
    end: Fraction
    label: str
    comment: str
    color: str
    level: int
    note_ids: tuple[str, ...]
    segment_id: str


@dataclass
class Markings:
    """Each of the `numerals` has its time, its label, its key and the number of its harmony.

    The label has a key of its own only where that changes. `numerals_as_text` matters to MusicXML.
    `related_chords` are the segments of harmonies at which `relations` start or end.
    """

    symbols: list[tuple[Fraction, ChordLabel]] = field(default_factory=list)
    numerals: list[tuple[Fraction, HarmonyLabel, Key, int]] = field(default_factory=list)
    spans: list[Span] = field(default_factory=list)
    related_chords: list[Span] = field(default_factory=list)
    relations: list[Link] = field(default_factory=list)
    numerals_as_text: bool = True

    @property
    def note_colors(self) -> dict[str, str]:
        return {id: span.color for span in self.spans if span.color for id in span.note_ids}


def markings_of(layers: Sequence[Layer], score: Score, present: Sequence[Mark]) -> Markings:
    """Chords that are `present` in the score already are not written a second time."""
    markings = Markings()
    symbols = [mark for mark in present if not mark.roman]
    written = {(mark.start, mark.key, mark.roman) for mark in present}
    chords_at: dict[Fraction, list[ChordLabel]] = {}
    for mark in symbols:
        chords_at.setdefault(mark.start, []).extend(filter(None, [mark.chord]))
    for number, layer in enumerate((layer for layer in layers if layer.is_harmony), 1):
        named, pedal = None, ""
        for row, chord, key, figure in readings(layer, score):
            time = row["start"]
            has_symbol = number == 1 and chord.quality != "X"
            if has_symbol and not any(same_notes(chord, c) for c in chords_at.get(time, ())):
                markings.symbols.append((time, chord))
            label = whole_label(row, key, figure)
            if (chord.root is not None or label.text) and (time, key, figure) not in written:
                shown = replace(
                    label,
                    key=key if key != named or label.pivot else None,
                    pedal="" if label.pedal == pedal else label.pedal,
                    text=_NOT_XML.sub("", label.text),
                    function=_NOT_XML.sub("", label.function),
                )
                markings.numerals.append((time, shown, key, number))
                named = key
            pedal = "" if label.pedal_end else label.pedal
    markings.spans = list(_spans([layer for layer in layers if not layer.is_harmony], score))
    harmonies = (layer for layer in layers if layer.is_harmony)
    related = [replace(h, rows=[row for row in h.rows if SEGMENT_ID in row]) for h in harmonies]
    markings.related_chords = list(_spans(related, score))
    markings.relations = [
        replace(link, label=_NOT_XML.sub("", link.label))
        for layer in layers
        for link in layer.relations
    ]
    return markings


def _spans(layers: Sequence[Layer], score: Score) -> Iterator[Span]:
    rows = [each for layer in layers for each in layer.colored_rows()]
    busy_until: list[Fraction] = []
    for row, color in sorted(rows, key=lambda each: (each[0]["start"], -each[0]["end"])):
        start, end = (min(max(row[edge], score.start), score.end) for edge in ("start", "end"))
        # A bracket that stops where the next starts must not share its number.
        level = next((i for i, time in enumerate(busy_until) if time < start), len(busy_until))
        busy_until[level : level + 1] = [end]
        ids = tuple(id for note in _members(row, score) for id in (note.id, *note.tied_ids))
        texts = (_NOT_XML.sub("", str(row.get(name) or "")) for name in ("label", "comment"))
        color = color[:7].upper() if re.match(r"#[0-9a-fA-F]{6}", color) else ""
        yield Span(
            start, end, next(texts), next(texts), color, level + 1, ids, row.get(SEGMENT_ID, "")
        )


def _members(row: LayerRow, score: Score) -> Sequence[Note]:
    if row.get("query") and not row.get("notes"):
        from cesura.query import Query  # Slow to load, and seldom needed.

        return tuple(Query(str(row["query"])).select(score))
    return [score.note(id) for id in str(row.get("notes") or "").split() if score.has_note(id)]
