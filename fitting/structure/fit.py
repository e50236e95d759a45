"""Fit the trees that find cadences, their kinds, and the starts of phrases.

    python fitting/structure/fit.py CORPUS/dcml build/harmony/noncommercial-early.npz

Only `fit/` is read. The constants of calibration and picking are chosen on its folds, from the
movements with a proposed harmony. The phrases are fitted on cadences that were proposed for
movements which their model had not seen.
"""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
from examples import Example, cached_example
from movements import FOLDS, movements

from cesura_analyses.cadences.kinds import KINDS
from cesura_analyses.form.model import Closes, candidates, phrase_evidence
from cesura_analyses.harmony.learned.network import Network
from cesura_analyses.structure.forest import Forest, calibrated, logistic, peaks, pooled
from cesura_analyses.structure.surface import Array

ROOT = Path(__file__).parents[2]
WEIGHTS = ROOT / "resources/cesura_resources/structure/noncommercial.npz"
REFERENCE = ROOT / "tests/analyses/structure/reference.npz"
DEPTH = 7
# Of the moments at which nothing happens, this share is shown; the odds are put right afterwards.
SHOWN = 0.25
SETTINGS = {
    "max_depth": DEPTH,
    "num_leaves": 40,
    "learning_rate": 0.08,
    "min_data_in_leaf": 30,
    "lambda_l2": 10,
    "feature_fraction": 0.25,
    "max_bin": 31,
    "bin_construct_sample_cnt": 20000,
    "force_col_wise": True,
    "num_threads": 1,
    "seed": 0,
    "verbose": -1,
}


class Task:
    """Events to be found. `rows` are each example's evidence at its `possible` moments."""

    def __init__(
        self,
        examples: Sequence[Example],
        rows: Sequence[Array],
        possible: Sequence[Array],
        events: Sequence[list[float]],
    ) -> None:
        self.examples, self.rows, self.possible, self.events = examples, rows, possible, events
        random, shown, labels, folds = np.random.default_rng(0), [], [], []
        for example, evidence, where, times in zip(examples, rows, possible, events, strict=True):
            if times:
                gaps = np.abs(example.surface.time[where][:, None] - times)
                is_event = np.isin(np.arange(len(gaps)), gaps.argmin(0)[gaps.min(0) <= 1])
                keep = is_event | (random.random(len(gaps)) < SHOWN)
                shown.append(evidence[keep])
                labels.append(is_event[keep])
                folds.append(np.full(keep.sum(), example.movement.fold))
        self._folds = np.concatenate(folds)
        table = np.concatenate(shown, dtype=np.float32)
        self._data = lightgbm.Dataset(table, np.concatenate(labels), params=SETTINGS).construct()

    def fit(self, rounds: int, without: int = -1) -> lightgbm.Booster:
        data = self._data.subset(np.flatnonzero(self._folds != without).tolist())
        return lightgbm.train({**SETTINGS, "objective": "binary"}, data, rounds)

    def tuned(
        self, name: str, rounds: int, given: Sequence[int]
    ) -> tuple[list[Array], dict[str, Array]]:
        """The calibrated chances on the folds, and the constants that were chosen there."""
        chances = self.unseen_chances(rounds)
        line = self.calibration(chances)
        chances = [calibrated(each, line) for each in chances]
        picking = self.choose_picking(chances, given)
        return chances, {f"{name}.calibration": line, f"{name}.picking": picking}

    def unseen_chances(self, rounds: int) -> list[Array]:
        models, found = [self.fit(rounds, fold) for fold in range(FOLDS)], []
        for example, rows, where in zip(self.examples, self.rows, self.possible, strict=True):
            model, chances = models[example.movement.fold], np.zeros(example.surface.count)
            scores = model.predict(rows.astype(np.float32), raw_score=True, num_threads=1)
            chances[where] = logistic(scores + np.log(SHOWN))
            found.append(pooled(example.surface, chances))
        return found

    def calibration(self, chances: Sequence[Array]) -> Array:
        """Logistic regression, by Newton's method, of being right on the log odds of the peaks."""
        stated, right = [], []
        for example, each, times in zip(self.examples, chances, self.events, strict=True):
            for moment in (
                peaks(example.surface, each, 0.1, 0.75) if times and example.is_proposed else ()
            ):
                stated.append(each[moment])
                right.append(np.abs(example.surface.time[moment] - times).min() <= 1)
        odds = np.log(stated) - np.log1p(np.negative(stated))
        table, line = np.stack([odds, np.ones(len(odds))], 1), np.zeros(2)
        for _ in range(12):
            fitted = logistic(table @ line)
            curvature = table.T * fitted * (1 - fitted) @ table
            line += np.linalg.solve(curvature, table.T @ (right - fitted))
        return line

    def choose_picking(self, chances: Sequence[Array], given: Sequence[int]) -> Array:
        def score(picking: tuple[float, float]) -> float:
            return f_measure(
                (example.surface.time[peaks(example.surface, each, *picking, given)], times)
                for example, each, times in zip(self.examples, chances, self.events, strict=True)
                if times and example.is_proposed
            )

        best = max(product((0.25, 0.3, 0.35, 0.4, 0.45), (0.75, 1.25, 1.75, 2.5)), key=score)
        print(f"least and apart {best}: {score(best):.1f} on the folds", flush=True)
        return np.array(best)


def f_measure(pairs: Any) -> float:
    """Of proposed and published times, which match once each and within a quarter."""
    matched = count = 0
    for ours, theirs in pairs:
        left, count = sorted(theirs, reverse=True), count + len(ours) + len(theirs)
        for time in sorted(ours):
            while left and left[-1] < time - 1:
                left.pop()
            if left and left[-1] <= time + 1:
                left.pop()
                matched += 1
    return 200 * matched / max(count, 1)


def fit_kinds(examples: Sequence[Example], without: int = -1) -> lightgbm.Booster:
    known = [
        (example.evidence[example.surface.at(row["start"])], list(KINDS).index(row["label"]))
        for example in examples
        if example.movement.fold != without
        for row in example.cadences
    ]
    data = lightgbm.Dataset(np.array([row for row, _ in known], np.float32), [k for _, k in known])
    settings = {"objective": "multiclass", "num_class": len(KINDS), "num_leaves": 12}
    return lightgbm.train({**SETTINGS, **settings, "learning_rate": 0.12}, data, 80)


def unseen_cadences(
    examples: Sequence[Example], chances: Sequence[Array], picking: Array
) -> list[list[dict[str, Any]]]:
    models, found = [fit_kinds(examples, fold) for fold in range(FOLDS)], []
    for example, each in zip(examples, chances, strict=True):
        moments = peaks(example.surface, each, *picking)
        rows = example.evidence[[0, *moments]].astype(np.float32)
        shares = models[example.movement.fold].predict(rows, num_threads=1)[1:]
        found.append(
            [
                {
                    "start": example.surface.time[moment],
                    "label": list(KINDS)[share.argmax()],
                    "confidence": each[moment] * share.max(),
                }
                for moment, share in zip(moments, shares, strict=True)
            ]
        )
    for kind in KINDS:
        score = f_measure(
            [[row["start"] for row in rows if row["label"] == kind] for rows in (ours, e.cadences)]
            for e, ours in zip(examples, found, strict=True)
            if e.cadences and e.is_proposed
        )
        print(f"{kind}: {score:.1f} on the folds", flush=True)
    return found


def as_arrays(name: str, model: lightgbm.Booster, bias: float = 0) -> dict[str, Array]:
    """In the form that `Forest` reads. The bias goes into the leaves of the first tree."""
    nodes: list[list[float]] = []

    def add(node: dict[str, Any], bias: float) -> int:
        index = len(nodes)
        nodes.append([0, 0, index, index, node.get("leaf_value", 0) + bias])
        if "split_feature" in node:
            children = [add(node[side], bias) for side in ("left_child", "right_child")]
            nodes[index] = [node["split_feature"], node["threshold"], *children, 0]
        return index

    trees = model.dump_model()["tree_info"]
    roots = [add(tree["tree_structure"], bias * (tree is trees[0])) for tree in trees]
    table = np.array(nodes)
    parts = {
        "feature": table[:, 0].astype(np.int16),
        "threshold": table[:, 1],
        "children": table[:, 2:4].ravel().astype(np.int32),
        "value": table[:, 4].astype(np.float32),
        "roots": np.reshape(roots, (-1, model.num_model_per_iteration())),
        "depth": np.array(DEPTH),
    }
    return {f"{name}.{part}": values for part, values in parts.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("harmony", type=Path, help="the early weights of the harmony")
    parser.add_argument("--cache", type=Path, default=ROOT / "build/structure")
    parser.add_argument("--rounds", type=int, default=400)
    arguments = parser.parse_args()
    early, fitted_on = Network.load(arguments.harmony), movements(arguments.corpus, "fit")
    examples = [cached_example(each, arguments.cache, early) for each in fitted_on]
    print(len(examples), "movements", flush=True)

    possible = [example.could_close for example in examples]
    rows = [example.evidence[example.could_close] for example in examples]
    task = Task(examples, rows, possible, [[row["start"] for row in e.cadences] for e in examples])
    chances, weights = task.tuned("cadence", arguments.rounds, ())
    proposed = unseen_cadences(examples, chances, weights["cadence.picking"])
    models = {"cadence": task.fit(arguments.rounds), "kind": fit_kinds(examples)}

    possible, rows = [candidates(example.surface) for example in examples], []
    for index, (example, ours) in enumerate(zip(examples, proposed, strict=True)):
        # Some have the published cadences, so that the model trusts those of an analyst.
        cadences = example.cadences if index % 8 == 0 and example.cadences else ours
        closes = Closes(cadences, example.surface)
        heard = phrase_evidence(example.surface, example.evidence, closes)
        rows.append(heard[possible[index]].astype(np.float16))
    task = Task(examples, rows, possible, [example.phrase_starts for example in examples])
    weights |= task.tuned("phrase", arguments.rounds, [0])[1]
    models["phrase"] = task.fit(arguments.rounds)

    # Made-up rows, so that the reference holds nothing of the corpus.
    reference = {"rows": np.random.default_rng(0).normal(0, 2, (8, rows[0].shape[1]))}
    for name, model in models.items():
        bias = 0 if name == "kind" else np.log(SHOWN)
        weights |= as_arrays(name, model, bias)
        made_up = reference["rows"][:, : model.num_feature()]
        reference[name] = model.predict(made_up, raw_score=True).reshape(8, -1) + bias
        assert np.allclose(Forest(weights, name).scores(made_up), reference[name], atol=1e-4)
    np.savez_compressed(WEIGHTS, **weights)
    np.savez_compressed(REFERENCE, **reference)


if __name__ == "__main__":
    main()
