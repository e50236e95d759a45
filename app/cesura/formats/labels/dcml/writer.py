"""A harmony as a `.harmonies.tsv` table, with the cadences and phrases."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from cesura.formats.labels.common.numerals import (
    TRIAD_FIGURES,
    first_harmony,
    numeral_of,
    readings,
    score_of,
)
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.dcml.syntax import CADENCES, chord_members
from cesura.formats.labels.layer import Layer, report_left_out
from cesura.music import Score
from cesura.source import Source
from cesura.tables import format_table
from cesura.tonal import ChordLabel, Key, Roman
from cesura.tonal.spelling import SHARP, accidentals, degree_fifths, interval_number

_COLUMNS = (
    *("mc", "mn", "quarterbeats", "quarterbeats_all_endings", "duration_qb", "mc_onset"),
    *("mn_onset", "timesig", "staff", "voice", "volta", "label", "globalkey", "localkey", "pedal"),
    *("chord", "special", "numeral", "form", "figbass", "changes", "relativeroot", "cadence"),
    *("phraseend", "chord_type", "globalkey_is_minor", "localkey_is_minor", "chord_tones"),
    *("added_tones", "root", "bass_note"),
)
_SEVENTH_FIGURES = ("7", "65", "43", "2")
_SIXTHS = {"Ger": "Ger", "Sw": "Ger", "It": "It", "Fr": "Fr"}


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    score = score_of(source.music, "A DCML table")
    harmony = first_harmony(layers, "A DCML table")
    others = (each for each in layers if each.role not in ("cadences", "phrases"))
    report_left_out([each for each in others if each is not harmony], report)
    chords = readings(harmony, score)
    home = chords[0][2]
    entries: dict[Fraction, dict[str, Any]] = {}
    starts = [*(row["start"] for row, *_ in chords[1:]), None]
    for (row, chord, key, figure), following in zip(chords, starts, strict=True):
        entries[row["start"]] = chord_fields(chord, key, Roman.parse(figure)) | {
            "key": key,
            "duration_qb": float(row["end"] - row["start"]),
            "romantext": figure,
            "harte": str(chord),
            "comment": row.get("comment"),
        }
        if following is not None and row["end"] < following:
            entries[row["end"]] = {"chord": "@none", "duration_qb": float(following - row["end"])}
    for time, column, sign in _signs(layers, report):
        entry = entries.setdefault(time, {"duration_qb": 0.0})
        entry[column] = "}{" if entry.get("phraseend") and column == "phraseend" else sign
    rows: list[dict[str, Any]] = []
    key = home
    for time, entry in sorted(entries.items()):
        before, key = key, entry.pop("key", key)
        local = numeral_of(key, home)
        label = f"{home}." * (not rows) + f"{local}." * (key != before) + entry.get("chord", "")
        label += f"|{entry['cadence']}" if "cadence" in entry else ""
        keys = {
            "label": label + entry.get("phraseend", ""),
            "globalkey": home,
            "localkey": local,
            "globalkey_is_minor": int(home.minor),
            "localkey_is_minor": int(key.minor),
        }
        rows.append(_place(time, score) | keys | entry)
    # What is built of numerals and figures alone must reach the DCML's tools as it is.
    return format_table(rows, "tsv", _COLUMNS, verbatim=_COLUMNS).encode()


def chord_fields(chord: ChordLabel, local: Key, roman: Roman) -> dict[str, Any]:
    """The columns that describe a chord. Tones count fifths from the local tonic."""
    if chord.root is None or chord.bass_tone is None:
        return {"chord": "@none"}
    key = roman.target.tonicized(local) if roman.target else local
    relative = "" if key == local else _chain(roman, local)
    root, special = chord.root, _SIXTHS.get(chord.augmented_sixth, "")
    if special:
        key = Key(root + 4, key.minor) if root + 4 != key.tonic else key
        relative = "" if key.tonic == local.tonic else numeral_of(key, local)
        figbass = "".join(Roman.of(chord, key).figures).replace("53", "").replace("42", "2")
        parts = {"special": special, "numeral": special, "figbass": figbass, "chord_type": special}
        members = dict(enumerate(chord.tones))
    elif roman.numeral == "Cad" and chord == Roman("Cad").chord(key):
        parts, root = {"numeral": "V", "changes": "64", "chord_type": "M"}, key.tonic + 1
        members = dict(enumerate(chord.tones))
    else:
        parts, members = _spelled_out(chord, key)
    text = "".join(parts.get(name, "") for name in ("numeral", "form", "figbass"))
    text += f"({parts['changes']})" if parts.get("changes") else ""
    tones = [tone for _, tone in sorted(members.items())]
    turn = tones.index(chord.bass_tone) if chord.bass_tone in tones else 0
    return parts | {
        "chord": f"{text}/{relative}" if relative else text,
        "relativeroot": relative,
        "chord_tones": ", ".join(str(t - local.tonic) for t in tones[turn:] + tones[:turn]),
        "added_tones": ", ".join(str(t - local.tonic) for t in chord.tones if t not in tones),
        "root": root - local.tonic,
        "bass_note": chord.bass_tone - local.tonic,
    }


def _chain(roman: Roman, local: Key) -> str:
    """The target of a figure, in numerals that count in the natural minor scale."""
    numerals = []
    while roman.target:
        roman = roman.target
        outer = roman.target.tonicized(local) if roman.target else local
        numerals.append(numeral_of(roman.tonicized(local), outer))
    return "/".join(numerals)


def _spelled_out(chord: ChordLabel, key: Key) -> tuple[dict[str, str], dict[int, int]]:
    """The nearest triad or seventh chord with its changes, and the tones in its places."""
    assert chord.root is not None
    root, degrees = chord.root, set(chord.degrees)
    degree = interval_number(root - key.tonic)
    diatonic_minor = key.degree(degree + 2) - root == degree_fifths("b3") and degree != 5
    minor = "3" not in degrees and ("b3" in degrees or diatonic_minor)
    seventh = next((name for name in ("b7", "7", "bb7") if name in degrees), "")
    form = "+" * (not minor and "#5" in degrees) + "M" * (seventh == "7")
    if minor and "b5" in degrees and seventh != "7":
        form = "%" if seventh == "b7" else "o"
    members = chord_members(root, minor, form, "7" if seventh else "")
    changes = []
    for tone in chord.tones:
        if tone not in members.values():
            step = interval_number(tone - root)
            sign = accidentals((tone - key.degree(degree + step - 1)) // SHARP)
            lacking = (m for m in (step, step - 1, step % 7 + 1) if m in members)
            member = next((m for m in lacking if members[m] not in chord.tones), None)
            if member is None or (member == step and step not in (3, 5)):
                changes.append((step, f"{sign}9" if step == 2 else f"+{sign}{step}"))
            else:
                upward, usual = member == step % 7 + 1, "#" in sign or step == 7
                arrow = "" if member == step or upward == usual else "^" if upward else "v"
                members[member] = tone
                changes.append((step, f"{arrow}{sign}{step}"))
    changes += [(member, f"-{member}") for member, t in members.items() if t not in chord.tones]
    inversion = next((m // 2 for m, tone in members.items() if tone == chord.bass_tone), 0)
    triad = {"o": "o", "%": "%", "+": "+", "+M": "+"}.get(form, "m" if minor else "M")
    suffix = ("M7" if "M" in form else "7" if form else "m7") if seventh else ""
    parts = {
        "numeral": numeral_of(Key(root, minor), key),
        "form": form,
        "figbass": (_SEVENTH_FIGURES if seventh else TRIAD_FIGURES)[inversion],
        "changes": "".join(text for _, text in sorted(changes, reverse=True)),
        "chord_type": triad + suffix,
    }
    return parts, {member: tone for member, tone in members.items() if tone in chord.tones}


def _signs(layers: list[Layer], report: Report) -> list[tuple[Fraction, str, str]]:
    signs = []
    for layer in layers:
        for row in layer.rows:
            if layer.role == "cadences" and row["label"] in CADENCES:
                signs.append((row["start"], "cadence", row["label"]))
            elif layer.role == "phrases" and row["start"] < row["end"]:
                signs += [(row["start"], "phraseend", "{"), (row["end"], "phraseend", "}")]
            elif layer.role == "cadences":
                report.left_out("being no cadence that DCML knows", row["label"])
            elif layer.role == "phrases":
                report.left_out("being a phrase of no length", row["label"])
    return signs


def _place(time: Fraction, score: Score) -> dict[str, Any]:
    measure = score.measure_at(time)
    first_endings = [m for m in score.measures if m.ending.startswith("1") and m.onset <= time]
    return {
        "mc": measure.index + 1,
        "mn": measure.number,
        "quarterbeats": (
            None if measure in first_endings else time - sum(m.duration for m in first_endings)
        ),
        "quarterbeats_all_endings": time,
        "mc_onset": (time - measure.onset) / 4,
        "mn_onset": (time - measure.onset + measure.padding) / 4,
        "timesig": measure.time_signature,
        "staff": sum(part.staves for part in score.parts),
        "voice": 1,
        "volta": measure.ending[:1],
    }
