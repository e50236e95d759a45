"""To and from music21, which is optional, so that any of its algorithms can become a plugin."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from cesura.errors import CesuraError
from cesura.music import Score

__all__ = ["from_music21", "to_music21"]


def to_music21(score: Score) -> Any:
    """The score as a `music21.stream.Score`. Needs music21, which is optional.

    Each note, within chords too, keeps its id, so `score.note(found.id)` leads back from what
    music21 finds.
    """
    from xml.etree.ElementTree import fromstring

    from cesura.notation import to_musicxml

    importer, root = _music21().musicxml.xmlToM21.MusicXMLImporter(), fromstring(to_musicxml(score))
    # music21 drops the id of a note but keeps its colour, so the id travels as that.
    for element in root.iterfind(".//note[@id]"):
        id = element.attrib["id"]
        element.set("color", id if score.has_note(id) else re.sub(r"-t\d+$", "", id))
    stream = importer.stream
    importer.xmlRootToScore(root, stream)
    for found in stream.recurse().notesAndRests:
        for note in (*getattr(found, "notes", ()), found):
            if note.hasStyleInformation and note.style.color:
                note.id, note.style.color = note.style.color, None
    return stream


def from_music21(stream: Any) -> Score:
    """Any music21 stream as a score. Ids that are text are kept; other notes get new ones."""
    from cesura.formats.scores.musicxml.read.score import read

    music21 = _music21()
    data = music21.musicxml.m21ToXml.GeneralObjectExporter(stream).parse()
    score = read(data, "the music21 stream").music
    assert isinstance(score, Score)
    # music21 signs whatever has no title or composer.
    title = "" if score.title == music21.defaults.title else score.title
    composer = "" if score.composer == music21.defaults.author else score.composer
    return replace(score, title=title, composer=composer)


def _music21() -> Any:
    try:
        import music21
    except ImportError:
        raise CesuraError("This needs music21: pip install music21.") from None
    return music21
