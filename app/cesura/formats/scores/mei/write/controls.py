"""What MEI writes after the staves of a measure: ties, slurs, hairpins, dynamics, tempi."""

from __future__ import annotations

from fractions import Fraction

from cesura.formats.scores.common.navigation import to_words
from cesura.formats.scores.common.write import marks
from cesura.formats.scores.common.write.elements import Element
from cesura.formats.scores.common.write.layout import Layout
from cesura.formats.scores.common.write.written import Bar, Head
from cesura.formats.scores.mei.write.elements import ACCIDENTALS, add
from cesura.music import Measure
from cesura.music.written_values import dots_of, undotted

_METRONOME_NOTES = {2: "\ueca3", 4: "\ueca5", 8: "\ueca7"}  # SMuFL
_FUNCTIONS = {"segno": "segno", "coda": "coda", "da capo": "daCapo", "dal segno": "dalSegno"}
_METRONOME_DOT = "\uecb7"
_ORNAMENTS = {
    "trill": ("trill", None),
    "turn": ("turn", "upper"),
    "inverted-turn": ("turn", "lower"),
    "mordent": ("mordent", "lower"),
    "inverted-mordent": ("mordent", "upper"),
}


def add_controls(elements: list[Element], layout: Layout, staves_above: list[int]) -> None:
    def at(time: Fraction, tag: str, text: str | None = None, **attributes: object) -> Element:
        index = (
            layout.index_ending(time) if attributes.get("dir") == "up" else layout.index_at(time)
        )
        stamp = _timestamp(layout.measures[index], time)
        return add(elements[index], tag, text, tstamp=stamp, **attributes)

    sides = [marks.side_of_dynamics(layout, part) for part in range(len(layout.bars))]
    for bars in layout.bars:
        for element, bar in zip(elements, bars, strict=True):
            _signs_on_notes(element, bar)
    for element, measure in zip(elements, layout.measures, strict=True):
        _navigation(element, measure)
    for slur in marks.slurs(layout):
        element = elements[layout.index_at(slur.first.note.onset)]
        add(element, "slur", startid=f"#{slur.first.id}", endid=f"#{slur.last.id}")
    for dynamic in marks.dynamics(layout):
        staff = staves_above[dynamic.part] + dynamic.staff
        at(dynamic.onset, "dynam", dynamic.mark, staff=staff, place=sides[dynamic.part])
    for spanner, start, end, staff in marks.lines(layout):
        staff += staves_above[spanner.part]
        if spanner.kind == "pedal":
            at(start, "pedal", dir="down", form="line", staff=staff)
            at(end, "pedal", dir="up", form="line", staff=staff)
        else:
            last = layout.index_ending(end)
            until = f"{last - layout.index_at(start)}m+{_timestamp(layout.measures[last], end)}"
            form = "cres" if spanner.kind == "crescendo" else "dim"
            at(start, "hairpin", form=form, tstamp2=until, staff=staff, place=sides[spanner.part])
    for tempo in marks.tempi(layout):
        element = at(tempo.onset, "tempo", staff=1, midi_bpm=f"{tempo.quarters_per_minute:.6g}")
        if tempo.unit:
            sign = _METRONOME_NOTES[int(4 / undotted(tempo.unit))]
            sign += _METRONOME_DOT * (dots_of(tempo.unit) or 0)
            add(element, "rend", sign, glyph_auth="smufl").tail = f" = {tempo.per_minute}"


def _navigation(element: Element, measure: Measure) -> None:
    above = {"staff": 1, "place": "above"}
    end = _timestamp(measure, measure.end)
    for sign in measure.navigation:
        add(
            element,
            "repeatMark" if sign.kind in _FUNCTIONS else "dir",
            None if sign.kind in ("segno", "coda") else to_words(sign),
            func=_FUNCTIONS.get(sign.kind),
            type="navigation",
            label=sign.name or None,
            tstamp=1 if sign.kind in ("segno", "coda") else end,
            **above,
        )
    if measure.repeat_end and measure.repeat_times > 2:
        add(element, "dir", f"{measure.repeat_times} times", tstamp=end, **above)


def _signs_on_notes(element: Element, bar: Bar) -> None:
    rolled: dict[Fraction, list[str]] = {}
    for item in (item for layer in bar.layers for item in layer.items):
        for head in item.heads:
            if head.tied_to:
                add(element, "tie", startid=f"#{head.id}", endid=f"#{head.tied_to.id}")
            if head.ornament:
                _ornament(element, head, head.ornament.kind)
            if head.is_rolled:
                rolled.setdefault(item.onset, []).append(f"#{head.id}")
        if item.fermata:
            start = f"#{item.heads[0].id if item.heads else item.id}"
            add(element, "fermata", startid=start, place="below" if item.staff == 2 else None)
    for ids in rolled.values():
        add(element, "arpeg", plist=" ".join(ids))


def _ornament(element: Element, head: Head, kind: str) -> None:
    tag, form = _ORNAMENTS[kind]
    upper, lower = (None if alter is None else ACCIDENTALS.get(alter) for alter in head.neighbours)
    add(element, tag, startid=f"#{head.id}", form=form, accidupper=upper, accidlower=lower)


def _timestamp(measure: Measure, time: Fraction) -> str:
    beats = (time - measure.onset) * measure.time_signature.display.denominator / 4
    return f"{float(1 + beats):.6g}"
