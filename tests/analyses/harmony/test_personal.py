"""Learning from a folder of finished analyses."""

import pytest

import cesura
from cesura import CesuraError, ChooseFile, FileError
from cesura.cli import main
from cesura.testing import example
from cesura_analyses.harmony import Harmony

from .pieces import CADENCE, analysed, chorale, column


def with_a_chord_a_bar(harmony):
    """Returns how many bars had to be corrected."""
    corrected = 0
    for measure in harmony.music.measures:
        if harmony.current.end != measure.end:
            harmony.correct(end=measure.end)
            corrected += 1
        harmony.validate()
    return corrected


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    harmony = analysed(example("chorale.krn"))
    with_a_chord_a_bar(harmony)
    harmony.document.save(folder / "chorale.cesura")
    return folder


def test_a_new_piece_is_then_proposed_in_the_analysts_manner(folder, capsys):
    music = example("chorale.krn").music.transpose("M2")
    untaught = analysed(music, profile=True)
    before = len(untaught.segments)
    assert main(["learn", str(folder)]) == 0
    assert "in 1 piece." in capsys.readouterr().out
    assert len(analysed(music, profile=True).segments) < before
    assert len(analysed(music).segments) == before


def with_roots_alone(harmony):
    """Returns how many inversions had to be taken away."""
    corrected = 0
    while segment := harmony.current:
        if "/" in segment.data.chord:
            harmony.correct(chord=segment.data.chord.partition("/")[0])
            corrected += 1
        harmony.validate()
    return corrected


def test_the_follower_learns_how_the_analyst_names_the_bass(tmp_path):
    harmony = analysed(example("chorale.krn"))
    with_roots_alone(harmony)
    harmony.document.save(tmp_path / "roots.cesura")
    Harmony.learn_from(tmp_path)
    taught, untaught = (with_roots_alone(analysed(example(), profile=on)) for on in (True, False))
    assert taught < untaught


def test_an_analyst_who_takes_a_chord_a_bar_soon_has_few_bars_to_correct():
    following, deaf = (analysed(example("chorale.krn"), learning=on) for on in (True, False))
    assert with_a_chord_a_bar(following) < 0.6 * with_a_chord_a_bar(deaf)


def test_labels_are_found_in_scores_and_beside_them_and_the_rest_is_named(tmp_path):
    harmony = analysed(chorale(CADENCE))
    harmony.document.export(tmp_path / "inside.musicxml")
    harmony.document.export(tmp_path / "beside.rntxt")
    harmony.document.save(tmp_path / "unchecked.cesura")
    for name in ("beside", "bare"):
        cesura.Document(harmony.music).export(tmp_path / f"{name}.musicxml")
    (tmp_path / "broken.mei").write_text("<mei")
    learned = Harmony.learn_from(tmp_path)
    assert (learned.pieces, learned.labels) == (2, 10)
    names = ("bare.musicxml", "broken.mei", "unchecked.cesura")
    assert all(name in why for name, why in zip(names, learned.passed_over, strict=True))


def test_a_folder_with_nothing_to_learn_is_refused(tmp_path, private_home):
    with pytest.raises(CesuraError, match="No finished harmony is in"):
        Harmony.learn_from(tmp_path)
    with pytest.raises(FileError, match="no such file or folder"):
        Harmony.learn_from(tmp_path / "missing")
    assert not list(private_home.iterdir())


def test_the_menu_learns_and_turns_the_profile_on(folder, monkeypatch):
    harmony, requests = analysed(example()), []
    before = column(harmony, "confidence")
    monkeypatch.setattr(harmony, "show", requests.append)
    next(item for item in harmony.menu_items() if "finished" in item.label).action()
    assert isinstance(requests[0], ChooseFile)
    requests[0].accept(folder)
    assert harmony.parameters.profile
    assert column(harmony, "confidence") != before
    assert requests[1].text.startswith("Learned from")


def test_damaged_followers_are_named(folder, private_home):
    Harmony.learn_from(folder)
    (path,) = private_home.glob("harmony-profile/*.npz")
    path.write_bytes(b"PK")
    with pytest.raises(FileError, match="delete this file"):
        analysed(example(), profile=True)
    assert analysed(example(), profile=True, noncommercial=False).segments
