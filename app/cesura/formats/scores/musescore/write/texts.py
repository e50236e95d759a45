"""The labels that a MuseScore file is to have: its own, as far as the analyses leave them true."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.numerals import readings
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer, first_harmony, report_left_out
from cesura.formats.labels.texts import dcml_texts, layers_of_texts
from cesura.music import Score
from cesura.tonal import HarmonyLabel

Texts = list[tuple[Fraction, str]]
Spelling = Callable[[list[Layer], Score, Report], Texts]

_DCML = re.compile(r"\.?[A-Ga-g][#b]*\.[^\s.]")


def kind_of(texts: Texts) -> str:
    """DCML labels begin by naming the key of the piece."""
    return "dcml" if any(_DCML.match(text) for _, text in texts) else "roman"


def roman_texts(layers: list[Layer], score: Score, report: Report) -> Texts:
    """The first harmony, with the key named wherever it changes."""
    harmony = first_harmony(layers)
    report_left_out((layer for layer in layers if layer is not harmony), report)
    return list(_numerals(harmony, score)) if harmony else []


SPELLINGS: dict[str, Spelling] = {"roman": roman_texts, "dcml": dcml_texts}


def _numerals(harmony: Layer, score: Score) -> Iterator[tuple[Fraction, str]]:
    named, reached = None, None
    for row, chord, key, figure in readings(harmony, score):
        if reached is not None and reached < row["start"]:
            yield reached, "N.C."
        reached = row["end"]
        if chord.root is None and not row.get("text"):
            yield row["start"], str(row.get("roman") or "N.C.")
            reached = None
            continue
        label = HarmonyLabel.from_columns({**row, "roman": "" if chord.root is None else figure})
        label = replace(label, key=None if key == named else key)
        if label.pivot and label.pivot.key == named:
            label = replace(label, pivot=replace(label.pivot, key=None))
        named = key
        yield row["start"], str(label)


def merged(present: Texts, layers: list[Layer], kind: str, score: Score, report: Report) -> Texts:
    """What the file has of a role that `layers` lack stays: new chords do not cost its cadences."""
    spell, own = SPELLINGS[kind], _read(present, score)
    roles = {role for layer in layers for role in _roles(layer)}
    wanted = spell([*layers, *(layer for layer in own if layer.role not in roles)], score, report)
    if not present or kind_of(present) != kind:
        return wanted
    # A label that means what it meant keeps the annotator's spelling, if its neighbours allow.
    before, after = dict(spell(own, score, Report(""))), dict(wanted)
    kept = [(time, text) for time, text in present if before.get(time) == after.get(time)]
    changed = [(time, text) for time, text in wanted if before.get(time) != text]
    spliced = sorted(kept + changed, key=lambda text: text[0])
    if spliced == present or spell(_read(spliced, score), score, Report("")) == wanted:
        return spliced
    return wanted


def unreadable(texts: Texts, score: Score) -> set[tuple[Fraction, str]]:
    layers = layers_of_texts([Mark(text, time) for time, text in texts], score, Report(""))
    others = (layer for layer in layers if not _is_analysis(layer))
    return {(row["start"], row["label"]) for layer in others for row in layer.rows}


def _read(texts: Texts, score: Score) -> list[Layer]:
    layers = layers_of_texts([Mark(text, time) for time, text in texts], score, Report(""))
    return list(filter(_is_analysis, layers))


def _is_analysis(layer: Layer) -> bool:
    return layer.role in ("harmony", "cadences", "phrases")


def _roles(layer: Layer) -> Sequence[str]:
    has_phrases = layer.role == "form" and any(row.get("level") == "phrase" for row in layer.rows)
    if layer.role == "harmony" and not layer.is_harmony:
        return ()
    return ("phrases",) if has_phrases else (layer.role,)
