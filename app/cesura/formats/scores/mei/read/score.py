"""From the bytes of an MEI file to a `Source`."""

from cesura.errors import FileError
from cesura.files import limits, xml
from cesura.files.xml import Element
from cesura.formats.scores.common.read import movements
from cesura.formats.scores.common.read.assembly import assemble
from cesura.formats.scores.common.read.draft import Bar, Draft, ticks
from cesura.formats.scores.common.read.values import NotationError, too_many
from cesura.formats.scores.mei.read import order, pitches
from cesura.formats.scores.mei.read.controls import CONTROLS, ControlReader
from cesura.formats.scores.mei.read.copies import Copier
from cesura.formats.scores.mei.read.layers import LayerReader
from cesura.formats.scores.mei.read.movement import (
    in_namespace,
    isolate,
    scores_in,
    title_of,
    work_and_composer,
)
from cesura.formats.scores.mei.read.staves import Staves
from cesura.formats.scores.mei.tree import MEI, XML_ID, children, flow, kind, named
from cesura.music import Score, TimeSignature
from cesura.source import Encoding, Source


def read(data: bytes, name: str, movement: int = 1, *, is_converted: bool = False) -> Source:
    """Read one movement. Raises `FileError` if the file is not MEI, or is past a limit."""
    draft = Draft()
    try:
        whole = in_namespace(xml.parse(data, name))
        notes = sum(1 for _ in whole.iter(f"{MEI}note", f"{MEI}rest"))
        limits.check_count(notes, limits.MAX_NOTES, "notes and rests", name)
        scores = scores_in(whole)
        movements.check_movement(movement, len(scores), name)
        titles = [title_of(score) for score in scores]
        # A copy may have its original in another movement.
        originals = {
            each.get(XML_ID): each for each in whole.xpath("self::*[.//@copyof]//*[@xml:id]")
        }
        root, score = isolate(scores, movement - 1)
        work, draft.composer = work_and_composer(root)
        draft.title = movements.full_title(work, titles[movement - 1])
        limits.check_count(len(score.findall(f".//{MEI}measure")), limits.MAX_BARS, "bars", name)
        copier = Copier(root, score)
        copier.fill_copies(originals)
        copier.split_long_rests()
        reader = _ScoreReader(score, draft, copier, is_converted)
        reader.read()
        music = assemble(draft)
    except NotationError as error:
        raise FileError(name, error.cause, error.line) from error
    _number_measures(reader.measures, music)
    source = Source(
        music, name, encoding=Encoding("mei", xml.serialize(root)), stand_ins=draft.stand_ins
    )
    xml.release(root)
    return movements.chosen(source, data, titles, movement, notices=draft.notices)


def read_converted(data: bytes, name: str) -> Source:
    """Read MEI that was made from the file `name`, and whose lines mean nothing to the user."""
    try:
        return read(data, name, is_converted=True)
    except FileError as error:
        raise FileError(name, error.cause) from error


def _number_measures(elements: list[Element], music: Score) -> None:
    """Where the file numbers no bars, the engraving gets the numbers that the analyses use."""
    if not any(element.get("n") or element.get("label") for element in elements):
        for element, measure in zip(elements, music.measures, strict=True):
            element.set("n", measure.label)


class _ScoreReader:
    def __init__(self, score: Element, draft: Draft, copier: Copier, is_converted: bool) -> None:
        self.score, self.draft, self.copier = score, draft, copier
        self.staves = Staves(score, draft)
        self.layers = LayerReader(draft, self.staves, copier, is_converted)
        self.meters: list[TimeSignature] = []
        self.controls: list[tuple[int, Element]] = []
        self.measures: list[Element] = []

    def read(self) -> None:
        for element in list(flow(self.score)):
            if kind(element) == "measure":
                self._measure(element)
            elif kind(element) in ("scoreDef", "staffDef"):
                self.staves.define(element, (len(self.measures), 0))
        written = self.layers.written
        if any(each.getparent().tag != f"{MEI}subst" for each in self.score.iter(f"{MEI}del")):
            self.draft.notice("What the file marks as deleted is shown and analysed all the same.")
        ControlReader(self.draft, self.staves, written, self.meters).read(self.controls)
        pitches.settle(written.heads, self.draft)
        order.read_expansions(self.draft, self.score, self.measures)
        self.copier.stamp_measures(self.measures)

    def _measure(self, measure: Element) -> None:
        index = len(self.measures)
        if index >= limits.MAX_BARS:
            raise too_many("bars", limits.MAX_BARS)
        bar = self._bar(measure)
        for element in list(children(measure)):
            if kind(element) == "staff":
                self._staff(element, index)
            elif kind(element) in ("scoreDef", "staffDef"):
                self.staves.define(element, (index, 0))
        self.controls += [(index, each) for each in children(measure) if kind(each) in CONTROLS]
        before = self.meters[-1] if self.meters else TimeSignature()
        bar.meter, self.staves.meter_change = self.staves.meter_change, None
        self.meters.append(bar.meter or before)
        full = ticks(self.meters[-1].bar_duration)
        bar.length = self.layers.close_bar(full)
        self.draft.bars.append(bar)
        self.measures.append(measure)

    def _bar(self, measure: Element) -> Bar:
        left, right = measure.get("left"), measure.get("right")
        after = self.measures[-1].get("right") if self.measures else None
        if self.draft.bars and left in ("rptend", "rptboth"):
            self.draft.bars[-1].repeat_end = True
        ending = next(measure.iterancestors(f"{MEI}ending"), None)
        volta = "" if ending is None else ending.get("n") or ending.get("label", "")
        return Bar(
            label=measure.get("n") or measure.get("label", ""),
            ending=",".join(volta.replace(".", " ").replace(",", " ").split()),
            repeat_start=bool({left, after} & {"rptstart", "rptboth"}),
            repeat_end=right in ("rptend", "rptboth"),
            closes_section=right in ("dbl", "end"),
        )

    def _staff(self, element: Element, index: int) -> None:
        staff = self.staves.by_number.get(element.get("n"))
        if staff is None:
            raise NotationError("this staff has no <staffDef>", element.sourceline)
        for definition in named(element, "staffDef"):
            self.staves.define(definition, (index, 0), staff)
        for position, layer in enumerate(named(element, "layer"), 1):
            self.layers.read(layer, position, staff, index)
