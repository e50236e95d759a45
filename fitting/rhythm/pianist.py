"""Scores played by a simple model of a pianist, who is someone else each time.

Its numbers are no part of the product. They only have to span the ways in which people play.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from corpus import NOTE

sys.path.append(str(Path(__file__).parents[1]))
from touch import key_times, passages

_LIMPING = {
    "3/4": ("5/4", 6, 5),
    "3/8": ("5/8", 3, 2.5),
    "6/8": ("5/8", 3, 2.5),
    "2/4": ("7/8", 4, 3.5),
    "4/4": ("7/8", 4, 3.5),
}


def perform(piece, chance):
    """The piece with played times, lengths, velocities and pedal, and with some ornaments."""
    if chance.random() < 0.07:
        piece = limping(piece)
    is_plain = chance.random() < 0.14
    notes = texture(piece.notes, chance)
    if is_plain:
        notes = plain(notes, piece.barlines, chance)
    places, chord = np.unique(notes["at"], return_inverse=True)
    if len(places) < 8:
        return None
    machine = chance.random() < 0.05
    knots = np.append(places, (notes["at"] + notes["value"]).max() + 1)
    strong = np.isin(places, piece.barlines)
    marked = np.interp(places, piece.notes["at"], piece.notes["onset"])
    if is_plain:
        compound = piece.meters[0] in ("6/8", "9/8", "12/8")
        marked = places * np.exp(chance.normal(np.log(0.5 if compound else 0.56), 0.12))
    times = clock(knots, marked, strong, chance, machine)
    notes["onset"] = times[chord]
    written = np.interp(notes["at"] + notes["value"], knots, times) - notes["onset"]
    pedal = np.zeros((0, 2)) if machine else pedalling(notes, chord, times, strong, chance)
    if machine:
        notes["held"] = np.maximum(written * chance.choice([1, 0.95, 0.9, 0.8]), 0.05)
    else:
        stems = notes["at"] * 1e4 + notes["value"] * 10 + notes["staff"]
        stem = np.unique(stems, return_inverse=True)[1]
        pedalled = np.searchsorted(np.sort(pedal.ravel()), notes["onset"] + 0.17) % 2 == 1
        notes["held"] = key_times(written, stem, pedalled, notes["dot"], chance)
        notes["onset"] += scatter(notes, chord, chance)
    if not machine and chance.random() < 0.93:
        notes["velocity"] = velocities(notes, chord, written, strong, chance)
    notes = ornamented(notes, written, chord, chance, machine)
    notes = notes[np.argsort(notes["onset"], kind="stable")]
    notes["held"] = np.minimum(notes["held"], until_struck_again(notes, chance, machine))
    rate = (times[-1] - times[0]) / (knots[-1] - knots[0])
    beyond = piece.barlines - np.clip(piece.barlines, knots[0], knots[-1])
    downbeats = np.interp(piece.barlines, knots, times) + rate * beyond
    return replace(piece, notes=notes, pedal=pedal, downbeats=downbeats)


def limping(piece):
    """Meters of five and seven are rare in the corpora, so some are made by leaving out a pulse."""
    if len(set(piece.meters)) > 1 or piece.meters[0] not in _LIMPING:
        return piece
    meter, whole, kept = _LIMPING[piece.meters[0]]

    def shortened(places):
        return places // whole * kept + np.minimum(places % whole, kept)

    notes = piece.notes[piece.notes["at"] % whole < kept]
    ends, notes["at"] = shortened(notes["at"] + notes["value"]), shortened(notes["at"])
    notes["value"] = ends - notes["at"]
    barlines = kept * np.arange(piece.barlines[-1] // whole + 2)
    return replace(piece, notes=notes, barlines=barlines, meters=[meter] * (len(barlines) - 1))


def texture(notes, chance):
    """Accompaniments are mostly chords. Solo music also has a tune on top, and bare lines."""
    played, tune = notes[notes["staff"] > 0], notes[notes["staff"] == 0]
    tune["staff"] = 1
    shares = [0.25, 0.2, 0.25, 0.3] if len(tune) else [0.93, 0, 0, 0.07]
    kind = chance.choice(["as written", "tune", "figures", "lines"], p=shares)
    left = played["staff"] == 2
    if left.all() or not left.any():
        played = np.concatenate([played, tune])
    elif kind == "figures":
        figures = played[played["staff"] == chance.integers(1, 3)]
        figures["staff"] = 2
        figures["pitch"] += 12 * round((chance.uniform(49, 60) - figures["pitch"].mean()) / 12)
        above = figures["pitch"].mean() + chance.uniform(15, 21)
        tune["pitch"] += 12 * round((above - tune["pitch"].mean()) / 12)
        played = np.concatenate([figures, tune])
    elif kind == "tune":
        sung = tune[np.maximum(np.searchsorted(tune["at"], played["at"], "right") - 1, 0)]
        covered = (played["at"] < sung["at"] + sung["value"]) & (played["pitch"] >= sung["pitch"])
        played = np.concatenate([played[~covered], tune])
    elif kind == "lines":
        played = played[np.argsort(played["pitch"] * np.where(left, 1, -1))]
        played = played[np.unique(played[["at", "value", "staff"]], return_index=True)[1]]
        # In counterpoint the hands come much closer than under a song.
        left = played["staff"] == 2
        if played["pitch"][~left].mean() - played["pitch"][left].mean() > chance.uniform(20, 28):
            played["pitch"] += 12 * left
    # Of two voices on one key, the longer is played.
    played = played[np.argsort(-played["value"], kind="stable")]
    key = played["at"] * 1e6 + played["pitch"] + 200 * (played["value"] == 0)
    return played[np.unique(key, return_index=True)[1]]


def plain(notes, barlines, chance):
    """As for a beginner: the tune in nothing quicker than eighths, over one chord in a bar."""
    tune = notes[(notes["staff"] == 1) & (notes["at"] % 0.5 == 0) & (notes["value"] > 0)][::-1]
    tune = tune[np.unique(tune["at"], return_index=True)[1]]
    if len(tune) > 8 and len(set(np.diff(barlines))) == 1 and chance.random() < 0.5:
        # As in a dance or an exercise, every bar has the rhythm of one.
        bar, place = np.divmod(tune["at"], barlines[1])
        pattern = place[bar == chance.choice(bar)]
        at = np.add.outer(np.unique(bar) * barlines[1], pattern).ravel()
        tune = np.resize(tune, len(at))
        tune["at"] = at
    tune["value"][:-1] = np.minimum(np.diff(tune["at"]), 4)
    bass = notes[(notes["staff"] == 2) & (notes["value"] > 0)]
    bar = np.clip(np.searchsorted(barlines, bass["at"], "right") - 1, 0, len(barlines) - 2)
    early = np.arange(len(bass)) - np.searchsorted(bar, bar) < 3
    bass["at"], bass["value"] = barlines[bar], np.diff(barlines)[bar]
    played = np.concatenate([tune, bass[early]])
    return played[np.unique(played["at"] * 1e6 + played["pitch"], return_index=True)[1]]


def clock(knots, marked, strong, chance, machine):
    """When each of `knots` is reached, at about the marked tempo if the score has one."""
    steps = np.diff(knots)
    quarter = np.median(np.diff(marked) / steps[:-1])
    usual = np.median(steps) * quarter
    if abs(quarter - 0.5) < 1e-3 or not 0.065 < usual < 0.8:
        usual = 0.27 * (2 * np.median(steps)) ** 0.45 * np.exp(chance.normal(0, 0.33))
    usual = max(usual * np.exp(chance.normal(0.02, 0.19)), 0.07)
    gaps = steps * usual / np.median(steps)
    gaps *= max(0.06 / np.quantile(gaps, 0.15), 1)
    if machine:
        return np.append(0, np.cumsum(gaps))
    moments, freedom = np.cumsum(gaps), np.exp(chance.normal(-0.1, 0.55))
    slower = sum(
        depth * wandering(moments, seconds, chance)
        for depth, seconds in ((0.06, 0.5), (0.07, 2), (0.05, 9))
    )
    slower += chance.normal(0, 0.035, len(gaps)) + 0.04 * strong + 0.04 * np.roll(strong, -1)
    slower -= chance.uniform(-0.02, 0.07) * np.log(gaps / usual)
    breaths = (chance.random(len(gaps)) < 0.1 * np.roll(strong, -1) + 0.2 * (gaps > 3 * usual)) * 1
    for moment in moments[breaths > 0]:
        ahead = (moment - moments) / chance.uniform(0.2, 1.8)
        slower += chance.exponential(0.22) * np.exp(-np.where(ahead < 0, 9, ahead))
    gaps *= np.exp(np.clip(freedom * slower, -0.6, 1))
    fermatas = (gaps > 3 * usual) & (chance.random(len(gaps)) < 0.04)
    gaps *= np.where(fermatas, chance.uniform(1.4, 3, len(gaps)), 1)
    return np.append(0, np.cumsum(np.hypot(gaps, 0.035)))


def wandering(moments, seconds, chance):
    count = int(moments[-1] / seconds) + 2
    return np.interp(moments / seconds, np.arange(count), chance.normal(0, 1, count))


def pedalling(notes, chord, times, strong, chance):
    """The pedal is changed at bars and basses, in passages that make up some of the piece."""
    bass = np.bincount(chord, notes["staff"] == 2) > 0
    low = notes["pitch"][np.unique(chord, return_index=True)[1]]
    deep = bass & (low < np.roll(low, 1)) & (low < np.roll(low, -1))
    urge = strong + 0.7 * deep + 0.3 * bass + chance.normal(0, 0.35, len(low))
    changes = times[:-1][urge > chance.uniform(0.5, 1.2)]
    stretches = np.column_stack([changes[:-1] + 0.12, changes[1:] + 0.02])
    stretches += chance.normal(0, 0.04, stretches.shape)
    used = passages(len(stretches), 4, chance) < chance.choice([0, 0.3, 0.7, 1])
    return np.sort(stretches[used & (stretches[:, 1] > stretches[:, 0])], axis=0)


def scatter(notes, chord, chance):
    """Fingers and hands are not quite together, and some chords are rolled."""
    size, error = np.bincount(chord), np.exp(chance.normal(np.log(0.007), 0.4))
    hand = 2 * chord + (notes["staff"] == 2)
    hands = np.clip(chance.standard_t(3, 2 * len(size)), -8, 8)[hand] * error
    rolled = (size > 2) & (chance.random(len(size)) < chance.choice([0, 0.01, 0.05]))
    rank = np.arange(len(chord)) - np.searchsorted(chord, chord) - 0.7 * (size[chord] - 1)
    roll = (rolled * chance.uniform(0.02, 0.08, len(size)))[chord] * rank
    lead = -chance.uniform(0, 0.015) * (np.diff(chord, append=-1) != 0)
    return chance.normal(0, 0.6 * error, len(chord)) + hands + roll + lead


def velocities(notes, chord, written, strong, chance):
    top = (np.diff(chord, append=-1) != 0) & (notes["staff"] == 1)
    moments = notes["onset"] - notes["onset"].min()
    moments[-1] = moments.max()
    loudness = chance.normal(57, 6) + 8 * wandering(moments, 7, chance)
    loudness += 5 * wandering(moments, 1, chance) + chance.normal(0, 5.5, len(notes))
    loudness += chance.uniform(3, 14) * top + chance.uniform(0, 4) * strong[chord]
    loudness += 2.5 * np.log(np.clip(written, 0.08, 2) / 0.25) + 0.2 * (notes["pitch"] - 64)
    return np.clip(loudness, 5, 120)


def ornamented(notes, written, chord, chance, machine):
    """Grace notes come early, some tunes get trills, and some keys are missed or hit by mistake."""
    graces = np.flatnonzero(notes["value"] == 0)
    behind = np.searchsorted(chord[graces], chord[graces], "right") - np.arange(len(graces))
    notes["onset"][graces] -= np.minimum(behind, 6) * chance.uniform(0.04, 0.1)
    notes["held"][graces], notes["at"][graces] = 0.07, np.nan
    if machine:
        return notes
    top = (np.diff(chord, append=-1) != 0) & (written > 0.25)
    parts = []
    for key in np.flatnonzero(top & (chance.random(len(notes)) < chance.choice([0, 0.01, 0.04]))):
        speed = chance.uniform(0.055, 0.1)
        trill = np.zeros(min(int(written[key] / speed) - 1, chance.choice([2, 4, 40])), NOTE)
        trill[:], turn = notes[key], np.arange(1, len(trill) + 1)
        trill["onset"] += speed * turn + chance.normal(0, 0.008, len(trill))
        trill["pitch"] += turn % 2 * chance.integers(1, 3)
        trill["held"], trill["at"], notes["held"][key] = 0.8 * speed, np.nan, speed
        parts.append(trill)
    slips = notes[chance.random(len(notes)) < 0.006]
    slips["onset"] += chance.normal(0, 0.03, len(slips))
    slips["pitch"] += chance.choice([-2, -1, 1, 2], len(slips))
    slips["held"], slips["at"], slips["velocity"] = 0.04, np.nan, 0.6 * slips["velocity"]
    return np.concatenate([notes[chance.random(len(notes)) > 0.015], *parts, slips])


def until_struck_again(notes, chance, machine):
    """A key must come up some time before it can go down again."""
    order, limit = np.argsort(notes["pitch"], kind="stable"), np.full(len(notes), np.inf)
    gaps = np.diff(notes["onset"][order])
    room = np.maximum(gaps - 0.11 * np.exp(chance.normal(0, 0.4, len(gaps))), 0.35 * gaps)
    again = np.diff(notes["pitch"][order]) == 0
    limit[order[:-1]] = np.where(again, gaps if machine else room, np.inf)
    return limit
