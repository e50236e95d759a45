from cesura.document.project.corrected_notes import follow_corrections
from cesura.formats.opening import read_music

ARPEGGIO = "**kern\n*M2/4\n=1\n[4c\n[4e\n=2\n2c] 2e]\n=3\n2g\n==\n*-\n"


def version_1(*segments):
    return {"version": 1, "analyses": [{"segments": list(segments)}]}


def test_chords_keep_their_notes_when_a_tie_is_found():
    # Version 1 struck the C of bar 2 again, so that the G was chord 3.
    held, last = ({"kind": "chords", "fields": {"indices": [index]}} for index in (2, 3))
    (notice,) = follow_corrections(version_1(held, last), read_music(ARPEGGIO.encode(), "a.krn"))
    assert (held["fields"]["indices"], last["fields"]["indices"]) == ([0], [2])
    assert "bars 2" in notice


def test_the_finger_of_a_harmonic_stands_for_its_sound():
    heads = '<note xml:id="a" pname="d" oct="4"/>'
    heads += '<note xml:id="b" pname="g" oct="4" head.shape="diamond"/>'
    text = f"""<mei><music><body><mdiv><score><section><measure><staff><layer>
    <chord dur="4">{heads}</chord></layer></staff></measure></section></score></mdiv></body></music>
    </mei>"""
    segment = {"kind": "notes", "fields": {"note_ids": ["b"]}}
    assert follow_corrections(version_1(segment), read_music(text.encode(), "a.mei"))
    assert segment["fields"]["note_ids"] == ["a"]
