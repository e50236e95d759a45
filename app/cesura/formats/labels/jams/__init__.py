"""JAMS (Humphrey and others, ISMIR 2014): annotations in seconds, each in a namespace."""

from cesura.formats.format import Format

FORMAT = Format(
    "jams",
    "JAMS",
    (".jams",),
    "annotations",
    __name__,
    recognises_labels=lambda file: isinstance(file.json, dict) and "annotations" in file.json,
    label_reader="reader:read",
    writer="writer:write",
)
