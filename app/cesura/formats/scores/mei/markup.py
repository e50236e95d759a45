"""Where labels stand in MEI."""

from lxml import etree

from cesura.formats.scores.common.export_record import ID_PREFIX, NAME
from cesura.formats.scores.common.markup import Markup
from cesura.formats.scores.mei.read.labels import labels
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.formats.scores.mei.write.labels import add_markings, add_record

MARKUP = Markup(
    labels=labels,
    notes=lambda root: {note.get(XML_ID): note for note in root.iter(f"{MEI}note")},
    our_elements=etree.XPath(
        f"//*[starts-with(@xml:id, '{ID_PREFIX}')]"
        "[contains(' harm dir annot bracketSpan ', concat(' ', local-name(), ' '))]"
    ),
    records=etree.XPath(f"//*[local-name()='annot'][@type='{NAME}']"),
    add_markings=add_markings,
    add_record=add_record,
)
