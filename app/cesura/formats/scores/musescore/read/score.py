"""From the bytes of a MuseScore file to a `Source`."""

import math
from fractions import Fraction
from functools import cache
from itertools import count

from lxml import etree

from cesura import music
from cesura.errors import FileError
from cesura.files import limits, xml
from cesura.files.xml import Element
from cesura.formats.scores.common.read import movements
from cesura.formats.scores.common.read.assembly import assemble
from cesura.formats.scores.common.read.draft import QUARTER, Draft, Ticks
from cesura.formats.scores.common.read.values import TOO_FINE, NotationError, bar_list, integer
from cesura.formats.scores.musescore.bars import Bar, lay_out
from cesura.formats.scores.musescore.container import MuseScoreFile, unpack
from cesura.formats.scores.musescore.parts import parts_of
from cesura.formats.scores.musescore.read import directions, header
from cesura.formats.scores.musescore.read.barlines import barlines
from cesura.formats.scores.musescore.read.part import PartWriter, Shared
from cesura.formats.scores.musescore.read.staff import StaffMarks
from cesura.formats.scores.musescore.version2 import timeline
from cesura.formats.scores.musicxml.read.part import PartReader
from cesura.source import Encoding, Source

_MOST_DIVISIONS = 10**9


def read(
    data: bytes, name: str, movement: int = 1, archive: limits.Archive | None = None
) -> Source:
    """Read a score. Raises `FileError` if it is damaged, of another version, or past a limit."""
    movements.check_movement(movement, 1, name)
    file = unpack(data, name, archive, lean=True)
    work, title, composer = header.credits(file.score)
    draft = Draft(title=movements.full_title(work, title), composer=composer)
    try:
        encoding = Encoding("musicxml", _translate(file, draft).encode())
        score = assemble(draft)
    except NotationError as error:
        raise FileError(name, error.cause, error.line) from error
    return Source(
        score, name, data, encoding, notices=tuple(draft.notices), stand_ins=draft.stand_ins
    )


def _translate(file: MuseScoreFile, draft: Draft) -> str:
    """Fill the draft, and return the same music as MusicXML."""
    limits.check_count(file.data.count(b"<Note>"), 4 * limits.MAX_NOTES, "notes", file.name)
    parts = parts_of(file.score, file.name)
    bars = lay_out(file.score.find("Staff"))
    staves = [
        [
            StaffMarks(timeline(staff.music, bars, file.version), number)
            for number, staff in enumerate(part.staves, 1)
        ]
        for part in parts
    ]
    shared = _shared(file, bars, [staff for own in staves for staff in own])
    text = [header.header(file.score, parts)]
    for index, (part, own) in enumerate(zip(parts, staves, strict=True)):
        writer = PartWriter(index, part, own, shared)
        writer.write()
        text += writer.out.whole
        outline = etree.fromstring("".join(writer.out.outline))
        name, short = header.names(part)
        draft.parts.append(music.Part(name, PartReader(draft, index).read(outline), short))
        draft.events += writer.notes.events
        if bars_cut := bar_list([*map(str, sorted(set(writer.cut_in)))]):
            draft.notice(f"Notes that run over the barline were cut there, in bars: {bars_cut}.")
        xml.release(outline)
    draft.events.sort(key=lambda event: int(event.id[1:]))
    return "".join(text) + "</score-partwise>"


def _shared(file: MuseScoreFile, bars: list[Bar], staves: list[StaffMarks]) -> Shared:
    top = staves[0]
    _add_jumps(top, bars)
    divisions = _divisions(staves, bars, file.name)
    return Shared(
        bars,
        barlines(top.timeline, top.timeline.lines),
        divisions,
        cache(lambda time: int(time * divisions // QUARTER)),
        map("n{}".format, count(1)),
        file.at_concert_pitch,
        old_mordents=file.version[0] == 3 and _program(file.root) < (3, 5),
    )


def _program(root: Element) -> tuple[int, ...]:
    return tuple(map(integer, (root.findtext("programVersion") or "3.6").split(".")[:2]))


def _add_jumps(top: StaffMarks, bars: list[Bar]) -> None:
    marks = [(i, mark) for i, bar in enumerate(bars) for mark in bar.element.iter("Marker", "Jump")]
    jumps = [mark for _, mark in marks if mark.tag == "Jump"][:100]
    placed = ((index, directions.of_jump(mark, jumps)) for index, mark in marks)
    for index, found in dict.fromkeys(placed):
        if found:
            top.extras[index].directions.append((bars[index].length if found[0] else 0, found[1]))


def _divisions(staves: list[StaffMarks], bars: list[Bar], name: str) -> int:
    """The fewest parts of a quarter note that measure every time in the score."""
    chords = [
        chord
        for staff in staves
        for bar in staff.timeline.content
        for voice in bar.voices.values()
        for chord in voice
    ]
    notes = sum([len(chord.notes) or 1 for chord in chords])
    limits.check_count(notes, limits.MAX_NOTES, "notes and rests", name)
    times: set[Ticks] = {bar.length for bar in bars}
    times.update([chord.offset for chord in chords], [chord.length for chord in chords])
    for staff in staves:
        for extras in staff.extras.values():
            times.update([at for at, _ in extras.directions], [at for at, _ in extras.figures])
    divisions = 1
    for time in times:
        divisions = math.lcm(divisions, Fraction(time, QUARTER).denominator)
        if divisions > _MOST_DIVISIONS:
            raise NotationError(TOO_FINE)
    return divisions
