"""What the analysis keeps of a bracket, and the words that analysts put on one."""

from __future__ import annotations

from dataclasses import dataclass

from cesura import Segment, Time

SECTION, THEME, PHRASE, IDEA = LEVELS = ("section", "theme", "phrase", "idea")
TERMS = {
    SECTION: (
        *("exposition", "development", "recapitulation", "coda", "introduction", "refrain"),
        *("episode", "minuet", "trio", "variation", "ritornello", "verse", "chorus", "bridge"),
    ),
    THEME: (
        *("main theme", "transition", "subordinate theme", "closing section", "retransition"),
        *("period", "sentence", "hybrid", "small ternary", "small binary", "pre-core", "core"),
    ),
    PHRASE: (
        *("antecedent", "consequent", "presentation", "continuation", "cadential", "codetta"),
        *("compound basic idea", "contrasting middle", "standing on the dominant", "prelude"),
        *("interlude", "postlude"),
    ),
    IDEA: (
        *("basic idea", "contrasting idea", "repetition", "response", "fragmentation"),
        *("cadential idea", "model", "sequence", "extension", "expansion", "interpolation"),
    ),
}
ANSWERS = {"antecedent": "consequent", "exposition": "recapitulation"}
"""What music of the first name is called when it comes straight back, or back as a section."""


@dataclass(frozen=True)
class Unit:
    """`letter` is what the analysis calls it, and `name` what the analyst does, if anything.

    `confidence` is in its end. `like` is the start of the earlier unit of its level that it
    resembles or, if it `is_repeat`, equals. It is `elided` if its cadence arrives as the next
    phrase begins.
    """

    level: str
    letter: str = ""
    name: str = ""
    confidence: float = 1.0
    like: Time | None = None
    is_repeat: bool = False
    elided: bool = False


def label_of(segment: Segment) -> str:
    return segment.label or (segment.data.name or segment.data.letter if segment.data else "")


def family(label: str) -> str:
    return label.rstrip("'′’″0123456789") or label


def with_primes(text: str) -> str:
    """Apostrophes at the end are what a keyboard has for primes."""
    stem = text.rstrip("'’")
    return stem + {1: "′", 2: "″"}.get(len(text) - len(stem), text[len(stem) :])


def free_letter(level: str, used: set[str]) -> str:
    """After z come aa, bb and so on. Sections have capitals."""
    letters = (chr(ord("a") + n % 26) * (n // 26 + 1) for n in range(len(used) + 1))
    cased = (each.upper() if level in (SECTION, THEME) else each for each in letters)
    return next(each for each in cased if each not in used)


def free_variant(label: str, used: set[str]) -> str:
    """a′, a″, and then a3, a4. A word stays as it is."""
    stem = family(label)
    if len(set(stem)) > 1:
        return label
    marks = ("′", "″", *map(str, range(3, len(used) + 4)))
    return next(stem + mark for mark in marks if stem + mark not in used)
