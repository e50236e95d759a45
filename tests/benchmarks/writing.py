"""Write every score of the corpus as MusicXML and MEI, read it back, and compare the notes.

python tests/benchmarks/writing.py [EVERY]        EVERY=10 takes each tenth file
"""

import sys
import time
from collections import Counter

from scores import corpus, large

import cesura
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.notation import to_mei, to_musicxml

FORMATS = {"MusicXML": (to_musicxml, musicxml.read), "MEI": (to_mei, mei.read)}
SUFFIXES = {".mxl", ".musicxml", ".xml", ".mei", ".krn", ".abc"}


def notes(score):
    return Counter((n.id, n.onset, n.duration, n.pitch, n.part, n.staff) for n in score.notes)


def main(every):
    score = cesura.open(large()).music
    for name, (write, _) in FORMATS.items():
        started = time.process_time()
        write(score)
        print(f"{name}: the large score is written in {time.process_time() - started:.2f} s")

    same, scores = Counter(), 0
    for path in sorted(p for p in corpus().rglob("*") if p.suffix in SUFFIXES)[::every]:
        try:
            score = cesura.open(path).music
        except cesura.FileError:
            continue
        scores += 1
        for name, (write, read) in FORMATS.items():
            try:
                lost = notes(score) - notes(read(write(score), "written").music)
                problem = lost and f"{lost.total()} notes differ, first {next(iter(lost))}"
            except Exception as error:
                problem = repr(error)
            same[name] += not problem
            if problem:
                print(f"{name}: {path.relative_to(corpus())}: {problem}", flush=True)
    for name in FORMATS:
        print(f"{name}: {same[name]} of {scores} scores come back with the same notes")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 1)
