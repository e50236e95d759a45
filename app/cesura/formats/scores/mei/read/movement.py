"""Cutting one movement out of an MEI file, in a shape that Verovio accepts."""

from copy import deepcopy

from lxml import etree

from cesura.files.xml import Element, plain_text
from cesura.formats.scores.common.read.values import NotationError
from cesura.formats.scores.mei.tree import ALTERNATIVES, MEI, add, flow, kind, named, new_root

_PREFERRED = [MEI + name for name in ("lem", "corr", "reg", "expan", "add")]


def in_namespace(root: Element) -> Element:
    """The same tree under an `<mei>` root, with MEI's namespace if the file left it out."""
    if not root.tag.startswith("{"):
        for element in root.iter("{}*"):
            element.tag = MEI + element.tag
        if kind(root) == "mei":
            renamed = new_root()
            renamed.attrib.update(root.attrib)
            renamed.extend(root)
            return renamed
    if root.tag in (f"{MEI}mei", f"{MEI}meiCorpus"):
        return root
    if root.tag != f"{MEI}music":
        raise NotationError(f"this is not MEI: it begins with <{etree.QName(root).localname}>")
    whole = new_root()
    whole.append(root)
    return whole


def scores_in(root: Element) -> list[Element]:
    """One for each movement; where a movement has only separate parts, one for each of those."""
    scores = []
    for division in root.iter(f"{MEI}mdiv"):
        if next(division.iterancestors(f"{MEI}music"), None) is not None:
            parts = (part for group in named(division, "parts") for part in named(group, "part"))
            scores += named(division, "score") or list(parts)
    if not scores:
        raise NotationError("the file describes a work but holds no score")
    return [score for score in scores if score.find(f".//{MEI}staff") is not None] or scores


def title_of(score: Element) -> str:
    """The labels of the divisions around a score, outermost first."""
    around = [*reversed(list(score.iterancestors(f"{MEI}mdiv"))), score]
    return ", ".join(filter(None, (" ".join(each.get("label", "").split()) for each in around)))


def work_and_composer(root: Element) -> tuple[str, str]:
    statement = f"{MEI}meiHead/{MEI}fileDesc/{MEI}titleStmt"
    titles = root.findall(f"{statement}/{MEI}title") + root.findall(f".//{MEI}work//{MEI}title")
    # A <titlePart> holds a subtitle such as "an electronic transcription".
    texts = (" ".join((title.text or "").split()) or plain_text(title) for title in titles)
    places = (f"{statement}/{MEI}composer", f"{statement}//*[@role='composer']")
    composers = (plain_text(root.find(path)) for path in (*places, f".//{MEI}composer"))
    creator = plain_text(root.find(f"{statement}//*[@role='creator']"))
    return next(filter(None, texts), ""), next(filter(None, composers), creator)


def isolate(scores: list[Element], index: int) -> tuple[Element, Element]:
    """An `<mei>` that holds that score alone, and the score."""
    score = scores[index]
    root = next(score.iterancestors(f"{MEI}mei"), None)
    if root is None:
        raise NotationError("the score stands outside any <mei> element")
    _prefer_edited_readings(score)
    _bar_unmeasured(score)
    _define_staves(score, scores[:index])
    body = root.find(f"{MEI}music/{MEI}body")
    if body is not None and [*body.iter(f"{MEI}mdiv")] == [score.getparent()]:
        return root, score
    division = next(score.iterancestors(f"{MEI}mdiv"))
    attributes = dict(division.attrib) | ({"label": title_of(score)} if title_of(score) else {})
    music = root.find(f"{MEI}music")
    if music is None:
        music = add(root, "music")
    for other in named(music, "body", "group"):
        music.remove(other)
    score.tag = f"{MEI}score"
    add(add(music, "body"), "mdiv", attributes).append(score)
    return root, score


def _prefer_edited_readings(score: Element) -> None:
    """Verovio draws the first reading, so the editor's choice is moved there."""
    for alternatives in list(score.iter(*(MEI + name for name in ALTERNATIVES))):
        preferred = next(alternatives.iterchildren(*_PREFERRED), None)
        if preferred is not None and preferred is not alternatives[0]:
            alternatives.insert(0, preferred)


def _bar_unmeasured(score: Element) -> None:
    """Staves that stand directly in a section become one long measure."""
    for definition in score.iter(f"{MEI}staffDef"):
        if definition.get("notationtype", "").startswith(("mensural", "neume")):
            raise NotationError("mensural and neume notation cannot be read, only common notation")
    for section in list(score.iter(f"{MEI}section")):
        if staves := section.findall(f"{MEI}staff"):
            measure = add(section, "measure", {"metcon": "false"})
            staves[0].addprevious(measure)
            measure.extend(staves)


def _define_staves(score: Element, earlier: list[Element]) -> None:
    """Make the score open with a `<scoreDef>` that has a `<staffDef>` for every staff."""
    definition = _opening_definition(score)
    if definition is None:
        inherited = (_opening_definition(other) for other in reversed(earlier))
        definition = next((deepcopy(each) for each in inherited if each is not None), None)
    if definition is None:
        definition = add(score, "scoreDef")
    if score.find(f"{MEI}*") is not definition:
        score.insert(0, definition)
    group = definition.find(f".//{MEI}staffGrp")
    if group is None:
        group = add(definition, "staffGrp")
    known = {staff.get("n") for staff in definition.iter(f"{MEI}staffDef")}
    for measure in score.iter(f"{MEI}measure"):
        for position, staff in enumerate(named(measure, "staff"), 1):
            number = staff.get("n") or str(position)
            staff.set("n", number)
            if number not in known:
                known.add(number)
                treble = {"n": number, "lines": "5", "clef.shape": "G", "clef.line": "2"}
                own = staff.find(f"{MEI}staffDef")
                stated = {} if own is None else {k: v for k, v in own.items() if "}" not in k}
                add(group, "staffDef", treble | stated | {"n": number})


def _opening_definition(score: Element) -> Element | None:
    first = None
    for element in flow(score):
        if kind(element) == "measure":
            break
        if kind(element) == "scoreDef":
            if element.find(f".//{MEI}staffDef") is not None:
                return element
            first = element if first is None else first
    return first
