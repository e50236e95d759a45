"""Small MuseScore files, built from their elements."""

from cesura.music import Pitch

PIANO = "<Part><Staff/><Staff><defaultClef>F</defaultClef></Staff><Instrument/></Part>"
SOLO = "<Part><Staff/><Instrument><longName>Solo</longName>{}</Instrument></Part>"


def note(name, inside=""):
    pitch = Pitch.parse(name)
    return f"<Note>{inside}<pitch>{pitch.midi}</pitch><tpc>{14 + pitch.fifths}</tpc></Note>"


def chord(names, value="quarter", inside="", on_notes=""):
    notes = "".join(note(name, on_notes) for name in names.split())
    return f"\n  <Chord><durationType>{value}</durationType>{inside}{notes}</Chord>"


def rest(value="quarter"):
    return f"\n  <Rest><durationType>{value}</durationType></Rest>"


def meter(count, unit=4, inside=""):
    return f"<TimeSig><sigN>{count}</sigN><sigD>{unit}</sigD>{inside}</TimeSig>"


def move(fraction, more=""):
    return f"<location>{more}<fractions>{fraction}</fractions></location>"


def start(kind, fraction, inside="", bars=0):
    end = move(fraction, f"<measures>{bars}</measures>")
    return f'<Spanner type="{kind}"><{kind}>{inside}</{kind}><next>{end}</next></Spanner>'


def stop(kind, fraction, bars=0):
    begin = move(fraction, f"<measures>{bars}</measures>")
    return f'<Spanner type="{kind}"><prev>{begin}</prev></Spanner>'


def tuplet(actual, normal, *content):
    counts = f"<normalNotes>{normal}</normalNotes><actualNotes>{actual}</actualNotes>"
    return f"<Tuplet>{counts}</Tuplet>{''.join(content)}<endTuplet/>"


def label(name, inside=""):
    return f"\n  <Harmony><harmonyType>1</harmonyType><name>{name}</name>{inside}</Harmony>"


def symbol(tpc, name=""):
    return f"\n  <Harmony><root>{tpc}</root><name>{name}</name></Harmony>"


def bar(*voices, head="", length=""):
    content = "".join(f"<voice>{voice}\n  </voice>" for voice in voices)
    return f"\n<Measure{length and f' len={length!r}'}>{head}{content}</Measure>"


def score(*staves, parts=None, version="3.02", after=""):
    parts = parts or (PIANO if len(staves) == 2 else SOLO.format(""))
    music = "".join(f'<Staff id="{n}">{bars}</Staff>' for n, bars in enumerate(staves, 1))
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<museScore version="{version}"><Score>'
        f"<Division>480</Division><!-- <Chord> -->{parts}{music}{after}</Score></museScore>\n"
    ).encode()


def cadence(*labels, version="3.02", after=""):
    """I, IV, a cadential six-four over a held bass, V and I. `labels` stand at 0, 2, 4 and 8."""
    a, b, c, d = (*labels, "", "", "", "")[:4]
    upper = (
        bar(meter(4) + chord("E4 G4 C5", "half") + chord("F4 A4 C5", "half"))
        + bar(chord("E4 G4 C5", "half") + chord("D4 G4 B4", "half"))
        + bar(chord("E4 G4 C5", "whole"))
    )
    lower = (
        bar(meter(4) + a + chord("C3", "half") + b + chord("F3", "half"))
        + bar(c + chord("G3", "whole"))
        + bar(d + chord("C3", "whole"))
    )
    return score(upper, lower, version=version, after=after)


def version2():
    def measure(*content, head=""):
        return f"\n<Measure>{head}{''.join(content)}\n</Measure>"

    triplet = '<Tuplet id="1"><normalNotes>2</normalNotes><actualNotes>3</actualNotes></Tuplet>'
    member, second = "<Tuplet>1</Tuplet>", "<track>1</track>"
    return score(
        measure(
            meter(2),
            triplet,
            chord("C5", "eighth", member + '<Slur type="start" id="2"/>'),
            chord("D5", "eighth", member),
            chord("E5", "eighth", member + '<Slur type="stop" id="2"/>'),
            chord("G5", on_notes='<Tie id="3"/>'),
            "<tick>0</tick>",
            chord("C4", "half", second),
        )
        + measure(
            chord("G5", on_notes='<endSpanner id="3"/>'),
            '<Ottava id="4"><subtype>8va</subtype></Ottava>',
            chord("B4"),
            '<endSpanner id="4"/><tick>960</tick>',
            chord("G3", "half", second),
        ),
        version="2.06",
    )


def medley():
    """A little of everything that is read."""
    sung = "<Lyrics><syllabic>begin</syllabic><text>A &amp; <i>b</i></text></Lyrics>"
    accent = "<Articulation><subtype>articAccentStaccatoAbove</subtype></Articulation>"
    figure = "<FiguredBass><FiguredBassItem><prefix>4</prefix><digit>6</digit></FiguredBassItem>"
    upper = bar(
        "<KeySig><accidental>-1</accidental></KeySig>"
        + meter(2)
        + "<Tempo><tempo>1.5</tempo><text>Lento <sym>metNoteQuarterUp</sym> = 90</text></Tempo>"
        + "<Dynamic><subtype>mf</subtype></Dynamic>"
        + start("HairPin", "1/4", "<subtype>0</subtype>")
        + chord("C5", "eighth", start("Slur", "1/8") + sung)
        + chord("D5", "eighth", stop("Slur", "-1/8") + accent)
        + tuplet(3, 2, chord("E5", "eighth", inside=sung), rest("eighth"), chord("G5", "eighth")),
        head="<startRepeat/>",
    ) + bar(
        "<StaffText><text>dolce</text></StaffText>"
        + "<Fermata><subtype>fermataAbove</subtype></Fermata>"
        + chord("B4", "eighth", "<acciaccatura/>")
        + chord("C5", "half", "<Articulation><subtype>ornamentTrill</subtype></Articulation>"),
        head="<endRepeat>3</endRepeat>",
    )
    lower = bar(
        meter(2) + label("F.V{") + figure + "</FiguredBass>" + chord("C3 E3", "half"),
    ) + bar(
        symbol(14, "7")
        + chord("C3", on_notes=start("Tie", "1/4"))
        + "<Clef><transposingClefType>C4</transposingClefType></Clef>"
        + chord("C3", on_notes=stop("Tie", "-1/4"))
    )
    return score(upper, lower)
