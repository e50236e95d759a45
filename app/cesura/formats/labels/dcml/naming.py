"""From a chord and its numeral to the chord part of a DCML label, and to the columns of a table."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import lru_cache
from typing import Any

from cesura.formats.labels.common.numerals import numeral_of
from cesura.formats.labels.dcml.chords import (
    SIXTHS,
    DcmlChord,
    chord_members,
    merged_changes,
    replacing,
)
from cesura.tonal import ChordLabel, Key, Roman
from cesura.tonal.figures import TRIAD_FIGURES
from cesura.tonal.numeral import CADENTIAL
from cesura.tonal.spelling import SHARP, accidentals, degree_fifths, interval_number

_SEVENTH_FIGURES = ("7", "65", "43", "2")
# The figures of each augmented sixth, by the degree above its usual bass that is lowest.
_SIXTH_FIGURES = {
    "It": {"1": "6", "3": "64"},
    "Ger": {"1": "65", "3": "43", "5": "2", "#6": "7"},
    "Fr": {"1": "43", "3": "2", "#4": "7", "#6": "65"},
}
_MAJOR_THIRD = degree_fifths("3")


@lru_cache(maxsize=8192)
def dcml_chord(chord: ChordLabel, local: Key, roman: Roman, changes: str = "") -> DcmlChord:
    """`changes` count from the plain chord of `roman`, whatever `chord` shows of them."""
    if chord.root is None:
        return DcmlChord("@none")
    if changes:
        plain = dcml_chord(roman.chord(local), local, roman)
        both = merged_changes(changes, plain.changes) if plain.changes else changes
        return replace(plain, changes=both)
    key = roman.target.tonicized(local) if roman.target else local
    chain = _chain(roman, local)
    if chord.augmented_sixth:
        tonic = chord.root + _MAJOR_THIRD
        if tonic != key.tonic:
            chain = "" if tonic == local.tonic else numeral_of(Key(tonic), local)
        return _augmented_sixth(chord, roman, chain)
    for suspended, figure in CADENTIAL.items():
        if roman.numeral == "Cad" and chord == Roman.parse(figure).chord(key):
            return DcmlChord("V", changes=suspended, relativeroot=chain)
    return replace(_spelled_out(chord, key), relativeroot=chain)


def chord_columns(chord: DcmlChord, local: Key) -> dict[str, Any]:
    """As the published tables have them. Tones count fifths from the local tonic."""
    if chord.numeral == "@none":
        return {"chord": "@none"}
    whole, tones = chord.in_full, chord.tones(local)
    special = chord.numeral if chord.numeral in SIXTHS else ""
    return asdict(whole) | {
        "chord": str(chord),
        "special": special,
        "chord_type": special or _chord_type(whole),
        "chord_tones": ", ".join(str(tone - local.tonic) for tone in tones.members),
        "added_tones": ", ".join(str(tone - local.tonic) for tone in tones.added),
        "root": tones.root - local.tonic,
        "bass_note": tones.members[0] - local.tonic if tones.members else None,
    }


def _chord_type(chord: DcmlChord) -> str:
    triad = chord.form.removesuffix("M") or ("m" if chord.numeral[-1].islower() else "M")
    if chord.figbass in TRIAD_FIGURES:
        return triad
    return triad + ("M7" if "M" in chord.form else "7" if chord.form else "m7")


def _augmented_sixth(chord: ChordLabel, roman: Roman, chain: str) -> DcmlChord:
    """DCML has no Swiss sixth, which sounds as the German, and no Italian one on its root."""
    name, bass = chord.augmented_sixth.replace("Sw", "Ger"), chord.bass.replace("##4", "5")
    if (name, bass) == ("It", "#6"):
        return replace(DcmlChord(name, relativeroot=chain).in_full, figbass="")
    figures = _SIXTH_FIGURES[name]
    usual = "6" if roman.figures == ("6",) else figures["1"]
    return DcmlChord(name, "", usual if bass == "1" else figures.get(bass, usual), "", chain)


def _chain(roman: Roman, local: Key) -> str:
    """The target of a figure, in numerals that count in the natural minor scale."""
    numerals = []
    while roman.target:
        roman = roman.target
        outer = roman.target.tonicized(local) if roman.target else local
        numerals.append(numeral_of(roman.tonicized(local), outer))
    return "/".join(numerals)


def _spelled_out(chord: ChordLabel, key: Key) -> DcmlChord:
    """The nearest triad or seventh chord, with the changes that make it this one."""
    assert chord.root is not None
    root, degrees = chord.root, set(chord.degrees)
    degree = interval_number(root - key.tonic)
    diatonic_minor = key.degree(degree + 2) - root == degree_fifths("b3") and degree != 5
    minor = "3" not in degrees and bool(degrees & {"b3", "bb3", "bb7"} or diatonic_minor)
    seventh = next((name for name in ("b7", "7", "bb7") if name in degrees), "")
    form = "+" * (not minor and "#5" in degrees) + "M" * (seventh == "7")
    if minor and seventh != "7" and ("b5" in degrees or seventh == "bb7"):
        form = "%" if seventh == "b7" else "o"
    members = chord_members(root, minor, form, "7" if seventh else "")
    changes = [
        _change(tone, chord, members, key) for tone in chord.tones if tone not in members.values()
    ]
    changes += [f"-{member}" for member, tone in members.items() if tone not in chord.tones]
    inversion = next((m // 2 for m, tone in members.items() if tone == chord.bass_tone), 0)
    figbass = (_SEVENTH_FIGURES if seventh else TRIAD_FIGURES)[inversion]
    return DcmlChord(numeral_of(Key(root, minor), key), form, figbass, merged_changes(*changes))


def _change(tone: int, chord: ChordLabel, members: dict[int, int], key: Key) -> str:
    """Put `tone` in the place of a member that the chord lacks, or else add it."""
    assert chord.root is not None
    step = interval_number(tone - chord.root)
    sign = accidentals((tone - key.degree(interval_number(tone - key.tonic))) // SHARP)
    near = (step,) if step % 2 else (step - 1, step + 1)
    member = next((m for m in near if m > 0 and m in members and members[m] not in chord.tones), 0)
    if not member and step in (3, 5):
        return f"+{accidentals((tone - members[step]) // SHARP)}{step}"
    if not member or step == 1:
        return f"{sign}9" if step == 2 else f"+{sign}{step}"
    plain, members[member] = members[member], tone
    if member == step:
        return f"{accidentals((tone - plain) // SHARP)}{step}"
    return replacing(sign, step, upward=member > step)
