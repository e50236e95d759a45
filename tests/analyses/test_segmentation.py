"""Form, cadences and functions, entered from Add analysis."""

import cesura
from cesura import Selection


def test_a_form_diagram_cadences_and_functions_by_keys(user, tmp_path):
    melody = user.open("chorale.krn").music.melody("Soprano")
    form = user.add("Form diagram")
    user.document.select(Selection(melody[:4]))
    user.press("s", "A", "Return")
    assert [each.label for each in form.segments] == ["A"] and form.lane_style.place == "above"

    cadences = user.add("Cadence labels")
    assert "press p (PAC)" in user.window.analyses.summary.text()
    for note, keys in ((melody[3], "ph"), (melody[7], "P")):
        user.click_note(note)
        user.press(*keys)
    arrivals = [(melody[3].onset, "HC"), (melody[7].onset, "PC")]
    assert [(each.end, each.label) for each in cadences.segments] == arrivals

    functions = user.add("Function labels")
    user.document.select(Selection(melody[:2]))
    user.press("t", "p")
    assert [(each.end, each.label) for each in functions.segments] == [(melody[1].end, "PD")]

    user.document.save(tmp_path / "a.cesura")
    again = cesura.open(tmp_path / "a.cesura")
    assert [each.role for each in again.analyses] == ["form", "cadences", "functions"]
    assert not user.window.problems.failures
