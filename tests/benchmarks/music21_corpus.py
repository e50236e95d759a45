"""Compare the notes of music21's corpus with those that `music21_notes.py` listed.

Run as `python music21_corpus.py FOLDER [PATTERN]`. For each score that differs it prints the first
difference, and then the counts, also when it is interrupted.
Heads are compared by onset, sounding key and length.
"""

import contextlib
import json
import re
import sys
from collections import Counter, defaultdict
from fractions import Fraction
from pathlib import Path

from music21_notes import CORPUS, FORMATS, cached, score_files

from cesura import CesuraError
from cesura.formats.opening import read_music


def tunes_of(path):
    """The file cut into its tunes, by number, so that a long one is not split again each time."""
    data = path.read_bytes()
    header, *tunes = re.split(rb"(?m)^(?=X:)", data) if path.suffix == ".abc" else (b"", data)
    if len(tunes) < 2:
        return {None: data}
    return {str(int(re.search(rb"\d+", tune)[0])): header + tune for tune in tunes}


def compare(source, listed):
    """The kind of the first difference, the number of heads that agree, and where it is."""
    score = source.music
    notes = [note for note in score.written_notes if note.duration]
    ours = Counter((note.onset, note.pitch.midi, note.duration) for note in notes)
    theirs = Counter((Fraction(at), key, Fraction(length)) for at, key, length, _ in listed)
    if ours == theirs:
        return "the same", ours.total(), ""
    struck = Counter((note.onset, note.pitch.midi) for note in score.notes if note.duration)
    if struck == Counter((Fraction(at), key) for at, key, _, held in listed if not held):
        return "the same attacks", (ours & theirs).total(), "the lengths are cut otherwise"
    only = sorted(ours - theirs), sorted(theirs - ours)
    first = min(heads[0] for heads in only if heads)[0]
    shown = [" ".join(map(str, heads[0])) if heads else "nothing" for heads in only]
    where = f"{score.describe(first)}: {shown[0]} against {shown[1]}"
    return cause(source, notes, first, *only), (ours & theirs).total(), where


def cause(source, notes, first, ours, theirs):
    score = source.music
    if ours and theirs:
        (onset, key, length), (at, their_key, their_length) = ours[0], theirs[0]
        near = max(abs(onset - at), abs(length - their_length)) < Fraction(1, 20)
        if key == their_key and near:
            return "a rounded tuplet"
        if source.name.endswith(".abc") and (onset, length) == (at, their_length):
            before = (n for n in notes if score.measure_at(onset).onset <= n.onset < onset)
            held = (n for n in notes if n.end == onset and n.tie_start)
            if abs(key - their_key) < 3 and any(n.pitch.midi == key for n in (*before, *held)):
                return "an accidental that holds"
    if source.name.endswith(".abc"):
        music = re.sub(rb'"[^"]*"|(?m:^(%|[A-Z]:).*)', b"", source.data)
        if re.search(rb"[<>][.uv({~ ]|[) ][<>]|[A-Ga-g,'0-9]::", music):
            return "ABC with a sign beside > or before ::"
    bars = [bar for bar in score.measures if bar.onset <= first]
    if source.encoding.format == "musicxml":
        if re.search(rb"<forward>\s*<duration>0<", source.encoding.data):
            return "a forward of no length"
        if has_uneven_parts(score, bars) or any("silent part" in n for n in source.notices):
            return "after a bar that is longer in one part"
    if any(bar.duration > bar.time_signature.bar_duration for bar in bars):
        return "after an overfull bar"
    if Counter(head[1:] for head in ours) == Counter(head[1:] for head in theirs):
        return "the same notes at other times"
    return "other"


def has_uneven_parts(score, bars):
    reach = {}
    for event in score.events:
        if event.onset < bars[-1].end:
            key = score.measure_at(event.onset), event.part
            reach[key] = max(reach.get(key, 0), event.end)
    return any(end != bar.end for (bar, _), end in reach.items())


def main(folder, pattern=""):
    counts = defaultdict(Counter)
    with contextlib.suppress(KeyboardInterrupt):
        sweep(folder, pattern, counts)
    for format, count in counts.items():
        print(format, dict(count))


def sweep(folder, pattern, counts):
    for path in score_files():
        name, count = path.relative_to(CORPUS).as_posix(), counts[FORMATS[path.suffix]]
        if not re.search(pattern, name):
            continue
        count["files"] += 1
        if not cached(folder, path).exists():
            count["files not listed"] += 1
            continue
        listing, tunes = json.loads(cached(folder, path).read_text()), tunes_of(path)
        if isinstance(listing, str):
            count["files that music21 refuses"] += 1
            continue
        for listed in listing:
            number = None if None in tunes else str(listed["number"])
            try:
                kind, agreed, where = compare(read_music(tunes[number], path.name), listed["heads"])
            except (CesuraError, KeyError) as error:
                kind, agreed, where = "refused", 0, str(error)
            count.update({"scores": 1, kind: 1, "heads": len(listed["heads"]), "agreed": agreed})
            if where:
                print(name, number or "", kind, where, sep="\t", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
