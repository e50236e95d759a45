"""The user's MuseScore file with the analyses in it, plain or compressed."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import PurePath

from cesura.errors import CesuraError, FileError
from cesura.files import xml
from cesura.files.input_file import InputFile
from cesura.files.xml import Element
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.scores.common.read.draft import Place, ticks
from cesura.formats.scores.common.read.values import NotationError
from cesura.formats.scores.musescore import COMPRESSED, FORMAT, LABELS, harmony
from cesura.formats.scores.musescore.container import CONTAINER, MuseScoreFile, unpack
from cesura.formats.scores.musescore.labels import Label, labels_in
from cesura.formats.scores.musescore.parts import parts_of
from cesura.formats.scores.musescore.write import elements, linked, texts
from cesura.formats.scores.musescore.write.splice import Splice
from cesura.music import Score
from cesura.source import Source

_MEMBER = "score.mscx"
_CONTAINER = f"""<?xml version="1.0" encoding="UTF-8"?>
<container><rootfiles><rootfile full-path="{_MEMBER}"/></rootfiles></container>
"""


@dataclass
class _Changes:
    """`reworded` has the new name of each label, or `None` if it is to go."""

    added: list[tuple[Place, str]] = field(default_factory=list)
    reworded: dict[Label, str | None] = field(default_factory=dict)


def write(source: Source, layers: list[Layer], report: Report, labels: str = "auto") -> bytes:
    file, members = _annotated(source, layers, report, labels)
    if file.archive and (file.version[0] > 3 or any("Pictures/" in n for n in file.archive.names)):
        report.say("An .mscx file has no room for the style, parts or pictures beside the score.")
    return members.get(file.member, file.data)


def write_mscz(source: Source, layers: list[Layer], report: Report, labels: str = "auto") -> bytes:
    file, members = _annotated(source, layers, report, labels)
    if file.archive and not members:
        return source.data
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        if file.archive:
            for info in zipfile.ZipFile(io.BytesIO(source.data)).infolist():
                archive.writestr(
                    info, members.get(info.filename) or file.archive.read(info.filename)
                )
        else:
            archive.writestr(CONTAINER, _CONTAINER)
            archive.writestr(_MEMBER, members.get("", file.data))
    return stream.getvalue()


def _annotated(
    source: Source, layers: list[Layer], report: Report, kind: str
) -> tuple[MuseScoreFile, dict[str, bytes]]:
    """The file, and the new content of those of its members that change."""
    if kind not in LABELS.choices:
        raise CesuraError(f"labels must be one of {', '.join(LABELS.choices)}, not {kind!r}")
    given, score = InputFile(source.data, source.name), source.music
    if not (
        isinstance(score, Score) and (FORMAT.recognises(given) or COMPRESSED.recognises(given))
    ):
        raise CesuraError(
            f"labels go into a MuseScore file only if the score came from one, and "
            f"{PurePath(source.name).name or 'this one'} did not; MuseScore opens MusicXML too"
        )
    file = unpack(source.data, source.name, given.archive)
    layers = [layer for layer in layers if layer.rows]
    if not layers:
        return file, {}
    present = _replaceable(labels_in(file, score), score)
    own = list(dict.fromkeys((label.time, label.text) for label in present))
    kind = texts.kind_of(own) if kind == "auto" else kind
    changes = _changes(present, texts.merged(own, layers, kind, score, report), file, score)
    for label, name in changes.reworded.items():
        heading = "Removed from the file" if name is None else "Replaced in the file"
        report.about(heading, f"{label.text} (bar {score.measures[label.place[0]].label})")
    try:
        return file, dict(_applied(changes, file, present, report))
    except NotationError as error:
        raise FileError(file.name, f"in a linked part, {error.cause}") from error


def _replaceable(labels: list[Label], score: Score) -> list[Label]:
    """Chord symbols, Nashville numbers and what is no label to us belong to the score."""
    labels = [label for label in labels if harmony.is_analysis(label.element)]
    unread = texts.unreadable([(label.time, label.text) for label in labels], score)
    return [label for label in labels if (label.time, label.text) not in unread]


def _changes(
    present: list[Label], wanted: texts.Texts, file: MuseScoreFile, score: Score
) -> _Changes:
    """A label that changes keeps its element, and so the place to which it was dragged."""
    changes, staying = _Changes(), set(wanted)
    there = {(label.time, label.text) for label in labels_in(file, score)}
    going = [label for label in present if (label.time, label.text) not in staying]
    changes.reworded = dict.fromkeys(going)
    free = {label.time: label for label in going if harmony.is_plain(label.element)}
    for time, text in wanted:
        if (time, text) in there:
            continue
        if label := free.pop(time, None):
            changes.reworded[label] = harmony.name_of(text, harmony.is_roman(label.element))
        else:
            changes.added.append((_place(time, score), harmony.name_of(text, file.version[0] > 2)))
    return changes


def _place(time: Fraction, score: Score) -> Place:
    time = min(max(time, score.start), score.end)
    measure = score.measures[-1] if time == score.end else score.measure_at(time)
    return measure.index, ticks(time - measure.onset)


def _applied(
    changes: _Changes, file: MuseScoreFile, present: list[Label], report: Report
) -> Iterator[tuple[str, bytes]]:
    if not (changes.added or changes.reworded):
        return
    names = {(label.place, label.text): name for label, name in changes.reworded.items()}
    splice = Splice(file.data, file.root, file.name)
    reworded = {label.element: name for label, name in changes.reworded.items()}
    _reword(_copies(file.root, file, names) | reworded, splice)
    labelled = Counter(label.staff.index for label in present)
    staves = [staff for part in parts_of(file.score, file.name) for staff in part.staves]
    staves.sort(key=lambda staff: (-labelled[staff.index], staff.is_hidden, -staff.index))
    inserter = elements.Inserter(file, staves, splice)
    for place, name in changes.added:
        if not inserter.insert(place, name):
            report.left_out("as their bar has neither notes nor rests", name)
    yield file.member, splice.result()
    for member in file.archive.names if file.archive and names else ():
        if file.archive and member.startswith("Excerpts/") and member.endswith(".mscx"):
            root = xml.parse(data := file.archive.read(member), file.name, keep_spaces=False)
            if reworded := _copies(root, file, names):
                _reword(reworded, splice := Splice(data, root, file.name))
                yield member, splice.result()


def _copies(
    root: Element, file: MuseScoreFile, names: dict[linked.Key, str | None]
) -> dict[Element, str | None]:
    """MuseScore changes linked copies together; one that is left behind would break the links."""
    found = linked.copies(root, file.version) if names else ()
    return {element: names[key] for key, element in found if key in names}


def _reword(names: dict[Element, str | None], splice: Splice) -> None:
    for element, name in names.items():
        if name is None or not harmony.is_plain(element):
            elements.remove(element, splice)
        else:
            splice.replace(harmony.fields(element).find("name"), elements.name_element(name))
