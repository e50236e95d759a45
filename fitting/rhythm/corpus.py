"""The music that the listener learns from, as columns of numbers. Reading it is cached."""

import csv
import os
import pickle
import re
import tempfile
import zlib
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import numpy as np

import cesura

FOLDS, HELD_OUT = 4, 0
WORK = Path(os.environ.get("CESURA_FITTING", tempfile.gettempdir()), "cesura-rhythm")
NOTE = np.dtype(
    [
        (name, float)
        for name in ("onset", "held", "pitch", "velocity", "at", "value", "staff", "dot")
    ]
)
_KEYBOARD = """bach_en_fr_suites beethoven_piano_sonatas chopin_mazurkas couperin_clavecin
cpe_bach_keyboard debussy_suite_bergamasque grieg_lyric_pieces jc_bach_sonatas kozeluh_sonatas
liszt_pelerinage medtner_tales mozart_piano_sonatas rachmaninoff_piano scarlatti_sonatas
schumann_kinderszenen tchaikovsky_seasons schubert_winterreise c_schumann_lieder
schumann_liederkreis mahler_kindertotenlieder wagner_overtures"""
_ENSEMBLES = "abc bach_solo corelli couperin_concerts pergolesi_stabat_mater"
_MOZART = {"k310": 8, "k331": 11, "k332": 12}


@dataclass
class Piece:
    """`notes` are `NOTE`s: `onset` and `held` in seconds, `at` and `value` in quarters.

    `at` is NaN for a key that is not in the score, and -inf where the alignment is in doubt. Bars
    begin at `barlines` (quarters) and `downbeats` (seconds), which end with the end of the last.
    A score that nobody has played has the seconds of its own tempo marks. Music that is not
    `for_hands` has staves that say nothing about a pianist's.
    """

    name: str
    notes: np.ndarray
    pedal: np.ndarray
    barlines: np.ndarray
    downbeats: np.ndarray
    meters: list[str]
    for_hands: bool = True

    def played_bars(self):
        first, stop = np.searchsorted(self.downbeats, self.notes["onset"][[0, -1]])
        first = np.clip(first - 1, 0, len(self.meters) - 1)
        return range(first, np.clip(stop, first + 1, len(self.meters)))


def corpus():
    return Path(os.environ["CESURA_CORPUS"])


def fold(name):
    """A piece has one fold, whether it is a score, a concert or an excerpt."""
    if found := re.fullmatch(r"beethoven_piano_sonatas-0?(.*)", name):
        name = f"beethoven-piano-sonatas-{found[1]}"
    if found := re.fullmatch(r"mozart_piano_sonatas-(k\d+)-(.*)", name):
        name = f"mozart-piano-sonatas-{_MOZART.get(found[1], found[1])}-{found[2]}"
    return zlib.crc32(name.encode()) % FOLDS


def table(path):
    with path.open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream, delimiter="\t"))


def concerts():
    return _cached(_concert, sorted(corpus().glob("concerts/*/played.tsv")))


def noncommercial_scores():
    def paths(names):
        folders = [corpus() / "dcml" / "fit" / name for name in names.split()]
        return [path for each in folders for path in sorted(each.glob("*/*.mscz"))]

    return _cached(_for_keyboard, paths(_KEYBOARD)) + _cached(_for_ensemble, paths(_ENSEMBLES))


def open_scores():
    paths = [*corpus().glob("harmony/fit/*/*/score.mxl"), *corpus().glob("musescore/*.mxl")]
    return _cached(_for_keyboard, sorted(paths))


def _cached(read, paths):
    WORK.mkdir(parents=True, exist_ok=True)
    pieces = []
    for path in paths:
        kept = WORK / f"{path.parent.parent.name}-{path.parent.name}-{path.stem}.pickle"
        if not kept.exists():
            kept.write_bytes(pickle.dumps(read(path)))
        pieces.append(pickle.loads(kept.read_bytes()))
    return [Piece(*piece) for piece in pieces if piece]


def _concert(path):
    folder = path.parent
    played = cesura.open(folder / "performance.mid", midi_as="performance").music
    score = cesura.open(folder / "score.mxl").music
    beats = [row for row in table(folder / "beats.tsv") if row["kind"] == "db"]
    meters = [row["meter"] for row in beats]
    downbeats = np.array([float(row["time"]) for row in beats])
    downbeats = np.append(downbeats, 2 * downbeats[-1] - downbeats[-2])
    barlines = np.cumsum([0, *(4 * float(Fraction(meter)) for meter in meters)])
    rows = {
        (int(row["midi"]), round(500 * float(row["onset_s"])) + near): row
        for row in table(path)
        for near in (-1, 0, 1)
        if row["id"]
    }
    notes = np.zeros(len(played.notes), NOTE)
    for index, key in enumerate(played.notes):
        at, value, staff = np.nan, np.nan, 0
        if row := rows.get((key.pitch.midi, round(500 * key.onset))):
            onset, staff = Fraction(row["score_onset"]), int(row["staff"])
            bar = score.measure_at(min(max(onset, 0), score.end))
            place = float(onset - bar.onset + bar.padding)
            at = _aligned(key.onset, place, bar.time_signature, barlines, downbeats, meters)
            if score.has_note(row["id"]):  # else it is an ornament, written out in hidden notes
                value = float(score.note(row["id"]).duration)
        notes[index] = key.onset, key.duration, key.pitch.midi, key.velocity, at, value, staff, 0
    return folder.name, notes, np.reshape(played.pedal, (-1, 2)), barlines, downbeats, meters


def _aligned(time, place, signature, barlines, downbeats, meters):
    """The annotated bar, near `time`, in which a note at `place` must lie."""
    length = float(signature.bar_duration)
    if time < downbeats[0] - 0.1 and place:
        return place - length
    heard = np.interp(time, downbeats, barlines)
    bar = int(np.abs(barlines[:-1] + place - heard).argmin())
    fits = abs(barlines[bar] + place - heard) < 0.4 * length and place < length
    return barlines[bar] + place if fits and meters[bar] == str(signature) else -np.inf


def _for_keyboard(path):
    """The keyboard part, with the singer's line (staff 0) if there is one."""
    score = cesura.open(path).music
    keyboards = [index for index, part in enumerate(score.parts) if part.staves == 2]
    if len(keyboards) > 1 or not (keyboards or len(score.parts) == 2):
        return None

    def staff_of(note):
        staff = note.staff * (note.part == keyboards[0]) if keyboards else note.part + 1
        return staff if staff or not note.part else None

    piece = _written(path, score, staff_of)
    return piece if {1, 2} <= set(piece[1]["staff"]) else None


def _for_ensemble(path):
    """All the parts, as if they were read at the piano."""
    score = cesura.open(path).music
    return *_written(path, score, lambda note: 1 + (2 * note.part >= len(score.parts))), False


def _written(path, score, staff_of):
    barlines, meters, shifts, filled = [0.0], [], {}, None
    for bar in score.measures:
        # The two halves of a bar that a repeat sign splits are one; other short bars are filled.
        if not (bar.padding and bar.padding == filled):
            meters.append(str(bar.time_signature))
            barlines.append(barlines[-1] + float(bar.time_signature.bar_duration))
        filled = bar.padding + bar.duration
        if filled <= bar.time_signature.bar_duration:
            shifts[bar.index] = barlines[-2] + float(bar.padding - bar.onset)
    rows = []
    for note in score.notes:
        shift = shifts.get(score.measure_at(note.onset).index)
        if shift is not None and (staff := staff_of(note)) is not None:
            dot = any(mark.startswith("stacc") for mark in note.articulations)
            at, value = float(note.onset) + shift, float(note.duration)
            rows.append((score.seconds(note.onset), 0, note.pitch.midi, 64, at, value, staff, dot))
    notes, barlines = np.array(rows, NOTE), np.array(barlines)
    downbeats = np.interp(barlines, notes["at"], notes["onset"])
    name = f"{path.parent.parent.name}-{path.parent.name}"
    return name, notes, np.zeros((0, 2)), barlines, downbeats, meters
