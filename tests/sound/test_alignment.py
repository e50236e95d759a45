import random
import wave
from fractions import Fraction

import numpy as np
import pytest

import cesura
from cesura import CesuraError, FileError
from cesura.cli import main
from cesura.document.aligning import align, listen
from cesura.music import Note, Performance
from cesura.sound import Passage, to_wav
from cesura.sound.alignment.result import Anchor


def tune(seed):
    """Two strains of six bars, the first with a repeat and two endings."""
    chance = random.Random(seed)

    def bar():
        return " ".join(
            chance.choice("CDEFGABcdefg") + length for length in ("2", "", "", "2", "2")
        )

    def bars(count):
        return " | ".join(bar() for _ in range(count))

    return f"X:1\nM:4/4\nL:1/8\nK:G\n|: {bars(5)} |1 {bar()} :|2 {bar()} || {bars(6)} |]\n"


@pytest.fixture
def score(tmp_path):
    (tmp_path / "tune.abc").write_text(tune(1))
    return cesura.open(tmp_path / "tune.abc").music


def played(score, bars, start=1.0):
    """A performance with rubato, and the onset and time of each of its notes."""
    notes, truth, now = [], [], start
    for bar in bars:
        for note in score.attacks_between(bar.onset, bar.end):
            length = float(note.duration) * 0.42 * (1 + 0.25 * np.sin(now / 2))
            notes.append(Note(f"n{len(notes)}", now, length, note.pitch))
            truth.append((note.onset, now))
            now += length
    return Performance(notes), truth


def recorded(performance, path, semitones=0.0, noise=0.0):
    path.write_bytes(to_wav(Passage(performance, start=0.0)))
    with wave.open(str(path)) as file:
        settings, data = file.getparams(), file.readframes(file.getnframes())
    samples = np.frombuffer(data, "<i2") * 0.5
    samples = samples + np.random.default_rng(0).normal(size=len(samples)) * noise * samples.std()
    with wave.open(str(path), "wb") as file:
        file.setparams(settings._replace(framerate=round(settings[2] * 2 ** (semitones / 12))))
        file.writeframes(samples.astype("<i2").tobytes())
    return path


def assert_follows(rows, truth, speed=1.0):
    assert [row["onset"] for row in rows] == [onset for onset, _ in truth]
    errors = [abs(row["time"] - time / speed) for row, (_, time) in zip(rows, truth, strict=True)]
    assert np.mean(np.array(errors) < 0.06) > 0.95


@pytest.mark.parametrize("repeats", [True, False])
def test_it_finds_which_repeats_were_taken(score, tmp_path, repeats):
    performance, truth = played(score, score.playing_order(repeats=repeats).bars)
    alignment = align(score, recorded(performance, tmp_path / "Jürgen.wav"))
    assert_follows(alignment.rows(score), truth)
    assert len(alignment.times_of(1)) == 1 + repeats


@pytest.mark.parametrize("semitones", [-1, 0.4])
def test_it_copes_with_tuning_noise_and_a_late_start(score, tmp_path, semitones):
    performance, truth = played(score, score.playing_order().bars, start=6.0)
    alignment = align(score, recorded(performance, tmp_path / "a.wav", semitones, noise=0.3))
    assert_follows(alignment.rows(score), truth, 2 ** (semitones / 12))
    assert alignment.tuning == pytest.approx(semitones, abs=0.15)
    assert alignment.onset_at(2.0) is None


def test_a_part_of_the_score_played_as_midi(score, tmp_path, capsys):
    performance, truth = played(score, score.measures[7:12])
    cesura.Document(performance).export(tmp_path / "part.mid")
    assert main(["align", str(tmp_path / "tune.abc"), str(tmp_path / "part.mid")]) == 0
    header, *lines = [line.split("\t") for line in capsys.readouterr().out.splitlines()]
    assert (header, lines[0][3]) == (["time", "onset", "measure", "beat"], "1")
    assert_follows([{"time": float(t), "onset": Fraction(q)} for t, q, *_ in lines], truth)


def test_another_piece_is_reported(score, tmp_path):
    (tmp_path / "other.abc").write_text(tune(2))
    other = cesura.open(tmp_path / "other.abc").music
    with pytest.raises(FileError, match=r"a\.wav: this seems to be a recording of another piece"):
        align(score, recorded(played(other, other.measures)[0], tmp_path / "a.wav"))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "the file is empty"),
        (b"\0\0\0 ftypM4A " + bytes(500), "AAC.*convert it to WAV"),
        (b"RIFF" + bytes(range(200)), "convert it to WAV"),
        (None, "no such file"),
    ],
)
def test_what_cannot_be_decoded_is_named(score, tmp_path, data, cause):
    if data is not None:
        (tmp_path / "a.m4a").write_bytes(data)
    with pytest.raises(FileError, match=rf"a\.m4a: .*{cause}"):
        align(score, tmp_path / "a.m4a")


def test_an_anchor_holds_and_the_rest_is_found_around_it(score, tmp_path):
    performance, truth = played(score, score.playing_order().bars)
    aligner = listen(score, recorded(performance, tmp_path / "a.wav"))
    found = aligner.align()
    barline, (_, right) = Fraction(8), found.times_of(8)
    wrong = aligner.realign(found, Anchor(1, barline, right + 1.5))
    assert wrong.times_of(barline)[1] == pytest.approx(right + 1.5, abs=0.01)
    times = [row["time"] for row in wrong.rows(score)]
    assert times == sorted(times)
    with pytest.raises(CesuraError, match="past one that you have set"):
        aligner.realign(wrong, Anchor(1, Fraction(12), right))
    mended = aligner.realign(wrong, Anchor(1, barline, right))
    assert_follows(mended.rows(score), truth)
    assert len(mended.anchors) == 1
