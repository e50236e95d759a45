"""The time and memory that quantization takes: python tests/benchmarks/quantization_speed.py

Times are of the processor, with the file already read. Memory needs a Unix.
"""

import csv
import resource
import sys
import time
from statistics import median

from scores import corpus

import cesura
from cesura.framework.loop import ProposalLoop

EXCERPT = "chopin-etudes-op-10-5"  # 633 notes, and more chords to the note than most
CONCERT = "beethoven-piano-sonatas-29-4"  # 11 minutes, and among the densest


def seconds(action) -> float:
    start = time.process_time()
    action()
    return time.process_time() - start


def measure_excerpt() -> None:
    folder = corpus() / "performances" / EXCERPT
    music = cesura.open(folder / "performance.mid").music
    with (folder / "bars.tsv").open(encoding="utf-8") as stream:
        bars = list(csv.DictReader(stream, delimiter="\t"))
    markers = [{"time": float(bar["downbeat_s"]), "meter": bar["meter"], "bars": 1} for bar in bars]
    print(f"{len(music.notes)} notes")
    for title, given in ("a marker on each downbeat", markers), ("no marker", []):
        analysis = cesura.Document(music).attach("quantization")
        taken = seconds(lambda: (analysis.set_markers(given), analysis.to_score()))  # noqa: B023
        print(
            f"  to a score, {title}: {taken:.2f} s, {1000 * taken / len(music.notes):.2f} ms a note"
        )

    # As in the editor, which proposes what follows in the background.
    analysis.document.interactive = True
    analysis.validate(analysis.segments[3])
    corrections = {
        "finest value": lambda: analysis.correct(finest=32),
        "meter": lambda: analysis.correct(meter="3/4"),
        "bars": lambda: analysis.correct(bars=1),
        "marker": lambda: analysis.correct(end=music.snap(analysis.current.end - 0.5)),
        "pin": lambda: analysis.pin(analysis.current.data.ids[4], 1, "1.5"),
        "alternative": lambda: analysis.choose(1),
    }
    # The editor has the alternatives on show before one can be chosen.
    listing = seconds(lambda: analysis.proposals(analysis.current, music))
    print(f"  listing the alternatives, in the background: {1000 * listing:.0f} ms")
    for title, correct in corrections.items():
        taken = median((seconds(correct), analysis.document.undo())[0] for _ in range(3))
        print(f"  correcting by {title}: {1000 * taken:.0f} ms")


def measure_concert() -> None:
    """From the file to a score, and from a correction to the next proposals, as in the editor."""
    start = time.process_time()
    document = cesura.open(corpus() / "concerts" / CONCERT / "performance.mid")
    analysis = document.attach("quantization")
    analysis.run()
    analysis.to_score()
    music, taken = document.music, time.process_time() - start
    print(f"{music.end / 60:.1f} minutes, {len(music.notes)} notes, to a score: {taken:.1f} s")

    document.interactive = True
    analysis.validate(analysis.segments[20])
    corrections = {
        "meter": lambda: analysis.correct(meter="6/8"),
        "marker": lambda: analysis.correct(end=music.snap(analysis.current.end - 0.5)),
    }
    for title, correct in corrections.items():
        taken = seconds(correct)
        with document.edit("Propose", amend=True):
            taken += seconds(lambda: ProposalLoop(analysis).propose_ahead(analysis.foresight))
        print(f"  the next segments after correcting the {title}: {1000 * taken:.0f} ms")
        document.undo()


def main() -> None:
    measure_excerpt()
    measure_concert()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(f"peak memory: {peak / (2**20 if sys.platform == 'darwin' else 2**10):.0f} MB")


if __name__ == "__main__":
    main()
