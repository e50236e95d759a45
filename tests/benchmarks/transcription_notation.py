"""Voices and signs against the composers' scores: python tests/benchmarks/transcription_notation.py

On the quarter of `concerts` that the voices were not fitted on, with a marker on every downbeat.
"""

import zipfile
from collections import Counter, defaultdict
from itertools import pairwise
from unittest.mock import patch

from concerts import concerts, printed_ids, printed_notes, quantized
from lxml import etree

SMALL = {"cue", "grace", "hidden"}
SIGNS = {"arpeggios": {"arpeggiate"}, "fermatas": {"fermata"}}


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


def printed_signs(folder):
    with zipfile.ZipFile(folder / "score.mxl") as archive:
        name = next(n for n in archive.namelist() if n.endswith("xml") and "META-INF" not in n)
        notes = etree.fromstring(archive.read(name)).iter("note")
    return {
        note.get("id"): {each.tag for each in note.iter()}
        | ({"hidden"} if note.get("print-object") == "no" else set())
        for note in notes
    }


def signs(folder, analysis):
    """A sign is counted once for its place in the score."""
    tags, ids, total = printed_signs(folder), printed_ids(folder, analysis.music), Counter()
    score, rows = analysis.to_score(), analysis.note_rows()
    # The keys of a printed ornament have no note in the score, or a small or hidden one.
    figures = defaultdict(list)
    for row in rows:
        if score.note(row["written_as"]).ornament:
            figures[row["written_as"]].append(bool(SMALL & tags.get(ids.get(row["id"]), SMALL)))
    unwritten = sum(2 * sum(keys) >= len(keys) for keys in figures.values())
    total.update(ornaments=len(figures), unwritten=unwritten)
    for name, marks in SIGNS.items():
        ours, theirs = set(), set()
        for row in rows:
            note = score.note(row["written_as"])
            if getattr(note, name[:-1]):
                ours.add(note.onset)
            if tags.get(ids.get(row["id"]), set()) & marks:
                theirs.add(note.onset)
        total.update(
            {f"our {name}": len(ours), f"their {name}": len(theirs), name: len(ours & theirs)}
        )
    return total


def main():
    total, plain, folders = Counter(), Counter(), concerts(held_out=True)
    for folder in folders:
        analysis = quantized(folder)
        printed = printed_notes(folder, analysis.music)
        total.update(voices(analysis.to_score().notes, printed) + signs(folder, analysis))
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
    print(f"ornaments not printed as full notes: {share(total, 'unwritten', 'ornaments')}")
    for name in SIGNS:
        found, right = (share(total, name, f"{whose} {name}") for whose in ("their", "our"))
        print(f"{name}: found {found}, right {right}")


if __name__ == "__main__":
    main()
