"""Makes the pictures of docs/lookup/analyses.md."""

from pathlib import Path

import cesura
import cesura_resources

IMAGES = Path(__file__).parents[1] / "images"


def draw(picture, example, bars, analyses):
    document = cesura.open(cesura_resources.path("examples", example))
    for name, parameters in analyses.items():
        document.attach(name, **parameters).run()
    document.export(IMAGES / picture, bars=bars, title=False, legend=False, dpi=110)


draw(
    "analyses-chorale.png",
    "chorale.krn",
    "0-4",
    {"metrical": {}, "pitch-class-set": {"held_notes": True}, "key": {}},
)
draw(
    "analyses-song.png",
    "song.musicxml",
    "0-4",
    {
        "phrases": {},
        "melisma": {},
        "query": {"query": "part == 1 and interval > 4"},
        "distribution": {},
    },
)
