"""Ornaments, arpeggios, fermatas and pedal, from the playing to the files."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from lxml import etree

import cesura
from cesura.music import KeySignature, Ornament, make_measures
from cesura.notation import to_mei, to_musicxml
from cesura.sound import Passage
from tests.analyses.quantization.playing import Pianist, accompanied, quantized, rhythm

PIANIST = Pianist(80, jitter=0.003)
TUNE = accompanied(rhythm("1 1 2 " * 4))
LONG, KEY = 5, 69  # the half note of bar 2, an A


def ornamented(steps, seconds=0.07):
    """The half note begins with these keys, of which the last is held."""
    at = PIANIST.seconds(6)
    keys = [(at + i * seconds, KEY + step, seconds * 0.9) for i, step in enumerate(steps)]
    keys[-1] = (*keys[-1][:2], PIANIST.seconds(7.9) - keys[-1][0])
    others = TUNE[:LONG] + TUNE[LONG + 1 :]
    return quantized(PIANIST.play(others, keys), PIANIST.markers("4/4", 4))


def found(data, tag):
    return list(etree.fromstring(data).iter(f"{{*}}{tag}"))


@pytest.mark.parametrize(
    ("steps", "kind", "musicxml", "mei"),
    [
        ((2, 0) * 8, "trill", "trill-mark", ("trill", None)),
        ((2, 0, -2, 0), "turn", "turn", ("turn", "upper")),
        ((-2, 0, 2, 0), "inverted-turn", "inverted-turn", ("turn", "lower")),
        ((0, -2, 0), "mordent", "mordent", ("mordent", "lower")),
        ((0, 2, 0), "inverted-mordent", "inverted-mordent", ("mordent", "upper")),
    ],
)
def test_an_ornament_is_one_note_with_a_sign(steps, kind, musicxml, mei, tmp_path):
    analysis = ornamented(steps)
    score = analysis.to_score()
    (note,) = (note for note in score.notes if note.ornament)
    assert (note.ornament.kind, note.pitch.midi, note.onset, note.duration) == (kind, KEY, 6, 2)
    assert len(score.notes) == len(TUNE)
    assert [each.tag for each in found(to_musicxml(score), "ornaments")[0]] == [musicxml]
    (sign,) = found(to_mei(score), mei[0])
    assert (sign.get("form"), sign.get("startid")) == (mei[1], f"#{note.id}")

    played = sorted(note.pitch.midi for note in analysis.music.notes)
    assert sorted(row["midi"] for row in analysis.note_rows()) == played
    assert sorted(strike.midi for strike in Passage(score).strikes()) == played
    midi = cesura.open(analysis.document.export(tmp_path / "a.mid")[0]).music
    assert sorted(note.pitch.midi for note in midi.notes) == played

    analysis.configure(signs=False)
    assert len(analysis.to_score().notes) == len(played)


def test_a_neighbour_outside_the_key_gets_its_accidental():
    analysis = ornamented((0, -1, 0))
    analysis.set_key(0)
    (mark,) = found(to_musicxml(analysis.to_score()), "accidental-mark")
    assert (mark.text, mark.get("placement")) == ("sharp", "below")
    assert found(to_mei(analysis.to_score()), "mordent")[0].get("accidlower") == "s"


def test_a_neighbour_goes_by_a_key_that_changes_within_the_bar():
    mordent = Ornament("mordent", ((0, 0), (0.1, -1), (0.2, 0)))
    note = cesura.Note("n", F(2), F(2), cesura.Pitch("G"), ornament=mordent)
    signs = (KeySignature(1), KeySignature(0, onset=F(2)))
    score = cesura.Score((note,), measures=make_measures("4/4", F(4)), signs=signs)
    assert [mark.text for mark in found(to_musicxml(score), "accidental-mark")] == ["sharp"]


def test_measured_sixteenths_are_no_trill():
    analysis = ornamented((0, 2) * 4, seconds=60 / 80 / 4)
    assert not any(row["sign"] for row in analysis.note_rows())


def test_a_crushed_note_is_a_grace_note_and_no_cluster():
    crushed = [(PIANIST.seconds(6) - 0.028, KEY + 2, 0.05)]
    score = quantized(PIANIST.play(TUNE, crushed), PIANIST.markers("4/4", 4)).to_score()
    assert [(note.id, note.onset) for note in score.notes if note.is_grace] == [("x0", 6)]


def test_a_rolled_chord_has_one_wavy_line():
    at = PIANIST.seconds(4)
    roll = [(at - 0.12 + 0.04 * i, key, 1.5) for i, key in enumerate((41, 48, 57, 60))]
    others = [each for each in TUNE if each[0] != 4 or each[1] > 60]
    score = quantized(PIANIST.play(others, roll), PIANIST.markers("4/4", 4)).to_score()
    rolled = [note for note in score.notes if note.arpeggio]
    assert {note.onset for note in rolled} == {4}
    assert {"x0", "x1", "x2", "x3"} <= {note.id for note in rolled if note.duration}
    assert len(found(to_musicxml(score), "arpeggiate")) == len(rolled)
    assert len(found(to_mei(score), "arpeg")[0].get("plist").split()) == len(rolled)


def test_measured_notes_can_be_gathered_into_an_arpeggio():
    broken = [(4 + F(i, 4), key, 2 - F(i, 4)) for i, key in enumerate((41, 48, 53, 57))]
    others = [each for each in TUNE if each[0] != 4 or each[1] > 60]
    analysis = quantized(PIANIST.play(broken + others), PIANIST.markers("4/4", 4))
    ids = ["n0", "n1", "n2", "n3"]
    assert len({analysis.to_score().note(id).onset for id in ids}) == 4
    analysis.write(ids, arpeggio=True)
    assert {(n.onset, n.arpeggio) for n in map(analysis.to_score().note, ids)} == {(4, True)}


def test_a_pause_is_a_fermata_in_each_hand():
    class Pausing(Pianist):
        def seconds(self, quarters):
            return super().seconds(quarters) + 2.5 * (quarters > 7)

    pianist = Pausing(80, jitter=0.003)
    analysis = quantized(pianist.play(TUNE), pianist.markers("4/4", 4))
    analysis.pin(f"n{LONG - 1}", 1, 2)
    analysis.pin(f"n{LONG}", 1, 3)
    score = analysis.to_score()
    assert [(note.staff, note.end) for note in score.notes if note.fermata] == [(2, 8), (1, 8)]
    assert [each.get("type") for each in found(to_musicxml(score), "fermata")] == [None, "inverted"]


def test_the_pedal_is_marked_where_it_holds_notes_and_not_where_it_only_joins_them():
    def foot(down, up):
        return PIANIST.seconds(down), PIANIST.seconds(up)

    pedal = foot(0.2, 4.05), foot(4.2, 8.05), foot(8.8, 9.05)
    analysis = quantized(replace(PIANIST.play(TUNE), pedal=pedal), PIANIST.markers("4/4", 4))
    score = analysis.to_score()
    assert [(mark.onset, mark.end) for mark in score.spanners] == [(F(0), F(4)), (F(4), F(8))]
    assert found(to_musicxml(score), "pedal") and found(to_mei(score), "pedal")
    analysis.configure(pedal=False)
    assert not analysis.to_score().spanners


def test_a_trill_is_found_even_if_its_notes_could_be_written_as_sixteenths():
    pianist = Pianist(170, jitter=0.003)
    written = [note for note in accompanied(rhythm("1 " * 32)) if not 16 <= note[0] < 20]
    trill = [(pianist.seconds(16 + n / 4), 69 + 2 * (1 - n % 2), 0.07) for n in range(16)]
    score = quantized(pianist.play(written, trill), pianist.markers("4/4", 8)).to_score()
    assert [(n.onset, n.ornament.kind) for n in score.notes if n.ornament] == [(16, "trill")]
