"""Ask abc2midi about the tunes that Cesura and music21 read differently.

Run as `python abc_judge.py DIFFERENCES`, with the output of `music21_corpus.py` in that file.
abc2midi plays a tune, so it is given one without repeats, ornaments and chord symbols.
"""

import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import mido
from music21_corpus import CORPUS, tunes_of

from cesura import CesuraError
from cesura.formats.opening import read_music

AS_WRITTEN = "%%MIDI ratio 3 1\n%%propagate-accidentals octave\n"
PLAYED_ONLY = re.compile(r'"[^"]*"|![^! |]*!|[~.H-Wh-w]|(?<=\|)\[?\d[\d,-]*|\[\d[\d,-]*')


def plain(tune):
    for line in tune.decode("latin-1").splitlines():
        if line.startswith("K:"):
            yield f"{AS_WRITTEN}{line}"
        elif re.match(r"[XTLMV]:", line):
            yield line
        elif line.strip() and not re.match(r"[A-Za-z]:(?![|:])|%", line):
            pieces = re.split(r"(\[[A-Z]:[^\]]*\])", line.partition("%")[0])
            pieces[::2] = (re.sub(r":*\|:*|::", "|", PLAYED_ONLY.sub("", p)) for p in pieces[::2])
            yield "".join(pieces)


def played(tune, folder):
    (folder / "a.abc").write_text("\n".join(plain(tune)) + "\n", "latin-1")
    command = ["abc2midi", folder / "a.abc", "-NGRA", "-o", folder / "a.mid"]
    subprocess.run(command, capture_output=True, check=False)
    file, attacks = mido.MidiFile(folder / "a.mid"), []
    for track in file.tracks:
        now = 0
        for message in track:
            now += message.time
            if message.type == "note_on" and message.velocity:
                attacks.append((now / file.ticks_per_beat, message.note))
    return attacks


def agree(ours, theirs):
    """abc2midi rounds to ticks, and spreads the notes of a chord a little."""
    pairs = zip(*(sorted(each, key=lambda a: a[::-1]) for each in (ours, theirs)), strict=False)
    near = all(a[1] == b[1] and abs(a[0] - b[0]) < 0.1 for a, b in pairs)
    return near and len(ours) == len(theirs)


def main(differences, folder):
    counts = Counter()
    for name, number, *_ in (line.split("\t") for line in differences.read_text().splitlines()):
        if name.endswith(".abc"):
            tunes = tunes_of(CORPUS / name)
            tune = tunes.get(None) or tunes.get(number, b"")
            try:
                notes = read_music(tune, name).music.notes
            except CesuraError:
                continue
            ours = [(float(note.onset), note.pitch.midi) for note in notes if note.duration]
            theirs = played(tune, folder)
            counts[same := agree(ours, theirs)] += 1
            if not same:
                pairs = zip(sorted(ours), sorted(theirs), strict=False)
                first = next(([a, b] for a, b in pairs if not agree([a], [b])), "the end")
                print(name, number, first, sep="\t", flush=True)
    print(f"abc2midi has Cesura's attacks in {counts[True]} of {counts.total()} tunes")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))
