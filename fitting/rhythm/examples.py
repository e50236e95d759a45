"""Passages as the network meets them: varied, with more or less of their count given away."""

from dataclasses import replace
from functools import cache

import numpy as np
from pianist import perform, wandering
from recounting import recounted

from cesura.music import TimeSignature
from cesura.transcription.listening import answers
from cesura.transcription.listening.answers import Hearing
from cesura.transcription.listening.cues import Count, Keys, chords_of, cues

UNKNOWN = -1
ROW = 256  # keys
_ROWS_IN_PASSAGE, _POOL = 3, 3000
_USES = 2  # of each row, which takes a third as long to make as to learn from

signature = cache(TimeSignature)


def batches(played, scores, share_played, told, rows, chance):
    """Endless arrays of cues and of right answers, by key, row and column.

    `told` has how often the "tempo" is given, "markers", the markers "so far", and the "onsets".
    """
    pool, stream = [], passages(played, scores, share_played, chance)
    while True:
        while len(pool) < _POOL:
            given = chance.choice(list(told), p=list(told.values()))
            inputs, targets = example(next(stream), given, chance)
            if len(inputs) >= ROW:
                starts = np.linspace(0, len(inputs) - ROW, int(len(inputs) / ROW + 0.3)).astype(int)
                pool += [(inputs[at:][:ROW], targets[at:][:ROW]) for at in starts] * _USES
        drawn = [pool.pop(chance.integers(len(pool))) for _ in range(rows)]
        yield tuple(np.stack(arrays, axis=1) for arrays in zip(*drawn, strict=True))


def passages(played, scores, share_played, chance):
    """Endless performances, real or made from scores. A long piece is drawn somewhat more often."""
    pieces, odds = [*played, *scores], []
    for group, share in (played, share_played), (scores, 1 - share_played):
        sizes = np.array([len(piece.notes) ** 0.7 for piece in group])
        odds += list(share * sizes / sizes.sum())
    while True:
        index = chance.choice(len(pieces), p=odds)
        piece = passage(pieces[index], chance)
        piece = varied(piece, chance) if index < len(played) else perform(piece, chance)
        if piece and np.isfinite(piece.notes["at"]).sum() > ROW / 3:
            piece.notes["pitch"] += chance.integers(-5, 7)
            yield piece


def passage(piece, chance):
    size = _ROWS_IN_PASSAGE * ROW
    last = max(len(piece.notes) - size, 0)
    start = np.clip(chance.integers(-size // 2, last + size // 2), 0, last)
    return replace(piece, notes=piece.notes[start : start + size].copy())


def varied(piece, chance):
    """The same playing, as if by someone else on another piano."""
    notes, speed = piece.notes, np.exp(chance.normal(0, 0.13))
    grid = np.arange(0, notes["onset"][-1] + 60, 0.5)
    warped = np.cumsum(0.5 * speed * np.exp(chance.uniform(0, 0.08) * wandering(grid, 2, chance)))
    notes["onset"] = np.interp(notes["onset"], grid, warped)
    notes["onset"] += chance.normal(0, chance.uniform(0, 0.007), len(notes))
    notes["held"] *= speed * np.exp(chance.normal(chance.normal(0, 0.08), 0.08, len(notes)))
    notes["velocity"] = (notes["velocity"] - 64) * chance.uniform(0.7, 1.2) + chance.normal(64, 6)
    notes["velocity"] += chance.normal(0, 2, len(notes))
    if chance.random() < 0.05:
        notes["velocity"] = 64
    notes = notes[chance.random(len(notes)) > chance.uniform(0, 0.03)]
    beyond = np.maximum(piece.downbeats - grid[-1], 0)
    return replace(
        piece,
        notes=notes[np.argsort(notes["onset"], kind="stable")],
        pedal=np.interp(piece.pedal, grid, warped)[: None if chance.random() < 0.8 else 0],
        downbeats=np.interp(piece.downbeats, grid, warped) + beyond,
    )


def example(piece, given, chance):
    """The cues and the right answers, with a column for each of `answers.SIZES`."""
    ratio = 1
    if given == "onsets":
        piece = in_strict_time(piece, chance.choice([1, 2, 4]))
    elif given == "tempo":
        piece, ratio = recounted(piece, chance)
    notes, strict = piece.notes, given == "onsets"
    pitch = notes["pitch"].astype(int)
    keys = Keys(notes["onset"], notes["held"], pitch, notes["velocity"], piece.pedal)
    inputs, order = cues(keys, counts(piece, given, ratio, chance), strict)
    return inputs, right_answers(piece, chords_of(keys, strict), given, ratio)[order]


def in_strict_time(piece, bars):
    """The onsets as written, with one tempo for so many bars, and the releases as played."""
    notes = piece.notes[np.isfinite(piece.notes["at"])]
    places, chord = np.unique(notes["at"], return_inverse=True)
    times = np.maximum.accumulate(np.bincount(chord, notes["onset"]) / np.bincount(chord))
    rate = np.ptp(places) / np.ptp(times)
    times = np.concatenate([[times[0] - 1e4], times, [times[-1] + 1e4]])
    places = np.concatenate([[places[0] - 1e4 * rate], places, [places[-1] + 1e4 * rate]])
    knots = np.concatenate([places[:1], piece.barlines[::bars], places[-1:]])
    seconds = np.interp(knots, places, times)

    def strictly(moments):
        return np.interp(np.interp(moments, times, places), knots, seconds)

    releases = strictly(notes["onset"] + notes["held"])
    notes["onset"] = np.interp(notes["at"], knots, seconds)
    notes["held"] = releases - notes["onset"]
    return replace(
        piece,
        notes=notes[np.argsort(notes["at"], kind="stable")],
        pedal=strictly(piece.pedal),
        downbeats=np.interp(piece.barlines, knots, seconds),
    )


def bar_seconds(piece):
    """The usual length of the bars around each bar, in its own meter."""
    quarters = np.diff(piece.barlines)
    paces = np.pad(np.maximum(np.diff(piece.downbeats), 0.05) / quarters, 2, "edge")
    return np.median(np.lib.stride_tricks.sliding_window_view(paces, 5), axis=1) * quarters


def counts(piece, given, ratio, chance):
    bars = piece.played_bars()
    if given == "tempo":
        return open_counts(piece, bars, chance.choice([0, 0, 0.1]) * (ratio == 1), chance)
    every = 1 if given == "onsets" else chance.choice([1, 2, 4, 8], p=[0.55, 0.1, 0.3, 0.05])
    if given == "markers" and chance.random() < 0.15:
        tapped = np.sort(piece.downbeats + chance.normal(0, 0.03, len(piece.downbeats)))
        piece = replace(piece, downbeats=tapped)
    if given != "so far":
        return closed_counts(piece, bars, every)
    # As when the analyst goes from left to right: a few settled bars, a marker, and then none.
    found, first = [], bars.start
    in_bar = len(piece.notes) / len(bars)
    while first < bars.stop:
        marker = min(first + int(chance.uniform(0, 70) / in_bar + 1), bars.stop)
        stop = min(marker + int(chance.uniform(100, 300) / in_bar + 2), bars.stop)
        ahead = open_counts(piece, range(marker, stop), 0, chance) if marker < stop else []
        found += closed_counts(piece, range(first, marker), min(every, 4))
        found += [replace(count, offset=0) for count in ahead[:1]] + ahead[1:]
        first = stop
    return found


def open_counts(piece, bars, marked_share, chance):
    tempos = 60 * np.diff(piece.barlines) / bar_seconds(piece)
    if chance.random() < 0.4:
        tempos = 0.5 * tempos + 0.5 * np.clip(np.median(tempos[bars]), tempos / 1.5, tempos * 1.5)
    tempos = tempos * np.exp(chance.normal(0, 0.06) + chance.normal(0, 0.03, len(tempos)))
    offsets = np.where(chance.random(len(tempos)) < marked_share, 0, None)
    return [
        Count(piece.downbeats[n], signature(piece.meters[n]), tempos[n], offsets[n]) for n in bars
    ]


def closed_counts(piece, bars, every):
    times, meters = piece.downbeats, piece.meters
    starts = [n for n in bars if (n - bars.start) % every == 0 or meters[n] != meters[n - 1]]
    return [
        Count(
            times[a],
            signature(meters[a]),
            60 * (piece.barlines[b] - piece.barlines[a]) / max(times[b] - times[a], 0.05),
            0,
            b - a,
        )
        for a, b in zip(starts, [*starts[1:], bars.stop], strict=True)
    ]


def right_answers(piece, chord, given, ratio):
    notes = piece.notes
    placed, extra = np.isfinite(notes["at"]), np.isnan(notes["at"])
    at = np.where(placed, notes["at"], np.interp(notes["onset"], piece.downbeats, piece.barlines))
    bar = np.clip(np.searchsorted(piece.barlines, at + 1e-6) - 1, 0, len(piece.meters) - 1)
    names, which = np.unique(piece.meters, return_inverse=True)
    pulse = np.array([answers.pulse_of(signature(name)) for name in names])[which[bar]]
    place = np.round((at - piece.barlines[bar]) / pulse, 6) % (np.diff(piece.barlines)[bar] / pulse)

    # A step counts from the furthest chord so far, so a key that is late makes none.
    reached = np.full(chord[-1] + 1, -np.inf)
    np.maximum.at(reached, chord, np.where(placed, at, -np.inf))
    with np.errstate(invalid="ignore"):
        last = np.maximum.accumulate(np.where(reached > -np.inf, np.arange(len(reached)), 0))
        before = np.append(-np.inf, reached[last][:-1])[chord]
        step = np.maximum(at - before, 0) / pulse
    alone = (reached == -np.inf)[chord]
    steps = np.where(placed & (step < 24), Hearing.length_class(step), UNKNOWN)
    steps[extra & alone] = answers.ORNAMENT

    valued = placed & (notes["value"] > 0)
    value = np.nan_to_num(notes["value"])
    ends = answers.end_class(np.unique(at[placed].round(7)), at, at + value)
    timed = placed & (given != "onsets")
    columns = [
        # A score does not say which of its bars belong together.
        (np.floor(place), timed & (place < answers.MOST_PULSES) & (ratio <= 1)),
        (Hearing.part_class(place), timed),
        (steps, given != "onsets"),
        (notes["staff"] - 1, placed & np.isin(notes["staff"], (1, 2)) & piece.for_hands),
        (Hearing.length_class(value / pulse), valued),
        (ends, valued & (given == "onsets")),
    ]
    return np.column_stack([np.where(known, x, UNKNOWN) for x, known in columns]).astype(int)
