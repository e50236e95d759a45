"""Finding the scores in a compressed MusicXML file."""

import posixpath

from cesura.errors import FileError
from cesura.files import xml
from cesura.files.limits import Archive

_CONTAINER = "META-INF/container.xml"
_XLINK = "{http://www.w3.org/1999/xlink}href"


def scores_in(archive: Archive, name: str) -> list[str]:
    """The member that the container names, or else every one that looks like a score."""
    if _CONTAINER in archive.names:
        rootfile = xml.parse(archive.read(_CONTAINER), name).find(".//{*}rootfile")
        if rootfile is not None and rootfile.get("full-path") in archive.names:
            return [rootfile.get("full-path")]
    members = [
        member
        for member in archive.names
        if member.lower().endswith((".xml", ".musicxml"))
        and not any(folder in member for folder in ("META-INF/", "__MACOSX/"))
    ]
    if not members:
        raise FileError(name, "the archive holds no MusicXML score")
    return sorted(members)


def scores_of_opus(opus: xml.Element, member: str, archive: Archive, name: str) -> list[str]:
    """An opus lists its movements as links, which are followed only within the archive."""
    folder = posixpath.dirname(member)
    links = (posixpath.join(folder, score.get(_XLINK, "")) for score in opus.iter("score"))
    members = [link for link in map(posixpath.normpath, links) if link in archive.names]
    if not members:
        raise FileError(name, "none of the scores that this opus lists is in the archive")
    return members
