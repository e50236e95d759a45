"""From placed notes to written ones, with their signs and with what the user has decided."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from cesura import Note, Pitch, Score
from cesura.music import Ornament
from cesura.transcription import Fixed
from cesura_analyses.quantization.finishing.decisions import WRITTEN_OUT, Decisions
from cesura_analyses.quantization.played_notes import Clock
from cesura_analyses.quantization.signs.arpeggios import find_arpeggios, gathered
from cesura_analyses.quantization.signs.fermatas import find_fermatas
from cesura_analyses.quantization.signs.graces import regraced
from cesura_analyses.quantization.signs.ornaments import Figure, find_ornaments
from cesura_analyses.quantization.signs.placed import Placed, led_to

_SHORTEST = 1 / 64  # quarters that a key is down, at least, so that it is no grace note
_LOOKAHEAD = 24  # notes among which a grace note finds its main note
_LAST_SHARE = 0.92  # of a note's length, by which the last key of its ornament is struck


@dataclass(frozen=True)
class Style:
    """With `signs`, ornaments, arpeggios and fermatas are looked for."""

    decisions: Decisions = field(default_factory=Decisions)
    signs: bool = False
    pedal: bool = False
    noncommercial: bool = True


class Notation:
    """What `transcribe` is given of some placed notes, and what is added to its result.

    `figures` has the ornaments, by the id of each of their notes.
    """

    def __init__(self, placed: Sequence[Placed], clock: Clock, style: Style) -> None:
        self._clock, self._style, self._decided = clock, style, style.decisions.values
        self._placed = {each.note.id: each for each in placed}
        self._in_order = sorted((each.note for each in placed), key=lambda note: note.onset)
        self._settle_graces()
        self.figures = {each.note.id: f for f in self._ornaments() for each in f.members}
        self._absorb_ornaments()
        self._rolled = self._arpeggios()
        if style.signs:
            settled = self._decided("grace").keys() | self.figures.keys() | self._rolled
            changed = list(regraced(self._placed.values()))
            self._placed |= {each.note.id: each for each in changed if each.note.id not in settled}

    def notes(self, origin: Fraction) -> list[Note]:
        """Onsets count from `origin`, and durations are the quarters for which keys are down."""
        placed = list(self._placed.values())
        releases = self._clock.quarters(np.array([each.note.end for each in placed])).tolist()
        return [
            replace(
                note,
                onset=at - origin,
                duration=0 if grace else max(release - at, _SHORTEST),
                arpeggio=note.id in self._rolled,
            )
            for (note, at, grace), release in zip(placed, releases, strict=True)
        ]

    def written_as(self, id: str) -> str:
        """The id of the note that stands for a played one: its own, or its ornament's."""
        return self.figures[id].principal.note.id if id in self.figures else id

    def fixed(self) -> dict[str, Fixed]:
        found = {}
        for id, decided in self._style.decisions.by_note.items():
            if id in self._placed:
                values = {aspect: each.value for aspect, each in decided.items()}
                midi = self._placed[id].note.pitch.midi
                pitch = _named(midi, values["name"]) if "name" in values else None
                staff, voice, length, key = map(values.get, ("staff", "voice", "length", "key"))
                found[id] = Fixed(staff, voice, pitch, length, key)
        for id, fifths in self._decided("key").items():
            if id in self.figures:
                bearer = self.written_as(id)
                found[bearer] = replace(found.get(bearer, Fixed()), key=fifths)
        return found

    def completed(self, score: Score) -> Score:
        """With the fermatas, and with the keys that each ornament stands for."""
        seconds = {id: each.note.onset for id, each in self._placed.items()}
        # A trill fills its time, however long that is.
        seconds |= {id: figure.members[0].note.onset for id, figure in self.figures.items()}
        held = find_fermatas(score.notes, seconds) if self._style.signs else set()
        paused = dict.fromkeys(held, True) | self._decided("fermata")

        def complete(note: Note) -> Note:
            if note.id in self.figures:
                ornament = self._as_played(self.figures[note.id], note)
                note = replace(note, ornament=ornament, articulations=())
            return replace(note, fermata=True) if paused.get(note.id) else note

        return replace(score, events=tuple(map(complete, score.notes)))

    def _settle_graces(self) -> None:
        wishes = {id: grace for id, grace in self._decided("grace").items() if id in self._placed}
        turned = [id for id, grace in wishes.items() if grace and not self._placed[id].grace]
        for id, grace in wishes.items():
            self._placed[id] = self._placed[id]._replace(grace=grace)
        runs: dict[str, list[Placed]] = defaultdict(list)
        for grace in map(self._placed.__getitem__, turned):
            if main := self._main_note(grace.note):
                runs[main.note.id].append(grace)
        for id, run in runs.items():
            main, first = self._placed[id], min(each.onset for each in run)
            # Played on the beat, a grace note had pushed its main note off it.
            is_late = first.denominator < main.onset.denominator and main.onset - first < 1
            for each in (main, *run):
                self._placed[each.note.id] = each._replace(onset=first if is_late else main.onset)

    def _main_note(self, grace: Note) -> Placed | None:
        first = bisect_left(self._in_order, grace.onset, key=lambda note: note.onset)
        later = (self._placed.get(note.id) for note in self._in_order[first : first + _LOOKAHEAD])
        return led_to(grace, filter(None, later))

    def _ornaments(self) -> list[Figure]:
        wishes = self._decided("ornament")
        groups: dict[tuple[str, str], list[Placed]] = defaultdict(list)
        for note in self._in_order:
            if wishes.get(note.id, WRITTEN_OUT) != WRITTEN_OUT:
                groups[wishes[note.id]].append(self._placed[note.id])
        figures = [Figure(kind, tuple(members)) for (kind, _), members in groups.items()]
        if self._style.signs:
            graces = self._decided("grace")
            spoken_for = wishes.keys() | {id for id, grace in graces.items() if grace}
            found = find_ornaments(list(self._placed.values()), self._clock)
            figures += [f for f in found if spoken_for.isdisjoint(m.note.id for m in f.members)]
        return figures

    def _absorb_ornaments(self) -> None:
        for id, figure in self.figures.items():
            note = figure.principal.note
            if id != note.id:
                del self._placed[id]
                continue
            held = max(each.note.end for each in figure.members) - note.onset
            note = replace(note, duration=held, ornament=Ornament(figure.kind))
            self._placed[id] = Placed(note, figure.onset, False)
        # A grace note whose main note has gone into a sign leads to another.
        emptied = {each.onset for figure in self.figures.values() for each in figure.members}
        for id, each in self._placed.items():
            if each.grace and each.onset in emptied and (main := self._main_note(each.note)):
                self._placed[id] = each._replace(onset=main.onset)

    def _arpeggios(self) -> set[str]:
        wishes, graces, rolled = self._decided("arpeggio"), self._decided("grace"), set()
        for roll in find_arpeggios(list(self._placed.values())) if self._style.signs else ():
            ids = [each.note.id for each in roll]
            if all(wishes.get(id, True) and not graces.get(id) for id in ids):
                rolled.update(ids)
        wished = [
            self._placed[n.id] for n in self._in_order if wishes.get(n.id) and n.id in self._placed
        ]
        for roll in gathered(wished):
            onset = min((each.onset for each in roll), key=lambda at: (at.denominator, at))
            self._placed |= {each.note.id: each._replace(onset=onset) for each in roll}
            rolled.update(each.note.id for each in roll)
        for id in rolled - {id for id, grace in graces.items() if grace}:
            self._placed[id] = self._placed[id]._replace(grace=False)
        return rolled

    def _as_played(self, figure: Figure, written: Note) -> Ornament:
        if len(figure.members) == 1:
            return Ornament(figure.kind)
        keys = [each.note for each in figure.members]
        quarters = self._clock.quarters(np.array([key.onset for key in keys]))
        seconds = np.array([key.onset - keys[0].onset for key in keys])
        taken = min(max(quarters[-1] - quarters[0], 0.2) / float(written.duration), _LAST_SHARE)
        shares = (taken * seconds / (seconds[-1] or 1)).round(4).tolist()
        semitones = [key.pitch.midi - written.pitch.midi for key in keys]
        return Ornament(figure.kind, tuple(zip(shares, semitones, strict=True)))


def _named(midi: int, fifths: int) -> Pitch:
    """The key `midi` under the name that has this place on the line of fifths."""
    name = Pitch.from_fifths(fifths)
    return Pitch(name.step, name.alter, 4 + (midi - name.midi) // 12)
