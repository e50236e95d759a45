"""Keys by Krumhansl and Schmuckler's correlation, and key areas by Temperley's change penalty."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from math import sqrt
from statistics import fmean
from typing import Any

from cesura import (
    AbstractAnalysis,
    Canvas,
    MarkerSegment,
    MenuItem,
    Music,
    Note,
    Segment,
    colors,
    key_text,
    parameter,
)
from cesura.music import KEY_PROFILES, KeyMatch, cheapest_path, pitch_class_durations, rank_keys
from cesura.tonal import Key

__all__ = ["KeyAnalysis", "KeyEstimate"]

_KEYS_KEPT, _KEYS_DRAWN = 6, 3


@dataclass(frozen=True)
class KeyEstimate:
    """A segment's `key`, which is the best or the user's, and the best few with correlations."""

    key: Key | None
    ranked: tuple[tuple[Key, float], ...] = ()


class KeyAnalysis(AbstractAnalysis):
    """The key of each segment, with ranked alternatives. It can find the key areas itself."""

    name = "key"
    role = name
    display_title = "Keys"
    segment_class = MarkerSegment

    @dataclass(frozen=True)
    class Parameters:
        profile: str = parameter(
            "bellman-budge",
            choices=tuple(KEY_PROFILES),
            help="Whose table of how often each degree occurs in a key.",
        )
        change_penalty: float = parameter(
            0.6, minimum=0, maximum=5, widget="slider", help="Higher gives fewer, longer areas."
        )
        damped: bool = parameter(
            True, help="Take square roots of the durations, so that a pedal does not decide alone."
        )
        alternatives: bool = parameter(True, help="Draw the next best keys too.")

    def compute_segments(self, music: Music) -> list[Segment]:
        windows = music.windows()
        heard = (pitch_class_durations(music.notes_between(*span), *span) for span in windows)
        fits = [{match[:2]: match.correlation for match in self._rank(each)} for each in heard]
        path = cheapest_path(
            [[-fit[key] for key in fits[0]] for fit in fits], self.parameters.change_penalty
        )
        changes = (i for i, key in enumerate(path) if not i or key != path[i - 1])
        return [MarkerSegment(windows[index][0]) for index in changes]

    def analyse_one_segment(self, segment: Segment, music: Music) -> KeyEstimate:
        notes = segment.notes(music)
        end = segment.end if segment.end > segment.start else music.end
        durations = pitch_class_durations(notes, segment.start, end)
        ranked = []
        if any(durations):
            # The notes of a scale lie two fifths above its signature, on average.
            signature = fmean(note.pitch.fifths for note in notes) - 2
            for match in self._rank(durations)[:_KEYS_KEPT]:
                key = Key.from_signature(match.fifths(signature), match.mode == "minor")
                ranked.append((key, round(match.correlation, 3)))
        chosen = segment.data.key if segment.corrected and segment.data else None
        return KeyEstimate(chosen or (ranked[0][0] if ranked else None), tuple(ranked))

    def choose(self, segment: Segment, key: Key | str) -> None:
        """Overrule the best key. The choice outlasts new parameters and moved boundaries."""
        estimate = self.analyse_one_segment(segment, self.music)
        chosen = Key.parse(key) if isinstance(key, str) else key
        with self.edit("Choose key"):
            self.update(segment, data=replace(estimate, key=chosen), corrected=True)
            self.set_segments(self.segments)  # they are the user's now, and are not cut again

    def segment_menu_items(self, segment: Segment) -> list[MenuItem]:
        estimate = segment.data or KeyEstimate(None)

        def item(key: Key, note: str = "") -> MenuItem:
            action = partial(self.choose, segment, key)
            return MenuItem(_name(key) + note, action, checked=key == estimate.key)

        others = [
            item(Key.from_signature(n, minor)) for minor in (False, True) for n in range(-7, 8)
        ]
        ranked = [item(key, f"  ({correlation:.2f})") for key, correlation in estimate.ranked]
        return [*ranked, MenuItem("Another key", children=others)]

    def color_of(self, segment: Segment) -> str:
        """A colour for the key, unlike those of its relative and its neighbours by fifths."""
        key = segment.data and segment.data.key
        if segment.color or not key:
            return super().color_of(segment)
        return colors.palette_color(key.signature + 3 * key.minor)

    def draw_segment(self, segment: Segment, canvas: Canvas) -> None:
        if segment.end == segment.start or not segment.data:
            super().draw_segment(segment, canvas)
            return
        if canvas.is_first:
            canvas.mark_staves(segment.start)
        name = _name(segment.data.key) if segment.data.key else ""
        canvas.span(" · ".join(filter(None, [segment.label, name])), shape="bands")

    def draw_segment_data(self, segment: Segment, canvas: Canvas) -> None:
        if not (canvas.is_first and self.parameters.alternatives):
            return
        for key, correlation in segment.data.ranked[:_KEYS_DRAWN]:
            box = canvas.place(74, 10.5)
            ink = colors.INK if key == segment.data.key else colors.MUTED
            canvas.text(key_text(key), box.x, box.y, size=9, color=ink)
            length = 36 * max(correlation, 0.02)
            canvas.rectangle(box.x + 16, box.y + 3, length, 5, color=None, fill=canvas.color)
            canvas.text(f"{correlation:.2f}", box.x + 19 + length, box.y, size=9, color=ink)

    def label_of(self, segment: Segment) -> str:
        return segment.label or str((segment.data and segment.data.key) or "")

    def describe_note(self, note: Note) -> str:
        for segment in self.segments_between(note.onset, note.end):
            if key := segment.data and segment.data.key:
                return f"degree {(note.pitch.fifths - key.tonic) * 4 % 7 + 1} of {_name(key)}"
        return ""

    def row(self, segment: Segment) -> dict[str, Any]:
        estimate = segment.data or KeyEstimate(None)
        others = (f"{key}:{value:.2f}" for key, value in estimate.ranked if key != estimate.key)
        return super().row(segment) | {
            "key": str(estimate.key or ""),
            "correlation": dict(estimate.ranked).get(estimate.key, ""),
            "alternatives": " ".join(others),
        }

    def segment_from_row(self, row: Mapping[str, Any], music: Music) -> Segment:
        segment = super().segment_from_row(row, music)
        if not row.get("key"):
            return segment
        label = "" if segment.label == row["key"] else segment.label
        estimate = replace(self.analyse_one_segment(segment, music), key=Key.parse(row["key"]))
        corrected = not estimate.ranked or estimate.key != estimate.ranked[0][0]
        return replace(segment, label=label, data=estimate, corrected=corrected)

    def _rank(self, durations: list[float]) -> list[KeyMatch]:
        weights = list(map(sqrt, durations)) if self.parameters.damped else durations
        return rank_keys(weights, self.parameters.profile)


def _name(key: Key) -> str:
    return f"{key_text(Key(key.tonic))} {key.mode}"
