"""An analyst types a textbook's labels, and changes the kind of a note."""


def enter(user, text):
    user.type(text)
    user.press("Enter")


def test_labels_are_typed_refused_and_kept(user):
    user.open("song.musicxml")
    user.add("Harmony")
    harmony = user.front
    for text in ("F: I - T", "(IV64)", "V4-3 D", "vi C: ii"):
        enter(user, text)
    labels = [row["label"] for row in harmony.rows()]
    assert labels[:4] == ["I - {T}", "(IV64)", "V4-3 {D}", "F: vi = C: ii"]

    enter(user, "V65x")
    assert "Nearest: V65" in user.status
    user.press("Enter")
    assert harmony.rows()[4]["text"] == "V65x"

    note = harmony.music.notes[-1]
    user.click_note(note)
    user.press("y", "y")
    assert harmony.kinds_of_tones(harmony.segment_at_time(note.onset))[note] == "N"
