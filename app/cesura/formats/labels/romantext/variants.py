"""Lines such as `m3var1`, which give another reading of a bar.

Where its chords start with those of the main reading, each is the alternative of one. A line with a
rhythm of its own goes to a layer with the role `variants`, whose labels are such as `G: ii6`.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from cesura.formats.labels.common.bar_matching import BarMatching, Placed
from cesura.formats.labels.common.marks import Mark, span_layer
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.romantext.chords import Chord, Downbeats
from cesura.formats.labels.romantext.syntax import BarLine, Variant
from cesura.music import Music
from cesura.tonal import Key

VARIANTS = "variants"

_Reading = tuple[Fraction, Key, str]
"""A beat, a key and a figure."""


def take_variants(
    placed: list[Placed],
    chords: Sequence[Chord],
    bars: Sequence[BarLine],
    downbeats: Downbeats,
) -> dict[str, list[Placed]]:
    """Add the alternatives to `placed`, and return the other readings by their variant's name."""
    starting = {(at.bar, at.offset + 1): index for index, (at, _) in enumerate(placed)}
    others: dict[str, list[Placed]] = {}
    for bar, variant, readings in _readings(chords, bars):
        changed: dict[int, Mark] = {}
        for beat, key, figure in readings:
            if (index := starting.get((bar.name, beat))) is None:
                break
            if not (mark := _with_alternative(changed.get(index, placed[index][1]), key, figure)):
                break
            changed[index] = mark
        else:
            for index, mark in changed.items():
                placed[index] = placed[index][0], mark
            continue
        downbeat = downbeats[bar.line, bar.name]
        others.setdefault(variant.name, []).extend(
            (replace(downbeat, offset=beat - 1), Mark(f"{key}: {figure}", line=variant.line))
            for beat, key, figure in readings
        )
    return others


def variant_layers(
    others: dict[str, list[Placed]], matching: BarMatching, music: Music, report: Report
) -> Iterator[Layer]:
    """A chord lasts until the variant's next one, or to the end of its bar."""
    for name, placed in others.items():
        marks = []
        for (position, mark), later in zip(placed, [*placed[1:], None], strict=True):
            bar = matching.bar(position.bar)
            end = bar.end if bar else None
            if later and later[0].bar == position.bar:
                end = matching.time(later[0])
            for each in matching.place([(position, mark)]):
                marks.append(replace(each, end=max(each.start, end or 0)))
        title = "Other readings" if len(others) == 1 else f"Other readings ({name})"
        yield span_layer(title, marks, music, report, role=VARIANTS)


def _readings(
    chords: Sequence[Chord], bars: Sequence[BarLine]
) -> Iterator[tuple[BarLine, Variant, list[_Reading]]]:
    """A variant goes on in its own key from the bar before, or else in that of the main reading."""
    keys_left: dict[tuple[str, int], Key] = {}
    for bar in bars:
        for variant in bar.variants:
            earlier = [each for each in chords if each.bar.name < bar.name] or chords[:1]
            key = keys_left.get((variant.name, bar.name[0] - 1), earlier[-1].key)
            readings = []
            for atom in variant.atoms:
                key = atom.key or key
                if atom.figure and atom.is_readable:
                    figure = bar.minor_degrees.usual_figure(atom.figure, key)
                    readings.append((atom.beat, key, figure))
            keys_left[variant.name, bar.name[0]] = key
            yield bar, variant, readings


def _with_alternative(mark: Mark, key: Key, figure: str) -> Mark | None:
    """`None` if the chord has another one already."""
    in_full = f"{key}: {figure}"
    if (key, figure) == (mark.key, mark.spelling) or in_full == mark.columns.get("pivot"):
        return mark
    if "alternative" in mark.columns:
        return None
    other = figure if key == mark.key else in_full
    return replace(mark, columns={**mark.columns, "alternative": other})
