"""Damaging score files at random. A reader must answer with music or with a `FileError`."""

import random
import re

from cesura.errors import FileError
from cesura.files.input_file import InputFile
from cesura.formats.identify import score_format
from cesura.formats.scores.abc import reader as abc
from cesura.formats.scores.humdrum import reader as humdrum
from cesura.formats.scores.mei.read import score as mei
from cesura.formats.scores.musicxml.read import score as musicxml
from tests.formats.samples import contents, example, mei_file, mei_score, zipped
from tests.formats.samples import mei_bar as bar
from tests.formats.samples import mei_note as n

TUNE = b"""X:1
T:Tune
M:6/8
L:1/8
Q:"Gai" 3/8=80
%%score {(1 2) 3}
V:3 clef=bass transpose=-2
K:Edor ^c
[V:1] D|:"Em"!p!(E>FG) {ab}[CE]2-[CE]|1 (3AB_c .d z/ x/ e2 & E6:|2 Z2||[K:F][M:2/4] !<(!c'3!<)! B,|]
w: a-b c_ * d | e
[V:2] z|C5/2 D/3 [L:1/4] E|
[V:3] z|C,6|
"""
_ODD = [
    b"",
    b"0",
    b"-1",
    b"3",
    b"7",
    b"1.5",
    b"99999999999",
    b"x",
    b"1e9",
    b"#a",
    "²".encode(),
    b" ",
]
_PIECES = re.compile(rb'(?<=")[^"<>=]*(?=")|(?<=>)[^<>\s]+(?=<)|\d+')
_ELEMENTS = re.compile(rb"<([\w-]+)[^<>]*/>|<([\w-]+)[^<>]*>[^<]*</\2>| [\w.:]+=\"[^\"]*\"")


def seeds():
    """Each format's reader, with a file that uses most of what it reads."""
    song = re.sub(
        rb'(?s)<measure number="([2-9]|1[0-8])".*?</measure>', b"", example("song.musicxml")
    )
    chorale = example("chorale.krn").partition(b"=3")[0]
    tune = abc.read(TUNE, "tune").encoding.data
    three = n("c4", 8, 'xml:id="a" tie="i"') + n("c4", 8, 'slur="i1"') + n("e4", 8, 'xml:id="b"')
    controls = (
        '<tupletSpan startid="#a" endid="#b" num="3" numbase="2"/><tie startid="#a" endid="#b"/>'
        '<octave tstamp="1" tstamp2="1m+2" dis="8"/><pedal dir="down" tstamp="1"/>'
        '<tempo mm="60" mm.unit="4"/><fermata tstamp="1"/>'
    )
    shorthand = mei_score(
        bar(three + '<beatRpt beatdef="1"/>', '<space/><note copyof="#b"/>', controls=controls),
        bar("<mRpt/>"),
        bar('<multiRest num="2"/>', more='n="3"'),
        bar(f"<app><rdg>{n('c4')}</rdg><lem><fTrem>{n('c4')}{n('e4')}</fTrem></lem></app>"),
        staff='keysig="2f" trans.semi="2" trans.diat="1"',
        meter=2,
    )
    return {
        "musicxml": (musicxml, song),
        "mxl": (musicxml, zipped({"song.xml": song})),
        "mei": (mei, tune),
        "mei shorthand": (mei, mei_file(shorthand, shorthand.replace("xml:id", "label"))),
        "abc": (abc, TUNE),
        "humdrum": (humdrum, chorale),
    }


def mutate(data, rng):
    """Most changes keep XML well-formed, so that they reach the reader behind the parser."""
    for _ in range(rng.randint(1, 3)):
        kind = rng.randrange(5)
        spans = [m.span() for m in (_PIECES if kind < 2 else _ELEMENTS).finditer(data)]
        if kind == 4 or not spans or data.startswith(b"PK"):
            starts = [rng.randrange(len(data) + 1) for _ in range(2)]
            spans = [(start, start + rng.randrange(5)) for start in starts]
        (start, end), (other, other_end) = rng.choice(spans), rng.choice(spans)
        new = (rng.choice(_ODD), data[other:other_end], b"")[(0, 1, 2, 1, 1)[kind]]
        data = data[:start] + new + data[end:]
    return data


def try_mutant(reader, data, seed):
    """Whether the mutant was read. Raises if anything but a `FileError` comes out."""
    mutant = mutate(data, random.Random(seed))
    try:
        score_format(InputFile(mutant, "mutant"))
        source = reader.read(mutant, "mutant")
    except FileError:
        return False
    score = source.music
    assert all(0 <= note.onset <= note.end <= score.end for note in score.notes)
    assert all(score.beat_at(note.onset) >= 1 for note in score.notes)
    again = {"mei": mei, "musicxml": musicxml}[source.encoding.format]
    assert contents(again.read(source.encoding.data, "again").music) == contents(score)
    return True
