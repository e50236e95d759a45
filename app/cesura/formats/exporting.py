"""From music and layers to the bytes of a file."""

from typing import Any

from cesura.formats.labels.common.report import Report
from cesura.formats.labels.layer import Layer
from cesura.formats.labels.links import linked
from cesura.formats.registry import Format
from cesura.source import Source


def write(
    format: Format, source: Source, layers: list[Layer], **options: Any
) -> tuple[bytes, tuple[str, ...]]:
    """The file, and notices of what is not in it."""
    report = Report(source.name)
    for layer in layers:
        if layer.relations and not format.holds_relations:
            report.say(f"{format.title} has no place for relations, so they were left out.")
        if layer.rows and layer.role == "harmony" and not layer.is_harmony:
            report.say(
                f"{layer.title} has the role harmony but no chords, so it counts as segments."
            )
    layers = linked(layers, report) if format.holds_relations else layers
    return format.load(format.writer)(source, layers, report, **options), report.notices
