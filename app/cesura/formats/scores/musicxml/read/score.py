"""From the bytes of a MusicXML file to a `Source`."""

from pathlib import PurePosixPath

from lxml import etree

from cesura.errors import FileError
from cesura.files import limits, xml
from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.read import movements
from cesura.formats.scores.common.read.assembly import assemble
from cesura.formats.scores.common.read.draft import Draft
from cesura.formats.scores.common.read.ids import BAR_ID, Stamper
from cesura.formats.scores.common.read.values import NotationError
from cesura.formats.scores.musicxml.read import container
from cesura.formats.scores.musicxml.read.part import PartReader
from cesura.formats.scores.musicxml.read.rounding import fit_bars
from cesura.formats.scores.musicxml.read.surplus_rests import drop_surplus_rests
from cesura.music import Part
from cesura.source import Encoding, Source

_OTHER_IDS = etree.XPath("descendant::*/@id[not(parent::note)]")


def read(
    data: bytes,
    name: str,
    movement: int = 1,
    archive: limits.Archive | None = None,
    *,
    mends_rounding: bool = True,
) -> Source:
    """Read a score. Raises `FileError` if it is not MusicXML, or is past a limit.

    Without `mends_rounding`, the times are those that version 1 projects were made with.
    """
    root, titles = _open(data, name, movement, archive)
    if root.tag == "score-timewise":
        _make_partwise(root)
    if root.tag == "opus":
        raise FileError(name, "this opus only lists other files; open one of those")
    if root.tag != "score-partwise":
        raise FileError(name, f"this is not MusicXML: it begins with <{root.tag}>")
    limits.check_count(len(root), limits.MAX_BARS, "parts and credits", name)
    parts = _parts(root)
    limits.check_count(len(parts), limits.MAX_STAVES, "parts", name)
    for part, _ in parts:
        limits.check_count(len(part), limits.MAX_BARS, "bars", name)
    if not parts:
        raise FileError(name, "the score has no bars")
    _stamp(root, parts[0][0], name)
    draft = Draft(title=_title(root), composer=_composer(root))
    if len(root.xpath("part[measure]")) > len(parts):
        draft.notice("Parts that the file's list of parts does not name were left out.")
    try:
        for index, (part, entry) in enumerate(parts):
            staves = PartReader(draft, index, mends_rounding).read(part)
            draft.parts.append(
                Part(_label(entry, "part-name"), staves, _label(entry, "part-abbreviation"))
            )
            count = sum(each.staves for each in draft.parts)
            limits.check_count(count, limits.MAX_STAVES, "staves", name)
        if mends_rounding:
            fit_bars(draft)
            drop_surplus_rests(draft)
        score = assemble(draft)
    except NotationError as error:
        raise FileError(name, error.cause, error.line) from error
    source = Source(
        score, name, encoding=Encoding("musicxml", xml.serialize(root)), stand_ins=draft.stand_ins
    )
    xml.release(root)
    return movements.chosen(source, data, titles, movement, notices=draft.notices)


def _open(
    data: bytes, name: str, movement: int, archive: limits.Archive | None
) -> tuple[Element, list[str]]:
    """The root of the chosen score, and the titles of all."""
    if not data.startswith(b"PK"):
        movements.check_movement(movement, 1, name)
        return _parse(data, name), []
    archive = archive or limits.Archive(data, name)
    members = container.scores_in(archive, name)
    root = _parse(archive.read(members[0]), name) if len(members) == 1 else None
    if root is not None and root.tag == "opus":
        members, root = container.scores_of_opus(root, members[0], archive, name), None
    movements.check_movement(movement, len(members), name)
    if root is None:
        root = _parse(archive.read(members[movement - 1]), name)
    return root, [PurePosixPath(member).stem for member in members]


def _parse(data: bytes, name: str) -> Element:
    root = xml.parse(data, name, keep_spaces=False)
    # MusicXML has no namespace, but some programs give it one.
    if root.tag.startswith("{"):
        for element in root.iter(etree.Element):
            element.tag = element.tag.rpartition("}")[2]
        etree.cleanup_namespaces(root)
    return root


def _make_partwise(root: Element) -> None:
    root.tag = "score-partwise"
    parts: dict[str, Element] = {}
    for measure in root.findall("measure"):
        root.remove(measure)
        for content in measure.findall("part"):
            id = content.get("id", "")
            if id not in parts:
                parts[id] = etree.SubElement(root, "part", id=id)
            content.tag = "measure"
            content.attrib.clear()
            content.attrib.update(measure.attrib)
            parts[id].append(content)


def _parts(root: Element) -> list[tuple[Element, Element | None]]:
    """Each part with its entry in the part list, in the order of that list, as engraved."""
    entries = root.findall("part-list/score-part")
    parts = [part for part in root.findall("part") if part.find("measure") is not None]
    if len(parts) == len(entries) == 1:
        entries[0].set("id", entries[0].get("id", "P1"))
        parts[0].set("id", entries[0].get("id"))
    order = {entry.get("id"): index for index, entry in enumerate(entries)}
    listed = [part for part in parts if part.get("id") in order]
    if not listed:
        return [(part, None) for part in parts]
    listed.sort(key=lambda part: order[part.get("id")])
    return [(part, entries[order[part.get("id")]]) for part in listed]


def _stamp(root: Element, first_part: Element, name: str) -> None:
    notes = list(root.iter("note"))
    limits.check_count(len(notes), limits.MAX_NOTES, "notes and rests", name)
    others = _OTHER_IDS(root)
    for id in others:
        owner = id.getparent()
        if BAR_ID.fullmatch(id) and owner.tag not in ("part", "score-part"):
            del owner.attrib["id"]
    stamper = Stamper("id", map(str, others))
    for note in [note for note in notes if not stamper.keep(note)]:
        stamper.stamp(note)
    for index, measure in enumerate(first_part.iterchildren("measure")):
        measure.set("id", f"m{index}")


def _label(entry: Element | None, tag: str) -> str:
    return "" if entry is None else plain_text(entry.find(tag))


def _title(root: Element) -> str:
    work, movement = (plain_text(root.find(tag)) for tag in ("work/work-title", "movement-title"))
    return movements.full_title(work, movement) or _credit(root, "title")


def _composer(root: Element) -> str:
    creator = root.find("identification/creator[@type='composer']")
    return plain_text(creator) or _credit(root, "composer")


def _credit(root: Element, kind: str) -> str:
    return plain_text(root.find(f"credit[credit-type='{kind}']/credit-words"))
