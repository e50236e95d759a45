"""The parts of a label beyond its chord, key and figure, on their way into and out of files.

RomanText and DCML have a place for some of them. So that all come back, an export adds an *own
label* where it has to: the chords as it wrote them, and the label that they stand for, as in
`V(4) V = V4-3`. It counts as long as nobody has edited those chords.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark, joined
from cesura.formats.labels.common.report import Report
from cesura.formats.labels.dcml.naming import dcml_chord
from cesura.formats.labels.layer import Layer, LayerRow
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Numeral, Roman

# What a notice calls each column.
PARTS = {
    "pivot": "pivots",
    "changes": "suspensions",
    "figures": "moving figures",
    "pedal": "pedals",
    "alternative": "other readings",
    "subordinate": "parentheses",
    "prolonged": "lines of prolongation",
    "function": "functions",
    "text": "labels of your own",
    "non_chord_tones": "kinds of non-chord tones",
}
COLUMNS = (*PARTS, "written", "pedal_end")
ONLY_IN_OWN_LABELS = ("subordinate", "prolonged", "function", "text")
UNANALYSED = "-"

_OF_ANY_SEGMENT = {"comment": "comments", "color": "colours", "notes": "choices of notes"}
_OF_THE_NUMERAL = ("changes", "figures", "written")
_MOVING = re.compile(r"\d[-–][#bn]*\d")
_SUSPENSIONS = {"add4 no3": "4", "add2 no1": "2", "add6 no5": "6"}
_OTHER_MODE: dict[tuple[str, ...], str] = {("b3",): "b64", ("#3",): "#64"}


def whole_label(row: LayerRow, key: Key, figure: str) -> HarmonyLabel:
    """`key` and `figure` are those that `readings` gives."""
    try:
        return HarmonyLabel.from_columns({**row, "key": key, "roman": figure})
    except ParseError:
        return HarmonyLabel(key, Numeral(Roman.parse(figure)))


def labelled(mark: Mark, label: HarmonyLabel, key: Key) -> Mark:
    """`mark` with all that `label` says. `key` is the one in force before it."""
    columns = label.columns(key)
    key, figure = Key.parse(columns.pop("key")), columns.pop("roman", "")
    chord = ChordLabel.parse(columns.pop("chord", "X"))
    if (numeral := label.numeral) and numeral.changes and not chord.augmented_sixth:
        changed = dcml_chord(chord, key, numeral.roman, numeral.changes)
        chord = changed.tones(key, resolved=True).chord if chord.root is not None else chord
    columns = {**mark.columns, **columns}
    return replace(mark, label=figure, chord=chord, key=key, roman=figure, columns=columns)


def numeral_mark(figure: str, key: Key, mark: Mark) -> Mark:
    """A RomanText figure keeps its spelling; any other is read as typed. Raises `ParseError`."""
    if not _MOVING.search(figure):
        with suppress(ParseError):
            roman = Roman.parse(figure)
            columns = {**mark.columns, **shown_as_suspension(roman)}
            chord = roman.chord(key)
            return replace(mark, label=figure, chord=chord, key=key, roman=figure, columns=columns)
    label = HarmonyLabel.parse(figure)
    if not (label.numeral or label.text):
        raise ParseError(f"{figure!r} is not a Roman numeral such as V7 or viio7/V", figure, 0)
    return labelled(mark, label, key)


def shown_as_suspension(roman: Roman) -> dict[str, str]:
    """`V7[no3][add4]` is how RomanText says `V7(4)`, and `Cad64[b3]` how it says `V(b64)`."""
    if roman.numeral == "Cad":
        plain, changes = Roman("V", target=roman.target), _OTHER_MODE.get(roman.brackets)
    else:
        plain, changes = (
            replace(roman, brackets=()),
            _SUSPENSIONS.get(" ".join(sorted(roman.brackets))),
        )
    return {"written": str(Numeral(plain, changes=changes))} if changes else {}


def own_label(label: HarmonyLabel, spellings: Sequence[str]) -> str:
    """Nothing, if the plain chord with its pivot or other reading and its pedal says it all."""
    numeral, seconds = label.numeral, [*filter(None, (label.pivot, label.alternative))]
    rest = replace(label, key=None, pedal="", pedal_end=False, numeral=None)
    if len(seconds) < 2 and all(map(_is_plain, seconds)):
        rest = replace(rest, pivot=None, alternative=None)
    if rest == HarmonyLabel() and _is_plain(HarmonyLabel(numeral=numeral)):
        return ""
    whole = replace(rest, key=label.key if rest.pivot else None, numeral=numeral)
    return f"{' '.join(spellings)} = {' '.join(str(whole).split())}"


def _is_plain(label: HarmonyLabel) -> bool:
    numeral = label.numeral
    if numeral is None or label != HarmonyLabel(label.key, numeral):
        return False
    usual = shown_as_suspension(numeral.roman).get("written", "")
    return not (numeral.figures or numeral.changes) and numeral.written in ("", usual)


def restored(marks: Sequence[Mark]) -> Iterator[Mark]:
    """The chords of a file in order, with each own label in the place of those it stands for."""
    index = 0
    while index < len(marks):
        mark, count = marks[index], 1
        spelled, _, text = mark.own_label.partition(" = ")
        covered = marks[index : index + len(spelled.split())]
        if text and [each.spelling for each in covered] == spelled.split():
            with suppress(ParseError):
                mark, count = _as_one(covered, text), len(covered)
        yield mark
        index += count


def _as_one(marks: Sequence[Mark], text: str) -> Mark:
    first, last = marks[0], marks[-1]
    if text == UNANALYSED:
        return replace(first, is_gap=True)
    label = HarmonyLabel.parse(text)
    columns = {**last.columns, **first.columns}
    kept = {name: cell for name, cell in columns.items() if name not in _OF_THE_NUMERAL}
    comment = joined(*(mark.comment for mark in marks))
    mark = labelled(
        replace(first, end=last.end, comment=comment, columns=kept), label, first.key or Key()
    )
    # A label of the user's own may stand for a chord, and a chord may say more than its figure.
    has_chord = first.chord and first.chord.root is not None
    same_figure = mark.roman == first.roman and not set(mark.columns) & {"changes", "figures"}
    return replace(mark, chord=first.chord) if has_chord and (label.text or same_figure) else mark


def report_parts(
    layer: Layer, report: Report, held: Collection[str], in_own_labels: Collection[str] = ()
) -> None:
    """Say which kinds of things in `layer` the format has no place for: all that are not `held`."""
    names = {**(PARTS if layer.is_harmony else {"level": "levels"}), **_OF_ANY_SEGMENT}
    for column, name in names.items():
        if column not in held and any(row.get(column) for row in layer.rows):
            what = f"the {name} of {layer.title}"
            if column in in_own_labels:
                report.about("Only Cesura will find these in the file", what)
            else:
                report.left_out("as the format has no place for them", what)
    for row in layer.rows if layer.is_harmony else ():
        if _is_renamed(row):
            report.left_out("being a name that was given to a chord", row["label"])


def _is_renamed(row: LayerRow) -> bool:
    text = str(row.get("label") or "")
    for kind in (HarmonyLabel, ChordLabel):
        with suppress(ParseError):
            kind.parse(text)
            return False
    return text not in ("", row.get("text"), row.get("roman"))
