"""Placing the syllables of a `w:` line under the notes of the line before it."""

import re

from cesura.formats.scores.abc import fields
from cesura.formats.scores.abc.tune import Item
from cesura.formats.scores.common.read.values import syllabic
from cesura.music import Lyric

_TOKEN = re.compile(r"[*_|]|((?:\\.|[^\s*_|\\-])+)(-?)|-")


def align(words: str, notes: list[tuple[int, Item]], verse: int) -> None:
    """`notes` come with the index of their bar, since `|` skips to the next one."""
    index, in_word, bar = 0, False, notes[0][0] if notes else 0
    for token in _TOKEN.finditer(words):
        if token[0] == "|":
            while index < len(notes) and notes[index][0] <= bar:
                index += 1
        if index >= len(notes):
            return
        bar, note = notes[index]
        if token[1]:
            text = fields.text(token[1].replace("\\-", "-")).replace("~", " ")
            note.lyrics.append(Lyric(text, verse, syllabic(in_word, bool(token[2]))))
            in_word = bool(token[2])
        index += token[0] != "|"
