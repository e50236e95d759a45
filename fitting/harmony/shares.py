"""Choose how much say the open weights have beside the non-commercial ones.

    python fitting/harmony/shares.py CORPUS build/harmony

For each genre it tries shares on the held-out works of both corpora, and writes `shares.json` in
the build folder. Nothing else is chosen on both.
"""

from __future__ import annotations

import argparse
import json
from pathlib import Path

import numpy as np
from examples import Example, cached_versions
from pieces import CORPORA, held_out
from tuning import Case, chord_likelihood, climb, key_likelihood, mean

from cesura_analyses.harmony.learned.network import Ensemble, Network, genre

# Long pieces are left out, to save time. A corpus counts by its frames, up to a limit.
_LONGEST, _MOST_WEIGHT = 400, 5000


def best_share(networks: list[Network], corpora: list[list[Example]]) -> float:
    def merit(share: float) -> float:
        if not 0 < share < 1:
            return -np.inf
        ensemble, total = Ensemble(networks, (share, 1 - share)), 0.0
        for examples in corpora:
            cases = [Case.of(example, ensemble) for example in examples]
            weight = min(sum(len(case.truth) for case in cases), _MOST_WEIGHT)
            total += weight * (mean(chord_likelihood, cases) + mean(key_likelihood, cases))
        return total

    return climb(merit, 0.3, 0.2)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpora", type=Path, help="the folder that holds harmony and dcml")
    parser.add_argument("build", type=Path)
    arguments = parser.parse_args()
    build = arguments.build
    networks = [Network.load(build / f"{name}-held-out.npz") for name in CORPORA]
    genres: dict[str, dict[str, list[Example]]] = {"song": {}, "example": {}, "other": {}}
    for folder in CORPORA.values():
        for piece in held_out(arguments.corpora / folder):
            for example in cached_versions(piece, build / "examples")[:1]:
                assert example.frames
                if example.frames.count <= _LONGEST:
                    genres[genre(example.frames)].setdefault(folder, []).append(example)
    shares = {name: best_share(networks, [*genres[name].values()]) for name in genres}
    (build / "shares.json").write_text(json.dumps(shares) + "\n", encoding="utf-8")
    print(shares)


if __name__ == "__main__":
    main()
