"""From the bytes of a MuseScore file to a `Source`."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import cache

from cesura.errors import FileError
from cesura.files import limits
from cesura.files.xml import Element
from cesura.formats.scores.common.read import movements
from cesura.formats.scores.common.read.draft import QUARTER, Ticks
from cesura.formats.scores.common.read.values import NotationError, integer
from cesura.formats.scores.musescore.bars import Bar, lay_out
from cesura.formats.scores.musescore.container import MuseScoreFile, unpack
from cesura.formats.scores.musescore.parts import Part, parts_of
from cesura.formats.scores.musescore.read import directions
from cesura.formats.scores.musescore.read.barlines import barlines
from cesura.formats.scores.musescore.read.part import PartWriter, Shared
from cesura.formats.scores.musescore.read.staff import StaffMarks
from cesura.formats.scores.musescore.read.text import escaped, words
from cesura.formats.scores.musescore.version2 import timeline
from cesura.formats.scores.musicxml.read import score as musicxml
from cesura.source import Source

_LONG_BARS = "Bars that hold more than their meter"
_MOST_DIVISIONS = 10**9


def read(
    data: bytes, name: str, movement: int = 1, archive: limits.Archive | None = None
) -> Source:
    """Read a score. Raises `FileError` if it is damaged, of another version, or past a limit."""
    movements.check_movement(movement, 1, name)
    file = unpack(data, name, archive)
    notices: list[str] = []
    try:
        encoding = "".join(_musicxml(file, notices)).encode()
    except NotationError as error:
        raise FileError(name, error.cause, error.line) from error
    del file
    source = musicxml.read(encoding, name)
    # MuseScore knows which bars are long on purpose; the MusicXML no longer does.
    notices += [notice for notice in source.notices if not notice.startswith(_LONG_BARS)]
    return replace(source, data=data, notices=tuple(notices))


def _musicxml(file: MuseScoreFile, notices: list[str]) -> Iterator[str]:
    limits.check_count(file.data.count(b"<Note>"), 2 * limits.MAX_NOTES, "notes", file.name)
    parts = parts_of(file.score, file.name)
    bars = lay_out(file.score.find("Staff"))
    staves = [
        [
            StaffMarks(timeline(staff.music, bars, file.version), number)
            for number, staff in enumerate(part.staves, 1)
        ]
        for part in parts
    ]
    every = [staff for own in staves for staff in own]
    _add_jumps(every[0], bars)
    divisions = _divisions(every, bars, file.name, notices)
    shared = Shared(
        bars,
        barlines(every[0].timeline, every[0].timeline.lines),
        divisions,
        cache(lambda time: int(time * divisions // QUARTER)),
        file.at_concert_pitch,
        old_mordents=file.version[0] == 3 and _program(file.root) < (3, 5),
    )
    yield f'<score-partwise version="4.0">{_header(file.score)}<part-list>'
    yield from _part_list(parts)
    yield "</part-list>"
    for number, (part, own) in enumerate(zip(parts, staves, strict=True), 1):
        yield f'<part id="P{number}">'
        yield from PartWriter(part, own, shared).measures()
        yield "</part>"
    yield "</score-partwise>"


def _program(root: Element) -> tuple[int, ...]:
    return tuple(map(integer, (root.findtext("programVersion") or "3.6").split(".")[:2]))


def _add_jumps(top: StaffMarks, bars: list[Bar]) -> None:
    marks = [(i, mark) for i, bar in enumerate(bars) for mark in bar.element.iter("Marker", "Jump")]
    jumps = [mark for _, mark in marks if mark.tag == "Jump"][:100]
    placed = ((index, directions.of_jump(mark, jumps)) for index, mark in marks)
    for index, found in dict.fromkeys(placed):
        if found:
            top.extras[index].directions.append((bars[index].length if found[0] else 0, found[1]))


def _divisions(staves: list[StaffMarks], bars: list[Bar], name: str, notices: list[str]) -> int:
    """The fewest parts of a quarter note that measure every time in the score."""
    times: set[Ticks] = {bar.length for bar in bars}
    overfull, notes = [], 0
    for staff in staves:
        for bar, content in zip(bars, staff.timeline.content, strict=True):
            for voice in content.voices.values():
                times.update([chord.offset for chord in voice], [chord.length for chord in voice])
                notes += sum([len(chord.notes) for chord in voice])
                if voice[-1].notes and voice[-1].offset + voice[-1].length > bar.length:
                    overfull.append(bar.number)
        for extras in staff.extras.values():
            times.update(at for at, _ in (*extras.directions, *extras.figures))
    limits.check_count(notes, limits.MAX_NOTES, "notes", name)
    if overfull:
        listed = ", ".join(map(str, sorted(set(overfull))[:10]))
        notices.append(f"These bars hold more notes than fit, and were lengthened: {listed}.")
    divisions = 1
    for time in times:
        divisions = math.lcm(divisions, Fraction(time, QUARTER).denominator)
        if divisions > _MOST_DIVISIONS:
            raise NotationError("the durations divide time too finely to be music")
    return divisions


def _header(score: Element) -> str:
    """The score's properties, or else what is printed over it."""
    tags = {tag.get("name"): (tag.text or "").strip() for tag in score.iterchildren("metaTag")}
    texts = reversed(score.findall("Staff[1]/VBox[1]/Text"))
    printed = {(text.findtext("style") or "").lower(): words(text) for text in texts}
    work, movement = tags.get("workTitle", ""), tags.get("movementTitle", "")
    if work in ("", "Untitled score") and not movement:
        work = printed.get("title", "")
    composer = tags.get("composer", "")
    if composer in ("", "Composer / arranger"):
        composer = printed.get("composer", "")
    return (
        f"<work><work-title>{escaped(work)}</work-title></work>"
        f"<movement-title>{escaped(movement)}</movement-title>"
        f'<identification><creator type="composer">{escaped(composer)}</creator></identification>'
    )


def _part_list(parts: list[Part]) -> Iterator[str]:
    """Brackets that span several parts become groups."""
    closing: list[tuple[int, int]] = []
    for number, part in enumerate(parts, 1):
        first, last = part.staves[0], part.staves[-1]
        for bracket in first.settings.findall("bracket")[:4]:
            end = first.index + integer(bracket.get("span")) - 1
            if end > last.index and bracket.get("type") != "-1":
                group = 1 + max((group for _, group in closing), default=0)
                closing.append((min(end, parts[-1].staves[-1].index), group))
                symbol = "brace" if bracket.get("type") == "1" else "bracket"
                joined = "yes" if integer(first.settings.findtext("barLineSpan")) else "no"
                yield (
                    f'<part-group type="start" number="{group}"><group-symbol>{symbol}'
                    f"</group-symbol><group-barline>{joined}</group-barline></part-group>"
                )
        instrument = part.element.find("Instrument")
        name, short = words(instrument, "longName"), words(instrument, "shortName")
        shown = "" if name else ' print-object="no"'
        yield (
            f'<score-part id="P{number}"><part-name{shown}>'
            f"{escaped(name or words(part.element, 'trackName'))}</part-name>"
            f"{short and f'<part-abbreviation>{escaped(short)}</part-abbreviation>'}</score-part>"
        )
        for end, group in reversed(closing):
            if end <= last.index:
                yield f'<part-group type="stop" number="{group}"/>'
        closing = [(end, group) for end, group in closing if end > last.index]
