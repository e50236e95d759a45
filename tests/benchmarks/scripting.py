"""What one call costs in a script, with harmony, cadences and form attached.

python tests/benchmarks/scripting.py --help
"""

import random
import statistics
import time

from figures import ANALYSES, run

import cesura

CALLS = 100


def measure(path, figures):
    clock = time.process_time if figures.by_processor else time.perf_counter

    def milliseconds(call, **keywords):
        began = clock()
        call(**keywords)
        return 1000 * (clock() - began)

    harmony, cadences, form = cesura.open(path).run(ANALYSES)
    chance, corrections, validations = random.Random(0), [], []
    for _ in range(CALLS):
        other = chance.choice(harmony.proposals(harmony.current, harmony.music)[1:3])
        corrections.append(milliseconds(harmony.correct, chord=other.data.chord))
        validations += [milliseconds(harmony.validate) for _ in range(3)]
    table = "Milliseconds, median"
    figures.add(table, "`harmony.correct`", f"{statistics.median(corrections):.1f}")
    figures.add(table, "`harmony.validate`", f"{statistics.median(validations):.2f}")
    form.rows()
    readings, relabellings = [], []
    for _ in range(9):
        harmony.choose(1)
        harmony.validate()
        readings.append(milliseconds(form.rows))
    for _ in range(9):
        relabellings.append(milliseconds(cadences.correct, label="HC"))
        cadences.validate()
    figures.add(table, "`form.rows` after a correction", f"{statistics.median(readings):.0f}")
    figures.add(table, "`cadences.correct`", f"{statistics.median(relabellings):.0f}")


if __name__ == "__main__":
    run(measure, __doc__)
