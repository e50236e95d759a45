"""Where labels stand in MusicXML."""

from lxml import etree

from cesura.formats.scores.common.export_record import ID_PREFIX, NAME
from cesura.formats.scores.common.markup import Markup
from cesura.formats.scores.musicxml.read.labels import labels
from cesura.formats.scores.musicxml.write.labels import add_markings, add_record

MARKUP = Markup(
    labels=labels,
    notes=lambda root: {note.get("id"): note for note in root.iter("note")},
    our_elements=etree.XPath(f"(//harmony | //direction)[starts-with(@id, '{ID_PREFIX}')]"),
    records=etree.XPath(f"//miscellaneous-field[@name='{NAME}']"),
    add_markings=add_markings,
    add_record=add_record,
)
