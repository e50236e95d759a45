"""Labels that touch each other or a note, on printed pages of published harmonic analyses.

python tests/benchmarks/collisions.py [FOLDER FOR PICTURES] [PAGES]

It takes pieces evenly from $CESURA_CORPUS/harmony, and the first two pages of each, in the journal
style. A label is the box round one text. Labels that drop from their row or are shortened are
counted too. It fails unless none touches.
"""

import os
import sys
from collections import Counter
from itertools import combinations, islice
from pathlib import Path

import cesura
from cesura.engraving.application import ensure_application
from cesura.engraving.graphics.geometry import overlap
from cesura.engraving.printing import PrintOptions
from cesura.engraving.printing.devices import to_image
from cesura.engraving.printing.pages import score_pages
from cesura.engraving.sheet import Sheet
from cesura.engraving.sheet.marks import Label


def faults(sheet):
    labels, heads = sheet.labels(), sheet.system.noteheads.values()
    found = Counter(labels=len(labels))
    for one, other in combinations(labels, 2):
        if overlap(one.box, other.box):
            found["touch a label"] += 1
            print(
                f"  {one.lettering} touches {other.lettering} after bar {sheet.system.bars.start}"
            )
    found["touch a note"] = sum(any(overlap(each.box, head) for head in heads) for each in labels)
    found["shortened"] = sum(str(each.lettering).endswith("…") for each in labels)
    for lane in sheet.lanes:
        words = [g for g in lane.groups if g.owner and any(isinstance(m, Label) for m in g.marks)]
        found["dropped"] += sum(group.dy > min(g.dy for g in words) + 1 for group in words)
    return found


def pages(folder):
    document = cesura.open(folder / "score.mxl")
    analyses = document.import_annotations(folder / "analysis.txt")
    return islice(score_pages(document, analyses, PrintOptions(style="journal"), "pdf"), 2)


def main(pictures=None, wanted=20):
    ensure_application()
    corpus = Path(os.environ["CESURA_CORPUS"], "harmony")
    groups = [sorted(group.iterdir()) for group in sorted(corpus.glob("*/*")) if group.is_dir()]
    folders = dict.fromkeys(group[n * len(group) // 5] for n in range(5) for group in groups)
    total = Counter()
    every = ((folder, page) for folder in folders for page in pages(folder))
    for number, (folder, page) in enumerate(islice(every, int(wanted)), 1):
        found = Counter()
        for block, *_ in page.blocks:
            found.update(faults(block) if isinstance(block, Sheet) else {})
        print(number, folder.name, dict(+found), flush=True)
        total.update(found)
        if pictures:
            to_image(page, 100).save(str(Path(pictures, f"page-{number:02}.png")))
    print(dict(total))
    return bool(total["touch a label"] + total["touch a note"])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
