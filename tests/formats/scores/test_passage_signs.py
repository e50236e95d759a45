"""A passage that is cut out for the engraver shows the pitches that were read."""

from lxml import etree

from cesura.formats.opening import read_music
from cesura.formats.scores.common.passage import Passage
from cesura.formats.scores.mei import passage as mei
from cesura.formats.scores.musicxml import passage as musicxml
from cesura.notation import to_musicxml

TUNE = read_music(b"X:1\nM:2/4\nL:1/4\nK:C\nG [K:D] F|C2|D2|E2|F2|G2|\n", "a.abc")


def cut(format, data, first):
    root = etree.fromstring(data)
    format.cut(root, Passage(data, "", first, 6, {}, 500), ())
    return root


def test_a_key_within_a_bar_of_musicxml_is_shown_at_the_next():
    root = cut(musicxml, to_musicxml(TUNE.music), 0)
    keys = [bar.xpath(".//fifths/text()") for bar in root.iter("measure")]
    assert keys[:3] == [["0"], ["2"], []]
    assert root.xpath("//measure[1]//accidental/text()") == ["sharp"]


def test_a_key_within_a_bar_of_mei_holds_in_a_later_passage():
    root = cut(mei, TUNE.encoding.data, 5)
    assert [key.get("sig") for key in root.iterfind(".//{*}measure//{*}keySig")] == ["2s"]
