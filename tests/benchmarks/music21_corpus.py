"""Compare the notes of music21's corpus with those that `music21_notes.py` listed.

Run as `python music21_corpus.py FOLDER [PATTERN]`. For each score that differs it prints the first
difference, and then the counts. Heads are compared by onset, sounding key and length.
"""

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
    return {re.search(rb"\d+", tune)[0].decode().lstrip("0"): header + tune for tune in tunes}


def compare(score, listed):
    ours = Counter((n.onset, n.pitch.midi, n.duration) for n in score.written_notes if n.duration)
    theirs = Counter((Fraction(at), key, Fraction(length)) for at, key, length, _ in listed)
    if ours == theirs:
        return "the same", ours.total(), ""
    only = sorted(ours - theirs)[:1], sorted(theirs - ours)[:1]
    first = min(head for heads in only for head in heads)[0]
    shown = [" ".join(map(str, heads[0])) if heads else "nothing" for heads in only]
    where = f"{score.describe(first)}: {shown[0]} against {shown[1]}"

    def part(heads, *fields):
        return Counter(tuple(head[field] for field in fields) for head in heads.elements())

    if part(ours, 0, 2) == part(theirs, 0, 2):
        kind = "pitches differ"
    elif part(ours, 1) == part(theirs, 1):
        kind = "times differ"
    else:
        kind = "both differ"
    return kind, (ours & theirs).total(), where


def main(folder, pattern=""):
    counts = defaultdict(Counter)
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
                score = read_music(tunes[number], path.name).music
                kind, agreed, where = compare(score, listed["heads"])
            except (CesuraError, KeyError) as error:
                kind, agreed, where = "refused", 0, str(error)
            count.update({"scores": 1, kind: 1, "heads": len(listed["heads"]), "agreed": agreed})
            if where:
                print(name, number or "", kind, where, sep="\t", flush=True)
    for format, count in counts.items():
        print(format, dict(count))


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
