import pytest

import cesura
from cesura import CesuraError, MarkerSegment
from cesura.music import build_score
from cesura.testing import check_analysis
from cesura_analyses.cadences import Cadences
from cesura_analyses.form import FormAnalysis

PLAIN = {12: "HC", 28: "PAC", 44: "HC", 60: "HC", 76: "PAC"}


def found(cadences):
    return {row["start"]: row["label"] for row in cadences.rows()}


def at(cadences, time):
    return next(each for each in cadences.segments if each.start == time)


def test_it_finds_the_cadences_of_a_period_and_says_why(cadences):
    assert {time: found(cadences).get(time) for time in (12, 28, 60, 76)} == {
        time: PLAIN[time] for time in (12, 28, 60, 76)
    }
    assert all(row["start"] == row["end"] for row in cadences.rows())
    why = cadences.why(at(cadences, 28))
    assert why.endswith("V7–I in C major; bass 5–1; soprano 2–1; on the downbeat; a rest follows")


def test_it_follows_the_harmony_in_one_step_of_undo(ternary, cadences):
    harmony = cadences.input("harmony")
    harmony.correct(harmony.segment_at_time(28), roman="vi")
    assert found(cadences).get(28) in ("DC", None)
    ternary.undo()
    assert found(cadences)[28] == "PAC"
    harmony.correct(harmony.segment_at_time(27), roman="IV")
    assert found(cadences).get(28) in ("PC", None)


def test_what_is_validated_stays_when_the_harmony_changes(cadences):
    cadences.validate(at(cadences, 28))
    assert cadences.current.start > 28
    harmony = cadences.input("harmony")
    harmony.correct(harmony.segment_at_time(28), roman="vi")
    assert found(cadences)[28] == "PAC"


@pytest.mark.parametrize("learning", [True, False])
def test_a_correction_carries_to_where_the_music_returns(cadences, learning):
    cadences.configure(learning=learning)
    cadences.enter("iac", at(cadences, 28))
    assert found(cadences)[76] == ("IAC" if learning else "PAC")
    assert ("as you decided in bar 8" in cadences.why(at(cadences, 76))) == learning
    cadences.reset([at(cadences, 28)])
    assert (found(cadences)[28], found(cadences)[76]) == ("PAC", "PAC")


def test_it_carries_into_another_key():
    tune, bass = "{}5:1 {}5 {}5 {}5 {}5:2 {}5 {}5:3 r:1 ", "{}3:4 {}3:2 {}3 {}3:3 r:1 "
    upper = tune.format(*"CEGFEDC") + tune.format("D", "F#", "A", "G", "F#", "E", "D")
    document = cesura.Document(build_score(upper, bass.format(*"CGGC") + bass.format(*"DAAD")))
    (cadences := document.attach("cadences")).run()
    cadences.add(MarkerSegment(8, label="EC"))
    assert found(cadences)[20] == "EC"


def test_deleted_and_added_cadences_carry_and_survive_saving(ternary, cadences, tmp_path):
    cadences.remove(at(cadences, 12))
    cadences.add(MarkerSegment(8, label="IAC"))
    ternary.save(tmp_path / "saved.cesura")
    again = cesura.open(tmp_path / "saved.cesura").analysis("cadences")
    again.run()
    assert found(again) == found(cadences)
    assert [found(again).get(time) for time in (8, 12, 56, 60)] == ["IAC", None, "IAC", None]


def test_no_cadence_is_a_choice_that_validating_makes_final(cadences):
    cadences.validate(at(cadences, 12))
    cadences.reopen()
    labels = [each.label for each in cadences.proposals(cadences.current, cadences.music)]
    cadences.choose(labels.index("no cadence"))
    assert cadences.current.start == 12
    assert 12 not in found(cadences)
    cadences.validate()
    assert 12 not in [each.start for each in cadences.segments]


def test_a_cadence_moves_from_attack_to_attack(cadences):
    cadences.move_edge(at(cadences, 12), "end", 11.5)
    assert found(cadences)[11] == "HC"
    assert 12 not in found(cadences)


def test_mistakes_are_refused(cadences):
    with pytest.raises(CesuraError, match="no kind of cadence"):
        cadences.enter("XYZ")
    with pytest.raises(CesuraError, match="outside the music"):
        cadences.add(MarkerSegment(999, label="PAC"))


def test_without_the_weights_nothing_reads_them(ternary, monkeypatch):
    for package in ("cadences", "form"):
        monkeypatch.setattr(f"cesura_analyses.{package}.model.shipped", None)
    (form := ternary.attach("form", noncommercial=False)).run()
    assert not any(getattr(a.parameters, "noncommercial", False) for a in ternary.analyses)
    assert PLAIN.items() - {(44, "HC")} <= found(form.input("cadences")).items()
    assert {16, 32, 64} <= {row["start"] for row in form.rows()}


def test_it_can_still_be_edited_when_the_harmony_is_removed(ternary, cadences):
    ternary.detach(cadences.input("harmony"))
    before = found(cadences)
    cadences.enter("DC", at(cadences, 28))
    assert found(cadences) == before | {28: "DC"}


@pytest.mark.parametrize("noncommercial", [True, False])
@pytest.mark.parametrize("text", ["r:4", "C4:4", "C4:1/4", "r:6 C4:1 D4", "C4:1 r:9"])
def test_music_too_short_for_a_cadence(text, noncommercial):
    document = cesura.Document(build_score(text))
    (form := document.attach("form", noncommercial=noncommercial)).run()
    assert all(row["start"] > 0 for row in form.input("cadences").rows())
    assert [row["level"] for row in form.rows()] == ["section", "phrase"] * ("C" in text)


@pytest.mark.parametrize("kind", [Cadences, FormAnalysis])
def test_they_pass_the_check_for_plugins(kind):
    check_analysis(kind)
