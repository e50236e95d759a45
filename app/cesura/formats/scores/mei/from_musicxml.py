"""Mending the MEI that Verovio makes of MusicXML."""

from itertools import pairwise

from cesura.files.xml import Element
from cesura.formats.scores.common.read.values import integer
from cesura.formats.scores.mei.definitions import set_transposition
from cesura.formats.scores.mei.passage import give_own_keys
from cesura.formats.scores.mei.tree import MEI, XML_ID, add, target
from cesura.formats.scores.musicxml.passage import keys_that_differ
from cesura.formats.scores.musicxml.read.marks import count_staves, transposition
from cesura.music import Score


def restore_keys(converted: Element, musicxml: Element) -> None:
    """Verovio changes every staff to the key of the top one."""
    give_own_keys(converted, keys_that_differ(musicxml))


def restore_transpositions(converted: Element, musicxml: Element) -> None:
    """Verovio keeps only a part's first instrument, and gives it to all the part's staves."""
    measures = list(converted.iter(f"{MEI}measure"))
    above = 0
    for part in musicxml.iterfind("part"):
        staves = range(1, count_staves(part) + 1)
        for measure, bar in zip(measures, part.iterfind("measure"), strict=False):
            for by in bar.iterfind("attributes/transpose"):
                for staff in staves:
                    if integer(by.get("number"), staff) == staff:
                        set_transposition(measure, str(above + staff), transposition(by))
        above += len(staves)


def restore_ties(converted: Element, made: Score, score: Score) -> None:
    """Verovio misses ties that change voice or spelling. `made` is `converted`, as it reads."""
    ours, theirs = _ties(score), _ties(made)
    wrong = {first for first, _ in ours ^ theirs}
    for tie in list(converted.iter(f"{MEI}tie")) if wrong else ():
        if target(tie, "startid") in wrong:
            tie.getparent().remove(tie)
    lost = dict(ours - theirs)
    for note in list(converted.iter(f"{MEI}note")) if lost else ():
        if last := lost.get(first := note.get(XML_ID)):
            ends = {"startid": f"#{first}", "endid": f"#{last}"}
            add(next(note.iterancestors(f"{MEI}measure")), "tie", ends)


def _ties(score: Score) -> set[tuple[str, str]]:
    return {pair for note in score.notes for pair in pairwise((note.id, *note.tied_ids))}
