"""What the shared code for annotated scores needs to know of one XML format."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from cesura.files.xml import Element
from cesura.formats.labels.common.marks import Mark
from cesura.formats.scores.common.markings import Markings
from cesura.music import Score


@dataclass(frozen=True)
class Markup:
    """Each function takes the root of a score."""

    labels: Callable[[Element, Score], Iterable[Mark]]
    """The chord labels that it holds."""
    notes: Callable[[Element], dict[str, Element]]
    """Its notes by id, to be given a `color`."""
    our_elements: Callable[[Element], list[Element]]
    """What `add_markings` has put in."""
    records: Callable[[Element], list[Element]]
    """What `add_record` has put in."""
    add_markings: Callable[[Element, Score, Markings], None]
    add_record: Callable[[Element, str], None]
