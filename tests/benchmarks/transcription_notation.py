"""Voices against the composers' scores: python tests/benchmarks/transcription_notation.py

On the quarter of `concerts` that the voices were not fitted on, with a marker on every downbeat.
"""

from collections import Counter
from itertools import pairwise
from unittest.mock import patch

from concerts import concerts, printed_notes, quantized


def voices(notes, printed):
    """For neighbours in one hand, whether their voices differ: here, and in print."""
    total = Counter()
    for staff in (1, 2):
        hand = [(n, printed[n.id]) for n in notes if n.staff == staff and n.id in printed]
        hand = [(note, true) for note, true in hand if note.duration and true.duration]
        total.update(notes=len(hand), values=sum(a.duration == b.duration for a, b in hand))
        for (one, true_one), (other, true_other) in pairwise(hand):
            ours = one.voice != other.voice
            theirs = (true_one.part, true_one.voice) != (true_other.part, true_other.voice)
            total.update(pairs=1, agreed=ours == theirs, ours=ours, theirs=theirs)
            total.update(both=ours and theirs)
    return total


def main():
    total, plain, folders = Counter(), Counter(), concerts(held_out=True)
    for folder in folders:
        analysis = quantized(folder)
        printed = printed_notes(folder, analysis.music)
        total.update(voices(analysis.to_score().notes, printed))
        with patch("cesura.transcription.arrangement._voice_odds", return_value={}):
            analysis._writer._chain = None
            plain.update(voices(analysis.to_score().notes, printed))

    def share(counts, part, whole):
        return f"{100 * counts[part] / max(counts[whole], 1):.1f}% of {counts[whole]}"

    print(f"{len(folders)} performances")
    for name, counts in ("with the networks for voices", total), ("without", plain):
        print(f"{name}: values as printed {share(counts, 'values', 'notes')}")
        print(f"  neighbours together or apart as printed: {share(counts, 'agreed', 'pairs')}")
        print(f"  changes of voice found: {share(counts, 'both', 'theirs')}")
        print(f"  of ours, right: {share(counts, 'both', 'ours')}")


if __name__ == "__main__":
    main()
