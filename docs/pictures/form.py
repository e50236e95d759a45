"""Makes the picture of docs/guide/sonata.md."""

from pathlib import Path

from cesura.testing import example

song = example("song.musicxml")
song.attach("form").run()
path = Path(__file__).parents[1] / "images" / "form.png"
song.export(path, bars="0-8", style="journal", title=False, legend=False, dpi=110)
