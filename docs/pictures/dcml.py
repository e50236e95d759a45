"""Makes the picture of docs/guide/dcml.md: three analyses, and the labels that they export."""

import tempfile
from pathlib import Path

import gallery

from cesura import TimeSegment
from cesura.tables import read_table

document, _ = gallery.chorale()
harmony, soprano = document.analysis("harmony"), document.music.melody("Soprano")
harmony.configure(non_chord_tones=False)
document.analysis("cadences").rename("Cadences")
spans = (0, soprano[9].end), (soprano[9].end, soprano[15].end)
document.attach("form").load_rows(
    {"start": start, "end": end, "level": "phrase", "label": label}
    for (start, end), label in zip(spans, "ab", strict=True)
)

with tempfile.TemporaryDirectory() as folder:
    (table,) = document.export(Path(folder) / "chorale.harmonies.tsv")
    rows = read_table(table, ["quarterbeats", "label"]).rows
labels = document.attach("segmentation", color_by_label=False)
labels.rename("DCML")
labels.restyle(place="above", shape="none", tint=False)
for row in rows:
    start = row.number("quarterbeats")
    labels.add(TimeSegment(start, start + 0.5, label=row["label"]))
document.export(gallery.IMAGES / "dcml.png", bars="0-7", title=False, legend=False, dpi=120)
