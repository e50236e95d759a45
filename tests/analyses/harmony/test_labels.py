"""What analysts write under a chord: typed, proposed, kept and drawn."""

import re
from itertools import pairwise

import pytest

import cesura
from cesura import CesuraError, Selection
from cesura.music import build_score
from cesura_analyses.harmony import Harmony, Method, Reading, Span

from .pieces import CADENCE, analysed, chorale, column

PEDAL = ["C3 G3 E4 C5", "C3 A3 F4 C5", "C3 B3 F4 D5", "C3 G3 E4 C5", "G2 G3 D4 B4", "C3 G3 E4 C5"]
VOICES = """X:1
M:4/4
L:1/4
K:C
V:1
c2 c2- | c B c2 | e f g2 | g a g2 | e a g2 | d e e2 |]
V:2
E2 F2 | G2 G2 | G4 | E4 | G4 | B2 c2 |]
V:3 clef=bass
G,2 A,2 | D2 E2 | C4 | C4 | E4 | G,2 G,2 |]
V:4 clef=bass
C,2 F,2 | G,2 C,2 | C,4 | C,4 | C,4 | G,,2 C,2 |]
"""


@pytest.fixture
def voices(tmp_path):
    (tmp_path / "voices.abc").write_text(VOICES)
    return cesura.open(tmp_path / "voices.abc")


def typed(music, labels, **parameters):
    """A label for each half note."""
    harmony = analysed(music, **parameters)
    for index, label in enumerate(labels):
        harmony.correct(end=2 * index + 2)
        harmony.enter(label)
        harmony.validate()
    return harmony


def pedals(harmony):
    return [row.get("pedal", "") for row in harmony.rows()]


def printed(harmony, folder):
    """The texts of the page."""
    svg = harmony.document.export(folder / "page.svg")[0].read_text("utf-8")
    return [text.strip() for text in re.findall(r">([^<]+)</text>", svg)]


def test_everything_is_saved_and_comes_back_from_its_rows(tmp_path):
    labels = ["C: I - T", "(ii65) or IV[add6]", "V(64) D", "V7(4) = G: I7(4)", '"my own"']
    harmony = typed(chorale(CADENCE), labels)
    harmony.mark_tones(harmony.music.notes[:1], "APP")
    rows = harmony.rows()
    assert column(harmony, "label") == [
        *("I - {T}", "(ii65) or IV[add6]", "V(64) {D}", "C: V7(4) = G: I7(4)", "my own"),
        *column(harmony, "label")[5:],
    ]
    harmony.document.save(tmp_path / "a.cesura")
    assert cesura.open(tmp_path / "a.cesura").analyses[0].rows() == rows
    harmony.load_rows({name: str(cell) for name, cell in row.items()} for row in rows)
    assert harmony.rows() == rows
    assert not any(segment.label for segment in harmony.segments)


def test_a_table_may_have_whole_labels_in_one_column():
    harmony = analysed(chorale(CADENCE))
    harmony.load_rows([{"start": 0, "end": 2, "key": "C", "label": "vi G: ii4-3"}])
    (row,) = harmony.rows()
    assert [row[name] for name in ("chord", "key", "pivot", "figures")] == [
        *("A:min", "G", "C: vi", "4-3")
    ]


def test_a_refusal_says_what_was_understood_and_a_second_try_keeps_the_words():
    harmony = analysed(chorale(CADENCE))
    with pytest.raises(CesuraError, match=r"“V65” is understood.*“x”.*Nearest: V65,") as refusal:
        harmony.enter("V65x")
    assert "column" not in str(refusal.value)
    assert harmony.rows()[0]["roman"] == "I"
    harmony.enter("V65x")
    assert [harmony.rows()[0][name] for name in ("label", "chord", "roman")] == ["V65x", "X", ""]


def test_a_pivot_must_be_one_chord():
    harmony = analysed(chorale(CADENCE))
    with pytest.raises(CesuraError, match="C: vi is Am and D: ii is Em"):
        harmony.enter("C: vi = D: ii")


def test_a_common_tone_seventh_holds_the_root_of_the_next_chord():
    harmony = typed(chorale(CADENCE), ["I", "ii6", "V", "V7"])
    harmony.enter("CTo7", harmony.segments[1])
    assert [harmony.rows()[1][name] for name in ("label", "chord")] == ["CTo7", "A#:dim7"]


def test_a_function_is_added_to_the_label_and_outlasts_another_chord():
    harmony = analysed(chorale(CADENCE))
    harmony.enter("{T}")
    assert harmony.rows()[0]["label"] == "I {T}"
    harmony.choose(1)
    assert harmony.rows()[0]["function"] == "T"


def test_a_typed_pedal_lasts_while_the_bass_holds_it_or_until_it_is_closed():
    harmony = typed(chorale(PEDAL), ["I", "IV64", "viio", "I", "V", "I"], details=False)
    harmony.enter("I ped.", harmony.segments[0])
    assert pedals(harmony)[:5] == ["I", "I", "I", "I", ""]
    harmony.enter("V7]", harmony.segments[2])
    assert pedals(harmony)[:5] == ["I", "I", "I", "", ""]
    harmony.document.undo()
    harmony.document.undo()
    assert not any(pedals(harmony))
    with pytest.raises(CesuraError, match="No pedal is open"):
        harmony.enter("V7]", harmony.segments[2])


def test_suspensions_and_pedals_are_proposed_without_changing_a_chord(voices):
    for music, name, expected in (voices, "figures", "4-3"), (chorale(PEDAL), "pedal", "I"):
        detailed, plain = analysed(music), analysed(music, details=False)
        assert expected in [row.get(name) for row in detailed.rows()]
        assert not any(row.get(name) for row in plain.rows())
        for same in ("start", "chord", "key", "roman"):
            assert column(detailed, same) == column(plain, same)


def test_a_pivot_is_proposed_only_on_a_chord_of_both_keys():
    readings = [("C:maj", "C", "I"), ("A:min", "G", "ii"), ("E:7", "a", "V7")]

    class Given(Method):
        def propose(self, start, end, decided):
            return [Span(2 * n, 2 * n + 2, Reading(*each)) for n, each in enumerate(readings)]

        def readings(self, start, end, decided):
            return [Reading("N")]

    class Modulating(Harmony):
        def make_method(self, music):
            return Given()

    harmony = cesura.Document(build_score("C4:2 A4:2 E4:2")).attach(Modulating)
    harmony.run()
    assert column(harmony, "pivot") == ["", "C: vi", ""]


def test_non_chord_tones_have_kinds_that_a_key_changes(voices):
    harmony = analysed(voices)
    spans = [(0, "I"), (2, "IV"), (4, "V"), (6, "I"), (20, "V"), (22, "I"), (24, "")]
    harmony.load_rows(
        {"start": start, "end": end, "key": "C", "roman": roman}
        for (start, roman), (end, _) in pairwise(spans)
    )

    def kinds():
        return {n: k for s in harmony.segments for n, k in harmony.kinds_of_tones(s).items()}

    assert list(kinds().values()) == ["S", "P", "N", "APP", "ANT"]
    passing = list(kinds())[1]
    voices.select(Selection(notes=(passing,)))
    (item,) = [each for menu in harmony.menu_items() for each in menu.children if each.key == "y"]
    item.action()
    assert kinds()[passing] == "N"
    harmony.merge(harmony.segments[2])
    harmony.enter("I", harmony.segments[2])
    assert kinds()[passing] == "N"
    for _ in range(3):
        voices.undo()
    assert kinds()[passing] == "P"


@pytest.mark.parametrize(
    ("style", "expected"),
    [("figures", "V 6 4 5 3"), ("cad", "Cad 6 4 V"), ("bracket", "I 6 4 V V")],
)
@pytest.mark.parametrize("labels", [["V(64)", "V"], ["V64-53"]])
def test_the_cadential_six_four_is_printed_in_the_users_style(style, expected, labels, tmp_path):
    harmony = analysed(chorale(CADENCE), six_four=style)
    ends = [4, 6, 8] if labels[1:] else [4, 8]
    harmony.load_rows(
        {"start": start, "end": end, "key": "C", "label": label}
        for start, end, label in zip(ends, ends[1:], labels, strict=False)
    )
    texts = [text for text in printed(harmony, tmp_path) if text]
    assert expected in " ".join(texts)


def test_changes_pivots_and_the_users_own_label_are_printed(tmp_path):
    harmony = typed(chorale(CADENCE), ["I", "ii7(4)", "I = G: IV"])
    harmony.update(harmony.segments[0], label="home")
    assert {"home", "(4)", "G:", "IV"} <= set(printed(harmony, tmp_path))


def test_no_two_menu_items_have_one_name():
    names = [item.label for item in analysed(chorale(CADENCE)).menu_items()]
    assert "Show" not in names
    assert len(set(names)) == len(names)


def test_a_worksheet_gives_the_key_and_the_first_chord_and_no_other_answer(voices, tmp_path):
    analysed(voices, non_chord_tones=True)
    sheet, answers = voices.export(tmp_path / "sheet.svg", style="worksheet")
    asked, given = (
        {text.strip() for text in re.findall(r">([^<]+)</text>", page.read_text("utf-8"))}
        for page in (sheet, answers)
    )
    assert {"C:", "I"} <= asked
    assert {"V", "S"} <= given - asked


def test_a_pivot_that_begins_a_system_names_both_keys_in_place_of_the_reminder(tmp_path):
    harmony = typed(chorale(CADENCE), ["C: I", "ii6", "I = G: IV", "G: I7", "G: IV"])
    harmony.document.change_setting(cesura.ScoreLayout(forced_breaks=(1,)))
    texts = printed(harmony, tmp_path)
    assert (texts.count("C:"), texts.count("G:"), texts.count("(C)")) == (2, 1, 0)
