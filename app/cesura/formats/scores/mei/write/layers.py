"""MEI's `<layer>`: notes, chords and rests, nested in beams and tuplets."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from cesura.formats.scores.common.write.elements import Element
from cesura.formats.scores.common.write.written import Bar, Head, Item, Layer, tuplet_spans
from cesura.formats.scores.mei.write.elements import ACCIDENTALS, WORD_POSITIONS, add, add_sign
from cesura.music import Clef, KeySignature
from cesura.music.written_values import dots_of, undotted

_SOUNDING = ACCIDENTALS | {2: "ss"}
_ARTICULATIONS = {
    "accent": "acc",
    "strong-accent": "marc",
    "staccato": "stacc",
    "staccatissimo": "stacciss",
    "spiccato": "spicc",
    "tenuto": "ten",
    "detached-legato": "ten stacc",
    "soft-accent": "acc-soft",
}


class _Wrapper(NamedTuple):
    first: int
    last: int
    tag: str
    attributes: dict[str, object]


def add_layer(parent: Element, layer: Layer, bar: Bar, after: Bar | None, above: int) -> None:
    """`above` counts the staves of the parts above this one."""
    element = add(parent, "layer", n=layer.voice)
    signs = _signs(layer, bar, after)
    wrappers = sorted(_wrappers(layer.items), key=lambda wrapper: (wrapper.first, -wrapper.last))
    open_elements = [(len(layer.items), element)]
    for place, item in enumerate(layer.items):
        while signs and signs[0].onset <= item.onset:
            add_sign(open_elements[-1][1], signs.pop(0))
        while wrappers and wrappers[0].first == place:
            _, last, tag, attributes = wrappers.pop(0)
            open_elements.append((last, add(open_elements[-1][1], tag, **attributes)))
        _item(open_elements[-1][1], item, layer.staff, above)
        while open_elements[-1][0] == place:
            open_elements.pop()
    for sign in signs:
        add_sign(element, sign)


def _signs(layer: Layer, bar: Bar, after: Bar | None) -> list[Clef | KeySignature]:
    """A clef that changes with the next bar is written before the barline."""
    if layer is not bar.main_layer(layer.staff):
        return []
    coming = (clef for clef in (after.clefs if after else ()) if clef.onset == bar.measure.end)
    return [*bar.signs_within(layer.staff), *(c for c in coming if c.staff == layer.staff)]


def _wrappers(items: list[Item]) -> Iterator[_Wrapper]:
    for span in tuplet_spans(items):
        tuplet = span.tuplet
        attributes: dict[str, object] = {
            "num": tuplet.actual,
            "numbase": tuplet.normal,
            "bracket_visible": str(tuplet.shown and span.needs_bracket(items)).lower(),
            "num_visible": None if tuplet.shown else "false",
        }
        yield _Wrapper(span.first, span.last, "tuplet", attributes)
    begun: list[int] = []  # grace notes may be beamed inside another beam
    for place, item in enumerate(items):
        if item.beams[:1] == ("begin",):
            begun.append(place)
        elif item.beams[:1] == ("end",):
            yield _Wrapper(begun.pop(), place, "beam", {})


def _item(parent: Element, item: Item, home: int, above: int) -> None:
    plain = undotted(item.written)
    value: dict[str, object] = {
        "dur": "breve" if plain == 8 else Fraction(4) / plain,
        "dots": dots_of(item.written) or None,
    }
    if not item.heads:
        staff = above + item.staff if item.staff != home else None
        if item.whole_bar:
            add(parent, "mSpace" if item.hidden else "mRest", id=item.id)
        else:
            add(parent, "space" if item.hidden else "rest", id=item.id, staff=staff, **value)
        return
    onward = sum(state in ("begin", "continue") for state in item.beams)
    value |= {
        "stem_dir": item.stem,
        "grace": None if item.duration else "unacc" if item.slashed else "acc",
        "stem_mod": "1slash" if item.slashed else None,
        "breaksec": onward if onward and "end" in item.beams else None,
    }
    holder = add(parent, "chord", **value) if len(item.heads) > 1 else None
    for head in item.heads:
        staff = above + head.note.staff if head.note.staff != home else None
        if holder is None:
            holder = _note(parent, head, staff=staff, **value)
        else:
            _note(holder, head, staff=staff)
    for name in item.articulations:
        for mark in _ARTICULATIONS.get(name, "").split():
            add(holder, "artic", artic=mark)


def _note(parent: Element, head: Head, **attributes: object) -> Element:
    pitch = head.note.pitch
    note = add(
        parent,
        "note",
        id=head.id,
        pname=pitch.step.lower(),
        oct=pitch.octave,
        accid=ACCIDENTALS.get(pitch.alter) if head.accidental else None,
        accid_ges=None if head.accidental else _SOUNDING.get(pitch.alter),
        vel=head.note.velocity,
        **attributes,
    )
    for lyric in head.note.lyrics if head.first else ():
        add(
            add(note, "verse", n=lyric.verse),
            "syl",
            lyric.text,
            wordpos=WORD_POSITIONS.get(lyric.syllabic),
            con="d" if lyric.syllabic in ("begin", "middle") else None,
        )
    return note
