"""Gives each picture a palette, which makes it a third as large. Needs Pillow. Run it last."""

from pathlib import Path

from PIL import Image

for path in (Path(__file__).parents[1] / "images").glob("*.png"):
    picture = Image.open(path)
    if picture.mode != "P":
        method, dither = Image.Quantize.MAXCOVERAGE, Image.Dither.NONE
        picture.convert("RGB").quantize(256, method, kmeans=2, dither=dither).save(
            path, optimize=True
        )
