"""Reading a whole label such as `Eb.V.I[viio65(4)/ii|HC}`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from cesura.errors import ParseError
from cesura.formats.labels.common.marks import Mark, joined
from cesura.formats.labels.common.pedals import pedal_numeral
from cesura.formats.labels.common.whole_labels import shown_as_suspension
from cesura.formats.labels.dcml.chords import CHAIN, CHORD, chord_of, keys_along
from cesura.formats.labels.layer import LayerRow
from cesura.music import Music
from cesura.tonal import ChordLabel, HarmonyLabel, Key, Numeral, Roman

CADENCE = re.compile(r"(?:HC|PAC|IAC|DC|EC|PC)(?:\.[^-{}\\\s]+)?")
_LABEL = re.compile(
    rf"\.?(?:(?P<globalkey>[A-Ga-g][b#]{{0,3}})\.)?(?:(?P<localkey>{CHAIN})\.)?"
    rf"(?:(?P<pedal>{CHAIN})\[)?(?P<chord>{CHORD})?(?P<pedalend>\])?"
    rf"(?:\|(?P<cadence>{CADENCE.pattern}))?(?P<phrase>\\\\|\}}\{{|\{{|\}})?"
)
# A dash before a figure leaves that note out; any other starts a second reading.
_OR = re.compile(r"-(?![#b]*\d)")
_SIGNS = re.compile(r"[.%{}|@\\]|^[^\[]*\]|\[[^\]]*$")


@dataclass(frozen=True)
class Label:
    """`chord` is `None` where the label only has a cadence, a phrase mark or a pedal's end."""

    key: Key
    chord: ChordLabel | None = None
    figure: str = ""
    text: str = ""
    cadence: str = ""
    phrase: str = ""
    remark: str = ""
    columns: LayerRow = field(default_factory=dict)

    def on(self, mark: Mark) -> Mark:
        return replace(
            mark,
            label=self.figure,
            chord=self.chord,
            key=self.key,
            roman=self.figure,
            spelling=self.text,
            comment=joined(mark.comment, self.remark),
            columns={**mark.columns, **self.columns},
        )


class LabelReader:
    """Reads labels in order, each in the keys and over the pedal that those before it have set."""

    def __init__(self, key: Key) -> None:
        self.global_key = self.key = key
        self.key_is_named = False
        self._last_key: Key | None = None
        self._pedal: Key | None = None
        self._pedal_chain = ""

    def set_keys(self, global_key: str | None, local_key: str | None) -> None:
        if global_key:
            self.global_key = self.key = Key.parse(global_key)
            self.key_is_named = True
        if local_key:
            self.key = _along(local_key, self.global_key, "a local key")

    def set_pedal(self, chain: str) -> None:
        """No `chain` ends the pedal."""
        self._pedal = _along(chain, self.key, "a pedal") if chain else None
        self._pedal_chain = chain

    def read(self, text: str) -> Label | None:
        """`None` if the text is not a DCML label."""
        first, *others = _OR.split(text, maxsplit=1)
        match = _LABEL.fullmatch(first)
        if not match or not any(match.groupdict().values()):
            return None
        other = _LABEL.fullmatch(others[0]) if others else None
        self.set_keys(match["globalkey"], match["localkey"])
        if match["pedal"]:
            self.set_pedal(match["pedal"])
        cadence, phrase = (match[n] or (other and other[n]) or "" for n in ("cadence", "phrase"))
        label = Label(self.key, cadence=cadence, phrase=phrase)
        if match["chord"]:
            label = self._with_chord(label, match, other)
            if others and not (other and other["chord"]):
                label = replace(label, remark=f"Or {others[0]}")
            self._last_key = self.key
        if match["pedalend"]:
            self.set_pedal("")
        return label

    def _with_chord(self, label: Label, match: re.Match[str], other: re.Match[str] | None) -> Label:
        chord, figure, changes = chord_of(match["chord"], self.key)
        columns: dict[str, object] = {"changes": changes} if changes else {}
        if figure.startswith("Cad"):
            columns |= shown_as_suspension(Roman.parse(figure))
        if self._pedal:
            columns["pedal"] = pedal_numeral(self._pedal, self.key, self._pedal_chain)
            columns |= {"pedal_end": True} if match["pedalend"] else {}
        if other and other["chord"]:
            columns |= self._second_reading(other, chord)
        return replace(label, chord=chord, figure=figure, text=match["chord"], columns=columns)

    def _second_reading(self, match: re.Match[str], first: ChordLabel) -> dict[str, str]:
        """The same chord in the key that has just been left makes a pivot."""
        key = keys_along(match["localkey"], self.global_key)[-1] if match["localkey"] else self.key
        chord, figure, changes = chord_of(match["chord"], key)
        numeral = Numeral(Roman.parse(figure), changes=changes)
        is_pivot = self.key != key == self._last_key and chord.pitch_classes == first.pitch_classes
        reading = HarmonyLabel(None if key == self.key else key, numeral)
        return {"pivot" if is_pivot else "alternative": str(reading)}


def _along(chain: str, key: Key, what: str) -> Key:
    if not re.fullmatch(CHAIN, chain):
        raise ParseError(f"{chain!r} is not {what} such as V or iii", chain, 0)
    return keys_along(chain, key)[-1]


def looks_like_dcml(text: str) -> bool:
    """Whether it is a DCML label that could be nothing else."""
    first = _OR.split(text)[0]
    match = _LABEL.fullmatch(first)
    return bool(match and (match["chord"] or match["cadence"]) and _SIGNS.search(first))


def phrases(signs: Iterable[tuple[str, Mark]], music: Music) -> Iterator[Mark]:
    """A phrase runs from `{` to `}`. Older labels only mark its end, with two backslashes."""
    start, is_open = music.start, False
    for sign, mark in signs:
        if sign and (sign != "{" or is_open) and start < mark.start:
            yield Mark("", start, mark.start, line=mark.line)
        if sign:
            start, is_open = mark.start, sign.endswith("{")
    if is_open and start < music.end:
        yield Mark("", start, music.end)
