"""What it costs to get the barlines right: python tests/benchmarks/quantization_effort.py [EVERY]

A simulated user goes through the opening of each concert that trial weights leave out, or of
every nth. A segment whose barlines are right is validated. In any other, the user moves the closing
marker to the first downbeat that is wrong or missing, types the meter and the bars, and goes on.
"""

import sys
from bisect import bisect_left
from dataclasses import replace

from quantization_accuracy import is_held_out, table
from scores import corpus

import cesura

BARS, NEAR = 40, 0.07


def is_among(time: float, times: list[float]) -> bool:
    return bisect_left(times, time - NEAR) < bisect_left(times, time + NEAR)


def barlines(segment, music) -> list[list[float]]:
    """The onsets of each chord that begins a bar after the segment's start, and its end."""
    reading, chords = segment.data, {}
    for id, onset in zip(reading.ids, reading.onsets, strict=True):
        begins = (reading.offset + onset) % reading.signature.bar_duration == 0
        if begins and 0 < onset < reading.length and id not in reading.graces:
            chords.setdefault(onset, []).append(music.note(id).onset)
    return [*chords.values(), [segment.end]]


def markers_needed(folder) -> tuple[int, int]:
    """And the number of bars."""
    bars = [row for row in table(folder / "beats.tsv") if row["kind"] == "db"][: BARS + 3]
    times = [float(bar["time"]) for bar in bars]
    whole = cesura.open(folder / "performance.mid", midi_as="performance").music
    music = replace(
        whole, events=tuple(n for n in whole.notes if times[0] - NEAR < n.onset < times[-1])
    )
    onsets = [note.onset for note in music.notes]
    struck = [time for time in times[:-2] if is_among(time, onsets)]
    analysis, needed = cesura.Document(music).attach("quantization"), 0
    analysis.run()
    while (segment := analysis.current) and segment.start < struck[-1] - NEAR:
        chords = barlines(segment, music)
        found = sorted(time for chord in chords for time in chord)
        ahead = [time for time in struck if time > segment.start + NEAR]
        wrong = [chord[0] for chord in chords if not any(is_among(at, times) for at in chord)]
        wrong += [time for time in ahead if time < segment.end and not is_among(time, found)]
        if wrong and min(wrong) < struck[-1] + NEAR:
            end = next(time for time in ahead if time > min(wrong) - NEAR)
            first = min(range(len(times)), key=lambda bar: abs(times[bar] - segment.start))
            count = max(times.index(end) - first, 1)
            analysis.correct(end=end, meter=bars[first]["meter"], bars=count, pickup=0)
            needed += 1
        analysis.validate()
    return needed, times.index(struck[-1])


def main() -> None:
    folders = sorted(path.parent for path in corpus().glob("concerts/*/beats.tsv"))
    markers = bars = 0
    for folder in list(filter(is_held_out, folders))[:: int(sys.argv[1]) if sys.argv[1:] else 1]:
        needed, count = markers_needed(folder)
        markers, bars = markers + needed, bars + count
        print(f"  {folder.name}: {needed} in {count} bars", flush=True)
    print(f"markers in 100 bars: {100 * markers / bars:.1f}")


if __name__ == "__main__":
    main()
