import pytest

import cesura

MINORS = """
import time
from cesura import *
class Minors(AbstractAnalysis):
    needs = ("harmony",)
    def compute_segments(self, music):
        time.sleep(0.06)  # Slow enough to be left for the background.
        rows = self.input("harmony").rows()
        return [TimeSegment(row["start"], row["end"]) for row in rows if ":min" in row["chord"]]
"""


@pytest.fixture
def minors(user, install):
    install(MINORS)
    return user.add("Minors")


def starts(analysis):
    return [segment.start for segment in analysis.segments]


def footing(user):
    return user.window.analyses.footing.text()


def correct_the_first_chord(user):
    user.press("Tab")
    user.type("Ebm")
    user.press("Return")


def test_a_dependent_follows_in_the_same_step_of_undo(user, minors, tmp_path):
    before = starts(minors)
    assert footing(user) == "Stands on Harmony."
    correct_the_first_chord(user)
    after = starts(minors)
    assert after[0] == 0 != before[0]
    user.press("Ctrl+Z")
    assert starts(minors) == before
    user.press("Ctrl+Shift+Z", "Ctrl+S")
    user.pick_file(tmp_path / "a.cesura")
    assert starts(minors) == after == starts(cesura.open(tmp_path / "a.cesura").analysis("minors"))
    assert not user.document.modified


def test_the_user_picks_among_two_inputs(user, minors):
    correct_the_first_chord(user)
    user.add("Harmony")
    user.press("Shift+Tab")
    assert user.labels("Analysis", "Stand on") == ["Harmony", "Harmony 2"]
    user.choose("Analysis", "Stand on", "Harmony 2")
    assert (footing(user), starts(minors)[0] == 0) == ("Stands on Harmony 2.", False)
    user.press("Ctrl+Z")
    assert (footing(user), starts(minors)[0]) == ("Stands on Harmony.", 0)


def test_a_lost_input_is_named_and_can_be_added_again(user, minors):
    before = starts(minors)
    user.press("Tab", "Ctrl+Delete")
    assert "was removed" in footing(user)
    assert starts(minors) == before
    user.choose("Analysis", "Stand on", "Add harmony")
    assert footing(user) == "Stands on Harmony."


def test_the_user_gives_a_segmentation_a_role(user):
    user.open("chorale.krn")
    mine = user.add("Segmentation")
    assert footing(user) == ""
    user.choose("Analysis", "Role", "Cadences")
    assert (mine.role, footing(user)) == ("cadences", "Has the role of cadences.")
    user.press("Ctrl+Z")
    assert mine.role == "segmentation"
