"""Makes the picture of docs/plugins/tutorial.md, by running its samples as far as that plugin."""

import contextlib
import re
import shutil
import tempfile
from pathlib import Path

import cesura_resources

DOCS = Path(__file__).resolve().parents[1]

text = (DOCS / "plugins" / "tutorial.md").read_text("utf-8").partition("## Parameters")[0]
with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
    shutil.copy(cesura_resources.path("examples", "chorale.krn"), folder)
    for sample in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(sample, globals())
options = {"title": False, "legend": False, "dpi": 110, "page": "170x200"}
globals()["phrase"].export(DOCS / "images" / "plugin.png", **options)
