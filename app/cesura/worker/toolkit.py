"""Loading music into Verovio."""

import os
import re
from functools import cache
from pathlib import Path
from typing import Any

from cesura.worker.serve import Refusal, complaint


@cache
def instance() -> Any:
    import verovio

    # Verovio opens its fonts by a path in the system's code page, which on Windows lacks most
    # letters. The worker has no other use for a current folder.
    os.chdir(Path(verovio.__file__).with_name("data"))
    verovio.setDefaultResourcePath(".")
    return verovio.toolkit()


def load(text: str, format: str, options: dict[str, Any]) -> Any:
    """The toolkit with `text` loaded, and nothing left over from the music before it."""
    toolkit = instance()
    toolkit.resetOptions()
    toolkit.setOptions({"expandNever": True, **options})
    toolkit.resetXmlIdSeed(1)
    toolkit.setInputFrom(format)
    if not toolkit.loadData(text):
        raise Refusal(complaint() or "Verovio finds no music in it")
    return toolkit


def convert(text: str, format: str, options: dict[str, Any]) -> str:
    """The music as MEI, without the cost of breaking it into systems."""
    converted = str(load(text, format, {"breaks": "none", **options}).getMEI())
    # Verovio carries this pointer into the header over from one piece to the next.
    return re.sub(r'<music decls="[^"]*"', "<music", converted, count=1)
