"""Compare Cesura with music21 and ms3, label for label.

python tests/benchmarks/labels.py romantext [--every N]
python tests/benchmarks/labels.py dcml --ms3 PYTHON

The first reads every analysis of music21's corpus and asks music21 for the chord of each figure;
in every Nth it compares the places too. The second takes every distinct chord label of
the corpus's `dcml/` in major and in minor; PYTHON is that of an environment in which ms3 is
installed, which is kept apart because of its licence. `--show` lists the differences.
"""

import argparse
import csv
import json
import re
import subprocess
import warnings
from collections import Counter
from dataclasses import astuple
from functools import cache
from pathlib import Path

from scores import corpus

from cesura.formats.labels.common.marks import Mark
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.common.whole_labels import numeral_mark
from cesura.formats.labels.dcml.chords import CHORD, DcmlChord, chord_of, keys_along
from cesura.formats.labels.dcml.naming import dcml_chord
from cesura.formats.labels.romantext.chords import chords_of
from cesura.formats.labels.romantext.reader import downbeats_of
from cesura.formats.labels.romantext.syntax import parse
from cesura.music import build_score
from cesura.tonal import Key, Roman

ASK_MS3 = """
import json, logging, sys
from ms3.utils import features2tpcs
logging.disable(logging.CRITICAL)
def tones(numeral, form, figbass, changes, minor):
    try:
        found = features2tpcs(numeral, form or None, figbass or None, changes or None,
                              key="c" if minor else "C", minor=minor, merge_tones=False)
        return [found["root"], found["chord_tones"], found["added_tones"]]
    except Exception:
        return None
json.dump([tones(*each) for each in json.load(sys.stdin)], sys.stdout, default=int)
"""


def romantext(every):
    import music21

    counts, differences = Counter(), []
    for index, path in enumerate(sorted(Path(music21.__file__).parent.glob("corpus/**/*.rntxt"))):
        text, report = path.read_text("utf-8", "replace"), Report(path.name)
        bars, _ = parse(text, report)
        chords = chords_of(bars, dict(downbeats_of(bars, report)), build_score("C4:4"), report)
        ours = {}
        for chord in chords:
            place = chord.bar.name[0], round(float(chord.position.offset * chord.position.beat), 2)
            ours.setdefault(place, chord.atom.figure)
            if chord.atom.is_readable:
                counts[verdict := compared(chord.atom.figure, chord.key.minor)] += 1
                if verdict != "same":
                    differences.append(f"{verdict}: {chord.atom.figure} in {chord.key.mode}")
        counts["analyses"] += 1
        counts["unreadable to Cesura"] += sum(not chord.atom.is_readable for chord in chords)
        if index % every:
            continue
        stream = music21.converter.parse(text, format="romanText")
        for measure in stream.recurse().getElementsByClass("Measure"):
            for numeral in measure.getElementsByClass("RomanNumeral"):
                if numeral.lyric and numeral.pitches:
                    place = measure.number, round(float(numeral.offset + measure.paddingLeft), 2)
                    counts["places compared"] += 1
                    counts["places with a chord in Cesura too"] += place in ours
    return counts, differences


@cache
def compared(figure, minor):
    from music21 import roman

    usual = roman.Minor67Default.CAUTIONARY
    numeral = roman.RomanNumeral(
        figure, "c" if minor else "C", sixthMinor=usual, seventhMinor=usual
    )
    chord = numeral_mark(figure, Key(0, minor), Mark()).chord
    if chord.pitch_classes != {pitch.pitchClass for pitch in numeral.pitches}:
        return "other notes"
    return "same" if 7 * chord.bass_tone % 12 == numeral.bass().pitchClass else "other bass"


def dcml(python):
    texts = set()
    for path in corpus().glob("dcml/*/*/*/labels.tsv"):
        with path.open(encoding="utf-8") as stream:
            texts |= {row["dcml"] for row in csv.DictReader(stream, delimiter="\t")}
    found = (re.match(rf"(?:[^.|]*\.)*(?:[^\[]*\[)?({CHORD})", text) for text in texts)
    chords = sorted({match[1] for match in found if match} - {"@none"})
    cases = [(text, Key(0, minor)) for text in chords for minor in (False, True)]
    read = [DcmlChord.parse(text) for text, _ in cases]
    written = []
    for text, key in cases:
        chord, figure, changes = chord_of(text, key)
        written.append(dcml_chord(chord, key, Roman.parse(figure), changes))
    keys = [key for _, key in cases]
    theirs, theirs_again = (ask_ms3(python, each, keys) for each in (read, written))
    counts, differences = Counter({"distinct chords": len(chords)}), []
    for (text, key), chord, again, one, other in zip(
        cases, read, written, theirs, theirs_again, strict=True
    ):
        tones = chord.tones(key)
        verdicts = {
            "import has ms3's root and bass": one and one[:2] == (tones.root, tones.members[0]),
            "import has ms3's notes": one and one[2] == {*tones.members, *tones.added},
            "export means the same to ms3": one == other,
            "export is spelled the same": str(again) == text,
        }
        counts["unreadable to ms3"] += not one
        for name, holds in verdicts.items() if one else ():
            counts[name] += holds
            differences += [f"not {name}: {key}.{text} {again}"] * (not holds)
    return counts, differences


def ask_ms3(python, chords, keys):
    """Root, bass and notes of each chord, as fifths from the tonic."""
    applied = [keys_along(c.in_full.relativeroot, k)[-1] for c, k in zip(chords, keys, strict=True)]
    asked = [[*astuple(c.in_full)[:4], key.minor] for c, key in zip(chords, applied, strict=True)]
    run = subprocess.run(
        [python, "-c", ASK_MS3], input=json.dumps(asked), capture_output=True, text=True, check=True
    )
    return [
        (each[0] + key.tonic, each[1][0] + key.tonic, {t + key.tonic for t in each[1] + each[2]})
        if each and each[1]
        else None
        for each, key in zip(json.loads(run.stdout), applied, strict=True)
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("format", choices=("romantext", "dcml"))
    parser.add_argument("--ms3")
    parser.add_argument("--every", type=int, default=1)
    parser.add_argument("--show", action="store_true")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    counts, differences = (
        romantext(arguments.every) if arguments.format == "romantext" else dcml(arguments.ms3)
    )
    for name, count in (counts + Counter(differences if arguments.show else ())).items():
        print(count, name, sep="\t")
