"""List the notes that music21 reads in its own corpus, for `music21_corpus.py` to compare.

Run as `python music21_notes.py FOLDER [PATTERN]`. It writes one file for each score, and goes on
where it stopped. The shortest files come first.
"""

import json
import re
import sys
import warnings
from fractions import Fraction
from pathlib import Path

import music21

CORPUS = Path(music21.__file__).parent / "corpus"
FORMATS = {".mxl": "MusicXML", ".xml": "MusicXML", ".musicxml": "MusicXML"}
FORMATS |= {".krn": "Humdrum", ".abc": "ABC"}


def score_files():
    files = (path for path in CORPUS.rglob("*") if path.suffix in FORMATS)
    return sorted(files, key=lambda path: (path.stat().st_size, path))


def heads(score):
    """Onset, sounding key and length of each timed notehead, and whether a tie ends there."""
    found = []
    if any(i.transposition for i in score.recurse().getElementsByClass("Instrument")):
        score.toSoundingPitch(inPlace=True)
    for part in score.parts:
        for event in part.flatten().notes:
            if isinstance(event, music21.harmony.Harmony) or not event.quarterLength:
                continue
            onset, length = str(Fraction(event.offset)), str(Fraction(event.quarterLength))
            for note in getattr(event, "notes", [event]):
                if hasattr(note, "pitch"):
                    held = note.tie is not None and note.tie.type in ("stop", "continue")
                    found.append([onset, round(note.pitch.ps), length, held])
    return found


def listing(path):
    try:
        parsed = music21.converter.parse(path, forceSource=True, storePickle=False)
        scores = parsed.scores if isinstance(parsed, music21.stream.Opus) else [parsed]
        return [{"number": score.metadata.number, "heads": heads(score)} for score in scores]
    except Exception as error:
        return repr(error)


def cached(folder, path):
    return folder / (path.relative_to(CORPUS).as_posix().replace("/", "--") + ".json")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    folder, pattern = Path(sys.argv[1]), "".join(sys.argv[2:])
    folder.mkdir(exist_ok=True)
    for path in score_files():
        if re.search(pattern, path.as_posix()) and not cached(folder, path).exists():
            cached(folder, path).write_text(json.dumps(listing(path)))
