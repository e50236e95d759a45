"""Whole performances with no marker: pauses, changes of meter and tempo, and music that returns."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest

import cesura
from cesura import Performance
from cesura.framework.loop import ProposalLoop
from cesura.testing import example
from cesura.transcription.listening import network
from cesura_analyses.quantization.engine import periods
from tests.analyses.quantization.playing import (
    HARMONIES,
    Pianist,
    accompanied,
    as_written,
    onsets_of,
    quantized,
    rhythm,
)


class Hesitant(Pianist):
    """Takes so many `seconds` more between each two of `quarters`."""

    def __init__(self, quarters, seconds, tempo=108):
        super().__init__(tempo, rubato=0.03, jitter=0.008)
        self.delays = quarters, seconds

    def seconds(self, quarters):
        return super().seconds(quarters) + float(np.interp(float(quarters), *self.delays))


def on_downbeats(analysis):
    return {row["id"] for row in analysis.note_rows() if row["beat"] == 1}


def basses(written):
    return {f"n{i}" for i, (_, pitch, _) in enumerate(written) if pitch < 60}


def waltz(bars):
    return accompanied(rhythm("1 1/2 1/2 1 " * bars), "3/4")


@pytest.mark.parametrize(
    ("quarters", "seconds"),
    [([23, 24], [0, 1.3]), ([18, 20, 22, 24], [0, 0.2, 0.7, 1.6])],
    ids=["fermata", "ritardando"],
)
def test_the_barlines_go_on_after_a_pause(quarters, seconds):
    written = waltz(16)
    analysis = quantized(Hesitant(quarters, seconds).play(written), meter="3/4")
    assert basses(written) <= on_downbeats(analysis)
    assert {str(bar.time_signature) for bar in analysis.to_score().measures} == {"3/4"}


def test_a_change_of_meter_and_tempo_is_followed():
    march = accompanied(rhythm("1 1/2 1/2 3/2 1/2 " * 20))
    written = waltz(24) + [(at + 72, pitch, length) for at, pitch, length in march]
    analysis = quantized(Hesitant([72, 152], [0, 9], tempo=120).play(written))
    rows = analysis.rows()
    assert (rows[0]["meter"], rows[-1]["meter"]) == ("3/4", "4/4")
    assert (rows[1]["tempo"], rows[-2]["tempo"]) == pytest.approx((120, 98), rel=0.08)
    assert len(basses(written) & on_downbeats(analysis)) > 0.9 * len(basses(written))


def test_a_change_of_meter_at_the_same_tempo_is_followed():
    polka = accompanied(rhythm("1/2 1/4 1/4 1 " * 24), "2/4")
    written = waltz(24) + [(at + 72, pitch, length) for at, pitch, length in polka]
    analysis = quantized(Pianist(109, rubato=0.03, jitter=0.008).play(written))
    assert (analysis.rows()[0]["meter"], analysis.rows()[-1]["meter"]) == ("3/4", "2/4")
    assert len(basses(written) & on_downbeats(analysis)) > 0.9 * len(basses(written))


def test_what_is_validated_holds_when_the_music_returns_in_another_key():
    # Halfway between a triplet and a dotted rhythm, and too far apart for the one to echo.
    tune = [72, 67, 76, 74, 71, 79, 77, 69, 72, 65, 74, 67, 64, 71, 62, 60]
    theme = list(zip(rhythm("0.71 0.29 " * 8), tune, strict=True))
    between = [(8 + Fraction(n, 2), 55 + n * n % 17) for n in range(80)]
    again = [(at + 48, pitch + 5) for at, pitch in theme]
    written = [(at, pitch, Fraction(1, 4)) for at, pitch in theme + between + again]
    pianist = Pianist(80, jitter=0.008)
    for imposed, late in ("3", Fraction(2, 3)), ("4", Fraction(3, 4)):
        analysis = quantized(pianist.play(written), pianist.markers("4/4", 14, every=2))
        analysis.correct(imposed=imposed)
        assert {at % 1 for at in onsets_of(analysis, written)[-16:]} == {0, late}


def test_the_editor_renews_the_next_segments_before_the_rest():
    analysis = quantized(Pianist(108, rubato=0.05, jitter=0.008).play(waltz(24)), meter="3/4")
    analysis.document.interactive = True
    analysis.correct(meter="2/4")
    with analysis.document.edit("Propose", amend=True):
        ProposalLoop(analysis).propose_ahead(analysis.foresight)
    assert [analysis.segments[n].data.meter for n in (1, -1)] == ["2/4", "3/4"]
    analysis.document.catch_up()
    assert {segment.data.meter for segment in analysis.segments} == {"2/4"}
    analysis.document.undo()
    assert {segment.data.meter for segment in analysis.segments} == {"3/4"}


def test_the_noncommercial_weights_can_be_left_unread(monkeypatch):
    read = set()
    for module in network, periods:
        load = module.weights
        monkeypatch.setattr(module, "weights", lambda name, load=load: read.add(name) or load(name))
    written, pianist = waltz(8), Pianist(108, rubato=0.05, jitter=0.008)
    analysis = quantized(pianist.play(written), meter="3/4", noncommercial=False)
    assert onsets_of(analysis, written) == as_written(written)
    assert read == {"open"}
    analysis.configure(noncommercial=True)
    analysis.to_score()
    assert read == {"open", "noncommercial"}


def test_a_long_silence_does_not_lose_the_barlines():
    first = example("performance.mid").music
    later = [replace(n, id=f"{n.id}-2", onset=n.onset + first.end + 40) for n in first.notes]
    analysis = cesura.Document(Performance((*first.notes, *later))).attach("quantization")
    analysis.run()
    beats = [row["beat"] for row in analysis.note_rows()]
    assert beats[len(later) + 1 :] == beats[1 : len(later)]


@pytest.mark.parametrize(
    ("bar", "meter", "tempo", "written_in"),
    [
        ("1/2 " * 6, "3/4", 215, "3/8"),
        ("1 1 1", "3/4", 215, "3/4"),
    ],
)
def test_very_quick_bars_of_running_notes_are_in_three_eight(bar, meter, tempo, written_in):
    written = accompanied(rhythm(f"{bar} " * 32), meter)
    analysis = quantized(Pianist(tempo, rubato=0.02, jitter=0.006).play(written))
    assert {row["meter"] for row in analysis.rows()} == {written_in}
    assert basses(written) <= on_downbeats(analysis)


def test_note_values_stay_the_same_where_only_the_harmony_quickens():
    onsets = rhythm("1/2 " * 8 * 60)
    tune = [note for note in accompanied(onsets) if note[1] >= 60]
    changes = [*range(0, 120, 4), *range(120, 240, 2)]
    chords = [(at, pitch, 2) for n, at in enumerate(changes) for pitch in HARMONIES[n % 4]]
    analysis = quantized(Pianist(120, rubato=0.02, jitter=0.008).play(tune + chords))
    assert len(set(np.diff(onsets_of(analysis, tune)))) == 1


def test_the_bars_go_on_from_a_marker_that_goes_against_the_chords():
    written, pianist = accompanied(rhythm("1/2 " * 8 * 16)), Pianist(100, 0.02, jitter=0.008)
    analysis = quantized(pianist.play(written), meter="4/4")
    analysis.correct(end=pianist.seconds(5))
    analysis.validate()
    beats = {row["id"]: row["beat"] for row in analysis.note_rows()}
    assert [beats[f"n{2 * quarter}"] for quarter in range(5, 41, 4)] == [1] * 9
