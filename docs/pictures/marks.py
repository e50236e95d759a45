"""Makes the first picture of docs/guide/figure.md."""

from pathlib import Path

from cesura import MarkerSegment, TimeSegment
from cesura.testing import example

IMAGES = Path(__file__).parents[1] / "images"
PLAIN = {"title": False, "legend": False, "dpi": 110}

chorale = example("chorale.krn")
soprano, tenor, bass = (chorale.music.melody(part) for part in ("Soprano", "Tenor", "Bass"))
marks = chorale.attach("marks")
for note, degree in zip(soprano[11:16], "54321", strict=True):
    marks.mark("degree", note, degree)
marks.mark("circle", tenor[3], "P")
marks.mark("dashed-slur", bass[1:5])
form, cadences = chorale.attach("form-diagram"), chorale.attach("cadence-labels")
form.add(TimeSegment(0, soprano[9].end, label="first phrase"))
form.add(TimeSegment(soprano[9].end, soprano[15].end, label="second phrase"))
cadences.add(MarkerSegment(soprano[9].onset, label="HC"))
cadences.add(MarkerSegment(soprano[15].onset, label="PAC"))
chorale.export(IMAGES / "marks.png", bars="0-7", style="journal", **PLAIN)
