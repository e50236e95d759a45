import importlib
import re
from pathlib import Path

import pytest

import cesura.music

PAGES = sorted((Path(__file__).parent.parent / "docs" / "reference").glob("*.md"))
REFERENCE = "\n".join(page.read_text("utf-8") for page in PAGES)
MODULES = ["cesura", *re.findall(r"^## (cesura\..+)", REFERENCE, re.MULTILINE)]
NAMED = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", REFERENCE))))


@pytest.mark.parametrize("module", MODULES)
def test_the_reference_has_every_public_name(module):
    assert set(importlib.import_module(module).__all__) - NAMED == set()


def test_the_members_that_it_lists_for_music_exist():
    for name, cell in re.findall(r"^\| `(\w+)` \| (.*) \|$", REFERENCE, re.MULTILINE):
        if name in cesura.music.__all__ and name != "Line":
            kind = getattr(cesura.music, name)
            known = {*dir(kind), *getattr(kind, "__annotations__", ()), "Music", "part"}
            assert set(" ".join(re.findall(r"`([^`]+)`", cell)).split()) <= known, name
