"""From a score, whose notes may lie anywhere, to bars of written voices."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from statistics import fmean

from cesura.errors import CesuraError
from cesura.formats.scores.common.write.accidentals import mark_accidentals
from cesura.formats.scores.common.write.beaming import beam_layer
from cesura.formats.scores.common.write.layers import write_layer
from cesura.formats.scores.common.write.noteheads import Heads
from cesura.formats.scores.common.write.voices import Strand, make_strands
from cesura.formats.scores.common.write.written import Bar, Layer
from cesura.music import Clef, KeySignature, Measure, Note, Rest, Score, best_clef, make_measures


class Layout:
    """`bars[part][index]` is what a part plays in `measures[index]`."""

    def __init__(self, score: Score) -> None:
        self.score = score
        self.measures = _enough_measures(score)
        self._barlines = [float(measure.onset) for measure in self.measures]
        self.heads = Heads(score)
        self.heads.reserve([f"m{measure.index}" for measure in self.measures])
        events: list[list[Note | Rest]] = [[] for _ in score.parts]
        for event in score.events:
            if not 0 <= event.part < len(events) or event.staff < 1 or event.duration < 0:
                raise CesuraError(
                    f"{event.id} cannot be written: check its part, staff and length."
                )
            events[event.part].append(event)
        self.staves = [
            max([part.staves, *(event.staff for event in own)])
            for part, own in zip(score.parts, events, strict=True)
        ]
        self.bars = [list(self._write_part(part, own)) for part, own in enumerate(events)]
        self.heads.join_written_ties()
        for bars in self.bars:
            mark_accidentals(bars)

    def index_at(self, time: Fraction) -> int:
        return max(bisect_right(self._barlines, float(time)) - 1, 0)

    def index_ending(self, time: Fraction) -> int:
        """The bar in which something that ends at `time` does so."""
        return max(bisect_left(self._barlines, float(time)) - 1, 0)

    def _write_part(self, part: int, events: list[Note | Rest]) -> Iterator[Bar]:
        staves = range(1, self.staves[part] + 1)
        strands = make_strands(events, self.heads.tied_from)
        for staff in staves:
            if all(strand.staff != staff for strand in strands):
                strands.append(Strand(max((s.voice for s in strands), default=0) + 1, staff))
        contents = {strand: self._by_bar(strand) for strand in strands}
        clefs, key_changes = self._clefs(part, events), self._key_changes(part)
        for index, measure in enumerate(self.measures):
            layers: list[Layer] = []
            for staff in staves:
                own = [strand for strand in strands if strand.staff == staff]
                present = [strand for strand in own if index in contents[strand]] or own[:1]
                layers += [
                    write_layer(strand, measure, contents[strand].get(index, []), self.heads)
                    for strand in present
                ]
            for layer in layers:
                beam_layer(layer, measure)
            for staff in staves:
                _share_staff(layers, staff, measure)
            keys = [self.score.key_signature_at(measure.onset, part, staff) for staff in staves]
            yield Bar(measure, layers, keys, clefs.get(index, []), key_changes.get(index, []))

    def _by_bar(self, strand: Strand) -> dict[int, list[Note | Rest]]:
        bars: dict[int, list[Note | Rest]] = {}
        events: list[Note | Rest] = [*strand.notes, *(r for r in strand.rests if r.duration)]
        for event in events:
            first = self.index_at(event.onset)
            for index in range(first, max(first, self.index_ending(event.end)) + 1):
                bars.setdefault(index, []).append(event)
        return bars

    def _key_changes(self, part: int) -> dict[int, list[KeySignature]]:
        """Those that stand between the barlines of each bar."""
        signs = (sign for sign in self.score.signs if isinstance(sign, KeySignature))
        onsets = sorted({sign.onset for sign in signs})
        changes: dict[int, list[KeySignature]] = {}
        for staff in range(1, self.staves[part] + 1):
            fifths = 0
            for onset in onsets:
                key, index = self.score.key_signature_at(onset, part, staff), self.index_at(onset)
                bar = self.measures[index]
                if key.fifths != fifths and bar.onset < onset < bar.end:
                    changes.setdefault(index, []).append(replace(key, staff=staff))
                fifths = key.fifths
        return changes

    def _clefs(self, part: int, events: list[Note | Rest]) -> dict[int, list[Clef]]:
        """The changes of clef in each bar, beginning with one for every staff."""
        start, end = self.measures[0].onset, self.measures[-1].end
        given = [sign for sign in self.score.signs if isinstance(sign, Clef) and sign.part == part]
        changes: dict[int, list[Clef]] = {}
        for staff in range(1, self.staves[part] + 1):
            pitches = [e.pitch for e in events if isinstance(e, Note) and e.staff == staff]
            usual = Clef("G", 2) if staff == 1 else Clef("F", 4)
            timeline = {start: best_clef(pitches) if self.staves[part] == 1 else usual}
            for clef in sorted(given, key=lambda clef: clef.onset):
                if clef.staff == staff and clef.onset < end:
                    timeline[max(clef.onset, start)] = clef
            current = None
            for onset, clef in timeline.items():
                look = Clef(clef.sign, clef.line, clef.octave_change)
                look = Clef("G", 2, -1) if clef.sign == "TAB" else look
                if look != current:
                    placed = replace(look, onset=onset, part=part, staff=staff)
                    changes.setdefault(self.index_at(onset), []).append(placed)
                current = look
        return changes


def _enough_measures(score: Score) -> list[Measure]:
    """The score's bars, and more like the last if notes begin or go on after it."""
    measures = [measure for measure in score.measures if measure.duration > 0]
    end = max((event.end for event in score.events), default=0)
    if not measures:
        return list(make_measures("4/4", end))
    while (last := measures[-1]).end < end:
        signature = last.time_signature
        length = signature.bar_duration
        measures.append(Measure(last.index + 1, last.number + 1, last.end, length, signature))
    return measures


def _share_staff(layers: list[Layer], staff: int, measure: Measure) -> None:
    """Turn the stems of a staff's voices apart, and hide the rests that would only clutter it."""
    own = [layer for layer in layers if layer.staff == staff]
    visited = any(
        item.heads and item.staff == staff
        for layer in layers
        if layer.staff != staff
        for item in layer.items
    )
    beat = measure.time_signature.beat[0].duration
    for layer in own if visited else own[1:]:
        for item in layer.items:
            filler = not (item.heads or item.id or item.tuplets)
            item.hidden = filler and item.duration >= min(beat, measure.duration)
    heights = {
        layer: fmean(pitches)
        for layer in own
        if (pitches := [h.note.pitch.diatonic for item in layer.items for h in item.heads])
    }
    if len(heights) > 1:
        for rank, layer in enumerate(sorted(heights, key=lambda layer: -heights[layer])):
            if all(head.note.staff == staff for item in layer.items for head in item.heads):
                for item in layer.items:
                    item.stem = "up" if 2 * rank < len(heights) - 1 else "down"
