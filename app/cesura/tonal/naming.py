"""From a chord to the figures that could name it, the most usual first."""

from collections.abc import Iterator

from cesura.tonal.chord import ChordLabel
from cesura.tonal.figures import NUMERALS, SEVENTH_FIGURES, TRIAD_FIGURES
from cesura.tonal.key import Key
from cesura.tonal.spelling import SHARP, accidentals, degree_fifths, interval_number

# The chords that others are applied to, by their distance in fifths from the tonic.
_MAJOR_TARGETS = {2: "ii", 4: "iii", -1: "IV", 1: "V", 3: "vi"}
_MINOR_TARGETS = {-3: "III", -1: "iv", 1: "V", -4: "VI", -2: "VII"}
_REMOTE_MAJOR_TARGETS = {-5: "bII", -3: "bIII", -4: "bVI", -2: "bVII", 5: "vii"}
_REMOTE_MINOR_TARGETS = {-5: "bII", 2: "ii"}
_SIXTH_FIGURES = {
    "It": {"1": "6", "3": "64", "#6": "53"},
    "Ger": {"1": "65", "3": "43", "5": "42", "#6": "7"},
    "Fr": {"1": "43", "3": "42", "#4": "7", "#6": "65"},
    "Sw": {"1": "43", "3": "42", "##4": "7", "#6": "65"},
}
_MAJOR_THIRD, _MINOR_THIRD, _FIFTH, _LEADING_TONE = 4, -3, 1, 5


def candidate_figures(chord: ChordLabel, key: Key, following: ChordLabel | None) -> Iterator[str]:
    """Figures to be tried in turn. The last one spells out every note, and so always fits."""
    assert chord.root is not None
    if name := chord.augmented_sixth:
        tonic = chord.root + _MAJOR_THIRD
        target = "" if tonic == key.tonic else f"/{_numeral(tonic, key, minor=False)}"
        figures = _SIXTH_FIGURES[name]
        yield name + figures.get(chord.bass, figures["1"]) + target
        return
    if _is_cadential(chord, key, following):
        yield "Cad64"
    if chord == ChordLabel(key.tonic - _LEADING_TONE, "maj", bass="3"):
        yield "N6"
    if applied := _target(chord, key, following):
        yield from (f"{figure}/{applied[0]}" for figure in _plain_figures(chord, applied[1]))
    else:
        yield from _plain_figures(chord, key)


def _is_cadential(chord: ChordLabel, key: Key, following: ChordLabel | None) -> bool:
    dominant = key.tonic + _FIFTH
    return (
        following is not None
        and chord.root == key.tonic
        and chord.bass_tone == following.root == dominant
        and dominant + _MAJOR_THIRD in following.tones
    )


def _target(chord: ChordLabel, key: Key, following: ChordLabel | None) -> tuple[str, Key] | None:
    """The numeral and the key that a chromatic dominant or leading-tone chord is applied to."""
    assert chord.root is not None
    degrees = set(chord.degrees)
    if degrees >= {"3", "b7"} or degrees == {"1", "3", "5"}:
        tonic = chord.root - _FIFTH
    elif degrees >= {"b3", "b5"}:
        tonic = chord.root - _LEADING_TONE
    else:
        return None
    resolves = following is not None and following.root == tonic
    diatonic = all(-1 <= tone - key.signature <= 5 for tone in chord.tones)
    if diatonic and not (resolves and degrees >= {"3", "b7"}):
        return None
    near, remote = (
        (_MINOR_TARGETS, _REMOTE_MINOR_TARGETS)
        if key.minor
        else (_MAJOR_TARGETS, _REMOTE_MAJOR_TARGETS)
    )
    # Triads and half-diminished chords that are borrowed from the other mode keep their own name.
    borrowed = chord.root - key.tonic in ((0, -1, 3) if key.minor else (-2, -3, -4, 2))
    if borrowed and not resolves and chord.quality != "7" and degrees != {"1", "3", "5"}:
        return None
    if key.minor and not resolves and chord.quality == "maj" and chord.root - key.tonic in (0, -1):
        return None
    name = (near | remote if resolves else near).get(tonic - key.tonic)
    return (name, Key(tonic, minor=name.islower())) if name else None


def _numeral(root: int, key: Key, minor: bool) -> str:
    degree = interval_number(root - key.tonic)
    alter = (root - key.degree(degree)) // SHARP
    if key.minor and degree >= 6:
        if alter == minor:
            alter = 0
        elif alter <= 0:
            alter -= 1
    numeral = NUMERALS[degree - 1]
    return accidentals(alter) + (numeral.lower() if minor else numeral)


def _plain_figures(chord: ChordLabel, key: Key) -> Iterator[str]:
    assert chord.root is not None
    intervals = [tone - chord.root for tone in chord.tones]
    members = {interval_number(interval): interval for interval in reversed(intervals)}
    degree = interval_number(chord.root - key.tonic)
    scale = {n: key.degree(degree + n - 1) - chord.root for n in range(1, 8)}
    minor = members.get(3, scale[3] if degree != 5 else _MAJOR_THIRD) <= _MINOR_THIRD
    # The intervals that the numeral and its sign imply; brackets say the rest.
    given = {1: 0, 3: _MINOR_THIRD if minor else _MAJOR_THIRD, 5: _FIFTH}
    sign = ""
    if members.get(5) == _FIFTH + (-SHARP if minor else SHARP):
        given[5], sign = members[5], "o" if minor else "+"
    if 7 in members:
        given[7] = scale[7]
        if sign == "o":
            sign = "o" if members[7] == degree_fifths("bb7") else "ø"
            given[7] = degree_fifths("bb7" if sign == "o" else "b7")
        elif minor and given[7] == degree_fifths("7"):
            given[7] -= SHARP
    head, inversion = _numeral(chord.root, key, minor) + sign, chord.inversion or 0
    figures = (SEVENTH_FIGURES if 7 in members else TRIAD_FIGURES)[inversion]
    if not inversion:
        yield from (head + short for short in (figures, "9", "b9", "b7", "54"))
    brackets = [f"no{n}" for n in given if n not in members]
    for interval in intervals:
        n = interval_number(interval)
        if n not in given or interval != members[n]:
            added = 9 if n == 2 and 7 in members else n
            brackets.append(f"add{accidentals((interval - scale[n]) // SHARP)}{added}")
        elif interval != given[n]:
            brackets.append(f"{accidentals((interval - given[n]) // SHARP)}{n}")
    yield head + figures + "".join(f"[{bracket}]" for bracket in brackets)
