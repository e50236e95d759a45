"""Beats that were tapped in Sonic Visualiser: an exported layer, as text or as `.svl`."""

from __future__ import annotations

import re
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

from cesura.errors import FileError
from cesura.files.input_file import InputFile
from cesura.music import Score
from cesura.sound.beats import beats_in

_LINE = re.compile(r'"?(\d+(?:\.\d+)?)"?(?:[\s,;]+(.*))?')
_POINT = re.compile(r"<point\b[^>]*>")
_BAR_AND_BEAT = re.compile(r"(\d{1,6})\.(\d{1,3})")


def read_taps(path: Path, score: Score) -> tuple[list[float], list[Fraction]]:
    """Their times, and their places if each is labelled with a bar and a beat of the score."""
    file = InputFile.read(path)
    taps = _points(file) if file.is_xml else _lines(file)
    if len(taps) < 2:
        raise FileError(path, "it has fewer than two beats; export a layer of time instants")
    for (earlier, _), (time, _) in pairwise(taps):
        if time <= earlier:
            raise FileError(path, f"the beat at {time:g} s does not come after the one before it")
    named: dict[tuple[int, ...], Fraction] = {}
    for bar in score.measures:
        for beat in beats_in(bar):
            named.setdefault((bar.number, int(score.beat_at(beat))), beat)
    labels = (_BAR_AND_BEAT.fullmatch(label) for _, label in taps)
    keys = [tuple(map(int, label.groups())) if label else () for label in labels]
    places = [named[key] for key in keys] if all(key in named for key in keys) else []
    return [time for time, _ in taps], places


def _lines(file: InputFile) -> list[tuple[float, str]]:
    taps = []
    for number, line in enumerate(map(str.strip, file.text.split("\n")), 1):
        if match := _LINE.fullmatch(line):
            taps.append((float(match[1]), re.split(r"[\t,;]", match[2] or "")[-1].strip('" ')))
        elif line and not line.startswith("#") and (taps or number > 1):
            raise FileError(file.name, "the line does not begin with a time in seconds", number)
    return taps


def _points(file: InputFile) -> list[tuple[float, str]]:
    rate = re.search(r'sampleRate="([1-9]\d{0,8})"', file.text)
    points = [dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in _POINT.findall(file.text)]
    if not rate or not all(re.fullmatch(r"\d{1,15}", point.get("frame", "")) for point in points):
        raise FileError(file.name, "this is not a layer of time instants from Sonic Visualiser")
    return [(int(point["frame"]) / int(rate[1]), point.get("label", "")) for point in points]
