"""Fit one file of weights of the learned harmony method, on the `fit` folder of one corpus.

    python fitting/harmony/fit.py open CORPUS build/harmony
    python fitting/harmony/fit.py noncommercial CORPUS build/harmony

Each step keeps its result in the build folder, and is passed over if that is there. In the end
`NAME.npz` is the file to ship, and `NAME-held-out.npz` one that has not seen the held-out works.
`NAME-early.npz` is for `fitting/structure/fit.py`.
"""

from __future__ import annotations

import argparse
import pickle
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypeVar

import torch
from examples import Example, by_stretch, cached_versions, widened
from following import Course, slower, with_follower, with_follower_tuned
from model import Shape
from pieces import CORPORA, held_out, read_pieces
from training import Recipe, train
from tuning import START, Case, tuned

from cesura_analyses.harmony.learned.layers import Weights, run
from cesura_analyses.harmony.learned.network import Ensemble, Network, Tuning
from cesura_analyses.harmony.learned.outputs import CHORD_CHANNELS, KEY_CHANNELS, chord_outputs
from cesura_analyses.harmony.vocabulary import KINDS

T = TypeVar("T")
_PASSES, _LAST_PASSES = 5, 1.5


class Plan(NamedTuple):
    """A network knows its own pieces too well to show where it errs on new ones. So the networks
    that stand on it learn from its `early` self, which errs on them about as often.

    A small corpus cannot spare the held-out works: it is fitted `again` with them.
    """

    chords: Recipe
    keys: Recipe
    early: tuple[int, int]
    again: bool


def _chords(channels: int, blocks: int, dropout: float) -> Shape:
    return Shape(channels, blocks, len(KINDS), CHORD_CHANNELS, dropout)


def _keys(channels: int, blocks: int, dropout: float) -> Shape:
    return Shape(channels, blocks, 2, KEY_CHANNELS, dropout)


PLANS = {
    "open": Plan(
        Recipe(_chords(32, 4, 0.1), steps=750, rows=6, length=64, rate=0.035, decay=0.1),
        # The textbook examples are short, and would otherwise hardly be seen.
        Recipe(
            _keys(16, 3, 0.3),
            steps=600,
            rows=6,
            length=64,
            rate=0.03,
            decay=0.3,
            power=0.0,
            mean_from=200,
        ),
        early=(200, 100),
        again=True,
    ),
    "noncommercial": Plan(
        Recipe(
            _chords(64, 5, 0.05),
            steps=14000,
            rows=8,
            length=64,
            rate=0.018,
            decay=0.04,
            mean_from=7000,
        ),
        Recipe(_keys(24, 3, 0.05), steps=1200, rows=6, length=80, rate=0.025, decay=0.04),
        early=(3000, 600),
        again=False,
    ),
}


class Fitting:
    def __init__(self, name: str, corpora: Path, build: Path) -> None:
        self.name, self.plan, self.build = name, PLANS[name], build
        corpus = corpora / CORPORA[name]
        pieces, aside = read_pieces(corpus), held_out(corpus)
        examples = {piece: cached_versions(piece, build / "examples") for piece in pieces}
        pieces = [piece for piece in pieces if examples[piece]]
        self.taught = [examples[piece] for piece in pieces if piece not in aside]
        self.aside = [examples[piece] for piece in pieces if piece in aside]

    def early_chords(self) -> Weights:
        return train(self.plan.chords, self.taught, self._folder("chords"), self.plan.early[0])

    def early(self) -> Network:
        network = Network(self.early_chords(), self._keys(self.plan.early[1]), {}, {}, START)
        network.save(self.build / f"{self.name}-early.npz")
        return network

    def listener(self) -> Network:
        """The networks that have not seen the held-out works."""
        keys = self._keys(self.plan.keys.steps)
        chords = train(self.plan.chords, self.taught, self._folder("chords"))
        return Network(chords, keys, {}, {}, Tuning())

    def again(self, network: Network) -> Network:
        """A short run more, in which the held-out works come twice as often as the others."""

        def more(recipe: Recipe, start: Weights, pieces: list[list[Example]], step: str) -> Weights:
            recipe = recipe._replace(
                steps=recipe.steps // 3, rate=recipe.rate / 3, mean_from=0, start=start
            )
            return train(recipe, pieces + pieces[len(self.taught) :], self._folder(step))

        return network._replace(
            chords=more(self.plan.chords, network.chords, self.taught + self.aside, "more-chords"),
            keys=more(self.plan.keys, network.keys, self._stretches, "more-keys"),
        )

    def courses(self) -> list[Course]:
        """The lessons of the pieces that the networks are fitted on."""
        early, pieces = Ensemble([self.early()]), self.taught
        published = (Case.of(p[0 if n % 4 else -1], early) for n, p in enumerate(pieces))
        short = [piece[0] for piece in pieces if 40 < len(piece[0].targets) < 300][::4]
        slow = (slower(Case.of(each, early), 1 + (n % 3 == 2)) for n, each in enumerate(short))
        return [
            self.kept("course", lambda: Course.of(published)),
            self.kept("slower-course", lambda: Course.of(slow)),
        ]

    def run(self) -> None:
        courses, listener = self.courses(), self.listener()

        def examined() -> tuple[Tuning, Course]:
            cases = [Case.of(piece[0], Ensemble([listener])) for piece in self.aside]
            tuning = tuned(cases)
            return tuning, Course.of(case.retuned(tuning) for case in cases)

        tuning, examination = self.kept("examination", examined)
        network = self.kept("follower", lambda: with_follower(listener, courses, _PASSES))
        network = listener._replace(next_label=network.next_label, next_key=network.next_key)
        network = with_follower_tuned(network._replace(tuning=tuning), examination)
        network.save(self.build / f"{self.name}-held-out.npz")
        print(network.tuning)
        network = with_follower(network, [*courses, examination, examination], _LAST_PASSES)
        (self.again(network) if self.plan.again else network).save(self.build / f"{self.name}.npz")

    def kept(self, step: str, make: Callable[[], T]) -> T:
        path = self._folder(f"{step}.pickle")
        if not path.exists():
            path.write_bytes(pickle.dumps(make()))
        result: T = pickle.loads(path.read_bytes())
        return result

    @cached_property
    def _stretches(self) -> list[list[Example]]:
        def summary(example: Example) -> Example:
            return by_stretch(example, chord_outputs(run(chords, widened(example.features))))

        chords = self.early_chords()
        pieces = self.taught + self.aside * self.plan.again
        return self.kept("stretches", lambda: [[*map(summary, piece)] for piece in pieces])

    def _keys(self, until: int) -> Weights:
        folder, count = self._folder("keys"), len(self.taught)
        done = (folder / f"{until}.npz").exists()
        return train(self.plan.keys, [] if done else self._stretches[:count], folder, until)

    def _folder(self, step: str) -> Path:
        return self.build / f"{self.name}-{step}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("name", choices=PLANS)
    parser.add_argument("corpora", type=Path, help="the folder that holds harmony and dcml")
    parser.add_argument("build", type=Path)
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    Fitting(arguments.name, arguments.corpora, arguments.build).run()


if __name__ == "__main__":
    main()
