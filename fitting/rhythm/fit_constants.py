"""Set the constants of the quantizer: python fitting/rhythm/fit_constants.py [NAME...]

Each constant is tried larger and smaller, and keeps a change that clearly helps, until none does.
The trials are on concerts of the fold that trial weights have not heard. Those of them that have an
excerpt in `performances/` are left out here too, so that they can be measured on. The NAMEs are of
constants or of their groups; it writes constants.json after each change. The group
"writing" only prints how some weights for hands.py and values.py fare, the present ones first.
"""

import json
import sys
from dataclasses import asdict
from functools import cache

import corpus
from trials import Trial, excerpt, share

from cesura.transcription import hands, values
from cesura_analyses.quantization.engine.constants import FITTED, PATH

_FACTOR = 1.6
_CLEAR_GAIN = {"bars": 0.4, "changes": 0.3, "search": 0.15, "open": 0.2}  # points
_BARS = """doubt_weight pulse_doubt long_bar pulse_weight
part_weight timing_weight uneven_bar lost_count"""
_APART = {
    "tempo_drift": "changes",
    "going_on": "changes",
    "tempo_change": "changes",
    "meter_change": None,  # Too few of the concerts change their meter.
    "open_trust": "open",
    "recalled": None,  # No trial has a validated segment.
}


@cache
def trials(notes, place=0.0, noncommercial=True):
    return [
        Trial(excerpt(piece, notes, place), noncommercial)
        for piece in corpus.concerts()
        if corpus.fold(piece.name) == corpus.HELD_OUT
        and not (corpus.corpus() / "performances" / piece.name).exists()
    ]


def accuracy(group):
    if group == "bars":
        return share(trial.downbeats() for trial in trials(2000))
    if group == "changes":  # a needless one also spoils the note values
        return (accuracy("bars") + share(trial.intervals() for trial in trials(700))) / 2
    marked = ((1, trials(300, 0.0, group != "open")), (4, trials(300, 0.4, group != "open")))
    return share(trial.marked(every) for every, some in marked for trial in some)


def tune(name, group, best):
    for factor in (_FACTOR, 1 / _FACTOR):
        first = best
        while True:
            kept = getattr(FITTED, name)
            setattr(FITTED, name, float(f"{kept * factor:.2g}"))
            if (found := accuracy(group)) < best + _CLEAR_GAIN[group]:
                setattr(FITTED, name, kept)
                break
            best = found
            PATH.write_text(json.dumps(asdict(FITTED), indent=2) + "\n")
        if best > first:
            break
    print(f"{name} = {getattr(FITTED, name)}: {best:.2f}", flush=True)
    return best


def compare_writing():
    for module, column, constants in (
        (hands, 0, ("_UNHEARD", "_HEARD")),
        (values, 1, ("_UNHEARD", "_BY_LENGTH", "_BY_CHORDS")),
    ):
        for name in constants:
            kept = getattr(module, name)
            for factor in (1, _FACTOR, 1 / _FACTOR):
                setattr(module, name, kept * factor)
                right = share(trial.written()[column] for trial in trials(500, 0.2))
                print(f"{module.__name__}.{name} = {kept * factor:.2g}: {right:.2f}")
            setattr(module, name, kept)


def main():
    if "writing" in sys.argv:
        compare_writing()
    groups = dict.fromkeys(asdict(FITTED), "search") | dict.fromkeys(_BARS.split(), "bars") | _APART
    best = {}
    for name, group in groups.items():
        if group and {name, group} & set(sys.argv[1:] or [name]):
            best[group] = tune(name, group, best.get(group) or accuracy(group))


if __name__ == "__main__":
    main()
