"""How well the harmony analysis agrees with published analyses.

python tests/benchmarks/harmony_accuracy.py dcml/measure-only
python tests/benchmarks/harmony_accuracy.py harmony/measure-only/wtc --set noncommercial=off
python tests/benchmarks/harmony_accuracy.py harmony/fit --held-out build/harmony

`tests/analyses/harmony/scoring.py` defines the figures. With `--held-out`, only the works that
`fitting/harmony/fit.py` held out are scored, by the weights that have not seen them.
"""

import argparse
import sys
from pathlib import Path

import numpy as np
from scores import corpus

from cesura_analyses.harmony import Harmony
from cesura_analyses.harmony.frames import Frames
from cesura_analyses.harmony.learned.method import LearnedMethod
from cesura_analyses.harmony.learned.network import Network, shipped_ensemble

ROOT = Path(__file__).parents[2]
sys.path[:0] = [str(ROOT), str(ROOT / "fitting" / "harmony")]

from pieces import CORPORA, held_out  # noqa: E402

from tests.analyses.harmony.scoring import Tally  # noqa: E402

BANDS = (0, 0.3, 0.5, 0.7, 0.8, 0.9, 1.01)


def with_weights_in(build):
    networks = [Network.load(build / f"{name}-held-out.npz") for name in CORPORA]

    class HeldOut(Harmony):
        def make_method(self, music):
            shipped = shipped_ensemble(Frames(music), self.parameters.noncommercial)
            ensemble = shipped._replace(networks=networks[: len(shipped.networks)])
            return LearnedMethod(music, learning=self.parameters.learning, ensemble=ensemble)

    return HeldOut


def print_calibration(title, outcomes):
    stated, right, weight = np.array(outcomes).T
    bands, gap, cells = np.digitize(stated, BANDS), 0, []
    for band in np.unique(bands):
        weights = weight * (bands == band)
        share = weights.sum() / weight.sum()
        said, was = (np.average(values, weights=weights) for values in (stated, right))
        gap += share * abs(said - was)
        cells.append(f"{said:.0%}, {was:.0%} ({share:.0%})")
    print(f"{title}: stated, right (share): {' | '.join(cells)}; mean gap {100 * gap:.1f} points")


def print_figures(name, tally):
    print(f"{name:<28}", *(f" {figure} {value:.1f}" for figure, value in tally.figures().items()))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="under the corpus")
    parser.add_argument("--held-out", type=Path, metavar="BUILD")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--every", type=int, default=1, help="score one piece in so many")
    parser.add_argument("--without", metavar="PIECE", help="the name of a folder to leave out")
    parser.add_argument("--no-edits", action="store_true")
    options = parser.parse_args()
    folders = sorted(path.parent for path in (corpus() / options.folder).rglob("labels.tsv"))
    if options.held_out:
        aside = {piece.folder for piece in held_out(corpus() / options.folder.parts[0])}
        folders = [folder for folder in folders if folder in aside]
    analysis = with_weights_in(options.held_out) if options.held_out else Harmony
    parameters, total = dict(each.split("=") for each in options.set), Tally()
    folders = [folder for folder in folders if folder.name != options.without][:: options.every]
    for group in sorted({folder.parent for folder in folders}):
        tally, chosen = Tally(), [folder for folder in folders if folder.parent == group]
        for folder in chosen:
            tally.add(folder, analysis, not options.no_edits, **parameters)
        print_figures(f"{group.name}, {len(chosen)}", tally)
        total.counts.update(tally.counts)
        total.first += tally.first
        total.later += tally.later
    print_figures(f"all, {len(folders)}", total)
    print_calibration("first proposals", total.first)
    if total.later:
        print_calibration("as the analyst comes to them", total.later)


if __name__ == "__main__":
    main()
