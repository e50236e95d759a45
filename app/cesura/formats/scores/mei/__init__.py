"""MEI, which is also the form that Humdrum and ABC are brought into."""

from cesura.formats.format import Format

FORMAT = Format(
    "mei",
    "MEI",
    (".mei",),
    "music",
    __name__,
    recognises=lambda file: file.xml_root in ("mei", "meiCorpus", "music"),
    reader="read.score:read",
    first_bars="first_bars:first_bars",
    markup="markup:MARKUP",
    writer="export:write",
    holds_relations=True,
)
