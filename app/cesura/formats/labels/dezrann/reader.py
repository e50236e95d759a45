"""From a `.dez` file to layers."""

from __future__ import annotations

import re
from bisect import bisect_right
from dataclasses import replace
from fractions import Fraction
from typing import Any

from cesura.errors import ParseError
from cesura.files.input_file import InputFile
from cesura.formats.labels.common import json_values
from cesura.formats.labels.common.chord_fit import GOOD_FIT
from cesura.formats.labels.common.dialects import chord_symbol, read_chords
from cesura.formats.labels.common.exact_times import simplest, unrounded
from cesura.formats.labels.common.extra_columns import extras
from cesura.formats.labels.common.marks import Mark, harmony_layer, mean_fit, span_layer
from cesura.formats.labels.common.numerals import signature_key
from cesura.formats.labels.common.pedals import with_pedals
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.dcml.chords import CHAIN, keys_along
from cesura.formats.labels.dezrann import ROLES
from cesura.formats.labels.layer import Layer, implied_role
from cesura.music import Music, Score
from cesura.tonal import Key

_CHORD_TYPES = ("harmony", "chord", "chords")
_KEY_TYPES = ("tonality", "key", "local key")
_ENOUGH_CHORDS = 60
_CLEARLY_BETTER = 0.1


def read(file: InputFile, music: Music, report: Report) -> list[Layer]:
    if not isinstance(music, Score) or not music.measures:
        raise report.error("Dezrann counts quarter notes, and a performance has none")
    groups: dict[tuple[str, str, str], list[Mark]] = {}
    keys: list[Mark] = []
    for index, label in enumerate(json_values.objects(file.json["labels"], "labels", report), 1):
        kind = json_values.text(label.get("type")) or "Labels"
        own = json_values.mapping(label.get("cesura"))
        mark = _mark(label, f"label {index}", report)
        analysis = json_values.text(own.get("analysis"))
        if "part_of" in own:
            continue  # It only shows what the chords say themselves.
        is_key = _key(mark.label) or re.fullmatch(CHAIN, mark.label)
        if not analysis and kind.casefold() in _KEY_TYPES and is_key:
            keys.append(replace(mark, key=_key(mark.label)))
            continue
        analysis = analysis or ("harmony" if kind.casefold() in _CHORD_TYPES else "segmentation")
        title = json_values.text(own.get("title")) or kind
        role = json_values.text(own.get("role")) or implied_role(analysis, title)
        if not own:
            role = ROLES.get(kind.casefold(), role)
        groups.setdefault((analysis, title, role), []).append(mark)
    keys.sort(key=lambda mark: mark.start)
    if is_dcml := not all(mark.key for mark in keys):
        chords = next((marks for names, marks in groups.items() if names[0] == "harmony"), [])
        keys = _from_numerals(keys, _global_key(keys, chords, music, report))
    harmonies = {}
    for analysis, title, role in list(groups):
        if analysis == "harmony":
            keyed = _keyed(groups.pop((analysis, title, role)), keys)
            reading = read_chords(keyed, music, report, is_dcml=is_dcml)
            harmonies[title] = reading.chords
            for names, marks in reading.spans().items():
                groups.setdefault(("segmentation", *names), []).extend(marks)
    if not any(harmonies.values()):
        groups["segmentation", "Tonality", ""] = keys
    everything = [mark for group in (*harmonies.values(), *groups.values()) for mark in group]
    shift = _shift(next(iter(harmonies.values()), []), everything, music, report)
    layers = [harmony_layer(t, _moved(m, shift), music, report) for t, m in harmonies.items()]
    for (analysis, title, role), marks in groups.items():
        marks = _moved(marks, shift)
        if role == "pedals" and harmonies and title == "Pedal":
            layers[0], marks = with_pedals(layers[0], marks, report)
        layers.append(span_layer(title, marks, music, report, analysis, role))
    return layers


def _mark(label: dict[str, Any], where: str, report: Report) -> Mark:
    start = unrounded(json_values.number(label.get("start"), f"the start of {where}", report))
    length = label.get("actual-duration", label.get("duration")) or 0
    duration = unrounded(json_values.number(length, f"the duration of {where}", report))
    own = json_values.mapping(label.get("cesura"))
    tag = json_values.text(label.get("tag"))
    return Mark(
        tag if own else tag.strip(),
        start,
        simplest(start + duration, 1e-5) if duration else start,
        comment=json_values.text(label.get("comment")),
        columns=extras(own, "tag", "key", "chord", "roman"),
    )


def _key(tag: str) -> Key | None:
    try:
        return Key.parse(tag.rstrip(":"))
    except ParseError:
        return None


def _from_numerals(keys: list[Mark], home: Key) -> list[Mark]:
    """ms3 names a local key by its degree in the global key."""
    return [replace(mark, key=mark.key or keys_along(mark.label, home)[-1]) for mark in keys]


def _global_key(keys: list[Mark], chords: list[Mark], score: Score, report: Report) -> Key:
    """The one that the file or its first chord names, or else that in which the chords fit."""
    if keys[0].key:
        return keys[0].key
    first = min(chords, key=lambda mark: mark.start, default=Mark())
    if named := re.match(r"\.?([A-Ga-g][#b]*)\.", first.label):
        return Key.parse(named[1])

    def fit(home: Key) -> float:
        marks = _keyed(chords, _from_numerals(keys, home))
        return mean_fit(
            read_chords(marks[:_ENOUGH_CHORDS], score, Report(""), is_dcml=True).chords, score
        )

    tonics = [mark.label for mark in keys if mark.label in ("I", "i")]
    modes = [tonics[0] == "i"] if tonics else [False, True]
    signature = signature_key(score).signature
    near = sorted(range(signature - 6, signature + 6), key=lambda sharps: abs(sharps - signature))
    home = max((Key.from_signature(sharps, minor) for sharps in near for minor in modes), key=fit)
    report.say(f"The local keys are numerals, and the file names no key; {home.name} was assumed.")
    return home


def _keyed(marks: list[Mark], keys: list[Mark]) -> list[Mark]:
    starts = [mark.start for mark in keys]
    keyed = []
    for mark in sorted(marks, key=lambda mark: mark.start):
        key = keys[max(bisect_right(starts, mark.start) - 1, 0)].key if keys else None
        # With two harmonies in one file, a chord's own key is one of those that cover it.
        own = _key(mark.columns.get("key", ""))
        if own != key and any(k.key == own and k.start <= mark.start < k.end for k in keys):
            key = own
        end = None if mark.end == mark.start else mark.end
        keyed.append(_as_we_wrote_it(replace(mark, key=key, end=end)))
    return keyed


def _as_we_wrote_it(mark: Mark) -> Mark:
    """A chord may say more than its figure. It counts unless the label was edited since."""
    own = dict(mark.columns)
    chord = chord_symbol(own.get("chord", ""))
    if not chord or (own.pop("tag", None), own.get("key")) != (mark.label, str(mark.key)):
        return replace(mark, columns={n: c for n, c in own.items() if n in ("color", "pedal")})
    figure = "" if "text" in own else own.get("roman", mark.label)
    return replace(mark, label=figure, chord=chord, roman=figure, columns=own)


def _shift(chords: list[Mark], marks: list[Mark], score: Score, report: Report) -> Fraction:
    """Time 0 is the start of a pickup, but in some files the downbeat after it or before it."""
    first, shift = score.measures[0], Fraction(0)
    if not first.padding:
        return shift
    if any(mark.start < 0 for mark in marks):
        shift = first.duration
    elif len(chords) >= 4:
        best = max((first.duration, -first.padding), key=lambda by: mean_fit(chords, score, by))
        needed = max(GOOD_FIT, mean_fit(chords, score) + _CLEARLY_BETTER)
        shift = best if mean_fit(chords, score, best) > needed else shift
    if shift:
        way = "later" if shift > 0 else "earlier"
        report.say(
            f"The file counts the pickup differently, so its labels were shifted "
            f"{abs(shift)} quarter notes {way}."
        )
    return shift


def _moved(marks: list[Mark], shift: Fraction) -> list[Mark]:
    return [
        replace(mark, start=mark.start + shift, end=None if mark.end is None else mark.end + shift)
        for mark in marks
    ]
