"""Set the limits for ornaments, arpeggios and fermatas: python fitting/rhythm/fit_signs.py

Every concert is quantized with no marker. Each limit is then tried larger and smaller, and keeps a
change that brings the signs clearly nearer to the printed ones. It prints how the limits of three
folds fare on the fourth, and writes those of all four to signs.json.
"""

import json
import pickle
import sys
import zipfile
from collections import Counter
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path

import corpus
from lxml import etree

import cesura
from cesura_analyses.quantization.signs.arpeggios import find_arpeggios
from cesura_analyses.quantization.signs.fermatas import find_fermatas
from cesura_analyses.quantization.signs.limits import LIMITS, PATH
from cesura_analyses.quantization.signs.ornaments import find_ornaments

sys.path.append(str(Path(__file__).parents[2] / "tests" / "benchmarks"))
from concerts import printed_ids

_FACTOR, _CLEAR_GAIN = 1.25, 0.7  # points of the F-measure
_SURELY_HELD = 2.5  # Whatever the composer wrote, so long a pause is worth showing.
_SMALL = {"cue", "grace", "hidden"}


class Concert:
    """`tags` has, for each played note that is in the score, the elements within it there."""

    def __init__(self, folder):
        analysis = cesura.open(folder / "performance.mid").attach("quantization", signs=False)
        analysis.run()
        chain = analysis._writer.chain()
        self.name, self.placed, self.clock = folder.name, chain.placed, chain.clock
        self.written = chain.score.notes
        printed = printed_tags(folder)
        ids = printed_ids(folder, analysis.music)
        self.tags = {played: printed[id] for played, id in ids.items() if id in printed}

    def ornaments(self):
        """Keys. Those of a printed ornament have no note in the score, or a small or hidden one."""
        figures = find_ornaments(self.placed, self.clock)
        ours = {each.note.id for f in figures for each in f.members if each is not f.principal}
        ids = (each.note.id for each in self.placed)
        return ours, {id for id in ids if _SMALL & self.tags.get(id, _SMALL)}

    def arpeggios(self):
        return {roll[0].onset for roll in find_arpeggios(self.placed)}, self._places("arpeggiate")

    def fermatas(self):
        seconds = {each.note.id: each.note.onset for each in self.placed}
        onsets = {note.id: note.onset for note in self.written}
        last = max(onsets.values())  # No pause can be heard after the last chord.
        ours = {onsets[id] for id in find_fermatas(self.written, seconds)}
        return ours, self._places("fermata") - {last}

    def _places(self, tag):
        return {each.onset for each in self.placed if tag in self.tags.get(each.note.id, ())}


def printed_tags(folder):
    with zipfile.ZipFile(folder / "score.mxl") as archive:
        name = next(n for n in archive.namelist() if n.endswith("xml") and "META-INF" not in n)
        notes = etree.fromstring(archive.read(name)).iter("note")
    return {
        note.get("id"): {each.tag for each in note.iter()}
        | ({"hidden"} if note.get("print-object") == "no" else set())
        for note in notes
    }


@cache
def concerts():
    kept = corpus.WORK / "signs.pickle"
    if not kept.exists():
        folders = sorted(path.parent for path in corpus.corpus().glob("concerts/*/played.tsv"))
        kept.write_bytes(pickle.dumps([*map(Concert, folders)]))
    return pickle.loads(kept.read_bytes())


def sign_of(limit):
    return next((s for s in ("arpeggios", "fermatas") if limit.startswith(s[:-1])), "ornaments")


@cache
def counts_by_fold(sign, limits):
    vars(LIMITS).update(limits)
    counts = [Counter() for _ in range(corpus.FOLDS)]
    for concert in concerts():
        ours, theirs = getattr(concert, sign)()
        found = {"ours": len(ours), "printed": len(theirs), "both": len(ours & theirs)}
        counts[corpus.fold(concert.name)].update(found)
    return counts


def counted(sign, limits, folds):
    own = tuple((name, value) for name, value in asdict(limits).items() if sign_of(name) == sign)
    return sum((counts_by_fold(sign, own)[fold] for fold in folds), Counter())


def tuned(limits, folds):
    def merit(sign, tried):
        total = counted(sign, tried, folds)
        return 200 * total["both"] / (total["ours"] + total["printed"])

    for name in asdict(limits):
        for factor in (_FACTOR, 1 / _FACTOR):
            while True:
                tried = replace(limits, **{name: float(f"{getattr(limits, name) * factor:.2g}")})
                if tried.fermata_times > _SURELY_HELD:
                    break
                if merit(sign_of(name), tried) < merit(sign_of(name), limits) + _CLEAR_GAIN:
                    break
                limits = tried
    return limits


def main():
    first, folds = replace(LIMITS), set(range(corpus.FOLDS))
    for sign in ("ornaments", "arpeggios", "fermatas"):
        tried = (counted(sign, tuned(first, folds - {fold}), [fold]) for fold in folds)
        print(sign, dict(sum(tried, Counter())), "before:", dict(counted(sign, first, folds)))
    PATH.write_text(json.dumps(asdict(tuned(first, folds)), indent=2) + "\n")


if __name__ == "__main__":
    main()
