from dataclasses import replace
from fractions import Fraction

import cesura
from cesura.music import Expansion, Measure, Score, build_score
from cesura.sound import beats_of


def test_an_overfull_bar_has_each_beat_once():
    cadenza = Measure(0, 1, Fraction(0), Fraction(6))
    assert beats_of(Score(measures=(cadenza,))) == [0, 1, 2, 3, 4, 5]


def test_an_order_that_stops_early_is_not_played_to_the_end(tmp_path):
    score = build_score("C4:4 D4 E4")
    bars = (replace(bar, section=name) for bar, name in zip(score.measures, "ABC", strict=True))
    score = replace(score, measures=tuple(bars), expansions=(Expansion(("A", "B")),))
    cesura.Document(score).export(tmp_path / "played.mid", repeats="take")
    assert [note.pitch.name for note in cesura.open(tmp_path / "played.mid").music.notes] == [*"CD"]
