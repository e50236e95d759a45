"""Bars that are engraved without those before them must look as if they had not been."""

import pytest

from cesura.engraving.graphics.drawing import SPACE, Glyph, Shape
from cesura.engraving.layout import Layout
from cesura.engraving.typesetting.bar_index import BarIndex
from cesura.engraving.typesetting.whole_piece import engrave, typesetter_for
from cesura.source import Encoding
from tests.engraving.scores import kern, musicxml, whole_note

G_CLEF, F_CLEF, FLAT, SHARP, DIGIT_TWO = 0xE050, 0xE062, 0xE260, 0xE262, 0xE082


def symbols(system):
    return [item.code for item in system._drawing.items if isinstance(item, Glyph)]


def passage(source, first, stop):
    typesetter = typesetter_for(source)
    systems = typesetter.systems(Layout(600), range(first, stop), 3)
    assert not typesetter.notices
    return systems


def changing_musicxml():
    bars = [whole_note("D", 3)] * 70
    bars[3] = f"<attributes><key><fifths>3</fifths></key></attributes>{bars[3]}"
    bars[5] += "<attributes><clef><sign>F</sign><line>4</line></clef></attributes>"
    meter = "<time><beats>2</beats><beat-type>2</beat-type></time>"
    bars[8] = f"<attributes><key><fifths>-2</fifths></key>{meter}</attributes>{bars[8]}"
    return musicxml(bars)


def changing_kern():
    bars = ["1D"] * 70
    bars[3], bars[5], bars[8] = "*k[f#c#g#] 1D", "2D *clefF4 2D", "*k[b-e-] *M2/2 1D"
    return kern(bars)


@pytest.mark.parametrize("make", [changing_musicxml, changing_kern])
def test_clef_and_key_are_carried_from_far_back_and_only_an_excerpt_repeats_the_meter(make):
    source = make()
    (system,) = passage(source, 60, 64)
    assert symbols(system)[:3] == [F_CLEF, FLAT, FLAT]
    assert not {G_CLEF, SHARP, DIGIT_TWO} & set(symbols(system))
    for head in system.noteheads.values():
        assert head.center[1] == pytest.approx(system.staves[0].box.center[1], abs=0.5)
    (excerpt,) = engrave(source, Layout(600, bars=range(60, 64)))
    assert symbols(excerpt)[:5] == [F_CLEF, FLAT, FLAT, DIGIT_TWO, DIGIT_TWO]


def slurred_musicxml():
    bars = [whole_note()] * 50
    bars[30] = whole_note(notations='<slur type="start"/>')
    bars[45] = whole_note(notations='<slur type="stop"/>')
    return musicxml(bars)


def slurred_kern():
    return kern([*["1cc"] * 30, "(1cc", *["1cc"] * 14, "1cc)", *["1cc"] * 4])


@pytest.mark.parametrize("make", [slurred_musicxml, slurred_kern])
def test_a_slur_is_drawn_though_both_its_ends_are_outside_the_passage(make):
    (system,) = passage(make(), 36, 40)
    assert len([item for item in system._drawing.items if isinstance(item, Shape)]) == 1


def test_an_octave_line_from_before_the_passage_still_moves_its_notes():
    shift = '<direction><direction-type><octave-shift type="{}"/></direction-type></direction>'
    bars = [whole_note("B", 5)] * 40
    bars[10], bars[30] = shift.format("down") + bars[10], bars[30] + shift.format("stop")
    (system,) = passage(musicxml(bars), 20, 24)
    for head in system.noteheads.values():
        assert abs(head.center[1] - system.staves[0].box.center[1]) < SPACE / 4


def test_a_passage_can_start_after_words_that_overrun_their_bar():
    words = (
        f"<direction><direction-type><words>{'da capo ' * 8}</words></direction-type></direction>"
    )
    bars = [whole_note()] * 12
    bars[5] += words
    assert [system.bars for system in passage(musicxml(bars), 6, 10)] == [range(6, 10)]
    assert passage(musicxml(bars), 2, 6)[-1].bars.stop == 6


@pytest.mark.parametrize("count", [15, 17, 19, 21])
def test_the_last_system_is_not_left_with_a_stray_bar(count):
    lengths = [len(s.bars) for s in engrave(kern(["4c 4d 4e 4f"] * count), Layout(700))]
    assert sum(lengths) == count
    assert min(lengths) >= max(lengths) - 2


def test_bars_are_counted_in_each_part_and_not_in_comments():
    part = (
        b"<part><measure>a</measure><!-- <measure> --><measure/><measure n='3'>c</measure></part>"
    )
    index = BarIndex(Encoding("musicxml", part * 2))
    assert index.count == 3
    assert (
        index.thinned(range(2, 3))
        == b"<part><measure/><measure/><measure n='3'>c</measure></part>" * 2
    )
