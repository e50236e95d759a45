"""How long a pianist holds the keys, for the simulated ones of rhythm/ and transcription/."""

import numpy as np

LEGATO, PORTATO, STACCATO = range(3)


def passages(count, length, chance):
    """Numbers between 0 and 1 that stay the same for about `length` steps."""
    return chance.random(count + 1)[np.cumsum(chance.random(count) < 1 / length)]


def key_times(written, stem, pedalled, dotted, chance):
    """For how many seconds each key is down. The notes of one `stem` are played alike."""
    count = len(written)

    def by_stem():
        return chance.normal(size=count)[stem]

    mood = np.where(chance.random(count) < 0.25, chance.random(count), passages(count, 8, chance))
    mood = mood[stem]
    detached = chance.uniform(0.1, 0.8) / (1 + (written / 0.55) ** 4)
    touch = np.where(mood < detached, STACCATO, np.where(mood > 0.8, PORTATO, LEGATO))
    touch[(dotted > 0) & (mood < 0.9) & (written < 1)] = STACCATO
    legato = written + 0.1 * np.minimum(written, 0.9) * by_stem() + 0.02 + 0.035 * by_stem()
    portato = written * np.clip(0.68 + 0.17 * by_stem(), 0.25, 1)
    staccato = np.minimum(0.062 * np.exp(0.4 * by_stem()) + 0.03 * written, written)
    seconds = np.choose(touch, [legato, portato, staccato])
    # The pedal frees the hand early.
    freed = pedalled & (passages(count, 3, chance)[stem] < 0.6)
    early = np.maximum(written * np.clip(0.45 + 0.25 * by_stem(), 0.08, 1), staccato)
    seconds = np.where(freed, np.minimum(seconds, early), seconds)
    # Fingers linger on the notes of a broken chord.
    lingering = (passages(count, 5, chance)[stem] < 0.1) & (written < 0.6) & (touch == LEGATO)
    seconds = np.where(lingering, written * (1.2 + abs(by_stem())), seconds)
    scatter = np.where(chance.random(count) < 0.06, 0.6, 0.1 / np.maximum(seconds, 1))
    seconds *= np.exp(chance.normal(0, scatter))
    return np.maximum(seconds, 0.02)
