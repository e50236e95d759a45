import random
from contextlib import suppress

import pytest

from cesura import ParseError
from cesura.tonal import HarmonyLabel, Key, Numeral, Roman

C = Key.parse("C")


@pytest.mark.parametrize(
    ("typed", "roman"),
    [
        *[(text, "V") for text in ("V4-3", "V4–3", "V9-8", "V64-53", "V6/4-5/3", "V(4-3)")],
        *[(text, "V7") for text in ("V8-7", "V7(4)", "V7 4-3", "V74-3", "V864-753")],
        ("ii7-6", "ii6"),
        ("IV5-6", "IV"),
        ("V2-3", "V6"),
        ("V4-#3/ii", "V/ii"),
        ("V(64)/V", "Cad64/V"),
        ("ii065", "iiø65"),
        ("It+6", "It6"),
        ("Fr+6", "Fr43"),
        ("Ger+6", "Ger65"),
        ("-VI", "bVI"),
        ("V7-9", "V7b9"),
        ("V7[-5]", "V7[b5]"),
        ("V7[no3][add4]", "V7[no3][add4]"),
    ],
)
def test_the_chord_is_that_of_the_resolution_and_the_spelling_is_kept(typed, roman):
    numeral = Numeral.parse(typed)
    assert numeral.roman == Roman.parse(roman)
    assert str(numeral) == typed.replace("–", "-")


@pytest.mark.parametrize("changes", ["4", "974", "+6", "b9#7", "-5", "^2", "v#4", "11"])
def test_changes_are_kept_verbatim(changes):
    columns = HarmonyLabel.parse(f"V7({changes})/ii").columns(C)
    assert (columns["roman"], columns["changes"]) == ("V7/ii", changes)


@pytest.mark.parametrize("typed", ["C: vi = G: ii", "vi G: ii", "vi=G: ii", "C:vi G:ii"])
def test_a_pivot_has_both_readings(typed):
    expected = {"chord": "A:min", "key": "G", "roman": "ii", "pivot": "C: vi"}
    assert HarmonyLabel.parse(typed).columns(C) == expected


@pytest.mark.parametrize("typed", ["", "vi G:", "IV or", "()", "V4--3", "Q", "I = "])
def test_what_is_incomplete_is_refused(typed):
    with pytest.raises(ParseError):
        HarmonyLabel.parse(typed)


def test_labels_come_back_from_their_text_and_from_their_columns():
    rng = random.Random(1)
    numerals = ["I", "V4-3", "ii7(4)", "V(64)", "It+6", "CTo7", "V7[b5]", "bII6", "V65/V"]
    for _ in range(300):
        maybe = lambda value: value if rng.random() < 0.3 else type(value)()  # noqa: E731
        other = HarmonyLabel(Key(rng.randint(-6, 6)), Numeral.parse(rng.choice(numerals)))
        label = HarmonyLabel(
            Key(rng.randint(-6, 6), rng.random() < 0.5),
            Numeral.parse(rng.choice(numerals)),
            rng.choice([None, other]),
            rng.choice([None, other]),
            maybe(rng.choice(["I", "V", "V/V"])),
            maybe(True),
            maybe(True),
            maybe(True),
            maybe("PD"),
        )
        assert HarmonyLabel.parse(str(label)) == label, str(label)
        assert HarmonyLabel.from_columns(label.columns()) == label


def test_any_text_is_read_or_refused():
    rng = random.Random(2)
    signs = [*'VIiv0123456789-()[]/#bno+ =:"{}|CG', " ped.", " or "]
    read = 0
    for _ in range(4000):
        with suppress(ParseError):
            label = HarmonyLabel.parse("V" + "".join(rng.choices(signs, k=rng.randint(1, 6))))
            read += "key" in label.columns(C)
    assert read > 100
