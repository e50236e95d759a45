import random

import pytest

from cesura.formats.opening import read_music
from cesura.music import Navigation
from cesura.notation import to_mei, to_musicxml


def tune(body, header=""):
    return read_music(f"X:1\nM:1/4\nL:1/4\n{header}K:C\n{body}\n".encode(), "a.abc").music


def heard(score, **how):
    steps = {note.onset: note.pitch.step for note in score.notes}
    return "".join(steps[bar.onset] for bar in score.playing_order(**how).bars)


ORDERS = [
    ("C|D:|E|]", "CDCDE", "CDE"),
    ("C:|D:|", "CCDD", "CD"),
    ("C|:D::E:|", "CDDEE", "CDE"),
    ("|::C::|D|]", "CCCD", "CD"),
    ("|:C|1D:|2E||F|]", "CDCEF", "CEF"),
    ("|:C|1-3D:|4E|]", "CDCDCDCE", "CE"),
    ("|:C|1D:|E|]", "CDCE", "CE"),
    ("|:C|1D:|2E|:F|1G:|2A|]", "CDCEFGFA", "CEFA"),
    ("|:C|:D:|E:|", "CDDECDDE", "CDE"),
    ("C!fine!:|D!D.C.!:|", "CCDDC", "CDC"),
    ('C"Fine":|D"^D.C. al Fine con rep."|]', "CCDCC", "CDC"),
    ("C|SD!dacoda!|E!D.S.alcoda!||OF|]", "CDEDF", "CDEDF"),
    ("C|OD|E!D.C.!||OF|]", "CDECF", "CDECF"),
    ("|:C|1D:|2E!fine!||F|]!D.C.!", "CDCEFCE", "CEFCE"),
]


@pytest.mark.parametrize(("body", "full", "short"), ORDERS)
def test_the_order_is_read_and_survives_export(body, full, short):
    score = tune(body)
    copies = [read_music(write(score), "copy").music for write in (to_musicxml, to_mei)]
    for each in (score, *copies):
        assert (heard(each), heard(each, repeats=False)) == (full, short)


def test_each_choice_can_be_decided():
    score = tune("|:C|1D:|2E!fine!||F!D.C.!|]")
    choices = score.playing_order().choices
    assert [(c.kind, c.bar.index, c.target.index, c.position, c.taken) for c in choices] == [
        ("repeat", 1, 0, 1, True),
        ("da capo", 3, 0, 5, True),
        ("repeat", 1, 0, 6, False),
    ]
    assert heard(score, decisions=[False, False]) == "CEF"


def test_abc_parts_keep_their_own_repeats():
    score = tune("P:A\nC:|\nP:B\nD|]", "P:ABA\n")
    assert (heard(score), heard(score, repeats=False)) == ("CCDCC", "CDC")


def test_a_humdrum_expansion_list_decides():
    text = "**kern *>[A,A,B,A] *>norep[A,B,A] *M1/4 *>A =1 4c =2 *>B 4d == *-".replace(" ", "\n")
    score = read_music(text.encode(), "a.krn").music
    for each in (score, read_music(to_mei(score), "a.mei").music):
        assert (heard(each), heard(each, repeats=False)) == ("CCDC", "CDC")
        assert heard(each, decisions=[False]) == "CDC"


def test_words_in_humdrum_are_signs():
    lines = ["**kern", "*M1/4", "=1", "!LO:TX:a:t=Fine", "4c", "=2", "!LO:TX:a:t=D.C. al Fine"]
    score = read_music("\n".join([*lines, "4d", "==", "*-"]).encode(), "a.krn").music
    assert score.measures[1].navigation == (Navigation("da capo", until="fine"),)
    assert heard(score) == "CDC"


def test_any_signs_give_an_order_that_ends():
    chance = random.Random(1)
    lines = ["|", ":|", "|:", "::", "|1", ":|2", "|3", "!fine!|", "!D.C.!|", "!D.S.!|", "|S", "|O"]
    for _ in range(100):
        score = tune("".join(f"C{chance.choice(lines)}" for _ in range(8)))
        assert 0 < len(score.playing_order().bars) < 2000
