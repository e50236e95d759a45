"""Alignment under hard conditions: python tests/benchmarks/alignment.py CORPUS [--every N]

The first minute and a half of performances from `concerts/` is played through FluidSynth (Debian:
fluidsynth, fluid-soundfont-gm) and then spoiled. Chords that are in no row of `cesura notes`, such
as written-out trills, do not count. `--long` measures time and memory up to half an hour instead.
"""

import argparse
import csv
import resource
import subprocess
import tempfile
import time
import wave
from collections import defaultdict
from fractions import Fraction
from pathlib import Path
from statistics import median

import mido
import numpy as np

import cesura
from cesura.sound import decoding
from cesura.sound.alignment.aligner import Aligner

RATE, SECONDS = 16_000, 90
SOUNDFONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2"
CHANCE = np.random.default_rng(0)


def rendered(piece, folder, program, seconds=SECONDS):
    track, now, last = mido.MidiTrack([mido.Message("program_change", program=program)]), 0.0, 0
    for message in mido.MidiFile(piece / "performance.mid"):
        now += message.time
        is_pedal = message.type == "control_change" and message.control == 64 and not program
        if now < seconds and (message.type in ("note_on", "note_off") or is_pedal):
            track.append(message.copy(channel=0, time=round(now * 960) - last))
            last = round(now * 960)
    track += [mido.Message("control_change", control=each) for each in (64, 123)]
    mido.MidiFile(tracks=[track], ticks_per_beat=480).save(folder / "a.mid")
    files = ["-F", folder / "a.wav", SOUNDFONT, folder / "a.mid"]
    subprocess.run(["fluidsynth", "-niq", "-r", str(RATE), *files], check=True, capture_output=True)
    return np.concatenate(list(decoding.blocks(folder / "a.wav", RATE)))


def written(samples, path):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((samples / np.abs(samples).max() * 30_000).astype("<i2").tobytes())
    return path


def in_a_church(samples):
    tail = CHANCE.normal(size=3 * RATE) * np.exp(-6.9 * np.arange(3 * RATE) / (3 * RATE))
    tail[0] = np.linalg.norm(tail) * 0.7
    size = 2 ** int(np.ceil(np.log2(len(samples) + len(tail))))
    return np.fft.irfft(np.fft.rfft(samples, size) * np.fft.rfft(tail, size))[: len(samples)]


def detuned(samples, semitones):
    speed = 2 ** (semitones / 12)
    faster = np.interp(np.arange(0, len(samples), speed), np.arange(len(samples)), samples)
    return faster, lambda time: time / speed


def with_applause(samples):
    claps = (CHANCE.random(12 * RATE) < 60 / RATE) * CHANCE.normal(size=12 * RATE)
    applause = np.convolve(claps, CHANCE.normal(size=200) * np.exp(-np.arange(200) / 40), "same")
    applause *= 2 * samples.std() / applause.std()
    return np.concatenate([applause, np.zeros(4 * RATE), samples, applause]), lambda time: time + 16


def conditions(piece, folder):
    piano = rendered(piece, folder, 0)
    yield "piano", piano, float
    yield "noise at 5 dB", piano + CHANCE.normal(size=len(piano)) * piano.std() * 0.56, float
    yield "3 s of reverberation", in_a_church(piano), float
    yield "a semitone low", *detuned(piano, -1)
    yield "0.6 semitones high", *detuned(piano, 0.6)
    yield "applause", *with_applause(piano)
    yield "30 s from the middle", piano[30 * RATE : 60 * RATE], lambda time: time - 30
    yield "strings", rendered(piece, folder, 48), float
    yield "choir", rendered(piece, folder, 52), float


def chords(piece, score):
    times, onsets = defaultdict(list), {note.onset for note in score.notes}
    with (piece / "played.tsv").open(encoding="utf-8") as file:
        for note in csv.DictReader(file, delimiter="\t"):
            if note["id"] and Fraction(note["score_onset"]) in onsets:
                times[Fraction(note["score_onset"]), note["pass"]].append(float(note["onset_s"]))
    return [(onset, median(each)) for (onset, _), each in times.items() if each[0] < SECONDS - 1]


def aligned(score, path):
    try:
        return Aligner(score, path).align()
    except cesura.CesuraError:
        return None


def hard_conditions(pieces, folder):
    scores = [cesura.open(piece / "score.mxl").music for piece in pieces]
    errors, refused = defaultdict(list), defaultdict(list)
    for index, (piece, score) in enumerate(zip(pieces, scores, strict=True)):
        truth = chords(piece, score)
        for name, samples, moved in conditions(piece, folder):
            found = aligned(score, written(samples, folder / "b.wav"))
            refused[name].append(found is None)
            for onset, played in ((onset, moved(played)) for onset, played in truth):
                if 0 <= played < len(samples) / RATE:
                    ours = found.times_of(onset) if found else []
                    errors[name].append(min((abs(each - played) for each in ours), default=9))
            if name in ("piano", "strings"):
                others = (scores[index - step] for step in (1, 2))
                refused["another piece"] += [not aligned(s, folder / "b.wav") for s in others]
    print("condition\twithin 100 ms\twithin 250 ms\trefused")
    for name, refusals in refused.items():
        shares = [f"{100 * np.mean(np.array(errors[name] or [9]) <= s):.1f}" for s in (0.1, 0.25)]
        print(name, *shares, f"{sum(refusals)} of {len(refusals)}", sep="\t")


def long_recordings(piece, folder):
    """One performance over and over, against its score as often."""
    score, samples = cesura.open(piece / "score.mxl").music, rendered(piece, folder, 0, 1e9)
    for minutes in 7.5, 15, 30:
        turns = round(minutes * 60 * RATE / len(samples))
        with wave.open(str(folder / "long.wav"), "wb") as file:
            file.setparams((1, 2, RATE, 0, "NONE", ""))
            for _ in range(turns):
                file.writeframes((samples / np.abs(samples).max() * 30_000).astype("<i2").tobytes())
        began = time.process_time()
        passes = Aligner(score, folder / "long.wav").align().passes
        seconds, peak = time.process_time() - began, resource.getrusage(0).ru_maxrss / 1024
        length = turns * len(samples) / RATE
        print(f"{length / 60:.1f} min, {len(passes)} passes: {seconds:.1f} s of CPU, {peak:.0f} MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--every", type=int, default=12)
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--long", action="store_true")
    given = parser.parse_args()
    found = sorted(path.parent for path in given.corpus.glob("concerts/*/played.tsv"))
    with tempfile.TemporaryDirectory() as scratch:
        if given.long:
            long_recordings(given.corpus / "concerts" / "chopin-ballades-3", Path(scratch))
        else:
            hard_conditions(found[given.first :: given.every], Path(scratch))
