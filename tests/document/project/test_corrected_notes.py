from fractions import Fraction

from cesura.document.project.corrected_notes import follow_corrections
from cesura.formats.opening import read_music
from cesura.formats.scores.musicxml.read.score import read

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


def test_times_follow_a_bar_that_rounding_no_longer_lengthens():
    def note(length, more=""):
        pitch = "<pitch><step>C</step><octave>4</octave></pitch>"
        return f"<note>{pitch}<duration>{length}</duration>{more}</note>"

    ratio = "<actual-notes>7</actual-notes><normal-notes>4</normal-notes>"
    seventh = note(68, f"<type>16th</type><time-modification>{ratio}</time-modification>")
    step = "<forward><duration>1</duration></forward>"
    time = "<time><beats>1</beats><beat-type>4</beat-type></time>"
    first = f"<attributes><divisions>480</divisions>{time}</attributes>"
    bars = (first + (seventh + step + seventh) * 3 + step + seventh, note(481), note(480))
    measures = "".join(f"<measure>{bar}</measure>" for bar in bars)
    data = f'<score-partwise><part id="P">{measures}</part></score-partwise>'.encode()
    source = read_music(data, "a.xml")
    onsets = [each.onset for each in source.music.notes]
    assert onsets == [*(Fraction(n, 7) for n in range(8)), 2]
    last = read(data, "a.xml", mends_rounding=False).music.notes[-1]
    assert last.onset > 2
    segment = {"kind": "time", "start": str(last.onset), "end": str(last.end)}
    assert follow_corrections(version_1(segment), source)
    assert (segment["start"], segment["end"]) == ("2", "3")
