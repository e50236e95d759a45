import random

import pytest

from cesura import CesuraError
from tests.analyses.quantization.playing import (
    Pianist,
    accompanied,
    as_written,
    onsets_of,
    quantized,
    rhythm,
)

PIANIST = Pianist(100, rubato=0.1, jitter=0.005)
WRITTEN = accompanied(rhythm("1 1/2 1/2 1 " * 8), "3/4")


def taps(quarters, late=0.06):
    chance = random.Random(1)
    return [PIANIST.seconds(at) + chance.gauss(late, 0.02) for at in quarters]


def test_late_and_uneven_taps_find_their_chords():
    analysis = quantized(PIANIST.play(WRITTEN), meter="3/4")
    analysis.tap(taps(range(0, 24, 3)))
    times = [marker.time for marker in analysis.markers.all]
    assert times == pytest.approx([PIANIST.seconds(at) for at in range(0, 24, 3)], abs=0.02)
    assert onsets_of(analysis, WRITTEN) == as_written(WRITTEN)
    assert analysis.document.undo_label == "Tap"


@pytest.mark.parametrize("downbeats", [range(0, 24, 3), (3, 6)], ids=["all", "two"])
@pytest.mark.parametrize("missed", [None, 13])
def test_the_beats_between_downbeats_tell_the_meter(downbeats, missed):
    analysis = quantized(PIANIST.play(WRITTEN))
    beats = [at for at in range(24) if at not in downbeats and at != missed]
    analysis.tap(taps(downbeats), taps(beats))
    assert {row["meter"] for row in analysis.rows()} == {"3/4"}
    assert onsets_of(analysis, WRITTEN) == as_written(WRITTEN)


def test_beats_alone_are_counted_in_the_stated_meter():
    analysis = quantized(PIANIST.play(WRITTEN), [{"time": PIANIST.start, "meter": "3/4"}])
    analysis.tap([], taps(range(1, 20)))
    tapped = onsets_of(analysis, WRITTEN)[4:24]
    assert [onset - tapped[0] + 3 for onset in tapped] == as_written(WRITTEN)[4:24]
    assert analysis.markers.all[1].time == pytest.approx(PIANIST.seconds(3), abs=0.02)


def test_validated_segments_and_decisions_stay():
    analysis = quantized(PIANIST.play(WRITTEN), PIANIST.markers("3/4", 8, every=2))
    analysis.validate()
    analysis.write("n9", hand="left", alike=False)
    first = analysis.segments[0]
    with pytest.raises(CesuraError, match="still open"):
        analysis.tap(taps([0, 3]))
    analysis.tap(taps(range(0, 24, 3)))
    assert (analysis.segments[0], len(analysis.segments)) == (first, 7)
    assert analysis.to_score().note("n9").staff == 2
    assert onsets_of(analysis, WRITTEN) == as_written(WRITTEN)


def test_taps_that_begin_on_validated_music_still_tell_the_meter():
    analysis = quantized(PIANIST.play(WRITTEN), PIANIST.markers("3/4", 8, every=2))
    analysis.validate()
    analysis.correct(meter="6/4", bars=1)
    analysis.tap(taps(range(0, 24, 3)), taps([at for at in range(24) if at % 3]))
    settings = analysis.settings(analysis.segments[1])
    assert (settings.meter, settings.bars) == ("3/4", 1)


def test_taps_across_a_validated_segment_leave_it_its_settings():
    analysis = quantized(PIANIST.play(WRITTEN), PIANIST.markers("3/4", 8, every=2))
    analysis.correct(analysis.segments[1], finest="eighth")
    analysis.validate(analysis.segments[1])
    analysis.reopen(analysis.segments[0])
    validated, settings = analysis.segments[1], analysis.settings(analysis.segments[1])
    analysis.tap(taps(range(0, 24, 3)))
    assert validated in analysis.segments and analysis.settings(validated) == settings
