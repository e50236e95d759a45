from cesura import Figures
from cesura.testing import example
from cesura.tonal import ChordLabel, Roman
from cesura_analyses.harmony.drawing.lane import numeral_text, symbol_text

from .pieces import analysed


def test_figures_are_stacked_and_accidentals_typeset():
    assert numeral_text(Roman.parse("bII6")) == ("♭II", Figures("6"))
    assert numeral_text(Roman.parse("iiø43")) == ("ii", Figures("ø"), Figures("4", "3"))
    assert symbol_text(ChordLabel.parse("Bbm7b5/Db")) == "B♭m7♭5/D♭"


def test_print_shows_keys_and_symbols_but_no_doubt(tmp_path):
    document = example()
    analysed(document, show="both", doubt=1)
    drawn = document.export(tmp_path / "song.svg", bars="1-4")[0].read_text("utf-8")
    assert ">F:<" in drawn
    assert ">F<" in drawn
    assert ">?<" not in drawn


def test_a_typed_pedal_goes_on_although_none_are_proposed():
    harmony = analysed(example("theme.abc"), details=False)
    for label, end in (("C: I", 40), ("V ped.", 41), ("I64", 42), ("V", 43), ("I64", 44)):
        harmony.correct(end=end)
        harmony.enter(label)
        harmony.validate()
    assert [harmony.row(each).get("pedal") for each in harmony.segments[1:5]] == ["V"] * 4
