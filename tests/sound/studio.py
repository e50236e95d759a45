"""A tune with a repeat and two endings, and recordings of it whose every note is known."""

import functools
from types import SimpleNamespace

from cesura.formats.opening import read_music
from cesura.formats.scores.midi.writer import write
from cesura.sound import Passage, to_wav
from tests.sound.test_alignment import played, tune


@functools.cache
def _takes():
    score = read_music(tune(1).encode(), "tune.abc").music
    long, truth = played(score, score.playing_order().bars)
    short, _ = played(score, score.playing_order(repeats=False).bars)
    return to_wav(Passage(long, start=0.0)), write(short), truth


def studio(folder):
    """`long` is a WAV file with the repeat, and `short` a MIDI file without it."""
    files = {"score": "tune.abc", "long": "long.wav", "short": "short.mid"}
    *recordings, truth = _takes()
    for name, data in zip(files.values(), (tune(1).encode(), *recordings), strict=True):
        (folder / name).write_bytes(data)
    return SimpleNamespace(**{key: folder / name for key, name in files.items()}, truth=truth)


def times_in(truth, onset):
    return [time for at, time in truth if at == onset]
