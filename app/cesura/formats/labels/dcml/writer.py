"""A harmony as a `.harmonies.tsv` table, with the cadences and phrases."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from cesura.formats.labels.common.numerals import numeral_of, required_harmony, score_of
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import ONLY_IN_OWN_LABELS, report_parts
from cesura.formats.labels.dcml.labelling import HELD, Entry, entries
from cesura.formats.labels.dcml.naming import chord_columns
from cesura.formats.labels.layer import Layer
from cesura.music import Score
from cesura.source import Source
from cesura.tables import format_table
from cesura.tonal import Key

_COLUMNS = (
    *("mc", "mn", "quarterbeats", "quarterbeats_all_endings", "duration_qb", "mc_onset"),
    *("mn_onset", "timesig", "staff", "voice", "volta", "label", "globalkey", "localkey", "pedal"),
    *("chord", "special", "numeral", "form", "figbass", "changes", "relativeroot", "cadence"),
    *("phraseend", "chord_type", "globalkey_is_minor", "localkey_is_minor", "chord_tones"),
    *("added_tones", "root", "bass_note"),
)


def write(source: Source, layers: list[Layer], report: Report) -> bytes:
    score = score_of(source.music, "A DCML table")
    harmony = required_harmony(layers, "A DCML table")
    report_parts(harmony, report, (*HELD, "comment"), ONLY_IN_OWN_LABELS)
    for layer in layers:
        if layer.role == "cadences":
            report_parts(layer, report, ("notes",))
    home, found = entries(layers, score, report)
    rows = [_place(entry.start, score) | _cells(entry, home) for entry in found]
    # What is built of numerals and figures alone must reach the DCML's tools as it is.
    return format_table(rows, "tsv", _COLUMNS, verbatim=_COLUMNS).encode()


def _cells(entry: Entry, home: Key) -> dict[str, Any]:
    key = entry.key or home
    cells = {
        "duration_qb": float(entry.end - entry.start),
        "label": entry.label,
        "globalkey": home,
        "localkey": numeral_of(key, home),
        "pedal": entry.pedal,
        "cadence": entry.cadence,
        "phraseend": entry.phrase,
        "globalkey_is_minor": int(home.minor),
        "localkey_is_minor": int(key.minor),
    }
    if entry.chord:
        cells |= chord_columns(entry.chord, key)
    if row := entry.row:
        cells |= {
            "romantext": row["roman"],
            "harte": str(row["chord"]),
            "comment": row.get("comment"),
        }
    rare = {"alt_label": entry.other, "cesura": entry.own_label}
    return cells | {name: text for name, text in rare.items() if text}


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
