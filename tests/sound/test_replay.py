import wave
from itertools import islice

import numpy as np
import pytest

from cesura.sound.outputs import FileSpeaker
from cesura.sound.replay import replayed
from tests.sound.devices import silent_card

RATE = 44_100


@pytest.fixture(params=[44_100, 48_000])
def scale(request, tmp_path):
    """Each second has its own pitch: 200 Hz, 300 Hz and so on."""
    time = np.arange(request.param) / request.param
    samples = np.concatenate([np.sin(2 * np.pi * hertz * time) for hertz in range(200, 700, 100)])
    with wave.open(str(tmp_path / "échelle.wav"), "wb") as file:
        file.setparams((1, 2, request.param, 0, "NONE", ""))
        file.writeframes((samples * 16_000).astype("<i2").tobytes())
    return tmp_path / "échelle.wav"


def left(blocks):
    return np.frombuffer(b"".join(blocks), "<i2")[::2].astype(float)


def pitch_at(samples, seconds):
    window = samples[round(seconds * RATE) :][: RATE // 10]
    return 10 * int(np.abs(np.fft.rfft(window)).argmax())


@pytest.mark.parametrize("speed", [0.25, 0.75, 1, 2])
def test_the_pitch_stays_and_the_changes_come_on_time(scale, speed):
    samples = left(replayed(scale, 1, 4, speed=speed))
    assert len(samples) / RATE == pytest.approx(3 / speed, abs=0.1)
    assert [pitch_at(samples, time / speed) for time in (0.7, 1.05, 1.7, 2.05)] == [
        300,
        400,
        400,
        500,
    ]
    steady = samples[round(0.2 * RATE / speed) : round(0.8 * RATE / speed)]
    assert np.abs(np.diff(steady)).max() < 1.1 * 16_000 * 2 * np.pi * 300 / RATE
    assert steady.std() == pytest.approx(16_000 / 2**0.5, rel=0.02)


def test_a_loop_begins_where_it_is_asked_and_keeps_time(scale):
    samples = left(islice(replayed(scale, 1.5, 2.5, since=0.5, loop=True), 30))
    assert [pitch_at(samples, time) for time in (0.1, 0.6, 1.1, 5.6)] == [400, 300, 400, 300]
    assert (samples[RATE : 2 * RATE] == samples[4 * RATE : 5 * RATE]).all()


def test_the_device_gets_the_file(scale, monkeypatch):
    heard = silent_card(monkeypatch)
    speaker = FileSpeaker(scale, 3, 3.3, 0, 1, False)
    speaker.start()
    speaker.wait(30)
    assert (pitch_at(left([heard]), 0.1), speaker.failure) == (500, "")


def test_a_file_that_has_gone_is_named(tmp_path, monkeypatch):
    silent_card(monkeypatch)
    speaker = FileSpeaker(tmp_path / "gone.wav", 0, 1, 0, 1, False)
    speaker.start()
    speaker.wait(30)
    assert speaker.failure == "gone.wav cannot be read."


@pytest.mark.parametrize("piece", ["mozart-k265-var1", "bach-bwv1002-7-violin"])
@pytest.mark.parametrize("start", [0.5, 3.21, 17.3])
def test_a_jump_into_an_mp3_file_lands_on_the_very_sample(corpus, piece, start):
    path = corpus / "recordings" / piece / "recording.mp3"
    played_through = left(replayed(path, 0, start + 0.5))[round(start * RATE) :]
    jumped = left(replayed(path, start, start + 0.5))
    errors = [
        np.abs(jumped[300:9000] - played_through[n : n + 8700]).max() for n in (299, 300, 301)
    ]
    assert min(errors) <= 1
