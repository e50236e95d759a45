"""MEI's repeat marks and expansions, which give the order of playing."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.navigation import CODA, SEGNO, from_words
from cesura.formats.scores.common.read.draft import Draft, Place
from cesura.formats.scores.common.read.order import read_words
from cesura.formats.scores.mei.tree import MEI, XML_ID
from cesura.music import Expansion, Navigation

_FUNCTIONS = {"segno": "segno", "coda": "coda", "daCapo": "da capo", "dalSegno": "dal segno"}
_FUNCTIONS |= {"fine": "fine"}
_GLYPHS = {"segno": SEGNO, "coda": CODA}
_MAX_SECTIONS = 10_000


def read_mark(draft: Draft, place: Place, element: Element) -> None:
    """A `<repeatMark>`, or any direction whose words may be one."""
    glyphs = (_GLYPHS.get(each.get("glyph.name"), "") for each in element.iter(f"{MEI}symbol"))
    text = " ".join((plain_text(element), *glyphs))
    kind = _FUNCTIONS.get(element.get("func"))
    sign = from_words(text) or (Navigation(kind) if kind else None)
    if sign and element.get("type") == "navigation":
        draft.navigation.append((place, replace(sign, name=element.get("label", ""))))
    elif sign:
        draft.navigation.append((place, sign))
    else:
        read_words(draft, place, text)


def read_expansions(draft: Draft, score: Element, measures: list[Element]) -> None:
    """Name the bars after the sections that the expansions list, and keep those lists."""
    lists = [
        (each, [id.lstrip("#") for id in each.get("plist", "").split()[:_MAX_SECTIONS]])
        for each in score.iter(f"{MEI}expansion")
    ]
    listed = {id for _, ids in lists for id in ids}
    if not (listed and measures):
        return
    runs: dict[str, list[str]] = {}
    seen: Counter[str] = Counter()

    def around(index: int) -> list[str]:
        return [
            id for each in measures[index].iterancestors() if (id := each.get(XML_ID)) in listed
        ]

    for ids, indices in groupby(range(len(measures)), around):
        if not ids:
            continue
        name = ids[0].removeprefix("label-")
        seen[name] += 1
        name += f"-{seen[name]}" * (seen[name] > 1)
        for index in indices:
            draft.bars[index].section = name
        for id in ids:
            runs.setdefault(id, []).append(name)
    for element, ids in sorted(lists, key=lambda each: each[0].get("type", "")):
        # One that orders only a section of its own says nothing of the rest.
        owner = next(element.iterancestors(f"{MEI}section", f"{MEI}ending"), score)
        covers_all = all(owner in measures[end].iterancestors() for end in (0, -1))
        if covers_all and ids and all(id in runs for id in ids):
            draft.cover(sum(len(runs[id]) for id in ids))
            names = tuple(name for id in ids for name in runs[id])
            draft.expansions.append(Expansion(names, element.get("type", "")))
