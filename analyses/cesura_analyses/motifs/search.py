"""Finding a motif's occurrences.

In rhythm, a motif is a set of points in time and pitch, and is slid over the score's points.
With the rhythm free, it is a series of chords that is looked for along each voice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby, pairwise, product
from typing import NamedTuple

from cesura import CesuraError, Music, Note, report_progress
from cesura_analyses.motifs.freedom import TIME_SCALES, Freedom
from cesura_analyses.motifs.near import near_matches
from cesura_analyses.motifs.texture import (
    HEIGHT_OF,
    HEIGHTS,
    Height,
    Texture,
    Voice,
    placings,
    texture_of,
    transposition_at,
    voice_of,
)

_HEIGHTS_COMPARED: dict[str, tuple[Height, ...]] = {
    "fixed": ("midi",),
    "chromatic": ("midi",),
    "diatonic": ("midi", "diatonic"),
    "free": ("none",),
}


class _Form(NamedTuple):
    """One way to transform the motif. A `scale` of `None` leaves the rhythm free."""

    scale: Fraction | None
    backwards: bool
    inverted: bool
    height: Height


class _Point(NamedTuple):
    """A note of the motif. Its voice has `skips` other attacks in the `gap` before the next."""

    tick: int
    height: int
    gap: int
    skips: int


@dataclass(frozen=True)
class Match:
    """An occurrence. The `suffix` of its label says how it is derived: `+7`, `*2`, ` inv`."""

    notes: tuple[Note, ...]
    suffix: str
    differences: int = 0


def occurrences(motif: Sequence[Note], music: Music, freedom: Freedom) -> list[Match]:
    """A motif's occurrences by time. One that matches in several ways is named by the plainest."""
    texture, motif = (
        texture_of(music),
        sorted((n for n in motif if n.duration), key=_time_and_pitch),
    )
    freedom = _freedom_for(freedom, motif)
    scales = {"fixed": TIME_SCALES[:1], "scaled": TIME_SCALES, "free": (None,)}[freedom.rhythm]
    flips = (False, True)[: 1 + freedom.retrograde], (False, True)[: 1 + freedom.inversion]
    forms = [_Form(*each) for each in product(scales, *flips, _HEIGHTS_COMPARED[freedom.pitch])]
    found: dict[frozenset[str], Match] = {}
    for done, form in enumerate(forms):
        report_progress(done, len(forms))
        search = _along_voices if form.scale is None else _in_rhythm
        pattern = _points(motif, form, texture)
        for notes, shift, differences in search(pattern, form, texture, freedom):
            ids = frozenset(note.id for note in notes)
            is_better = ids not in found or differences < found[ids].differences
            if is_better and not (shift and freedom.pitch == "fixed"):
                found[ids] = Match(
                    tuple(notes), _label_suffix(form, shift, differences), differences
                )
    is_exact = not (
        freedom.changed or freedom.inserted or "free" in (freedom.pitch, freedom.rhythm)
    )
    near = _near_matches(motif, texture, freedom) if freedom.near and is_exact else []
    kept = _without_echoes([*found.values(), *near])
    return sorted(kept, key=lambda match: _time_and_pitch(match.notes[0]))


def _near_matches(motif: list[Note], texture: Texture, freedom: Freedom) -> Iterator[Match]:
    height = _HEIGHTS_COMPARED[freedom.pitch][-1]
    for inverted in (False, True)[: 1 + freedom.inversion]:
        form = _Form(Fraction(1), False, inverted, height)
        found = near_matches(motif, texture, freedom.within, height, inverted=inverted)
        for notes, shift, differences in found:
            if not (shift and freedom.pitch == "fixed"):
                text = _label_suffix(form, shift, differences).replace(" tonal", "")
                yield Match(tuple(notes), text, differences)


def _time_and_pitch(note: Note) -> tuple[float, int]:
    return float(note.onset), note.pitch.midi


def _freedom_for(freedom: Freedom, motif: list[Note]) -> Freedom:
    """The freedom as far as it makes sense for this motif. Raises if none is left."""
    attacks = len({note.onset for note in motif})
    if len(motif) < 2 or (attacks < 2 and freedom.pitch == "free"):
        raise CesuraError("A motif needs at least two notes.")
    if freedom.pitch == freedom.rhythm == "free":
        raise CesuraError("With both pitch and rhythm free, everything would match.")
    if freedom.pitch == "free":
        return replace(freedom, within="voice", inversion=False, changed=0)
    if freedom.rhythm == "free" and len(set(map(voice_of, motif))) > 1 and attacks < len(motif):
        raise CesuraError("The rhythm can be free only in a motif that is one line.")
    # The motif must be an occurrence of itself, and two notes at least must hold it in place.
    within = freedom.within
    if len({note.part for note in motif}) > 1:
        within = "score"
    elif within == "voice" and len(set(map(voice_of, motif))) > 1:
        within = "part"
    return replace(freedom, within=within, changed=min(freedom.changed, len(motif) - 2))


def _points(motif: list[Note], form: _Form, texture: Texture) -> list[_Point]:
    height, scale = HEIGHT_OF[form.height], form.scale or 1
    plain = sorted({texture.tick[note.id] for note in motif})
    to_next = {tick: later - tick for tick, later in pairwise(plain)}
    placed = {}
    for note in motif:
        tick = -texture.ticks(note.end) if form.backwards else texture.tick[note.id]
        step = (height(note) - height(motif[0])) * (-1 if form.inverted else 1)
        skips = texture.attacks_after(note, to_next.get(texture.tick[note.id], 0))
        placed[int(tick * scale), height(motif[0]) + step] = skips
    ticks = sorted({tick for tick, _ in placed})
    gaps = {tick: later - tick for tick, later in pairwise(ticks)}
    return [_Point(t - ticks[0], h, gaps.get(t, 0), placed[t, h]) for t, h in sorted(placed)]


_Found = Iterator[tuple[list[Note], int, int]]


def _in_rhythm(pattern: list[_Point], form: _Form, texture: Texture, freedom: Freedom) -> _Found:
    """Slide the pattern over the score: the notes, shift and differences of each match."""
    points = texture.points(freedom.within, form.height)
    steps = [point.tick * HEIGHTS + point.height for point in pattern]
    for origin, changed in placings(steps, points, freedom.changed).items():
        candidates = [points.get(origin + step, []) for step in steps]
        if chosen := _choose(pattern, candidates, texture, freedom.inserted):
            shift = transposition_at(origin)
            yield chosen[0], shift, changed + chosen[1]


def _choose(
    pattern: list[_Point], candidates: list[list[Note]], texture: Texture, most_inserted: int
) -> tuple[list[Note], int] | None:
    """One note for each point, and how many intrude. A changed one is taken from the voice."""
    point, last = next((p, notes[0]) for p, notes in zip(pattern, candidates, strict=True) if notes)
    start = texture.tick[last.id] - point.tick
    chosen: list[Note] = []
    intruders: dict[tuple[Voice, int], int] = {}
    for point, notes in zip(pattern, candidates, strict=True):
        voice = voice_of(last)
        if not notes:
            taken = {note.id for each in (*candidates, chosen) for note in each}
            there = texture.attacks[voice].get(start + point.tick, [])
            if not (notes := [note for note in reversed(there) if note.id not in taken]):
                return None
        extra, _, best = min(
            (
                max(texture.attacks_after(note, point.gap) - point.skips, 0),
                voice_of(note) != voice,
                i,
            )
            for i, note in enumerate(notes)
        )
        chosen.append(last := notes[best])
        if extra:
            intruders[voice_of(last), point.tick] = extra
            if sum(intruders.values()) > most_inserted:
                return None
    return chosen, sum(intruders.values())


def _along_voices(pattern: list[_Point], form: _Form, texture: Texture, freedom: Freedom) -> _Found:
    """Look for the pattern's chords along each voice, whatever their rhythm."""
    height = HEIGHT_OF[form.height]
    wanted = [[p.height for p in chord] for _, chord in groupby(pattern, lambda point: point.tick)]
    spare = freedom.inserted + sum(point.skips for point in pattern)
    for chords in texture.attacks.values():
        line = [{height(note): note for note in chord} for chord in chords.values()]
        for first in range(len(line) - len(wanted) + 1):
            for shift in {each - wanted[0][-1] for each in line[first]}:
                if found := _follow(wanted, line, first, shift, freedom.changed, spare):
                    notes, changed, skipped = found
                    yield notes, shift, changed + max(skipped - spare + freedom.inserted, 0)


def _follow(
    wanted: list[list[int]],
    line: list[dict[int, Note]],
    first: int,
    shift: int,
    changes: int,
    skips: int,
) -> tuple[list[Note], int, int] | None:
    """The closest reading of the line from `first` on: its notes, the changes and the skips."""
    readings: dict[tuple[int, int], list[Note]] = {(0, 0): []}
    for index, heights in enumerate(wanted):
        further = {}
        for (changed, skipped), notes in readings.items():
            for skip in range(skipped, (skips if index else 0) + 1):
                if first + index + skip >= len(line):
                    break
                chord = line[first + index + skip]
                there = [chord[h + shift] for h in heights if h + shift in chord]
                if (now := changed + len(heights) - len(there)) <= changes:
                    others = (
                        [note for note in chord.values() if note not in there]
                        if now > changed
                        else []
                    )
                    further[now, skip] = notes + there + others[: now - changed]
        if not (readings := further):
            return None
    best = min(readings, key=sum)
    return readings[best], *best


def _label_suffix(form: _Form, shift: int, differences: int) -> str:
    text = f"{shift:+}{'d' * (form.height == 'diatonic')}" if shift else ""
    if form.scale not in (None, 1):
        text += f"/{form.scale.denominator}" if form.scale.numerator == 1 else f"*{form.scale}"
    words = {
        "tonal": form.height == "diatonic" and not shift,
        "rhythm": form.height == "none",
        "pitches": form.scale is None,
        "inv": form.inverted,
        "retro": form.backwards,
        f"~{differences}": differences,
    }
    return text + "".join(f" {word}" for word, applies in words.items() if applies)


def _without_echoes(matches: list[Match]) -> list[Match]:
    """The matches but for inexact ones that lie mostly on a closer one."""
    kept, covered = [], set[str]()
    for match in sorted(matches, key=lambda match: match.differences):
        ids = {note.id for note in match.notes}
        if not match.differences or 2 * len(ids & covered) < len(ids):
            kept.append(match)
            covered |= ids
    return kept
