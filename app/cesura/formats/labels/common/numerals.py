"""What the dialects of Roman numerals share, and RomanText figures for the chords they name."""

from __future__ import annotations

from functools import lru_cache
from itertools import product

from cesura.errors import CesuraError
from cesura.formats.labels.layer import Layer, LayerRow, first_harmony
from cesura.music import KeySignature, Music, Score
from cesura.tonal import ChordLabel, Key, Roman
from cesura.tonal.figures import NUMERALS, SEVENTH_FIGURES
from cesura.tonal.spelling import SHARP, accidentals, alteration, interval_number

NUMERAL = "VII|VI|V|IV|III|II|I|vii|vi|v|iv|iii|ii|i"

_ACCIDENTALS = ("", "b", "#", "bb", "##")


def degree_of(numeral: str) -> int:
    return NUMERALS.index(numeral.lstrip("#b-").upper()) + 1


def key_on(numeral: str, key: Key) -> Key:
    """The key on a degree such as `bVI` or `iii`, counted in the major or natural minor scale."""
    letters = numeral.lstrip("#b-")
    return Key(key.degree(degree_of(letters)) + SHARP * alteration(numeral), letters.islower())


def numeral_of(other: Key, key: Key) -> str:
    """The reverse of `key_on`."""
    degree = interval_number(other.tonic - key.tonic)
    numeral = NUMERALS[degree - 1]
    sign = accidentals((other.tonic - key.degree(degree)) // SHARP)
    return sign + (numeral.lower() if other.minor else numeral)


def same_notes(one: ChordLabel, other: ChordLabel) -> bool:
    return set(one.tones) == set(other.tones) and one.bass_tone == other.bass_tone


@lru_cache(maxsize=4096)
def figure_for(chord: ChordLabel, keys: tuple[Key, ...], numeral: str, figures: str) -> str:
    """RomanText for `chord` that keeps the analyst's numeral and figures if it can.

    `keys` are the local key and then each key that is tonicized within it.
    """
    target = "".join(
        f"/{target_numeral(inner, outer)}"
        for outer, inner in zip(keys[-2::-1], keys[:0:-1], strict=True)
    )
    signs: tuple[str, ...] = ("", "o", "ø", "+", "d")
    if "7" in chord.degrees and figures.startswith(SEVENTH_FIGURES):
        signs = ("M", "+M", *signs)
    for accidental, sign in product(_ACCIDENTALS, signs if numeral[0] in "IViv" else ("",)):
        figure = f"{accidental}{numeral}{sign}{figures}{target}"
        if len(figure) < 60 and same_notes(Roman.parse(figure).chord(keys[0]), chord):
            return figure
    return str(Roman.of(chord, keys[0]))


def signature_key(music: Music, minor: bool = False) -> Key:
    """The key of the first key signature, for files that name none."""
    signs = music.signs if isinstance(music, Score) else ()
    first = next((sign for sign in signs if isinstance(sign, KeySignature)), KeySignature())
    return Key.from_signature(first.fifths, minor or first.mode == "minor")


def readings(layer: Layer, music: Music) -> list[tuple[LayerRow, ChordLabel, Key, str]]:
    """Each row of a harmony with its chord, key and figure, whichever of them it lacks."""
    found, key = [], signature_key(music)
    for row in sorted(layer.rows, key=lambda row: row["start"]):
        key = Key.parse(str(row["key"])) if row.get("key") else key
        figure = str(row.get("roman") or "")
        if row.get("chord") or not figure:
            chord = ChordLabel.parse(str(row.get("chord") or "N"))
        else:
            chord = Roman.parse(figure).chord(key)
        found.append((row, chord, key, figure or str(Roman.of(chord, key))))
    return found


def required_harmony(layers: list[Layer], format: str) -> Layer:
    if harmony := first_harmony(layers):
        return harmony
    raise CesuraError(f"{format} holds a harmony analysis, and there is none; run or import one")


def score_of(music: Music, format: str) -> Score:
    if not isinstance(music, Score) or not music.measures:
        raise CesuraError(f"{format} needs bars, and a performance has none; quantize it first")
    return music


def target_numeral(inner: Key, outer: Key) -> str:
    """What RomanText puts after the slash of a chord that is applied to `inner`."""
    plain = numeral_of(inner, outer)
    options = (sign + plain.lstrip("#b") for sign in _ACCIDENTALS)
    return next((text for text in options if Roman.parse(text).tonicized(outer) == inner), plain)
