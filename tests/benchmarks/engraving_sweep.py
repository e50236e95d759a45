"""Engrave every score of the corpus, and count what is missing or wrong.

    python tests/benchmarks/engraving_sweep.py [FOLDER...]      formats/ if none is given

Each score is set twice: in the short passages that the editor asks for, and all at once. Both
must give each note a notehead, on the same line or space. An excerpt without
the top part must be drawn from the file's own notation too.
"""

import sys
import time
from pathlib import Path

from scores import corpus

import cesura
from cesura.engraving.graphics.drawing import SPACE
from cesura.engraving.layout import Layout
from cesura.engraving.typesetting.whole_piece import engrave, typesetter_for
from cesura.errors import CesuraError

SUFFIXES = {".musicxml", ".xml", ".mxl", ".mei", ".krn", ".abc", ".mid"}


def set_in_passages(source, about):
    typesetter, layout, systems = typesetter_for(source), Layout(1000), []
    bars = typesetter.bars(layout)
    while bars:
        systems += typesetter.systems(layout, bars, about)
        bars = range(systems[-1].bars.stop, bars.stop)
    return systems, typesetter.notices


def staff_positions(systems, notes):
    positions = {}
    for system in systems:
        tops = {(staff.part, staff.staff): staff.box.top for staff in system.staves}
        for id, box in system.noteheads.items():
            if id in notes and (top := tops.get((notes[id].part, notes[id].staff))) is not None:
                positions[id] = round(2 * (box.center[1] - top) / SPACE)
    return positions


def faults(source):
    notes = {note.id: note for note in getattr(source.music, "written_notes", source.music.notes)}
    systems, notices = set_in_passages(source, 2)
    drawn = {id for system in systems for id in system.noteheads}
    if missing := [id for id in notes if id not in drawn]:
        notices.append(f"{len(missing)} of {len(notes)} notes have no notehead: {missing[0]}")
    if len(systems) > 2 and isinstance(source.music, cesura.Score):
        pieced = staff_positions(systems, notes)
        whole = staff_positions(set_in_passages(source, 10_000)[0], notes)
        if moved := [id for id in whole if pieced.get(id) != whole[id]]:
            first = source.music.describe(notes[moved[0]].onset)
            notices.append(f"{len(moved)} noteheads move when set in passages: {first}")
        last = len(source.music.measures)
        excerpt = Layout(700, frozenset({0}), bars=range(last // 3, last // 3 + 5))
        list(engrave(source, excerpt, lambda notice: notices.append(f"in an excerpt: {notice}")))
    return notices, len(notes), len(notes) - len(missing)


def main():
    folders = [Path(name) for name in sys.argv[1:]] or [corpus() / "formats"]
    paths = sorted(p for f in folders for p in (f, *f.rglob("*")) if p.suffix in SUFFIXES)
    started, read, clean, notes, heads = time.perf_counter(), 0, 0, 0, 0
    for path in paths:
        try:
            source = cesura.open(path).source
        except CesuraError:
            continue
        read += 1
        try:
            notices, count, drawn = faults(source)
        except CesuraError as error:
            notices, count, drawn = [f"not drawn: {error}"], len(source.music.notes), 0
        clean, notes, heads = clean + (not notices), notes + count, heads + drawn
        for notice in notices:
            print(f"{path.parent.name}/{path.name}: {notice}", flush=True)
    print(f"{clean} of {read} scores without a fault; {heads} noteheads for {notes} notes")
    print(f"{time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
