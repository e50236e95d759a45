"""Finding the score in a MuseScore file, and checking that its version is one that we know."""

import re
from dataclasses import dataclass, field

from cesura.errors import FileError
from cesura.files import limits, xml
from cesura.files.xml import Element

CONTAINER = "META-INF/container.xml"
_STYLE = "score_style.mss"
_HEAD = 2**16
_ID = re.compile(rb"<eid>[^<]*</eid>")
_VERSION = re.compile(r"([0-9]{1,3})\.([0-9]{1,3})")


@dataclass(frozen=True)
class MuseScoreFile:
    """`data` is the XML of the main score, and `member` its name in the `archive`, if any."""

    name: str
    data: bytes = field(repr=False)
    root: Element
    version: tuple[int, int]
    archive: limits.Archive | None = None
    member: str = ""

    @property
    def score(self) -> Element:
        """Linked parts are scores within this one, or in other members."""
        return self.root.find("Score")

    @property
    def at_concert_pitch(self) -> bool:
        if self.archive and _STYLE in self.archive.names:
            return b"<concertPitch>1<" in self.archive.read(_STYLE)
        return bool(self.score.findtext("Style/concertPitch") == "1")


def unpack(
    data: bytes, name: str, archive: limits.Archive | None = None, *, lean: bool = False
) -> MuseScoreFile:
    """`lean` drops the ids that MuseScore 4 gives to all in a bar, a quarter of its elements."""
    member = ""
    if data.startswith(b"PK"):
        archive = archive or limits.Archive(data, name)
        member = main_member(archive, name)
        data = archive.read(member)
    if lean and b"<eid>" in data[:_HEAD]:
        head, bar, rest = data.partition(b"<Measure")
        data = head + bar + _ID.sub(b"", rest)
    root = xml.parse(data, name, keep_spaces=False)
    if root.tag != "museScore":
        raise FileError(name, f"this is not a MuseScore score: it begins with <{root.tag}>")
    version = _version(root.get("version", ""), name)
    if root.find("Score") is None:
        raise FileError(name, "this MuseScore file holds no score; it may be a style or a palette")
    return MuseScoreFile(name, data, root, version, archive, member)


def main_member(archive: limits.Archive, name: str) -> str:
    scores = [
        member
        for member in archive.names
        if member.lower().endswith(".mscx") and not member.startswith(("Excerpts/", "__MACOSX/"))
    ]
    if not scores:
        raise FileError(name, "the archive holds parts, but not the score that they belong to")
    if len(scores) == 1:
        return scores[0]
    if CONTAINER in archive.names:
        for entry in xml.parse(archive.read(CONTAINER), name).iter("{*}rootfile"):
            if entry.get("full-path") in scores:
                return str(entry.get("full-path"))
    raise FileError(name, f"the archive holds {len(scores)} MuseScore files; unpack it first")


def _version(text: str, name: str) -> tuple[int, int]:
    if not (match := _VERSION.fullmatch(text)):
        raise FileError(name, "the file does not say which version of MuseScore saved it")
    major = int(match[1])
    if not 2 <= major <= 4:
        advice = "save it again in MuseScore 2, 3 or 4" if major < 2 else "export it as MusicXML"
        cause = f"this is a file of MuseScore {major} (format {text}), which Cesura cannot read"
        raise FileError(name, f"{cause}; {advice}")
    return major, int(match[2])
