"""Dezrann's `.dez` files: labels with a type and a tag, timed in quarter notes."""

from cesura.formats.format import Format

# The role of each type of label that Dezrann knows.
ROLES = {"cadence": "cadences", "phrase": "phrases", "pedal": "pedals", "structure": "form"}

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
