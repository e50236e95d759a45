"""Mending the MEI that Verovio makes of MusicXML."""

from itertools import pairwise

from cesura.files.xml import Element
from cesura.formats.scores.mei.passage import give_own_keys
from cesura.formats.scores.mei.tree import MEI, XML_ID, add, target
from cesura.formats.scores.musicxml.passage import keys_that_differ
from cesura.music import Score


def restore_keys(converted: Element, musicxml: Element) -> None:
    """Verovio changes every staff to the key of the top one."""
    give_own_keys(converted, keys_that_differ(musicxml))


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
