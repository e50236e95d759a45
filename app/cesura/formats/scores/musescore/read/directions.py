"""What stands above and below a staff: words, dynamics, lines, jumps, labels and figures."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cesura.files.xml import Element
from cesura.formats.labels.common.dialects import chord_symbol
from cesura.formats.scores.common.read.values import decimal, integer
from cesura.formats.scores.musescore import harmony
from cesura.formats.scores.musescore.read import signs
from cesura.formats.scores.musescore.read.text import escaped, is_hidden, words
from cesura.formats.scores.musicxml.names import DYNAMICS
from cesura.formats.scores.musicxml.read.labels import KIND_OF
from cesura.music import Pitch
from cesura.tonal import QUALITIES

_METRONOME = re.compile(r"\(?\s*(♩|♪|𝅗𝅥)\s*(\.?)\s*=\s*([^()]*[0-9])\s*\)?")
_UNITS = {"♩": "quarter", "♪": "eighth", "𝅗𝅥": "half"}
_TEXTS = ("StaffText", "SystemText", "Expression", "PlayTechAnnotation", "InstrumentChange", "Text")
_TO_CODA = ("coda", "tocoda", "tocodasym")


class Direction(NamedTuple):
    """The XML before and after the place of an `<offset>`."""

    head: str
    tail: str


def _direction(staff: int, side: str, *types: str, sound: str = "") -> Direction:
    inner = "".join(f"<direction-type>{each}</direction-type>" for each in types if each)
    if not inner:
        return Direction(f"<sound {sound}>", "</sound>")
    tail = f"<staff>{staff}</staff>{sound and f'<sound {sound}/>'}</direction>"
    return Direction(f'<direction placement="{side}">{inner}', tail)


def _side(element: Element, default: str) -> str:
    said = element.findtext("placement") or element.findtext("direction")
    return {"above": "above", "up": "above", "below": "below", "down": "below"}.get(said, default)


def _words(text: str, style: str = "") -> str:
    return text and f"<words{style}>{escaped(text)}</words>"


def of_mark(mark: Element, staff: int, usual: str, figured: bool) -> Iterator[Direction]:
    """`usual` is the side of the staff on which its dynamics stand. Labels keep off figures."""
    tag = mark.tag
    if tag == "Tempo":
        yield from _tempo(mark, staff)
    elif labels := harmony.harmonies(mark):
        yield from (_label(label, staff, figured) for label in labels if harmony.text_of(label))
    elif is_hidden(mark):
        return
    elif tag == "Dynamic":
        text = words(mark) or mark.findtext("subtype") or ""
        if DYNAMICS.fullmatch(text):
            yield _direction(staff, _side(mark, usual), f"<dynamics><{text}/></dynamics>")
        elif text not in ("", "other-dynamics"):
            other = f"<dynamics><other-dynamics>{escaped(text)}</other-dynamics></dynamics>"
            yield _direction(staff, _side(mark, usual), other)
    elif tag in _TEXTS and (text := words(mark)):
        expressive = tag == "Expression" or (mark.findtext("style") or "").lower() == "expression"
        slanted = expressive or mark.find("text//i") is not None or mark.findtext("italic") == "1"
        style = f' font-style="{"italic" if slanted else "normal"}"'
        yield _direction(staff, _side(mark, usual if expressive else "above"), _words(text, style))
    elif tag == "RehearsalMark" and (text := words(mark)):
        yield _direction(staff, "above", f"<rehearsal>{escaped(text)}</rehearsal>")


def _tempo(mark: Element, staff: int) -> Iterator[Direction]:
    per_second = decimal(mark.findtext("tempo"))
    sound = f'tempo="{float(per_second) * 60:.2f}"' if per_second else ""
    text, metronome = "" if is_hidden(mark) else words(mark), ""
    if match := _METRONOME.search(text[:200]):
        text = (text[: match.start()] + text[match.end() :]).strip()
        text += "\N{NO-BREAK SPACE}" * bool(text)
        metronome = (
            f"<metronome><beat-unit>{_UNITS[match[1]]}</beat-unit>{match[2] and '<beat-unit-dot/>'}"
            f"<per-minute>{escaped(match[3])}</per-minute></metronome>"
        )
    if text or metronome or sound:
        yield _direction(
            staff, "above", _words(text, ' font-weight="bold"'), metronome, sound=sound
        )


def _label(label: Element, staff: int, figured: bool) -> Direction:
    """A numeral is a chord whose root is not shown: the one way that the engraver draws it."""
    text, is_symbol = harmony.text_of(label), harmony.is_symbol(label)
    chord = chord_symbol(text) if is_symbol else None
    inner = (
        f'<root><root-step text="">C</root-step></root><kind text="{escaped(text)}">other</kind>'
    )
    if chord and chord.root is not None and chord.bass_tone is not None:
        plain = set(chord.degrees) == set(QUALITIES.get(chord.quality, ()))
        if plain and chord.quality in KIND_OF:
            suffix = escaped(harmony.fields(label).findtext("name") or "")
            inner = (
                f'{_tone("root", chord.root)}<kind text="{suffix}">{KIND_OF[chord.quality]}</kind>'
            )
            inner += _tone("bass", chord.bass_tone) if chord.bass_tone != chord.root else ""
    side = "above" if figured else _side(label, "above" if is_symbol else "below")
    return Direction(f'<harmony placement="{side}">{inner}', f"<staff>{staff}</staff></harmony>")


def _tone(tag: str, fifths: int) -> str:
    pitch = Pitch.from_fifths(fifths)
    alter = f"<{tag}-alter>{pitch.alter}</{tag}-alter>" if pitch.alter else ""
    return f"<{tag}><{tag}-step>{pitch.step}</{tag}-step>{alter}</{tag}>"


def of_line(
    line: Element, staff: int, number: int, usual: str
) -> tuple[Direction, Direction | None] | None:
    """How a line begins and ends. Endings and trills belong to barlines and notes."""
    kind, text = line.findtext("subtype") or "0", words(line, "beginText")
    if line.tag == "Ottava" and (octaves := signs.OTTAVAS.get(kind)):
        side, way = ("above", "down") if octaves > 0 else ("below", "up")
        element = f'<octave-shift type="{{}}" size="{7 * abs(octaves) + 1}" number="{number}"/>'
    elif is_hidden(line):
        return None
    elif line.tag == "HairPin" and kind in ("0", "1") and line.findtext("useTextLine") != "1":
        side, way = _side(line, usual), "crescendo" if kind == "0" else "diminuendo"
        element = f'<wedge type="{{}}" number="{number}"/>'
    elif line.tag == "Pedal":
        drawn = line.findtext("lineVisible") != "0"
        side, way = "below", "start"
        sign = ' sign="yes"' if text or not drawn else ""
        element = f'<pedal type="{{}}" line="{"yes" if drawn else "no"}"{sign}/>'
    elif line.tag == "HairPin":
        text = text or ("cresc." if kind in ("0", "2") else "dim.")
        return _direction(staff, _side(line, usual), _words(text, ' font-style="italic"')), None
    elif text and line.tag not in ("Volta", "Trill"):
        return _direction(staff, _side(line, "above"), _words(text)), None
    else:
        return None
    return _direction(staff, side, element.format(way)), _direction(
        staff, side, element.format("stop")
    )


def of_jump(mark: Element, score_jumps: list[Element]) -> tuple[bool, Direction] | None:
    """A `<Marker>` or a `<Jump>`, and whether it stands at the end of its bar."""
    text = _words(words(mark))
    if mark.tag == "Jump":
        target = escaped(mark.findtext("jumpTo") or "start")
        sound = 'dacapo="yes"' if target == "start" else f'dalsegno="{target}"'
        if mark.findtext("playRepeats") == "1" and text and "rep" not in text:
            text = _words(f"{words(mark)} con rep.")
        return True, _direction(1, "above", text, sound=sound)
    label = mark.findtext("label") or ""
    if label == "fine":
        return True, _direction(1, "above", text or _words("Fine"), sound='fine="yes"')
    leaves = next((j for j in score_jumps if j.findtext("playUntil") == label), None)
    if leaves is not None or label in _TO_CODA:
        goal = "codab" if leaves is None else escaped(leaves.findtext("continueAt") or "")
        sound = f'tocoda="{goal}"' if goal else 'fine="yes"'
        return True, _direction(1, "above", text or "<coda/>", sound=sound)
    if "coda" in label or any(j.findtext("continueAt") == label != "" for j in score_jumps):
        return False, _direction(1, "above", "<coda/>", sound=f'coda="{escaped(label)}"')
    if "segno" in label or any(j.findtext("jumpTo") == label != "" for j in score_jumps):
        return False, _direction(1, "above", "<segno/>", sound=f'segno="{escaped(label)}"')
    return (False, _direction(1, "above", text)) if text else None


def figures(mark: Element) -> str:
    """The `<figure>`s of a `<FiguredBass>`. What MuseScore could not parse, it keeps as text."""
    found = []
    for item in mark.iterchildren("FiguredBassItem"):
        prefix, suffix = (
            f"<{tag}>{sign}</{tag}>"
            if (sign := signs.FIGURE_SIGNS.get(integer(item.findtext(tag))))
            else ""
            for tag in ("prefix", "suffix")
        )
        digit = integer(item.findtext("digit"), -1)
        number = f"<figure-number>{digit}</figure-number>" if digit >= 0 else ""
        held = "<extend/>" if integer(item.findtext("continuationLine")) else ""
        found.append(prefix + number + suffix + held)
    found = found or [f"<figure-number>{escaped(w)}</figure-number>" for w in words(mark).split()]
    return "".join(f"<figure>{figure}</figure>" for figure in found)
