"""Fugal entries that differ a little from their subject, and how they are described."""

import pytest

from cesura import Document, Selection
from cesura.music import build_score

SUBJECT = "C5:1 G5 F5:1/2 E5 D5:1 A5 G5 B4 C5"


def search(answer, **freedom):
    motifs = Document(build_score(f"{SUBJECT} r:8 {SUBJECT}", f"r:8 {answer}")).attach("motifs")
    return motifs, motifs.find(motifs.music.melody(0)[:9], **freedom)


@pytest.mark.parametrize(
    ("answer", "wording"),
    [
        ("F4:1 C5 Bb4:1/2 A4 G4:1 D5 C5 E4:1/2 F4 F4:1", "answer, a fifth lower, one note added"),
        ("F4:1 C5 Bb4:1/2 A4 G4:1 D5 C5 E4:1/2 F4:3/2", "answer, a fifth lower, one note changed"),
        ("G4:1 C5 C5:1/2 B4 A4:1 E5 D5 F#4 G4", "tonal answer, a fourth lower, one note changed"),
        ("r:1/2 C4 G4:1 F4:1/2 E4 D4:1 A4 G4 B3 C4", "an octave lower, one note changed"),
        ("C4:1 G4 F4 D4 A4 G4 B3 C4", "an octave lower, one note left out"),
    ],
)
def test_a_near_match_is_found_by_default_and_comes_last(answer, wording):
    motifs, found = search(answer)
    assert [motifs.row(each)["derivation"] for each in found] == ["the motif", "the same", wording]
    assert found[-1].notes(motifs.music) == motifs.music.melody(1)
    assert len(search(answer, near=False)[1]) == len(search(answer, changed=0)[1]) == 2


def test_another_tune_is_no_near_match():
    assert len(search("F4:1 C5 G4:1/2 A4 B4:1 D5 F4 E4 F4")[1]) == 2


def test_names_outlast_a_new_search():
    motifs, found = search("G4:1 D5 C5:1/2 B4 A4:1 E5 D5 F#4 G4")
    motifs.update(found[2], label="last entry")
    motifs.rename_motif("a", "subject")
    motifs.vary("subject", inversion=True)
    assert [each.label for each in motifs.segments] == ["subject", "subject-5", "last entry"]
    assert motifs.derivation(motifs.segments[1]).short("subject") == "answer"


def test_f_adds_motifs_even_under_harmony_and_the_chart_names_the_voice(user):
    tenor = user.open("chorale.krn").music.melody("Tenor")
    user.add("Harmony")
    user.document.select(Selection(tenor[:4]))
    user.press("f")
    assert user.front.name == "motifs" and user.front.segments[0].notes(user.front.music)
    user.press("g")
    texts = user.dialog.drawing.illustration.texts
    assert "the motif" in texts and any(text.startswith("Tenor, bar") for text in texts)
