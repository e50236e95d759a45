"""What a score loses when it is written from its notes alone."""

from lxml import etree

from cesura.files.xml import Element
from cesura.formats.labels.common.report import Report
from cesura.formats.scores.mei.tree import NAMESPACE


def _test(path: str) -> etree.XPath:
    return etree.XPath(f"boolean({path})", namespaces={"m": NAMESPACE})


# Each is looked for as MusicXML has it, and as MEI does.
_TRANSPOSING = _test("//transpose[chromatic != 0 or octave-change != 0] | //*[@trans.semi != 0]")
_LOST = {
    "unpitched notes": _test("//unpitched | //m:note[@loc and not(@pname)] | //*[@shape='perc']"),
    "cue notes": _test("//note[cue and not(grace)]"),
    "ornaments": _test("//ornaments/*[not(self::tremolo)] | //m:trill | //m:turn | //m:mordent"),
    "tremolo signs": _test("//tremolo | //m:bTrem | //m:fTrem"),
    "figured bass": _test("//figured-bass | //m:fb"),
}


def report_losses(encoding: Element | None, format: str, report: Report) -> None:
    """`encoding` is the root of the score as it was read, and `format` the title of the new one."""
    if encoding is None:
        return
    if _TRANSPOSING(encoding):
        report.say(f"In the {format} file, transposing parts are written as they sound.")
    if lost := [name for name, is_there in _LOST.items() if is_there(encoding)]:
        report.say(f"Left out, as the {format} is written from the notes: {', '.join(lost)}.")
