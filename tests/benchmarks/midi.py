"""How MIDI files are told apart and read, and how soon sound starts."""

import io
import time
from collections import Counter

import mido
from scores import corpus, large, tenfold

from cesura.formats.scores.midi import reader as midi
from cesura.formats.scores.midi import writer as midi_writer
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.music import Performance, Score
from cesura.sound import Passage, to_wav
from cesura.sound.mixer import mix


def coarsened(path, ticks_per_quarter):
    """A performance as an older sequencer would have recorded it."""
    file = mido.MidiFile(path)
    scale, file.ticks_per_beat = ticks_per_quarter / file.ticks_per_beat, ticks_per_quarter
    for track in file.tracks:
        fine = coarse = 0
        for message in track:
            fine += message.time
            message.time = round(fine * scale) - coarse
            coarse += message.time
    buffer = io.BytesIO()
    file.save(file=buffer)
    return buffer.getvalue()


def rhythm(score):
    return Counter((note.onset, note.duration, note.pitch.midi) for note in score.notes)


def timed(function, *arguments):
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def main():
    played = sorted(corpus().glob("performances/*/performance.mid"))
    for ticks in (480, 96, 48):
        opened = [midi.read(coarsened(path, ticks), path.name).music for path in played]
        count = sum(isinstance(music, Performance) for music in opened)
        print(f"performances at {ticks} ticks that open as such: {count} of {len(played)}")
    total = Counter()
    for path in sorted(corpus().glob("harmony/*/*/*/score.mxl")):
        score = musicxml.read(path.read_bytes(), path.name).music
        again = midi.read(midi_writer.write(score), path.name).music
        same = (rhythm(score) & rhythm(again)).total()
        total.update(files=1, scores=isinstance(again, Score), notes=len(score.notes), same=same)
    print(f"scores that open as such: {total['scores']} of {total['files']}")
    print(f"their notes with the same onset and value: {100 * total['same'] / total['notes']:.1f}%")
    for path in (large(), tenfold()):
        score = musicxml.read(path.read_bytes(), path.name).music
        data, writing = timed(midi.write, score)
        _, reading = timed(midi.read, data, path.name)
        _, starting = timed(next, mix(Passage(score, score.end / 2).strikes()))
        print(
            f"{len(score.notes)} notes: write {writing:.2f} s, read {reading:.2f} s, "
            f"first sound {1000 * starting:.0f} ms"
        )
    passage = Passage(musicxml.read(large().read_bytes(), "large").music)
    print(f"WAV: {passage.seconds / timed(to_wav, passage)[1]:.0f} times as fast as it plays")


if __name__ == "__main__":
    main()
