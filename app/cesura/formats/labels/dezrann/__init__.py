"""Dezrann's `.dez` files: labels with a type and a tag, timed in quarter notes."""

from cesura.formats.format import Format

FORMAT = Format(
    "dezrann",
    "Dezrann",
    (".dez",),
    "annotations",
    __name__,
    recognises_labels=lambda file: isinstance(file.json, dict) and "labels" in file.json,
    label_reader="reader:read",
    writer="writer:write",
)
