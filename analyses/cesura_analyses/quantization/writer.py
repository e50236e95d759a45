"""The score of an analysis, as a whole and segment by segment."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

from cesura import CesuraError, Note, Segment, SupervisedAnalysis
from cesura_analyses.quantization.estimation import Slice
from cesura_analyses.quantization.lane import Picture
from cesura_analyses.quantization.notation import Style
from cesura_analyses.quantization.proposer import Proposer
from cesura_analyses.quantization.score_writing import Chain


class Writer:
    """Keeps what it has written for as long as that holds. It never changes a decision."""

    def __init__(self, analysis: SupervisedAnalysis, proposer: Proposer) -> None:
        self._analysis, self._proposer = analysis, proposer
        self._pictures = lru_cache(128)(Picture)
        self._chain: Chain | None = None

    @property
    def style(self) -> Style:
        parameters = self._analysis.parameters
        decisions = self._proposer.markers.decisions
        return Style(decisions, parameters.signs, parameters.pedal, parameters.noncommercial)

    def chain(self) -> Chain:
        self._analysis.catch_up()
        slices = [_slice(segment) for segment in self._analysis.segments if segment.data]
        chain, playing, style = self._chain, self._proposer.playing, self.style
        if not chain or (chain.playing, chain.slices, chain.style) != (playing, slices, style):
            chain = self._chain = Chain(playing, slices, style)
        return chain

    def picture(self, segment: Segment) -> Picture:
        index = self._analysis.index(segment)
        before = self._analysis.segments[index - 1] if index else None
        leads_in = before and before.data and before.data.onsets[-1:] == (before.data.length,)
        return self.picture_of(_slice(segment), _slice(before) if before and leads_in else None)

    def picture_of(self, piece: Slice, before: Slice | None = None) -> Picture:
        playing, style = self._proposer.playing, self.style
        ids = [*(before.reading.ids if before else ()), *piece.reading.ids]
        # With its own decisions alone, a picture is not made again when others change.
        own = replace(style, decisions=style.decisions.about(filter(playing.music.has_note, ids)))
        return self._pictures(playing, piece, before, own, self._key_at(piece.start))

    def segment_with(self, note: Note) -> Segment:
        self._analysis.catch_up()
        for segment in self._analysis.segments_between(note.onset - 1, note.onset + 1):
            if note.id in segment.data.ids:
                return segment
        raise CesuraError("That note is in no segment; run the analysis first.")

    def _key_at(self, time: float) -> int | None:
        music, keys = self._analysis.music, self.style.decisions.values("key")
        stated = sorted(
            (music.note(id).onset, key) for id, key in keys.items() if music.has_note(id)
        )
        earlier = [key for since, key in stated if since < time]
        return earlier[-1] if earlier else stated[0][1] if stated else None


def _slice(segment: Segment) -> Slice:
    return Slice(segment.start, segment.end, segment.data)
